import pytest

import pilewatch
from daq.results.correcting import correct_id, correct_setting, decide, regroup
from daq.results.folder import JobFolder
from daq.results.register import register_of
from daq.storage.corrections import Correction
from daq.storage.store import append_correction
from daq.storage.verify import verify_session
from dashboard.reports.site_plan import state_of
from simulators.demo import simulate
from tests.office import SCHEDULE, command, pages, rig_day
from tests.recording import save
from tests.support import codes, with_job

SHALLOW_JOB = {"pile": {"kind": "acip", "diameter": "457 mm", "design_depth": "15 m"}}
DEEP_FIRST = SCHEDULE.replace("P-1,1003,500,457,15", "P-1,1003,500,457,18")


def verdicts(session, job=None):
    return [(pile["id"], pile["verdict"]) for pile in pilewatch.analyze(session, job)["piles"]]


def test_another_job_keeps_the_ids_whatever_the_order_of_its_schedule(tmp_path):
    session = rig_day(tmp_path, "day", ["none", "none"], "P-4", "R1", schedule=DEEP_FIRST)
    sound = [("P-4", "pass"), ("P-5", "pass")]
    assert verdicts(session, SHALLOW_JOB) == sound
    rows = [{"id": name, "design_depth": "18 m"} for name in ("P-1", "P-9")]
    rows[1:1] = [{"id": "P-5"}, {"id": "P-4"}]
    revised = SHALLOW_JOB | {"schedule": {"piles": rows}}
    assert verdicts(session, revised) == sound
    correct_id(session, "P-5", "P-9", "Wrong peg")
    assert verdicts(session, revised) == [("P-4", "pass"), ("P-9", "fail")]
    deeper = {"pile": {"kind": "acip", "design_depth": "17 m"}}
    assert verdicts(session, deeper)[0] == ("P-4", "fail")


@pytest.mark.parametrize("schedule", [True, False])
def test_a_criterion_is_corrected_for_one_pile_alone_and_the_loosening_shows(tmp_path, capsys, schedule):
    session = tmp_path / "day.pilewatch"
    if schedule:
        rig_day(tmp_path, "day", ["necked", "necked"], "P-1", "R1")
    else:
        save(with_job(simulate("acip", ["necked", "necked"]), pile={"id": "P-1"}), session)
    options = ("criteria.min_grout_factor", "0.3", "--pile", "P-2", "--reason", "Test pile")
    assert "It holds for P-2 alone" in command(capsys, "correct", tmp_path, *options)[1]
    results = pilewatch.analyze(session)
    first, second = results["piles"]
    assert (first["verdict"], "loosened_from" in first) == ("fail", False)
    assert (second["verdict"], second["loosened_from"]) == ("pass", "fail")
    assert {change["pile"] for change in results["changes"]} == {"P-2"}
    assert "✔ PASS, fail before loosening" in command(capsys, "analyze", tmp_path)[1]
    assert state_of(register_of(JobFolder(tmp_path).summary()).rows[1]) == "loosened"


def test_a_correction_of_the_whole_session_names_the_piles_that_it_holds_for(tmp_path, capsys):
    session = rig_day(tmp_path, "day", ["none", "none"], "P-1", "R1")
    options = ("channels.grout_volume.per_count", "0.99 L", "--pile", "P-2", "--reason", "Drum test")
    assert "It holds for P-1, P-2. This key cannot" in command(capsys, "correct", session, *options)[1]


def test_a_design_depth_is_corrected_under_a_schedule(tmp_path):
    session = rig_day(tmp_path, "day", ["none", "none"], "P-1", "R1", schedule=DEEP_FIRST)
    assert correct_setting(session, "pile.design_depth", "16 m", "Revision B") == ["P-2"]
    assert verdicts(session) == [("P-1", "fail"), ("P-2", "fail")]
    with pytest.raises(pilewatch.InputError, match="each pile its own design_depth"):
        correct_setting(session, "pile.design_depth", "14 m", "Revision C")
    with pytest.raises(pilewatch.InputError, match="not a unit of length"):
        correct_setting(session, "pile.design_depth", "14 kg", "Revision C", "P-1")
    correct_setting(session, "pile.design_depth", "15 m", "Revision C", "P-1")
    assert verdicts(session) == [("P-1", "pass"), ("P-2", "fail")]
    assert "from 18" in pilewatch.analyze(session)["changes"][0]["text"]


def test_a_stored_correction_that_names_no_pile_holds_for_the_session(tmp_path):
    session = rig_day(tmp_path, "day", ["necked", "necked"], "P-1", "R1")
    append_correction(session, Correction("criteria.min_grout_factor", None, 0.3, "x").encode(), 0.0)
    append_correction(session, Correction("pile.design_depth", "15 m", "18 m", "x").encode(), 0.0)
    assert verdicts(session) == [("P-1", "pass"), ("P-2", "pass")]
    assert "does not apply" in JobFolder(session).summary().piles[0].remarks[-1].template


