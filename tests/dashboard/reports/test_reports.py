import hashlib
import json
import re

import pytest

import pilewatch
from daq.results.correcting import correct_setting
from simulators.demo import simulate
from tests.office import HOSTILE, pages, two_days
from tests.recording import save
from tests.support import action, reference, run, with_entries, with_job


def printed(source, folder, job=None, **options):
    pilewatch.open(source, job).report(folder / "out.pdf", **options)
    return pages(folder / "out.pdf")


def test_an_acip_pile_is_one_page_with_all_that_is_signed_for(tmp_path):
    case = reference("necked")
    truth = json.loads(case.with_suffix(".truth.json").read_text())
    (page,) = printed(case, tmp_path, case.with_suffix(".toml"))
    for words in (
        "✗ FAIL",
        "LOW GROUT 6.0–7.8 m",
        "≥ 1.15",
        "not met",
        "as built",
        "12.5 mm a count",
        "signature",
    ):
        assert words in page
    assert float(re.search(r"Grout placed ([\d.]+) m³", page)[1]) == pytest.approx(
        truth["grout_m3"], abs=0.04
    )
    assert hashlib.sha256(case.read_bytes()).hexdigest()[:32] in page
    (page,) = printed(case, tmp_path, case.with_suffix(".toml"), units="us")
    assert "LOW GROUT 19.7–25.6 ft" in page
    assert not re.search(r"\d (m|bar|kN)\b", page.partition("Calibrations")[0])


def test_a_pile_of_many_increments_still_fits_its_page(tmp_path, session):
    source = save(with_job(simulate("acip", ["necked"]), criteria={"increment": "0.15 m"}), session)
    assert len(printed(source, tmp_path)) == 1


def test_the_record_shows_notes_and_changes_as_text_and_its_seal_verifies(tmp_path, session):
    recording = with_job(simulate("acip", ["none"]), pile={"id": "#read(1) Ł"})
    save(with_entries(recording, action(100, "note", HOSTILE)), session)
    correct_setting(session, "channels.grout_volume.per_count", "1.02 L", "Drum *test*")
    (page,) = printed(session, tmp_path)
    assert "Pile #read(1) Ł" in page
    assert HOSTILE.partition("\x1b")[0] in page
    assert "corrected from 1 L to 1.02 L. Reason: Drum *test*" in page
    assert "SYNTHETIC" in page
    assert (
        "holds. It is pile" in run("verify", session, "--seal", re.search(r"Seal (\S+)\. ", page)[1]).stdout
    )


def test_a_gap_leaves_no_criterion_simply_met(tmp_path, session):
    (page,) = printed(save(simulate("acip", ["dropout"]), session), tmp_path)
    assert "met where known" in page
    assert "✓" not in page


def test_a_summary_puts_exceptions_first_and_counts_progress(tmp_path):
    assert run("report", two_days(tmp_path), "--out", tmp_path / "job.pdf").returncode == 0
    summary, *records = pages(tmp_path / "job.pdf")
    assert re.search(r"Quay 4.*Exceptions.*P-2 ✗ FAIL LOW GROUT.*P-5 ▲ REVIEW DATA GAP.*Totals", summary)
    assert "3 of 8 planned piles are complete" in summary
    volumes = [float(re.search(r"Grout placed ([\d.]+)", page)[1]) for page in records]
    assert float(re.search(r"Grout pumped ([\d.]+)", summary)[1]) == pytest.approx(sum(volumes), abs=0.03)
    assert len(records) == 5
    done = run("report", tmp_path, "--out", tmp_path / "job.pdf", "--pile", "P-55")
    assert (done.returncode, 'Did you mean "P-5"' in done.stderr) == (2, True)


def test_a_driven_record_has_each_capacity_with_its_limits(tmp_path):
    case = reference("long-pipe")
    truth = json.loads(case.with_suffix(".truth.json").read_text())
    text = " ".join(printed(case, tmp_path, case.with_suffix(".toml")))
    assert float(re.search(r"Case, RMX (\d+) kN With J", text)[1]) == pytest.approx(truth["rmx_kN"], rel=0.03)
    assert float(re.search(r"Signal matching (\d+) kN From", text)[1]) == pytest.approx(
        truth["static_kN"], rel=0.1
    )
    for words in ("Out of range", "measured wave up", "Driving log", "CSX, at the gauges", "2L/c"):
        assert words in text


@pytest.mark.parametrize(
    ("fault", "words"),
    [("overstress", "▲ over"), ("clipped", "SENSOR FAULT"), ("vibratory", "steady vibration")],
)
def test_a_troubled_drive_prints_its_trouble(tmp_path, session, fault, words):
    assert words in " ".join(
        printed(
            save(simulate("driving", [fault], blows=12 if fault == "vibratory" else 100), session), tmp_path
        )
    )


def test_every_real_file_prints(field_data, tmp_path):
    assert run("report", field_data, "--out", tmp_path / "all.pdf").returncode == 0
    text = " ".join(pages(tmp_path / "all.pdf"))
    assert "11 piles: 0 fail, 11 review, 0 pass" in text
    assert "Blows 867" in text
