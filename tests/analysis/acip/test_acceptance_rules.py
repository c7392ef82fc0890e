"""The rules of docs/acip-methods.md on depth, drilling, waits and missing data, on exact samples."""

import math
from dataclasses import replace
from math import nan

import numpy as np
import pytest
from pytest import approx

from analysis.acip.acceptance import is_refusal, judge
from analysis.acip.meter import GroutKnowledge, read_meter
from analysis.acip.samples import Samples
from analysis.findings import Code, Finding, Message, verdict_of
from tests.analysis.acip.exact_pile import AREA, ExactPile, at_toe, plan_with

NOTHING, TOTAL, PLACE = GroutKnowledge


def grouted(pile):
    return pile.drill().pump().lift()


@pytest.mark.parametrize(
    ("codes", "finished", "under_way"),
    [
        ([], "pass", "review"),
        ([Code.DATA_GAP], "review", "review"),
        ([Code.DATA_GAP, Code.TILT], "fail", "fail"),
    ],
)
def test_the_verdict_is_the_worst_finding_and_only_a_finished_pile_passes(codes, finished, under_way):
    findings = [Finding(code, None, None, Message("")) for code in codes]
    assert (verdict_of(findings), verdict_of(findings, under_way=True)) == (finished, under_way)


def test_the_findings_that_fail_a_pile():
    failing = {code for code in Code if code.severity == "fail"}
    assert failing == {"low_grout", "short_pile", "short_socket", "tilt", "damage", "low_capacity"}


def test_messages_are_the_same_only_in_both_words_and_figures():
    assert len({Message("a", 1), Message("a", 1), Message("a", 2), Message("b", 1)}) == 3
    assert Message("a", 1) != Message("a", 2)


@pytest.mark.parametrize(("settings", "least"), [({}, 5.95), ({"depth_tolerance": 0.2}, 5.8)])
def test_a_pile_may_be_short_by_the_depth_tolerance(settings, least):
    assert at_toe(depth=least).lift().codes(**settings) == []
    assert at_toe(depth=least - 0.001).lift().codes(**settings) == ["short_pile"]


def test_a_pile_is_short_only_once_drilling_is_over():
    assert ExactPile().drill(5.0).codes(ended=False) == []
    assert at_toe(depth=5.0).found("short_pile", ended=False) == [(5.0, 6.0, 6.0, 100, 5.0, 6.0)]
    assert ExactPile().drill(5.0).lift(0, 0).found("short_pile") == [(5.0, 6.0, 6.0, None, 5.0, 6.0)]
    assert at_toe(depth=5.0).lift().codes(design_depth=None) == []


@pytest.mark.parametrize(
    ("pile", "is_short"),
    [
        (ExactPile().drill(2.0).count("restarts").drill(5.0).pump(), False),
        (ExactPile().drill(4.8).gap(30, 5.0).pump(), False),
        (ExactPile().drill(4.0).gap(30, 4.9).drill(5.0).pump(), True),
        (at_toe(depth=5.0).gap(30, 5.0).pump(), True),
    ],
    ids=["restart", "gap at the toe", "gap above the toe", "gap while grouting"],
)
def test_a_gap_that_may_hide_the_rest_of_the_way_down_leaves_the_depth_in_doubt(pile, is_short):
    assert pile.codes(ended=False) == ["short_pile"] * is_short + ["data_gap"]


@pytest.mark.parametrize(
    ("rate", "limit", "refused"), [(0.005, 0.005, True), (0.00501, 0.005, False), (1e-4, None, False)]
)
def test_refusal_excuses_a_short_pile_only_at_the_jobs_rate(rate, limit, refused):
    log, plan = at_toe(depth=5.0).lift().log(), plan_with(refusal_rate=limit)
    log = replace(log, drilling=replace(log.drilling, end_rate=rate))
    assert (is_refusal(log, plan), not judge(log, plan, None)[0]) == (refused, refused)


