import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import pilewatch
from daq.results.correcting import correct_id, decide
from daq.results.folder import JobFolder
from daq.results.production import rig_days
from daq.results.register import register_of
from simulators.demo import simulate
from tests.office import HOSTILE, SCHEDULE, command, rig_day
from tests.recording import save
from tests.support import action, recording_of, reference, with_job

SIZES = {"kind": "acip", "diameter": "457 mm", "design_depth": "15 m"}


def alter(session):
    with closing(sqlite3.connect(session)) as database, database:
        database.executescript("DROP TRIGGER entries_stay; UPDATE entries SET data = x'00' WHERE id = 50")


def statuses(results):
    return {row["pile"]: row["status"] for row in results["register"]}


def test_the_register_says_what_became_of_each_scheduled_pile(job_folder, capsys):
    status, out = command(capsys, "analyze", job_folder, "--json")
    results = json.loads(out)
    assert [(row["pile"], row["status"], row["rig"], row["date"]) for row in results["register"]] == [
        ("P-1", "built twice", "R1", "2026-09-22"), ("P-2", "replaced", "R1", "2026-09-22"),
        ("P-3", "built", "R1", "2026-09-21"), ("P-4", "built", "R2", "2026-09-22"),
        ("P-5", "built", "R2", "2026-09-21"), ("P-6", "failed", "R2", "2026-09-21"),
        ("P-7", "built", "R2", "2026-09-21"), ("P-8", "missing", None, None),
    ]  # fmt: skip
    alone = [pile for path in job_folder.glob("*.pilewatch") for pile in pilewatch.analyze(path)["piles"]]
    assert sorted(map(json.dumps, results["piles"])) == sorted(map(json.dumps, alone))

    # Each simulated pile is 15.25 m deep.
    owed = [
        (q["day"][-2:], q["rig"], q["account"], q["piles"], round(q["length_m"]))
        for q in results["quantities"]
    ]
    assert owed == [
        ("21", "R1", "payable", 1, 15), ("21", "R1", "failed", 1, 15), ("21", "R1", "repeated", 1, 15),
        ("21", "R2", "payable", 1, 15), ("21", "R2", "in review", 1, 15), ("21", "R2", "failed", 1, 15),
        ("22", "R1", "payable", 2, 30), ("22", "R2", "payable", 1, 15),
    ]  # fmt: skip
    grout = sum(pile["grout_m3"] for pile in alone)
    assert sum(each["grout_m3"] for each in results["quantities"]) == pytest.approx(grout)

    status, out = command(capsys, "analyze", job_folder)
    assert status == 0
    for words in (
        "5 of 8 planned piles are complete (62 %)",
        "LOW GROUT",
        "payable",
        "To come: P-8",
        "synthetic",
    ):
        assert words in out


def test_a_filter_chooses_rows_and_changes_no_status(job_folder, capsys):
    def chosen(*options):
        return statuses(json.loads(command(capsys, "analyze", job_folder, "--json", *options)[1]))

    assert chosen("--date", "2026-09-21", "--rig", "r1") == {
        "P-1": "built twice",
        "P-2": "replaced",
        "P-3": "built",
    }
    assert chosen("--status", "missing", "--status", "built-twice") == {
        "P-1": "built twice",
        "P-8": "missing",
    }
    for options, words in (
        (("--rig", "R3"), "no pile was built by 'R3'"),
        (("--status", "good"), "there is no 'good'"),
        (("--date", "21/9"), "is not a day"),
        (("--since", "2026-09-22", "--until", "2026-09-21"), "is after"),
    ):
        status, out = command(capsys, "analyze", job_folder, *options)
        assert (status, words in out) == (2, True)


def test_a_failed_pile_is_replaced_only_by_one_that_stands(tmp_path):
    schedule = SCHEDULE + "P-1R,990,500,457,15\n"
    first = rig_day(tmp_path, "a", ["necked", "necked", "necked"], "P-1", "R1", schedule=schedule)
    assert register_of(JobFolder(tmp_path).summary()).complete == []
    rig_day(tmp_path, "b", ["none"], "P-1R", "R1", day=1, schedule=schedule)
    rig_day(tmp_path, "c", ["none"], "P-8", "R1", day=2, schedule=schedule)
    decide(first, "P-2", "rejected", "Site engineer", "Necked", replaced_by="p8")
    decide(first, "P-3", "rejected", "Site engineer", "Necked", replaced_by="P-7")
    rows = register_of(JobFolder(tmp_path).summary()).rows[:3]
    assert [(row.status, row.replaced_by) for row in rows] == [
        ("replaced", "P-1R"),
        ("replaced", "P-8"),
        ("failed", None),
    ]