def test_a_driven_pile_has_criteria_and_decisions_of_its_own(session):
    save(simulate("driving", blows=12), session)
    (pile,) = pilewatch.analyze(session)["piles"]
    correct_setting(session, "criteria.min_depth", "0.01 m", "Revision B", pile["id"])
    correct_setting(session, "criteria.capacity", "9000 kN", "Revision B", pile["id"])
    decide(session, pile["id"], "rejected", "Site engineer", "Weak")
    (pile,) = pilewatch.analyze(session)["piles"]
    assert ("under 9000 kN" in pile["findings"][0]["message"], pile["decision"]["status"]) == (
        True,
        "rejected",
    )


def test_a_decision_is_sealed_and_printed_beside_the_verdict(tmp_path, capsys):
    session = rig_day(tmp_path, "day", ["none", "necked"], "P-1", "R1")
    before = pilewatch.analyze(session)
    options = ("--pile", "p2", "--by", "Site engineer", "--reason", "Load test *passed*")
    status, out = command(capsys, "decide", tmp_path, "accept", *options)
    assert (status, "P-2  ✖ FAIL, accepted" in out) == (0, True)
    after = pilewatch.analyze(session)
    decision = after["piles"][1].pop("decision")
    assert after["piles"] == before["piles"]
    assert (decision["status"], decision["by"], decision["reason"]) == ("accepted", *options[3::2])
    assert [a["seal"] == b["seal"] for a, b in zip(after["records"], before["records"], strict=True)] == [
        True,
        False,
    ]
    assert "FAIL, accepted" in command(capsys, "verify", session, "--seal", after["records"][1]["seal"])[1]

    command(capsys, "decide", session, "reject", "--pile", "P-1", *options[2:])
    assert [row["status"] for row in pilewatch.analyze(tmp_path)["register"][:2]] == ["failed", "built"]
    pilewatch.open(session).report(tmp_path / "day.pdf")
    first, second = pages(tmp_path / "day.pdf")[-2:]
    assert "✓ PASS, REJECTED" in first
    for words in ("✗ FAIL, ACCEPTED", "LOW GROUT", "Accepted by Site engineer", "Load test *passed*"):
        assert words in second


def test_a_bad_decision_is_not_stored(tmp_path, capsys):
    session = rig_day(tmp_path, "day", ["none"], "P-1", "R1")
    for pile, by, reason, more, words in (
        ("P-9", "A", "B", (), "has no pile 'P-9'"),
        ("P-1", " ", "B", (), "needs the engineer's name"),
        ("P-1", "A", " ", (), "a decision needs a reason"),
        ("P-1", "A", "B", ("--replaced-by", "P-2"), "only a rejected pile"),
    ):
        status, out = command(
            capsys, "decide", session, "accept", "--pile", pile, "--by", by, "--reason", reason, *more
        )
        assert (status, words in out) == (2, True)
    status, out = command(capsys, "decide", tmp_path, "accept", "--pile", "P-8", "--by", "A", "--reason", "B")
    assert (status, "is in the schedule, but no file has a record" in out) == (2, True)
    assert verify_session(session, []).corrections == 0


def test_an_acceptance_does_not_cover_a_finding_that_came_after_it(tmp_path):
    session = rig_day(tmp_path, "day", ["dropout"], "P-1", "R1")
    decide(session, "P-1", "accepted", "Site engineer", "The inspector counted strokes")
    assert pilewatch.analyze(tmp_path)["records"][0]["account"] == "payable"
    correct_setting(session, "pile.design_depth", "18 m", "Revision B", "P-1")
    results = pilewatch.analyze(tmp_path)
    assert "short_pile" in codes(results["piles"][0])
    assert (results["piles"][0]["decision"]["outdated"], results["records"][0]["account"]) == (True, "failed")
    decide(session, "P-1", "accepted", "Site engineer", "Three metres short will do")
    assert not pilewatch.analyze(session)["piles"][0]["decision"]["outdated"]
    correct_setting(session, "pile.design_depth", "21 m", "Revision C", "P-1")
    assert pilewatch.analyze(session)["piles"][0]["decision"]["outdated"]


def test_what_was_said_of_a_pile_stays_with_its_hole_when_the_piles_are_counted_again(tmp_path):
    session = rig_day(tmp_path, "day", ["none", "necked", "necked"], "P-1", "R1")
    correct_setting(session, "criteria.min_grout_factor", 0.3, "Test pile", "P-2")
    decide(session, "P-2", "rejected", "Site engineer", "Cage short")
    regroup(session, "drop", "P-1", "A probe hole")
    piles = pilewatch.analyze(session)["piles"]
    assert [(p["id"], p["verdict"], "decision" in p) for p in piles] == [
        ("P-1", "pass", True),
        ("P-2", "fail", False),
    ]
