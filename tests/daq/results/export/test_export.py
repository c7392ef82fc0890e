import csv
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import pilewatch
from simulators.demo import simulate
from simulators.models.rig import FAULTS
from tests.exports import close_to, through_diggs
from tests.office import HOSTILE
from tests.recording import save
from tests.support import (
    WINDOWS,
    action,
    check_against_truth,
    codes,
    reference,
    run,
    with_entries,
    with_job,
)

NECKED, CLAY = reference("necked"), reference("clay")


def opened(case):
    return pilewatch.open(case, case.with_suffix(".toml"))


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_units_in_its_headings_in_either_system(tmp_path):
    done = run(
        "export", NECKED, "--job", NECKED.with_suffix(".toml"), "--format", "csv", "--out", tmp_path / "si"
    )
    assert done.returncode == 0
    opened(NECKED).export(tmp_path / "us.csv", units="us")
    si, us = rows_of(tmp_path / "si" / "increments.csv"), rows_of(tmp_path / "us.csv")
    assert float(si[10]["top (m)"]) == 6
    assert float(us[10]["top (ft)"]) == pytest.approx(19.685, abs=1e-3)
    assert float(us[10]["kdk_pressure (psi)"]) == pytest.approx(
        float(si[10]["kdk_pressure (kPa)"]) / 6.894757
    )
    assert us[10]["crowd_force (kips)"] == ""
    assert rows_of(tmp_path / "us-findings.csv")[0]["code"] == "low_grout"


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(("case", "table"), [(NECKED, "samples"), (CLAY, "waveforms")])
def test_exported_readings_give_the_known_answers_again(tmp_path, case, table, units):
    opened(case).export(tmp_path, "csv", units=units)
    check_against_truth(case, pilewatch.analyze(tmp_path / f"{table}.csv", case.with_suffix(".toml")))


def test_an_exported_driving_log_imports_again(tmp_path, session):
    drive = pilewatch.open(save(simulate("driving", blows=30), session))
    drive.export(tmp_path, "csv", units="us")
    again = pilewatch.open(tmp_path / "log.csv")
    for key in ("depth_m", "blows", "set_mm", "rmx_min_kN", "csx_MPa"):
        assert list(again.log[key]) == pytest.approx(list(drive.log[key]), rel=1e-5)


def test_a_sensor_fault_is_not_lost_on_the_way_through_a_table(tmp_path, session):
    pilewatch.open(save(simulate("acip", ["depth-spike"]), session)).export(tmp_path, "csv")
    assert "sensor_fault" in codes(pilewatch.analyze(tmp_path / "samples.csv")["piles"][0])


def test_text_stays_text_in_every_format(tmp_path, session):
    notes = [action(100, "note", text) for text in (HOSTILE, "<r><t>x</t></r>")]
    source = save(with_entries(with_job(simulate("acip", ["none"]), pile={"id": "=A1<Ł"}), *notes), session)
    pilewatch.open(source).export(tmp_path, "csv")
    assert list(rows_of(tmp_path / "notes.csv")[0].values())[::2] == ["'=A1<Ł", f"'{HOSTILE}"]
    assert pilewatch.analyze(tmp_path / "samples.csv")["piles"][0]["id"] == "=A1<Ł"
    (path,) = pilewatch.open(source).export(tmp_path / "out.xlsx")
    with CalamineWorkbook.from_path(path) as book:
        cells = book.get_sheet_by_name("notes").to_python()
    assert (cells[1][0], cells[1][2][:20], cells[2][2].strip()) == ("=A1<Ł", HOSTILE[:20], "<r><t>x</t></r>")
    _, back = through_diggs(source, tmp_path)
    assert (back["piles"][0]["id"], back["notes"][0]["text"]) == ("=A1<Ł", HOSTILE.replace("\x1b", "�"))


def test_a_workbook_has_blows_and_the_last_waveforms(tmp_path, session, monkeypatch):
    monkeypatch.setattr("daq.results.export.spreadsheets.XLSX_BLOWS", 2)
    monkeypatch.setattr("daq.results.export.spreadsheets._SHEET_ROWS", 3000)
    (path,) = pilewatch.open(save(simulate("driving", blows=4), session)).export(tmp_path / "out.xlsx")
    with CalamineWorkbook.from_path(path) as book:
        sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    waves = sheets["waveforms"][1:] + sheets["waveforms 2"][1:]
    assert {row[1] for row in waves} == {3, 4}
    peak = max(row[3] for row in waves if row[1] == 4)
    assert sheets["blows"][4][sheets["blows"][0].index("fmx (kN)")] == pytest.approx(peak, rel=1e-3)
    assert "last 2 blows" in sheets["notes"][-1][2]


