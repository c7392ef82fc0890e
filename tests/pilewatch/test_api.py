"""What a program gets from `import pilewatch`."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import pilewatch
from tests.support import ROOT, check_against_truth, reference, run

JOB = {"pile": {"id": "A", "kind": "acip", "diameter": "500 mm", "design_depth": "6 m"}}


def rig_frame(factor=1.25):
    """Down 6 m at 0.1 m/s, a head of 2 m in 40 s, and up at 0.04 m/s with this grout factor."""
    time = np.arange(256.0)
    lifted = np.clip((time - 100) * 0.04, 0, 6)
    grout = math.pi * 0.25**2 * (np.clip(time - 60, 0, 40) / 20 + factor * lifted)
    return pd.DataFrame(
        {"time (s)": time, "depth_m": np.minimum(0.1 * time, 6) - lifted, "Grout volume [L]": 1e3 * grout}
    )


def test_design_gives_what_the_command_prints():
    path = ROOT / "examples" / "design" / "shale-socket.toml"
    assert pilewatch.design(path) == json.loads(run("design", path, "--json").stdout)


def test_design_names_a_file_that_is_missing(tmp_path):
    with pytest.raises(pilewatch.InputError, match=r"none\.toml"):
        pilewatch.design(tmp_path / "none.toml")


@pytest.mark.parametrize(("factor", "verdict"), [(1.25, "pass"), (0.6, "fail")])
def test_a_frame_of_samples_is_judged(factor, verdict):
    (pile,) = pilewatch.analyze(rig_frame(factor), JOB)["piles"]
    assert (pile["id"], pile["depth_m"], pile["verdict"]) == ("A", 6, verdict)
    assert pile["increments"][5]["grout_factor"] == pytest.approx(factor, abs=0.01)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2026-03-04 23:58", periods=256, freq="s", tz="Europe/Berlin"),
        pd.to_timedelta(range(256), "s"),
        pd.Index(range(256), name="time (s)"),
    ],
)
def test_the_time_may_be_the_index(index):
    frame = rig_frame().drop(columns="time (s)").set_index(index)
    (pile,), (plain,) = (pilewatch.analyze(each, JOB)["piles"] for each in (frame, rig_frame()))
    assert pile["increments"] == plain["increments"]


def test_a_sessions_own_samples_give_its_pile_again():
    case = reference("necked")
    session = pilewatch.open(case, case.with_suffix(".toml"))
    again = pilewatch.open(session.samples, case.with_suffix(".toml"))
    assert list(again.piles.verdict) == ["fail"]
    assert list(again.increments.grout_factor) == pytest.approx(
        list(session.increments.grout_factor), abs=0.01
    )


def test_a_frame_of_one_blow_gives_its_known_results():
    case = reference("short-pipe")
    check_against_truth(case, pilewatch.analyze(pd.read_csv(case), case.with_suffix(".toml")))


def test_a_frame_can_be_printed_and_exported(tmp_path):
    session = pilewatch.open(rig_frame(), JOB)
    session.report(tmp_path / "a.pdf")
    assert "DataFrame" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert session.export(tmp_path / "a.xlsx") == [tmp_path / "a.xlsx"]


@pytest.mark.parametrize(
    ("data", "job", "words"),
    [
        (pd.DataFrame(), JOB, "is empty"),
        (rig_frame().drop(columns="depth_m"), JOB, "no column such as 'depth"),
        (rig_frame().assign(depth_m="deep"), JOB, "'deep' is not a number"),
        ([1, 2], JOB, "not a list"),
        (rig_frame(), {"pile": {"kind": "acip", "diametre": "1 m"}}, "diameter"),
        (rig_frame(), {"pile": {"kind": "acip", "diameter": None}}, "job"),
    ],
)
def test_bad_input_is_named(data, job, words):
    with pytest.raises(pilewatch.InputError, match=words):
        pilewatch.analyze(data, job)
