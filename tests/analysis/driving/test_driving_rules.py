"""When driving may stop, and what the inspector is told: each rule either side of its limit."""

import pytest
from pytest import approx

from analysis.driving.acceptance import alarms_of, cautions_of, findings_of
from analysis.driving.counted_record import CountedRecord
from analysis.driving.cubic import CubicCapacity
from analysis.driving.log import Spread
from analysis.driving.plan import DrivingCriteria, DrivingPlan, Hammer
from analysis.driving.progress import capacity_of, judged_blows, progress_of, set_ups
from analysis.driving.quality import SignalFault
from tests.analysis.driving.stated_blows import (
    FLAGGED,
    codes,
    driven,
    found,
    logged,
    matched,
    row,
    said,
    told,
    why,
)

SOUND, WEAK, EXCLUDED = {}, {"rmx": 0.8e6}, {"excluded": True}
RESTED = {"interval": 3600.0}
CAPACITY = {"capacity": 1e6, "blows": 3}
SENSOR = {"has_depth_channel": True}
REFUSAL = {"refusal_blows": 4, "refusal_length": 0.02}


def test_capacity_needs_enough_blows_in_a_row_at_the_end():
    assert found(driven(WEAK, *[SOUND] * 3, **CAPACITY)) == []
    assert told(driven(WEAK, *[SOUND] * 3, **CAPACITY)) == ("CRITERIA MET", 3, 1e6)
    assert "estimate" not in why(driven(*[SOUND] * 3, **CAPACITY))
    for blows, run in (([WEAK, SOUND, SOUND], 2), ([SOUND] * 3 + [{"rmx": 0.999e6}], 0), ([SOUND] * 2, 2)):
        assert found(driven(*blows, **CAPACITY)) == [("not_judged", run, 3, 1e6)]
        assert told(driven(*blows, **CAPACITY)) == ("KEEP DRIVING", run, 3, 1e6)


def test_a_pile_fails_only_if_all_its_last_blows_are_known_to_be_short_of_capacity():
    assert found(driven(SOUND, WEAK, {"rmx": 0.9e6}, {"rmx": 0.4e6}, **CAPACITY)) == [
        ("low_capacity", 0.7e6, 1e6)
    ]
    assert found(driven({"rmx": None, "negative_rmx": True}, **CAPACITY)) == [("low_capacity", 0, 1e6)]
    assert codes(driven(WEAK, WEAK, {"rmx": None}, **CAPACITY)) == ["not_judged"]


def test_a_flagged_blow_breaks_the_run_and_an_excluded_one_is_passed_over():
    flagged = driven(*[SOUND] * 3, FLAGGED, **CAPACITY)
    assert found(flagged) == [("sensor_fault", 1, 4), ("not_judged", 0, 3, 1e6)]
    assert told(flagged) == ("CHECK GAUGES", "dead channel")
    assert codes(driven(SOUND, SOUND, WEAK | EXCLUDED, SOUND, **CAPACITY)) == []
    assert codes(driven(SOUND, SOUND, EXCLUDED, **CAPACITY)) == ["not_judged"]
    assert codes(driven({"faults": (SignalFault("data_gap"),)}, *[SOUND] * 3, **CAPACITY)) == ["data_gap"]


@pytest.mark.parametrize(
    ("blow", "criteria", "capacity"),
    [
        ({"match": matched()}, {"method": "match"}, 1e6),
        ({"match": matched()}, {"method": "match", "low_end": True}, 0.9e6),
        ({"match": matched(quality=0.02)}, {"method": "match"}, 1e6),
        ({"match": matched(quality=0.0201)}, {"method": "match"}, None),
        ({"match": matched(wave_speed=5399)}, {"method": "match"}, 1e6),
        ({"match": matched(wave_speed=4599)}, {"method": "match"}, None),
        ({"match": matched(damage=(0.8, 5, 6))}, {"method": "match"}, 1e6),
        ({"match": matched(damage=(0.799, 5, 6))}, {"method": "match"}, None),
        ({"match": matched(), "cubic": CubicCapacity(0, 1.169e6, 0, 0.781e6)}, {"method": "cubic"}, 1.169e6),
        ({"match": matched(), "cubic": CubicCapacity(0, 1.171e6, 0, 1e6)}, {"method": "cubic"}, None),
        ({"match": matched(), "cubic": CubicCapacity(0, 1e6, 0, 0.779e6)}, {"method": "cubic"}, None),
        ({"match": matched(), "cubic": CubicCapacity(0, 1e6, 0, None)}, {"method": "cubic"}, None),
        ({"cubic": CubicCapacity(0, 1e6, 0, 1e6)}, {"method": "cubic"}, None),
        (EXCLUDED, {}, None),
    ],
)
def test_a_blows_capacity_by_each_method(blow, criteria, capacity):
    assert capacity_of(driven(blow).blows[0], DrivingCriteria(**criteria)) == capacity