@pytest.mark.parametrize(("rake", "side"), [(0.0, 1), (0.25, 1), (0.25, -1)])
def test_tilt_is_the_angle_off_the_rake(rake, side):
    def leaning(by):
        return grouted(ExactPile().drill(tilt=math.tan(math.atan(rake) + side * math.atan(by))))

    assert leaning(0.02).codes(rake=rake) == []
    (finding,), _ = leaning(0.0201).judged(rake=rake)
    assert (finding.code, "rake" in finding.detail.template) == ("tilt", bool(rake))


def test_a_tilt_names_its_length_and_its_worst_increment_and_no_redrill_clears_it():
    pile = ExactPile().drill(1.2).drill(1.8, tilt=0.03).drill(2.4, tilt=0.05).drill().pump().lift(3.0)
    assert grouted(pile).found("tilt") == [(1.2, 2.4, None, 36, 0.05, 0.02)]
    assert (pile.codes(cutoff_depth=2.39), pile.codes(cutoff_depth=2.4)) == (["tilt"], [])


def test_turns_are_counted_by_the_augers_pitch():
    def turned(turns):
        return grouted(ExactPile().drill(1.2).drill(1.8, turns))

    assert turned(3.0).codes() == []
    assert turned(3.01).found("over_rotation") == [(1.2, 1.8, None, 36, 3.01, 3.0)]
    assert turned(9.0).codes(auger_pitch=None) == []


def test_a_short_last_increment_is_judged_with_the_one_above_once_it_is_the_last():
    def tilted(tilt):
        return ExactPile().drill(5.4).drill(6.0, tilt=0.01).drill(6.2, tilt=tilt)

    assert tilted(0.0499).pump().lift().codes() == []
    assert tilted(0.09).pump().found("tilt", ended=False) == [(6.0, 6.2, None, 124, 0.03, 0.02)]
    assert (tilted(0.09).codes(ended=False), tilted(0.0501).codes()) == ([], ["tilt", "not_judged"])
    assert ExactPile().drill(5.4).drill(6.0, tilt=0.021).codes(ended=False) == ["tilt"]
    assert "tilt" in ExactPile().drill(0.8, tilt=0.03).lift(0, 0).codes(cutoff_depth=0.6)
    assert "tilt" not in ExactPile().drill(0.4, tilt=0.03).codes()


def test_a_wait_is_found_when_it_passes_its_own_limit():
    """The time from one count to the next is a second more than the wait."""
    limits = {"max_grout_delay": 20.0, "max_grout_pause": 40.0}
    assert ExactPile().drill().wait(19).pump().lift(3.0).wait(39).lift().codes(**limits) == []
    late = ExactPile().drill().wait(20).pump().lift()
    assert late.found("grout_interrupted", **limits) == [(6.0, 6.0, 6.0, 140, 21)]
    paused = at_toe().lift(3.0).wait(40).lift()
    assert paused.found("grout_interrupted", **limits) == [(3.0, 3.0, 4.5, 230, 41)]


@pytest.mark.parametrize(("settings", "harmless"), [({}, 0.5), ({"cutoff_depth": 2.0}, 2.0)])
def test_a_pause_does_no_harm_at_the_ground_or_above_the_cutoff(settings, harmless):
    for depth, found in ((harmless, []), (harmless + 0.01, ["grout_interrupted"])):
        assert at_toe().lift(depth).wait(30).lift().codes(max_grout_pause=20, **settings) == found


def test_a_pump_may_stay_stopped_once_the_head_covers_the_rest():
    def stopped(at):
        return at_toe().lift(4.2).mark_return().lift(at).wait(30)

    settings = {"max_grout_pause": 20, "stroke": 0.06 * AREA}
    assert stopped(2.9).codes(ended=False, **settings) == []
    assert stopped(2.95).codes(ended=False, **settings) == ["grout_interrupted"]
    assert stopped(2.9).lift().codes(**settings) == ["grout_interrupted"]