def test_copies_and_exports_count_once_and_nothing_is_left_out_unsaid(tmp_path, capsys):
    session = rig_day(tmp_path, "day", ["none", "necked"], "P-1", "R1")
    shutil.copy(session, tmp_path / "a copy.pilewatch")
    correct_id(session, "P-2", "P-3", "Wrong peg")
    opened = pilewatch.open(session)
    for out, form in (("tables", "csv"), ("day.xlsx", None), ("day.xml", None)):
        opened.export(tmp_path / out, form)
    command(capsys, "export", session, "--table", "samples", "--out", tmp_path / "samples.xlsx")
    (tmp_path / "results.json").write_text(json.dumps(pilewatch.analyze(session)))
    for ending in (".stream", ".toml"):
        shutil.copy(reference("sound").with_suffix(ending), tmp_path)
    (tmp_path / "photo.png").write_bytes(b"picture")
    (tmp_path / "torn.dat").write_bytes(b"\0\1\2")

    results = pilewatch.analyze(tmp_path)
    files = [(each["pile"], Path(each["file"]).name) for each in results["records"]]
    assert files[1:] == [("P-1", "day.pilewatch"), ("P-3", "day.pilewatch")]
    assert (files[0][1], results["records"][0]["unlisted"]) == ("sound.stream", True)
    said = "\n".join(results["warnings"])
    for path in tmp_path.rglob("*.*"):
        assert path.name in said or path.suffix in (".toml", ".stream")
    assert [line.split(": ")[1] for line in results["warnings"] if "Not read" in line] == ["torn.dat"]

    decide(tmp_path / "a copy.pilewatch", "P-1", "rejected", "Site engineer", "Cage short")
    assert "has corrections or decisions that its copy" in JobFolder(tmp_path).summary().unread[-1]


def test_an_export_with_no_session_is_read_as_a_log(tmp_path):
    source = save(simulate("acip", ["necked"]), tmp_path / "day.pilewatch")
    pilewatch.open(source).export(tmp_path / "sent" / "day.xml")
    assert [(p["id"], p["verdict"]) for p in pilewatch.analyze(tmp_path / "sent")["piles"]] == [
        ("P-114", "fail")
    ]


def test_a_revised_schedule_judges_every_session_and_leaves_each_its_rig(job_folder, capsys):
    (job_folder / "piles.csv").write_text(SCHEDULE.replace("P-7,1009,503,457,15", "P-7,1009,503,457,18"))
    job = job_folder / "job.toml"  # the second rig's, with another pump
    job.write_text(job.read_text().replace('per_count = "1 L"', 'per_count = "0.5 L"'))
    assert "0.5 L" in job.read_text()
    lines = command(capsys, "office", job_folder, "--job", job)[1].splitlines()[1:10]
    assert sorted((line.split()[0], line.split()[2], "R1" in line) for line in lines) == [
        ("P-1", "PASS", True), ("P-1", "PASS", True), ("P-2", "FAIL", True), ("P-2", "PASS", True),
        ("P-3", "PASS", True), ("P-4", "PASS", False), ("P-5", "REVIEW", False), ("P-6", "FAIL", False),
        ("P-7", "FAIL", False),
    ]  # fmt: skip


def test_one_workbook_holds_the_job_and_keeps_text_as_text(job_folder, tmp_path, capsys):
    decide(job_folder / "r2-monday.pilewatch", "P-6", "accepted", "Site engineer", HOSTILE[:20])
    assert command(capsys, "export", job_folder, "--out", tmp_path / "job.xlsx", "--units", "us")[0] == 0
    book = CalamineWorkbook.from_path(tmp_path / "job.xlsx")
    assert book.sheet_names[:5] == ["register", "quantities", "times", "observations", "piles"]
    headings, *rows = book.get_sheet_by_name("register").to_python()
    sixth = dict(zip(headings, rows[5], strict=True))
    assert (sixth["verdict"], sixth["decision_status"], sixth["decision_reason"]) == (
        "fail",
        "accepted",
        HOSTILE[:20],
    )
    assert sixth["depth (ft)"] == pytest.approx(15.25 / 0.3048, abs=0.1)
    status, out = command(capsys, "export", job_folder, "--table", "piles", "--out", job_folder / "piles.csv")
    assert (status, (job_folder / "piles.csv").read_text()) == (2, SCHEDULE), out