def test_a_match_that_is_a_moment_away_does_not_break_the_run():
    done, by_match = {"match": matched()}, CAPACITY | {"method": "match"}
    assert progress_of(driven(*[done] * 3, SOUND, **by_match)).met
    assert not progress_of(driven(*[done] * 3, SOUND, SOUND, **by_match)).met
    assert not progress_of(driven(*[done] * 3, FLAGGED | {"tsx": 1.0}, **by_match)).met
    assert progress_of(driven(done, SOUND, **by_match)).run == 1
    assert "poor" in why(driven(done, {"match": matched(quality=0.1)}, **by_match))
    assert "poor" not in why(driven(done, **by_match)) + why(
        driven({"match": matched(quality=0.1)}, **CAPACITY)
    )


def test_a_best_estimate_with_a_low_end_that_falls_short_is_a_caution_or_a_review():
    def by_match(low, **criteria):
        return driven(*[{"match": matched(low=low)}] * 3, method="match", **CAPACITY, **criteria)

    assert (codes(by_match(0.999e6)), [each.values for each in cautions_of(by_match(0.999e6))]) == (
        [],
        [(1e6,)],
    )
    assert "estimate" in why(by_match(0.999e6))
    assert cautions_of(by_match(1e6)) == cautions_of(by_match(0.999e6, low_end=True)) == []
    assert (found(by_match(0.999e6, low_end=True)), found(by_match(1e6, low_end=True))) == (
        [("not_judged", 1e6)],
        [],
    )


def test_a_restrike_counts_its_best_run_for_thirty_blows():
    def restruck(*blows):
        return driven(WEAK, WEAK, blows[0] | RESTED, *blows[1:], capacity=1e6, blows=5, restrike_blows=2)

    assert told(restruck(SOUND, SOUND, SOUND, *[WEAK] * 27)) == ("CRITERIA MET", 2, 1e6)
    assert codes(restruck(SOUND, SOUND, *[WEAK] * 28)) == []
    assert codes(restruck(SOUND, SOUND, *[WEAK] * 29)) == ["low_capacity"]
    assert codes(restruck(SOUND, WEAK, SOUND)) == ["not_judged"]
    assert codes(driven(SOUND, RESTED, capacity=1e6, restrike_blows=2)) == ["not_judged"]
    assert codes(driven(SOUND, RESTED, capacity=1e6, restrike_blows=1)) == []
    assert codes(driven(*[SOUND] * 3, WEAK, capacity=1e6, blows=3)) == ["not_judged"]


def test_the_end_of_driving_stands_until_a_restrike_begins():
    for blows, met in (([SOUND] * 3, True), ([WEAK, SOUND, SOUND], False), ([SOUND] * 3 + [WEAK], False)):
        record = driven(*blows, restrike_blows=1, **CAPACITY)
        record.add_break(driven(*blows, RESTED).breaks[0])
        assert progress_of(record).met == met


def test_set_up_compares_the_last_five_blows_with_the_first_three_of_the_restrike():
    blows = [{"rmx": n * 1e5} | (RESTED if n == 7 else {}) for n in range(1, 12)]
    assert set_ups(driven(*blows)) == [(6, 3600, 4e5, 8e5)]
    assert set_ups(driven(*blows[4:7])) == [(2, 3600, 5.5e5, 7e5)]
    assert set_ups(driven(FLAGGED, RESTED, {"interval": 100.0})) == [(1, 3600, None, 1e6)]


def test_every_blow_that_a_verdict_or_a_set_up_reads_is_matched():
    blows = [RESTED if n == 10 else SOUND for n in range(50)]
    assert {blow.serial for blow in judged_blows(driven(*blows))} == {0, 1, 47, 48, 49}
    wanted = {blow.serial for blow in judged_blows(driven(*blows, method="match"))}
    assert wanted == {0, 1, *range(5, 13), *range(20, 50)}