def test_diggs_of_every_kind_of_acip_pile_is_valid_and_reads_back_the_same(tmp_path, session):
    first, back = through_diggs(save(simulate("acip", ["none", *FAULTS]), session), tmp_path)
    assert len(back["piles"]) == len(FAULTS) + 1
    for fault, before, after in zip(["none", *FAULTS], first["piles"], back["piles"], strict=True):
        for pile in (before, after):
            pile["findings"].sort(key=str)
            del pile["ground_shift_m"], pile["remarks"]  # exported depths are from the ground already
        assert after == close_to(before), fault
    assert [r["started"] for r in back["records"]] == [r["started"] for r in first["records"]]
    assert "synthetic" in back["warnings"][0]


def test_diggs_of_a_drive_is_valid_and_keeps_its_log_and_verdict(tmp_path, session):
    first, back = through_diggs(save(simulate("driving", ["dead-gauge"], blows=30), session), tmp_path)
    (before,), (after,) = first["piles"], back["piles"]
    assert (after["verdict"], after["findings"]) == (before["verdict"], before["findings"])
    for key in (
        "depth_m",
        "blows",
        "set_mm",
        "rmx_kN",
        "csx_max_MPa",
        "tsx_min_MPa",
        "stroke_m",
        "rate_max_bpm",
    ):
        assert [row[key] for row in after["log"]] == close_to([row[key] for row in before["log"]])


@pytest.mark.parametrize(
    "name",
    [
        "diggs/JetGroutingExample.xml",
        "diggs/PileDrivingExample.xml",
        "hatlapa/B-2.guh",
        "lim/50001180101070101D.bor",
    ],
)
def test_a_real_file_exports_and_reads_back(field_data, tmp_path, name):
    first, back = through_diggs(field_data / name, tmp_path)
    for key in ("id", "depth_m", "verdict", "grout_m3", "blow_count", "log"):
        assert back["piles"][0].get(key) == close_to(first["piles"][0].get(key))


def test_the_tables_of_both_kinds_open_as_data_frames(tmp_path):
    day = pilewatch.open(save(simulate("acip", ["none", "necked"]), tmp_path / "today.pilewatch"))
    drive = pilewatch.open(save(simulate("driving", blows=3), tmp_path / "drive.pilewatch"))
    assert list(day.piles.query("verdict == 'fail'").id) == ["P-115"]
    assert list(day.increments.query("grout_factor < 1.15").top_m) == pytest.approx([6.0, 6.6, 7.2])
    wave = drive.waveform(drive.piles.id[0], blow=3)
    assert wave.force_kN.max() == pytest.approx(drive.blows.fmx_kN[2], rel=1e-3)
    assert day.blows.empty


def test_no_export_writes_over_its_source_or_a_session(tmp_path, session):
    kept = save(simulate("acip", ["none"]), session).read_bytes()
    with pytest.raises(pilewatch.InputError, match="never written over"):
        opened(NECKED).export(session, "xlsx")
    (table := tmp_path / "blow.csv").write_bytes(CLAY.read_bytes())
    with pytest.raises(pilewatch.InputError, match="is being read"):
        pilewatch.open(table, CLAY.with_suffix(".toml")).export(table)
    with pytest.raises(pilewatch.InputError, match="cannot be written"):
        opened(NECKED).export(table / "out.xlsx")
    assert (session.read_bytes(), table.read_bytes()) == (kept, CLAY.read_bytes())


def test_a_file_that_another_program_holds_is_named_and_kept(tmp_path, monkeypatch):
    def as_windows_does(fresh, target):
        raise PermissionError(13, "Access is denied", str(fresh), None, str(target))

    if not WINDOWS:
        monkeypatch.setattr(Path, "replace", as_windows_does)
    (out := tmp_path / "out.xlsx").write_bytes(b"yesterday's")
    with out.open("rb"), pytest.raises(pilewatch.InputError, match="another program has it open"):
        opened(NECKED).export(out)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"yesterday's"]