def test_air_earns_no_credit_and_is_found_after_its_time():
    def dry_hopper(bottom):
        return at_toe().lift(bottom).lift(bottom - 0.4, grout_pressure=6e4).lift()

    assert dry_hopper(3.4).found("low_grout_pressure") == [(3.0, 3.4, 4.9, 187, 8)]
    assert dry_hopper(3.4).log().grout_volume == approx((2 + 1.3 * 5.6) * AREA)
    for bottom, settings in ((0.5, {}), (2.0, {"cutoff_depth": 2.0})):
        assert "low_grout_pressure" not in dry_hopper(bottom).codes(**settings)
        assert "low_grout_pressure" in dry_hopper(bottom + 0.01).codes(**settings)


def test_a_jam_is_found_where_it_happened():
    assert at_toe().lift(3.0).wait(6, grout_pressure=9e5).lift().found("plug_jammed") == [
        (3.0, 3.0, None, 195)
    ]


def test_a_counter_that_dies_is_a_fault_and_no_neck():
    assert at_toe().lift(3.6).lift(0, 0).codes() == ["sensor_fault"]
    assert ExactPile().drill().lift(0, 0).codes() == ["sensor_fault"]
    assert ExactPile().drill().lift(0, 0, grout_pressure=4e5).codes() == ["sensor_fault"]


def test_a_gap_is_found_when_it_ends_and_a_redrill_clears_one_in_the_grouting():
    assert at_toe().lift(3.6).gap(11.5, 3.0).lift().codes() == []
    pile = at_toe().lift(3.6).gap(11.6, 3.0)
    assert pile.found("data_gap", ended=False) == [(3.0, 3.6, 5.1, 189.6, 11.6)]
    assert pile.drill(5.1).pump(0.3).lift().codes() == []
    assert grouted(ExactPile(0.6)).found("data_gap") == [(0.0, 0.6, None, 0)]


@pytest.mark.parametrize(
    ("trouble", "harmless"),
    [
        (lambda pile: pile.gap(30, 1.0), True),
        (lambda pile: pile.lift(1.0, faults=(("tilt_x", "spiked"),)), True),
        (lambda pile: pile.gap(200, 1.0), False),
        (lambda pile: pile.count("restarts"), False),
        (lambda pile: pile.lift(1.0, faults=(("depth", "jumped"),)), False),
    ],
    ids=["gap", "tilt", "long gap", "restart", "depth"],
)
def test_trouble_above_the_cutoff_is_harmless_unless_it_casts_doubt_on_the_depth(trouble, harmless):
    pile = trouble(at_toe().lift(1.5)).lift()
    assert (pile.codes(cutoff_depth=2.0) == [], len(pile.codes(cutoff_depth=1.2))) == (harmless, 1)


def test_with_no_cutoff_a_fault_at_the_ground_counts():
    pile = grouted(ExactPile().step(faults=(("tilt_x", "spiked"),)))
    assert pile.found("sensor_fault") == [(0, 0, None, 1, "Tilt X", "spiked")]


def test_a_silent_meter_is_a_gap_that_names_it():
    pile = at_toe().lift(3.6).lift(2.4, grout_volume=nan).lift()
    assert pile.found("data_gap") == [(2.35, 3.6, 5.1, 178, "Grout volume")]


def test_grout_that_is_unknown_for_no_stated_reason_still_stops_a_pass():
    log = replace(at_toe().lift(3.6).gap(30, 3.0).lift().log(), incidents=[])
    for cutoff, lengths in ((3.59, [approx((3.0, 3.6))]), (3.6, [])):
        findings, _ = judge(log, plan_with(cutoff_depth=cutoff), None)
        assert [(each.top, each.bottom) for each in findings if each.code == "data_gap"] == lengths


