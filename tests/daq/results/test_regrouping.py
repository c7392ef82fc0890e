"""The office joins, splits, drops and restores piles, and the operator leaves one out."""

import pytest

import pilewatch
from daq.results.correcting import correct_id, regroup
from simulators.demo import simulate
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from tests.recording import save
from tests.rig_scripts import at_toe, next_pile, out, out_dry, seconds
from tests.support import action, run, with_entries


def piles(session):
    return [(pile["id"], pile["verdict"]) for pile in pilewatch.analyze(session)["piles"]]


def seals(session):
    return [record["seal"] for record in pilewatch.analyze(session)["records"]]


@pytest.fixture
def miscounted(session):
    """The second pile has a neck, and is drilled and grouted again. That counts as a third."""
    script = RigScript().install().install("necked").drill(15.25).pump(2.0)
    return save(log_rig(out(script).install()), session)


def test_a_join_counts_the_later_piles_again_and_is_on_their_records(miscounted):
    before = seals(miscounted)
    done = run("correct", miscounted, "join", "--pile", "P-116", "--reason", "Same hole, says the diary")
    assert "P-115  ✔ PASS" in done.stdout
    assert piles(miscounted) == [("P-114", "pass"), ("P-115", "pass"), ("P-116", "pass")]
    changes = pilewatch.analyze(miscounted)["changes"]
    assert [change["pile"] for change in changes] == ["P-115", "P-116"]
    assert changes[0]["text"].endswith(
        "P-116 was joined to the pile before it. Reason: Same hole, says the diary"
    )
    assert seals(miscounted)[0] == before[0]
    assert (
        run("verify", miscounted, *(f"--seal={seal}" for seal in before + seals(miscounted))).returncode == 0
    )


def test_a_split_undoes_a_join(miscounted):
    before = piles(miscounted)
    regroup(miscounted, "join", "P-116", "Same hole")
    regroup(miscounted, "split", "P-115", "It was not")
    assert piles(miscounted) == before


def test_a_corrected_id_stays_with_its_hole(miscounted):
    correct_id(miscounted, "P-117", "N-1", "Wrong peg")
    correct_id(miscounted, "P-116", "N-2", "Wrong peg")
    regroup(miscounted, "join", "N-2", "Same hole")
    assert [name for name, _ in piles(miscounted)] == ["P-114", "P-115", "N-1"]


def test_a_split_falls_at_the_descent_that_is_named(session):
    script = at_toe().grout(9).grout(8, 0.6).drill(10.6).pump(0.3).grout(1.4).wait(20).drill(15.25).pump(2)
    save(log_rig(out(script)), session)
    with pytest.raises(pilewatch.InputError, match=r"which later descent .* 1 \(7 min in\), 2 \("):
        regroup(session, "split", "P-114", "Two holes")
    regroup(session, "split", "P-114", "Two holes", 2)
    assert [pile["redrills"] for pile in pilewatch.analyze(session)["piles"]] == [1, 0]


def test_joining_a_pile_that_may_be_two_holes_says_that_it_is_one(session):
    save(log_rig(out(out_dry(at_toe().grout(14)).wait(400).drill(15.25).pump(2))), session)
    assert piles(session) == [("P-114", "review")]
    regroup(session, "join", "P-114", "One hole")
    assert piles(session) == [("P-114", "pass")]


@pytest.mark.parametrize("by", ["operator", "office"])
def test_a_hole_that_is_no_pile_gives_up_its_id_is_told_of_and_can_be_restored(session, by):
    script = out_dry(RigScript().install().hoist(0).drill(14).wait(2))
    said = [action(seconds(script), "not_a_pile", "P-115")] * (by == "operator")
    save(with_entries(log_rig(out(next_pile(script))), *said), session)
    if by == "office":
        regroup(session, "drop", "P-115", "A probe hole")
    assert piles(session) == [("P-114", "pass"), ("P-115", "pass")]
    assert any(
        by in words and "14.00 m deep, with no grout" in words
        for words in pilewatch.analyze(session)["warnings"]
    )
    regroup(session, "restore", "P-115", "It was a pile")
    assert piles(session) == [("P-114", "pass"), ("P-115", "fail"), ("P-116", "pass")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["join", "--pile", "P-114", "--reason", "x"], "none before it"),
        (["split", "--pile", "P-114", "--reason", "x"], "only once"),
        (["restore", "--pile", "P-114", "--reason", "x"], "no hole was left out"),
        (["drop", "--pile", "P-114"], "needs a reason"),
        (["drop", "--reason", "x"], "name the pile"),
    ],
)
def test_a_regrouping_that_makes_no_sense_is_refused(session, arguments, message):
    done = run("correct", save(simulate("acip", ["none"]), session), *arguments)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert pilewatch.analyze(session)["changes"] == []
