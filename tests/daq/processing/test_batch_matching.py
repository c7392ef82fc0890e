import json
import os
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import fields

import pytest

import pilewatch
from analysis.driving.match_result import Match
from daq.storage.store import SessionWriter
from simulators.demo import simulate
from simulators.servers.broker import free_port
from tests.screens import replayed, sees, text
from tests.support import BLOW_CASES, WINE, results_of, run, with_job


@pytest.mark.parametrize("case", BLOW_CASES, ids=lambda case: case.stem)
def test_the_reference_blows(case):
    truth = json.loads(case.with_suffix(".truth.json").read_text())
    match = pilewatch.analyze(case, case.with_suffix(".toml"), match=True)["piles"][0]["blows"][0]["match"]
    if truth["flag"]:
        assert match is None
        return
    assert match["capacity_kN"] == pytest.approx(truth["static_kN"], rel=0.05)
    assert match["low_kN"] < truth["static_kN"] < match["high_kN"]
    assert match["toe_kN"] == pytest.approx(truth["toe_kN"], abs=0.06 * truth["static_kN"])
    assert sum(match["friction_kN"]) == pytest.approx(match["shaft_kN"], rel=1e-3)


def session(folder, blows):
    with closing(SessionWriter(folder / "s")) as writer:
        writer.append(list(simulate("driving", blows=blows).entries()))
    return folder / "s"


def matches(path, cache, *options):
    done = run("analyze", path, "--json", *options, env=os.environ | {"PILEWATCH_CACHE": str(cache)})
    assert done.returncode == 0, done.stderr
    return [blow["match"] for blow in json.loads(done.stdout)["piles"][0]["blows"]]


def test_every_core_and_the_cache_give_the_same_answers(tmp_path):
    path = session(tmp_path, 66)
    on_every_core = matches(path, tmp_path / "a", "--match")
    alone = results_of(with_job(simulate("driving", blows=3), criteria={"method": "match"}))
    assert [blow["match"] for blow in alone["piles"][0]["blows"]] == on_every_core[:3]

    with closing(sqlite3.connect(tmp_path / "a" / "matched-blows.sqlite")) as cache, cache:
        place = [each.name for each in fields(Match)].index("plug_mass")
        cache.execute(f"UPDATE blows SET match = json_set(match, '$[{place}]', 777)")
        cache.execute("UPDATE blows SET match = 'spoilt', result = '[1]' WHERE rowid = 1")
    pairs = list(zip(matches(path, tmp_path / "a", "--match"), on_every_core, strict=True))
    assert sum(again == first for again, first in pairs) == 1
    assert sum(again == first | {"plug_mass_kg": 777} for again, first in pairs) == len(pairs) - 1


@pytest.mark.skipif(WINE, reason="Dask waits for ever for Windows' coarse clock, which Wine lacks")
def test_a_cluster_gives_the_same_answers_with_more_blows_than_it_takes_at_once(tmp_path):
    path, port = session(tmp_path, 66), free_port()
    here = [blow["match"] for blow in pilewatch.analyze(path, match=True)["piles"][0]["blows"]]
    assert len(here) == 66 and all(here)

    dask, address = [sys.executable, "-m", "dask"], f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        for command in (
            ["scheduler", "--port", str(port)],
            ["worker", address, "--nthreads", "2", "--no-nanny"],
        ):
            process = stack.enter_context(
                subprocess.Popen([*dask, *command, *local], stderr=subprocess.DEVNULL, cwd=tmp_path)
            )
            stack.callback(process.kill)
        assert matches(path, tmp_path / "cache", "--scheduler", address) == here


@pytest.mark.parametrize(("pile", "verdict"), [({}, "pass"), ({"length_below_gauges": "26 m"}, "review")])
def test_a_criterion_by_matching_is_not_met_by_a_doubtful_match(pile, verdict):
    criteria = {"method": "match", "capacity": "300 kN", "blows": 3, "min_depth": "1 m", "min_bta": "80 %"}
    (result,) = results_of(with_job(simulate("driving", blows=3), criteria=criteria, pile=pile))["piles"]
    assert (result["verdict"] == "pass") == (verdict == "pass")


async def test_the_screen_matches_the_blow_in_view():
    recording = with_job(simulate("driving", blows=2), criteria={"method": "match"})
    expected = results_of(recording)["piles"][0]["blows"][0]["match"]
    async with replayed(simulate("driving", blows=2), 0) as pilot:
        await sees(pilot, f"{expected['low_kN']:.0f}–{expected['high_kN']:.0f}")
        for words in ("computed", "friction below", "static load"):
            await pilot.press("6")
            await sees(pilot, words)
        assert all(words in text(pilot.app) for words in ("Davisson", "for equal RMX", "o over"))
        assert "blow  1 " in text(pilot.app)