def test_a_log_is_taken_at_the_least_capacity_of_each_row():
    def spread(least):
        return Spread(1.1e6, 1.2e6, least)

    assert (
        codes(logged(row(9, rmx=spread(0.5e6)), row(2, rmx=spread(1e6)), row(1, rmx=spread(1e6)), **CAPACITY))
        == []
    )
    assert found(logged(row(9, rmx=spread(0.5e6)), row(2, rmx=spread(1e6)), **CAPACITY)) == [
        ("not_judged", 2, 3, 1e6)
    ]
    assert found(logged(row(9, rmx=spread(0.5e6)), row(2, rmx=spread(0.8e6)), **CAPACITY)) == [
        ("low_capacity", 0.7e6, 1e6)
    ]
    assert codes(logged(row(9, rmx=spread(1.3e6)), **CAPACITY)) == ["not_judged"]
    assert codes(logged(row(9, rmx=spread(1e6)), method="match", **CAPACITY)) == ["not_judged"]
    assert "No gauges" in why(logged(row(9), **CAPACITY))


@pytest.mark.parametrize("criteria", [{}, CAPACITY | {"blows": 1}])
def test_the_least_depth_must_be_known_and_reached(criteria):
    def at(depth):
        return driven({"mark": depth}, min_depth=12.0, **criteria)

    assert (found(at(12.0)), told(at(12.0))[0]) == ([], "CRITERIA MET")
    assert (found(at(11.999)), told(at(11.5))) == ([("short_pile", 11.999, 12.0)], ("KEEP DRIVING", 0.5))
    assert (codes(at(None)), told(at(None)), why(at(None))) == (
        ["not_judged"],
        ("KEEP DRIVING",),
        "Depth is unknown",
    )


def test_depth_alone_needs_a_sound_last_blow():
    assert codes(driven(FLAGGED, {"mark": 12.0}, min_depth=12.0)) == ["sensor_fault"]
    assert codes(driven(SOUND, FLAGGED | {"mark": 12.0}, min_depth=12.0)) == ["sensor_fault", "not_judged"]
    assert "flagged" in findings_of(driven(FLAGGED | {"mark": 12.0}, min_depth=12.0))[-1].detail.template


def test_a_depth_sensor_that_fails_is_a_finding_and_an_alarm_for_ten_blows():
    def lost(since):
        return driven({"depth": None}, *[{"depth": 12.0}] * since, plan=SENSOR, min_depth=12.0)

    assert found(lost(10)) == [("data_gap", 1)]
    assert [len(alarms_of(lost(since))) for since in (0, 1, 9, 10)] == [0, 1, 1, 0]
    assert alarms_of(driven(SOUND, SOUND)) == []


def test_nothing_passes_with_no_criteria():
    assert (told(driven()), told(driven(SOUND)), codes(driven(SOUND))) == (
        ("READY",),
        ("NO CRITERIA",),
        ["not_judged"],
    )
    vibrated = driven({"mark": 12.0}, min_depth=12.0)
    vibrated.vibrations.append(None)
    assert codes(vibrated) == ["not_judged"]


@pytest.mark.parametrize(
    ("name", "limit"), [("csx", "max_compression"), ("csb", "max_compression"), ("tsx", "max_tension")]
)
def test_each_stress_is_held_to_its_limit_in_any_blow_or_row(name, limit):
    criteria = {limit: 200e6, "min_depth": 10.0}
    for stress, findings in ((200e6, []), (200.1e6, [("overstress", 200.1e6, 200e6)])):
        assert found(driven({name: stress}, *[{"mark": 10.0}] * 12, **criteria)) == findings
        assert found(logged(row(9, **{name: Spread(1e6, stress)}), row(9), **criteria)) == findings
    assert codes(driven({name: 300e6} | EXCLUDED, {"mark": 10.0}, **criteria)) == []


@pytest.mark.parametrize(("name", "limit"), [("csb", "max_compression"), ("tsx", "max_tension")])
def test_overstress_is_the_instruction_for_one_blow_and_an_alarm_for_ten(name, limit):
    def after(blows):
        return driven({name: 210e6}, *[SOUND] * blows, **{limit: 200e6})

    assert (told(after(0)), told(after(1))) == (("REDUCE ENERGY", 210e6, 200e6), ("NO CRITERIA",))
    assert (said(alarms_of(after(9))), alarms_of(after(10))) == ([("overstress", 210e6, 200e6)], [])


def test_refusal_by_the_gauges_set():
    def refused(*blows, **criteria):
        return progress_of(driven(*blows, **REFUSAL, **criteria)).refusal

    assert refused({"dfn": 0.1}, {"dfn": 0.0}, {"dfn": 0.01}, SOUND, SOUND)
    assert not refused({"dfn": 0.00501}, *[SOUND] * 3)
    assert not refused(*[SOUND] * 3)
    assert not refused(SOUND, RESTED, SOUND, SOUND)
    for doubtful in (FLAGGED, EXCLUDED, {"dfn": None}):
        assert not refused(*[SOUND] * 4, doubtful)


