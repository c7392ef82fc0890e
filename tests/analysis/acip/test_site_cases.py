"""A small log of each habit of a crew, and of each defect that must not pass."""

import json

import pytest

import pilewatch
from daq.importers.opening import open_file
from simulators.demo import running
from simulators.devices.file_logger import as_device
from tests.exports import close_to, through_diggs
from tests.support import DATA, codes

SITE = DATA / "reference" / "site"
CASES = sorted(folder.name for folder in SITE.iterdir())


def files(name):
    return SITE / name / "log.csv", SITE / name / "job.toml"


def check(name, results):
    expected = json.loads((SITE / name / "expect.json").read_text())["piles"]
    for wanted, pile in zip(expected, results["piles"], strict=True):
        assert pile["verdict"] == wanted.get("verdict", pile["verdict"]) != wanted.get("verdict_not")
        assert "finding" not in wanted or wanted["finding"] in codes(pile)
        assert pile["depth_m"] == pytest.approx(wanted.get("depth_m", pile["depth_m"]), rel=0.01)


@pytest.mark.parametrize("name", CASES)
def test_a_case_from_its_file_and_live_through_a_pty(name, session):
    check(name, from_file := pilewatch.analyze(*files(name)))
    with running(as_device(open_file(*files(name))), session, speed=0) as demo:
        demo.wait_until_stored()
    assert pilewatch.analyze(session)["piles"] == close_to(from_file["piles"])


@pytest.mark.parametrize(
    "name", ["sectional-auger", "platform-lower", "auger-out-for-a-truck", "gravity-fed"]
)
def test_a_case_keeps_its_verdict_through_diggs_and_csv(name, tmp_path):
    log, job = files(name)
    first, back = through_diggs(log, tmp_path, job)
    pilewatch.open(log, job).export(tmp_path, "csv")
    (tmp_path / "job.toml").write_text(job.read_text().partition("[channels]")[0])
    for again in (back, pilewatch.analyze(tmp_path / "samples.csv", tmp_path / "job.toml")):
        check(name, again)
        assert [p["depth_m"] for p in again["piles"]] == close_to([p["depth_m"] for p in first["piles"]])


def test_a_column_with_no_unit_is_left_out_unless_the_verdict_needs_it(tmp_path):
    assert (
        "Column 'Crowd' has no unit, and was left out" in pilewatch.analyze(*files("gravity-fed"))["warnings"]
    )
    log, job = files("refusal")
    for heading in ("kdk_pressure", "grout_pressure"):
        (tmp_path / "log.csv").write_text(log.read_text().replace(f"{heading} (bar)", heading))
        with pytest.raises(pilewatch.InputError, match=f"'{heading}': it has no unit"):
            pilewatch.analyze(tmp_path / "log.csv", job)