def test_several_files_open_as_one_job(job_folder, tmp_path):
    job = pilewatch.open([job_folder / "r1-tuesday.pilewatch", job_folder / "r2-tuesday.pilewatch"])
    assert list(job.piles.id) == ["P-1", "P-4", "P-2"]
    assert set(job.samples.pile) == set(job.increments.pile) == {"P-1", "P-2", "P-4"}
    assert list(job.register.status).count("missing") == 5
    (path,) = job.export(tmp_path / "job.xml")
    assert sorted(pile["id"] for pile in pilewatch.analyze(path)["piles"]) == ["P-1", "P-2", "P-4"]
    with pytest.raises(pilewatch.InputError, match="no such folder or file"):
        pilewatch.open([job_folder, tmp_path / "gone.pilewatch"])


def test_verify_checks_every_session_of_a_folder(job_folder, capsys):
    seal = pilewatch.analyze(job_folder / "r2-tuesday.pilewatch")["records"][0]["seal"]
    status, out = command(capsys, "verify", job_folder, "--seal", seal)
    assert (status, "It is pile P-4's" in out, "4 of 4 sessions" in out) == (0, True, True)
    alter(job_folder / "r1-monday.pilewatch")
    status, out = command(capsys, "verify", job_folder)
    assert (status, "3 of 4 sessions" in out) == (1, True)


@pytest.mark.parametrize(("gap", "moving", "waiting"), [(1799, 1799, 40), (1801, 1800, 41)])
def test_a_long_gap_between_piles_is_waiting(tmp_path, gap, moving, waiting):
    job = JobFolder(rig_day(tmp_path, "day", ["none"], "P-1", "R1")).summary()
    first = replace(
        job.piles[0], duration=500.0, totals=job.piles[0].totals | {"drilling_time": 300, "grout_wait": 20}
    )
    job.piles = [first, replace(first, id="P-2", listed_as="P-2", started=first.started + 500 + gap)]
    (day,) = rig_days(register_of(job).built)
    assert (day.drilling, day.grouting, day.waiting, day.moving) == pytest.approx((600, 360, waiting, moving))


def test_a_pile_drilled_beside_fresh_grout_is_pointed_out_and_keeps_its_verdict(tmp_path):
    rig_day(tmp_path, "a", ["none"], "P-1", "R1")
    rig_day(tmp_path, "b", ["none"], "P-2", "R2", hour=3)
    assert pilewatch.analyze(tmp_path)["observations"] == []  # 3 m is over six diameters
    job = {"pile": {"kind": "acip"}, "comparisons": {"fresh_distance": "3.1 m", "fresh_time": "4 h"}}
    results = pilewatch.analyze(tmp_path, job)
    (seen,) = results["observations"]
    assert (seen["pile"], seen["code"], seen["message"][:23]) == (
        "P-2",
        "fresh_neighbour",
        "Drilled 3.00 m from P-1",
    )
    assert [pile["verdict"] for pile in results["piles"]] == ["pass", "pass"]


def test_a_pile_whose_own_job_had_no_schedule_cannot_pass_on_an_id_that_is_nearly_listed(tmp_path):
    rig_day(tmp_path, "a", ["none"], "P-1", "R1")
    save(with_job(simulate("acip", ["none"]), pile={"id": "PP-2"}), tmp_path / "b.pilewatch")
    results = pilewatch.analyze(tmp_path)
    assert {pile["id"]: pile["verdict"] for pile in results["piles"]} == {"P-1": "pass", "PP-2": "review"}
    assert statuses(results)["P-2"] == "missing"


def as_a_log(source, path):
    """Another maker's table, which names no pile."""
    columns = {"time_s": "time (s)", "depth_m": "depth (m)", "grout_volume_m3": "grout volume (m3)"}
    table = pilewatch.open(
        source, source.with_suffix(".toml") if source.suffix == ".stream" else None
    ).samples
    path.parent.mkdir(exist_ok=True)
    table[list(columns)].rename(columns=columns).to_csv(path, index=False)