@pytest.mark.parametrize(("moved", "refused"), [(0.02, True), (0.02001, False)])
def test_a_measured_set_overrules_the_gauges(moved, refused):
    other = {"dfn": 0.1 if refused else 0.0}
    by_marks = driven({"mark": 10.0}, *[other] * 7, other | {"mark": 10 + 2 * moved}, **REFUSAL)
    readings = [other | {"depth": 10 + moved * n / 4} for n in range(5)]
    by_sensor = driven({"depth": 5.0}, *readings, plan=SENSOR, **REFUSAL)
    by_log = logged(row(9, 1.0), row(3, moved - 0.001), row(1, 0.001), **REFUSAL)
    assert [progress_of(each).refusal for each in (by_marks, by_sensor, by_log)] == [refused] * 3
    assert [codes(each) for each in (by_marks, by_sensor, by_log)] == [[] if refused else ["not_judged"]] * 3


def test_refusal_needs_a_depth_at_both_ends_and_a_mark_that_is_up_to_date():
    still = [{"depth": 10.0}] * 4
    for blows, refused in ((still, False), (still * 2, True), ([{"depth": None}, *still], False)):
        assert progress_of(driven(*blows, plan=SENSOR, **REFUSAL)).refusal == refused
    assert not progress_of(driven(*still, {"depth": None}, plan=SENSOR, **REFUSAL)).refusal
    running = driven({"mark": 10.0}, *[SOUND] * 3, {"mark": 10.001}, {"dfn": 0.1}, **REFUSAL)
    assert (progress_of(running).refusal, why(running)) == (False, "No refusal yet")


def test_refusal_counts_only_at_the_least_stroke():
    def refused(hammer, least, *blows):
        record = driven(
            *blows, *[SOUND] * (4 - len(blows)), plan={"hammer": hammer}, min_stroke=least, **REFUSAL
        )
        return progress_of(record).refusal

    diesel, stroke = Hammer("open-end-diesel"), (4.01 * 1.5**2 - 0.3) * 0.3048
    assert (refused(Hammer(stroke=1.0), 1.0), refused(Hammer(stroke=1.0), 1.001)) == (True, False)
    assert (refused(diesel, stroke - 0.001), refused(diesel, stroke + 0.001)) == (True, False)
    assert refused(diesel, stroke - 0.001, {"interval": None})
    assert not refused(diesel, 0.1, SOUND, {"interval": None})


def test_refusal_before_the_capacity_or_the_depth_stops_driving_and_is_no_pass():
    early = driven(*[WEAK] * 4, **REFUSAL, **CAPACITY)
    assert (found(early), told(early)) == ([("refusal", 1e6)], ("STOP: REFUSAL", 0, 3, 1e6))
    shallow = driven(*[SOUND] * 3, {"mark": 9.0}, min_depth=10.0, **REFUSAL)
    assert (codes(shallow), told(shallow)) == (["short_pile"], ("STOP: REFUSAL", 1.0))
    assert codes(driven(*[SOUND] * 4, min_depth=10.0, **REFUSAL, **CAPACITY)) == ["not_judged"]
    assert told(driven(*[SOUND] * 4, **REFUSAL)) == ("CRITERIA MET",)


def counting(blows, start_depth=10.0, **criteria):
    plan = DrivingPlan(
        "P1", None, criteria=DrivingCriteria(**criteria), start_depth=start_depth, counts_blows=True
    )
    record = CountedRecord("P1", plan)
    for second in range(blows):
        record.count(float(second))
    return record


def test_a_count_that_is_reached_before_the_mark_asks_for_the_depth():
    assert told(counting(19, min_blows=20)) == ("KEEP DRIVING", approx(10.25))
    assert (
        told(counting(20, min_blows=20))
        == told(counting(20, min_blows=20, min_depth=10.0))
        == ("COUNT REACHED",)
    )
    assert told(counting(20, min_blows=20, min_depth=10.01)) == ("KEEP DRIVING", approx(10.25))
    assert told(counting(50, min_depth=11.0, **REFUSAL)) == ("COUNT REACHED",)
    assert told(counting(49, min_depth=11.0, **REFUSAL)) == ("KEEP DRIVING", approx(10.25))
    assert told(counting(20, None, min_blows=20)) == ("GIVE DEPTH",)


@pytest.mark.parametrize(("more", "met"), [(1, True), (5, True), (6, False)])
def test_a_hammer_may_give_five_blows_after_the_last_mark(more, met):
    record = counting(20, min_blows=20)
    record.mark(10.25)
    for second in range(more):
        record.count(20.0 + second)
    assert progress_of(record).met == met
