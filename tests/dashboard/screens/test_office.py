import re
import time
from contextlib import asynccontextmanager

import pytest

import pilewatch
from daq.results.folder import JobFolder
from dashboard.app import PilewatchApp
from dashboard.screens.for_feed import screen_for
from dashboard.screens.office import OfficeScreen
from simulators.demo import simulate
from tests.office import pages, scheduled, two_days
from tests.recording import save
from tests.screens import live, sees, text
from tests.support import results_of, stored, until, with_entries, with_job


@asynccontextmanager
async def office(path, size=(80, 24)):
    folder = JobFolder(path)
    async with PilewatchApp(lambda: OfficeScreen(folder, folder.summary(), screen_for)).run_test(
        size=size
    ) as pilot:
        await sees(pilot, "q quit")
        yield pilot


def listed(pilot):
    return re.findall(r"(?m)^ (P-\d+) +[✔▲✖]", text(pilot.app))


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_piles_are_sorted_filtered_planned_and_overlaid(tmp_path, size):
    async with office(two_days(tmp_path), size) as pilot:
        await sees(pilot, "✖ 1  ▲ 1  ✔ 3  3 to come")
        await sees(pilot, lambda: re.search(r"✔ P-1 +✖ P-2", text(pilot.app)))
        await pilot.click("#piles", offset=(15, 0))
        await sees(pilot, lambda: listed(pilot) == ["P-2", "P-5", "P-1", "P-3", "P-4"])
        await pilot.press("x", "r")
        await sees(pilot, lambda: listed(pilot) == ["P-5", "P-2"])
        await pilot.press("x", "slash", *"low grout", "enter", "v")
        await sees(pilot, lambda: listed(pilot) == ["P-2"])
        await sees(pilot, "── P-2  ·· P-1  ·· P-3")
        await pilot.press("slash", "z", "enter", "enter", "c", "w", "f", "o")
        await sees(pilot, "No pile to show")


async def test_a_finding_leads_to_its_moment_and_back(tmp_path):
    async with office(two_days(tmp_path)) as pilot:
        await pilot.press("down", "tab")
        await sees(pilot, "LOW GROUT 6.0–7.8 m")
        await pilot.press("enter")
        await sees(pilot, "P-2  GROUTING")
        await sees(pilot, "LOW GROUT 7.2–7.8 m")
        await pilot.press("q")
        await sees(pilot, "3 to come")


async def test_a_correction_changes_the_list_and_the_print(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with office(two_days(tmp_path)) as pilot:
        await pilot.press("c")
        await sees(pilot, "This pile alone")
        await pilot.press("enter", *"P-8", "enter", *"[b]peg", "enter")
        await sees(pilot, lambda: listed(pilot)[0] == "P-8")
        await pilot.press("w")
        await sees(pilot, (tmp_path / "monday-P-8.pdf").exists)
        await pilot.press("j")
        await sees(pilot, lambda: list(tmp_path.glob("*-summary.pdf")))
    assert "from P-1 to P-8. Reason: [b]peg" in pages(tmp_path / "monday-P-8.pdf")[0]


async def test_the_office_drops_a_pile_and_the_rest_are_counted_again(tmp_path):
    save(simulate("acip", ["necked", "none"]), tmp_path / "a.pilewatch")
    async with office(tmp_path) as pilot:
        await pilot.press("c")
        await sees(pilot, "This pile alone")
        await pilot.press("end")
        await sees(pilot, "counted again")
        await pilot.press("enter", *"trial", "enter")
        await sees(pilot, lambda: listed(pilot) == ["P-114"])
        await sees(pilot, "left out, as no pile. Reason: trial")


async def test_a_folder_may_mix_kinds_and_have_no_schedule(tmp_path):
    save(with_job(simulate("acip", ["none"]), pile={"id": "[/b]\x1b"}), tmp_path / "a.pilewatch")
    save(simulate("driving", blows=20), tmp_path / "b.pilewatch", 1_790_090_000.0)
    async with office(tmp_path, (160, 48)) as pilot:
        await sees(pilot, "no positions")
        await sees(pilot, "[/b]�")
        await pilot.press("down", "u")
        await sees(pilot, "blow count against depth")
        await pilot.press("enter")
        await sees(pilot, "RMX kips")


async def test_the_cab_offers_the_schedule_and_prints_the_last_pile_with_one_key(tmp_path, session):
    async with live(until(scheduled(tmp_path, ["none", "none"]), 720), session) as pilot:
        await sees(pilot, "P-2  DRILLING")
        await pilot.press("n")
        await sees(pilot, "P-4              457 mm to 15.0 m")
        await pilot.press("down", "down", "enter")
        await sees(pilot, lambda: stored(session, "action"))
        await pilot.click("#key-w")
        await sees(pilot, (out := session.with_name(f"{session.stem}-P-1.pdf")).exists)
    assert b'"P-5"' in stored(session, "action")[0].data
    assert "Pile P-1" in pages(out)[0]


async def test_an_engineer_decides_on_a_pile_and_its_verdict_stays(tmp_path):
    async with office(two_days(tmp_path)) as pilot:
        await pilot.press("down")
        await pilot.click("#key-d")
        await sees(pilot, "complete and payable")
        await pilot.press("enter", *"SE", "enter", *"[b]test", "enter")
        await sees(pilot, lambda: re.search(r"P-2 +✖ FAIL +accepted", text(pilot.app)))
        await sees(pilot, "Accepted by SE")
    assert pilewatch.analyze(tmp_path / "monday.pilewatch")["piles"][1]["decision"]["reason"] == "[b]test"


async def test_the_cab_passes_over_built_piles_and_warns_of_fresh_grout(tmp_path, session):
    day = with_job(scheduled(tmp_path, ["none", "none"]), comparisons={"fresh_distance": "3.5 m"})
    save(day, tmp_path / "morning.pilewatch", time.time() - 7200)
    async with live(until(day, 3), session) as pilot:
        await sees(pilot, "Next pile: P-3  ▲ FRESH GROUT: P-2 is 3.0 m away")
        await pilot.press("n")
        await sees(pilot, "P-4              457 mm to 15.0 m")
        assert not re.search(r"P-[12] +457", text(pilot.app))
        await pilot.press(*"P-1")
        await sees(pilot, "BUILT ALREADY")
    (told,) = stored(session, "action")
    piles = results_of(with_entries(day, told._replace(clock=3.0)))["piles"]
    assert [pile["id"] for pile in piles] == ["P-3", "P-4"]