def test_logs_under_one_job_keep_their_own_ids_and_an_undated_pass_replaces_no_failure(tmp_path):
    for case, name in (("necked", "a/P-1.csv"), ("sound", "b/P-1.csv"), ("redrilled", "b/P-2.csv")):
        as_a_log(reference(case), tmp_path / name)
    job = {"pile": SIZES | {"id": "P-9"}, "schedule": {"piles": [{"id": f"P-{n}"} for n in (1, 2, 9)]}}
    assert statuses(pilewatch.analyze(tmp_path, job)) == {"P-1": "failed", "P-2": "built", "P-9": "missing"}


@pytest.mark.parametrize(
    "job", [None, {"pile": SIZES, "schedule": {"piles": [{"id": "P-1"}, {"id": "P-7"}]}}]
)
def test_a_log_that_names_no_pile_goes_by_its_own_name_and_never_by_another_piles(tmp_path, job):
    session = rig_day(tmp_path, "day", ["none", "none"], "P-3", "R1")
    as_a_log(session, tmp_path / "north.csv")
    as_a_log(reference("sound"), tmp_path / "P-7.csv")
    job_data = pilewatch.open(tmp_path, job)
    assert dict(zip(job_data.piles.id, job_data.piles.synthetic, strict=True)) == {
        "north": False, "north-2": False, "P-7": False, "P-3": True, "P-4": True,
    }  # fmt: skip
    assert job_data.register.status[0] == "missing"


def test_a_pile_that_was_there_before_the_failure_is_no_replacement(tmp_path):
    schedule = SCHEDULE + "P-1R,990,500,457,15\n"
    rig_day(tmp_path, "a", ["none"], "P-1R", "R1", schedule=schedule)
    rig_day(tmp_path, "b", ["necked"], "P-1", "R1", day=1, schedule=schedule)
    assert register_of(JobFolder(tmp_path).summary()).rows[0].status == "failed"


def test_a_whole_copy_counts_in_place_of_an_altered_one(tmp_path):
    altered = rig_day(tmp_path, "a", ["none"], "P-1", "R1")
    shutil.copy(altered, tmp_path / "backup.pilewatch")
    alter(altered)
    job = JobFolder(tmp_path).summary()
    assert [pile.verdict for pile in job.piles] == ["pass"]
    assert any(each.startswith("a.pilewatch is an altered copy of backup") for each in job.warnings)


def test_a_pile_that_stops_above_the_hard_layer_is_not_said_to_have_found_it_high(tmp_path):
    """The simulated ground stiffens at 6.5 m and turns hard at 12.5 m. The short pile ends at 12.75 m."""
    rig_day(tmp_path, "day", ["none", "none", "none", "short"], "P-1", "R1")
    job = JobFolder(tmp_path).summary()
    assert job.piles[0].hard_tops[:2] == pytest.approx((12.5, 6.5), abs=0.3)
    assert job.piles[3].hard_tops[0] == pytest.approx(6.5, abs=0.3)
    assert register_of(job).built[3].observations == ()


def test_driven_and_counted_piles_have_their_own_figures_in_a_job(tmp_path, capsys):
    save(simulate("driving", blows=3), tmp_path / "gauged.pilewatch")
    job = """
        pile = { kind = "driven", start_depth = "10 m" }
        hammer = { ram_weight = "20 kN", stroke = "1 m" }
        criteria = { method = "gates", capacity = "500 kN" }
        counter = {}
    """
    blows = [action(second, "blow") for second in (*range(10), *range(610, 620))]
    entries = [*blows[:10], action(20, "splice"), *blows[10:], action(621, "mark")]
    save(recording_of(job, entries), tmp_path / "counted.pilewatch", 1_790_086_400.0)
    results = pilewatch.analyze(tmp_path)
    counted = results["piles"][1]
    assert [(each["kind"], each["diameter_m"]) for each in results["quantities"]] == [
        ("driven", 0.324),
        ("driven", None),
    ]
    assert (results["times"][1]["driving_s"], results["times"][1]["waiting_s"]) == (9 + 9, 601)

    out = command(capsys, "analyze", tmp_path)[1]
    assert ("final set, mm" in out, "grout" in out.lower()) == (True, False)
    assert f" {counted['final_capacity_kN']:.0f} " in command(capsys, "office", tmp_path)[1].splitlines()[2]
    warned = [command(capsys, "analyze", tmp_path, "--date", day["day"])[1] for day in results["times"]]
    assert ["A formula is rough" in each for each in warned] == [False, True]
