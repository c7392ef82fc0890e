from contextlib import closing

import pytest

import pilewatch
from daq.config.files import load_job
from daq.results.correcting import correct_id, correct_setting
from daq.results.folder import JobFolder
from daq.storage.store import SessionWriter
from daq.storage.verify import verify_session
from simulators.demo import simulate
from tests.exports import workbook
from tests.office import SCHEDULE, scheduled, two_days
from tests.recording import save
from tests.support import DATA, action, codes, results_of, run, stored, until, with_entries, with_job

DEEPER = SCHEDULE.replace("P-2,1006,500,457,15", "P-2,1006,500,457,18")


def plans(folder, content, kind="acip"):
    (folder / "job.toml").write_text(f'[pile]\nkind = "{kind}"\n[schedule]\nfile = "piles"\n')
    (folder / "piles").write_bytes(content if isinstance(content, bytes) else content.encode())
    plan = load_job(folder / "job.toml").plan
    return {name: plan.for_pile(name) for name in plan.schedule.ids.places}


@pytest.mark.parametrize(
    "content",
    [
        "id,diameter (in),depth (ft),min grout factor\n101,18,49.5,1.2\nSüd,24,,\n",
        "Rev B\n\nPILE NO.;Ø;Length;Grout Factor\n;[in];[ft];\n101;18;49,5;1,2\n;;;\nSüd;24;;\n".encode(
            "cp1252"
        ),
        "Pile\tDia\tDepth\tmin_grout_factor\n101\t457.2 mm\t49 ft 6 in\t1.2\nSüd\t2 ft\t\t\n".encode(
            "utf-16"
        ),
        workbook(
            [
                ["Piles"],
                ["Pile ID", "Diameter (in)", "Depth (ft)", "Grout factor"],
                [101, 18, 49.5, 1.2],
                ["Süd", 24],
            ]
        ),
    ],
    ids=["plain", "german", "units in cells", "xlsx"],
)
def test_a_schedule_as_people_save_it_gives_each_pile_its_plan(tmp_path, content):
    first, second = plans(tmp_path, content).values()
    assert (first.id, first.diameter, first.design_depth) == (
        "101",
        pytest.approx(0.4572),
        pytest.approx(15.0876),
    )
    assert (first.criteria.min_grout_factor, second.criteria.min_grout_factor) == (1.2, 1.15)
    assert (second.id, second.diameter, second.design_depth) == ("Süd", pytest.approx(0.6096), None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,depth\nA,15\n", "'depth': it has no unit"),
        ("id,depth (m)\nA,15\nA,16\n", "line 3: pile 'A' is at line 2 too"),
        ("id,depth (m)\n,15\n", "line 2, column 'id': it is empty"),
        ("id,depth (m)\nA,-15\n", "line 2: design_depth: it should be greater than 0"),
        ("id,depth (m)\nA,15 kg\n", "line 2.*not a unit of length"),
        ("depth (m)\n15\n", "no column 'id'"),
        ("id\n" + "".join(f"P{n}\n" for n in range(5001)), "limit of 5,000 rows"),
    ],
    ids=range(7),
)
def test_a_bad_schedule_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(pilewatch.InputError, match=message):
        plans(tmp_path, content)


def test_piles_follow_the_schedule_and_are_judged_by_their_own_rows(tmp_path):
    shift = scheduled(tmp_path, ["none"] * 4, DEEPER)
    piles = results_of(with_entries(shift, action(1000, "name_next_pile", "P-7")))["piles"]
    assert [(pile["id"], codes(pile)) for pile in piles] == [
        ("P-1", set()), ("P-2", {"short_pile"}), ("P-7", set()), ("P-8", set()),
    ]  # fmt: skip


def test_a_driven_pile_takes_its_criteria_from_the_schedule():
    rows = {"piles": [{"id": "D-21", "min_depth": "1 m", "capacity": "9000 kN"}]}
    (pile,) = results_of(with_job(simulate("driving", blows=12), schedule=rows))["piles"]
    assert "under 9000 kN" in pile["findings"][0]["message"]


def test_a_corrected_id_is_judged_by_the_right_row_and_the_session_needs_no_schedule(tmp_path, session):
    save(scheduled(tmp_path, ["none"], DEEPER), session)
    (tmp_path / "piles.csv").unlink()
    correct_id(session, "P-1", "P-2", "Wrong peg")
    results = pilewatch.analyze(session)
    assert [(pile["id"], codes(pile)) for pile in results["piles"]] == [("P-2", {"short_pile"})]
    assert results["changes"][0]["text"] == "Pile id corrected from P-1 to P-2. Reason: Wrong peg"


def test_a_corrected_stroke_scales_the_grout_and_the_original_stays(session):
    before = pilewatch.analyze(save(simulate("acip", ["none"]), session))
    entries = stored(session, "job", "bytes")
    done = run("correct", session, "channels.grout_volume.per_count", "0.8 L", "--reason", "Drum test")
    assert "P-114 is now ✖ FAIL, and was pass" in done.stdout
    after = pilewatch.analyze(session)
    assert after["piles"][0]["grout_m3"] == pytest.approx(0.8 * before["piles"][0]["grout_m3"])
    assert after["records"][0]["seal"] != before["records"][0]["seal"]
    assert stored(session, "job", "bytes") == entries
    assert run("verify", session, "--seal", before["records"][0]["seal"]).returncode == 0


@pytest.mark.parametrize(
    ("key", "value", "reason", "message"),
    [
        ("channels.depth.per_count", "12 L", "x", "not a unit of length"),
        ("channels.depth.per_count", "12 mm", " ", "needs a reason"),
        ("channels.dept.per_count", "12 mm", "x", 'Did you mean "channels.depth.per_count"'),
        ("pile.kind", "driven", "x", "cannot be corrected"),
    ],
)
def test_a_bad_correction_is_not_stored(session, key, value, reason, message):
    save(simulate("acip", ["none"]), session)
    with pytest.raises(pilewatch.InputError, match=message):
        correct_setting(session, key, value, reason)
    assert verify_session(session, []).corrections == 0


def test_a_folder_is_read_once_and_again_where_it_changes(tmp_path, monkeypatch):
    folder = JobFolder(two_days(tmp_path))
    (tmp_path / "broken.pilewatch").write_bytes(b"nothing")
    first = folder.summary()
    assert [pile.verdict for pile in first.piles] == ["pass", "fail", "pass", "pass", "review"]
    assert (first.to_come, len(first.unread)) == (["P-6", "P-7", "P-8"], 1)
    with monkeypatch.context() as patch:
        patch.setattr("daq.results.folder.analyse", None)
        assert folder.summary() == first
    correct_id(tmp_path / "tuesday.pilewatch", "P-4", "P-8", "Wrong peg")
    assert folder.summary().to_come == ["P-4", "P-6", "P-7"]


def test_a_pile_that_is_still_being_recorded_is_not_judged(session):
    save(until(simulate("acip", ["none"]), 400), session)
    with closing(SessionWriter(session)):
        (pile,) = JobFolder(session.parent).summary().piles
    assert (pile.under_way, pile.verdict, pile.seal) == (True, "review", None)
    assert not JobFolder(session.parent).summary().piles[0].under_way


def test_other_files_are_listed_with_the_jobs_beside_them():
    lines = run("office", DATA / "reference" / "rig").stdout.splitlines()
    assert [line.split()[2] for line in lines[1:6]] == ["REVIEW", "FAIL", "PASS", "PASS", "PASS"]