@pytest.mark.parametrize(
    ("second", "found"), [(3.01, [(3.01, 3.6, 5.1)]), (3.0, [(3.6, 3.6, 5.1), (3, 3, 4.5)])]
)
def test_like_findings_within_an_increment_are_one(second, found):
    findings, _ = at_toe().lift(3.6).wait(30).lift(second).wait(30).lift().judged(max_grout_pause=20)
    assert [approx((each.top, each.bottom, each.redrill_to)) for each in findings] == found


def test_unlike_findings_stay_apart():
    pile = at_toe().lift(3.6).gap(30, 3.5).lift(3.4).gap(200, 3.3).lift(3.2)
    pile.step(faults=(("tilt_x", "spiked"), ("tilt_y", "spiked"))).lift()
    assert pile.codes() == ["data_gap", "data_gap", "sensor_fault", "sensor_fault"]


@pytest.mark.parametrize(("settings", "least"), [({}, 1.45), ({"cutoff_depth": 0.5}, 0.95)])
def test_a_marked_return_shows_the_head(settings, least):
    assert at_toe().lift(least + 0.001).mark_return().lift().codes(**settings) == []
    late = at_toe().lift(least - 0.001).mark_return().lift()
    assert late.found("late_return", **settings) == [(*[least - 0.001] * 2, None, None, least - 0.001, 1.5)]


@pytest.mark.parametrize(
    ("pile", "settings", "words"),
    [
        (ExactPile().drill(0.05), {}, "never went below"),
        (ExactPile().drill(0.06), {}, "ends with the tip"),
        (at_toe().lift(), {"fitted": frozenset({"depth"}), "diameter": None}, "not measured"),
        (at_toe().lift(), {"cutoff_depth": 6.0}, "above the cut-off"),
        (at_toe().lift(), {"diameter": None}, "without a diameter"),
        (at_toe().lift(), {"unmeasured": ("max_tilt",)}, "nothing measures it"),
    ],
)
def test_a_pile_that_cannot_be_judged_says_why(pile, settings, words):
    (finding,), _ = pile.judged(**settings)
    assert (finding.code, words in finding.detail.template) == ("not_judged", True)
    assert pile.codes(ended=False, **settings) == []


def metered(time, totals, *, ended=True, away=(), **counts):
    samples = Samples.of(time, np.ones(len(time)), grout_volume=totals)
    samples = replace(samples, **{name: np.array(column, float) for name, column in counts.items()})
    meter = read_meter(samples, np.isin(np.arange(len(time)), away), plan_with(), ended=ended)
    return meter.volume.tolist(), meter.known.tolist(), meter.counted_to


def test_a_slow_meters_count_is_spread_over_the_samples_between_and_never_falls():
    assert metered(range(6), [nan, 1, nan, 5, 4, 6]) == (
        [0, 0, 2, 2, 0, 2],
        [PLACE, NOTHING, *[PLACE] * 4],
        5,
    )
    assert metered(range(3), [nan] * 3) == ([0, 0, 0], [NOTHING] * 3, 2)


def test_how_much_the_meter_knows_of_each_step():
    assert metered([0, 11.5, 23.1], [0, 1, 2])[1] == [PLACE, PLACE, TOTAL]
    known = metered(range(4), range(4), unmetered=[0, 1, 1, 2], restarts=[0, 0, 1, 2])[1]
    assert known == [PLACE, NOTHING, NOTHING, NOTHING]
    assert metered([0, 1, 99], [0, 1, 5], away=[2]) == ([0, 1, 0], [PLACE] * 3, 2)


@pytest.mark.parametrize(
    ("ended", "late", "known", "counted_to"),
    [(True, 5, PLACE, 3), (True, 5.1, NOTHING, 3), (False, 11.5, PLACE, 2), (False, 11.6, NOTHING, 3)],
)
def test_a_meter_may_run_a_little_behind_the_depth(ended, late, known, counted_to):
    assert metered([0, 1, 2, 2 + late], [0, 1, 2, nan], ended=ended)[1:] == (
        [*[PLACE] * 3, known],
        counted_to,
    )
