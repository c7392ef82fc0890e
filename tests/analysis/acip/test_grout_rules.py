"""The grout rules of docs/acip-methods.md on exact samples: each limit, and what each finding says."""

from math import nan

import numpy as np
import pytest
from pytest import approx

from analysis.acip.grout_defects import head_at_toe, whole_factor
from analysis.acip.meter import GroutKnowledge
from tests.analysis.acip.exact_pile import AREA, ExactPile, at_toe, plan_with

COARSE = {"stroke": 0.06 * AREA}  # one stroke fills 60 mm
GRAVITY = {"feed": "gravity"}
SLACK = {"grout_pressure": 0}  # a line that keeps its pressure with no count shows a dead counter
INFERRED = {"infer_grout_return": True}


def neck(factor, top=3.0, bottom=3.6):
    return at_toe().lift(bottom).lift(top, factor)


def redrilled(pile, to):
    return pile.drill(to).pump(0.3).lift()


def pumped(*stages, head=2.0, depth=6.0):
    """Each stage is the depth that the tip rises to, and the grout factor on the way."""
    pile = at_toe(head, depth)
    for to, factor in stages:
        pile.lift(to, factor)
    return pile.lift()


@pytest.mark.parametrize(
    ("top", "bottom", "settings", "limit"),
    [
        (3.0, 3.6, {}, 1.15),
        (3.0, 3.6, {"min_grout_factor": 1.25}, 1.25),
        (3.0, 3.6, COARSE, 1.15 - 0.06 / 0.6),
        (2.4, 3.6, COARSE, 1.15 - 0.06 / 1.2),
        (3.0, 3.6, {"depth_step": 0.024}, 1.15 * (1 - 0.012 / 0.6)),
        (0.0, 0.6, {}, 1.15),
        (4.8, 5.4, {}, 1.15),
        # A sliver may use what the increment beside it has to spare, which is 0.15 × 0.6 m.
        (0.4, 0.6, {"cutoff_depth": 0.4}, 1.15 - 0.09 / 0.2),
        (0.6, 1.2, {"cutoff_depth": 0.6}, 1.15),
    ],
)
def test_a_length_may_lack_one_stroke_and_half_a_count_of_depth(top, bottom, settings, limit):
    assert neck(limit + 0.001, top, bottom).lift().codes(**settings) == []
    assert neck(limit - 0.001, top, bottom).lift().codes(**settings) == ["low_grout"]


@pytest.mark.parametrize(("toe", "top", "limit"), [(6.5, 6.0, 1.15 - 0.09 / 0.5), (6.0, 5.4, 1.15)])
def test_only_a_short_increment_at_the_toe_leans_on_the_one_above(toe, top, limit):
    for factor, found in ((limit + 0.001, []), (limit - 0.001, ["low_grout"])):
        assert pumped((top, factor), head=0, depth=toe).codes(min_initial_head=-1) == found


@pytest.mark.parametrize(("toe", "found"), [(6.34, []), (6.36, ["low_grout"])])
def test_the_length_lifted_to_blow_the_plug_is_left_to_the_head(toe, found):
    assert pumped((6.0, 0.1), head=0, depth=toe).codes(min_initial_head=-1) == found


def test_a_neck_names_its_worst_increment_and_the_depth_that_clears_it():
    pile = pumped((3.6, 1.3), (3.0, 1.0), (2.4, 0.7), (1.8, 0.9))
    assert pile.found("low_grout") == [(1.8, 3.6, 5.1, 190, 0.7, 1.15)]


def test_a_neck_begins_where_it_lacks_more_than_a_stroke():
    pile = pumped((3.6, 1.3), (3.0, 1.1), (2.4, 0.7))
    assert pile.found("low_grout", **COARSE) == [(2.4, 3.6, 3.05 + 1.5, 202, 0.7, 1.15)]


def test_a_neck_is_placed_to_within_a_sample():
    mean = (0.2 * 1.3 + 0.4 * 0.5) / 0.6
    assert neck(0.5, 3.0, 3.4).lift().found("low_grout") == [(3.0, 3.6, 3.45 + 1.5, 190, mean, 1.15)]


@pytest.mark.parametrize(("lean", "begins"), [(0.95, 3.35), (0.85, 3.6)])
def test_a_lean_length_is_part_of_the_neck_if_it_is_nearer_the_necks_factor_than_the_least(lean, begins):
    """The increment's factor is 0.65, and halfway from there to 1.15 is 0.9."""
    pile = pumped((3.6, 1.3), (3.3, lean), (3.0, 1.3 - lean))
    assert pile.found("low_grout") == [(3.0, 3.6, begins + 1.5, 190, 0.65, 1.15)]


def test_a_redrill_is_never_asked_to_go_below_the_toe():
    assert neck(0.5, 4.2, 4.8).lift().found("low_grout") == [(4.2, 4.8, 6.0, 166, 0.5, 1.15)]


@pytest.mark.parametrize(
    ("bottom", "settings", "enough"),
    [
        (3.6, {}, 3.6 + 1.5 - 0.05),
        (3.6, {"redrill_overlap": 1.0, "depth_tolerance": 0.1}, 3.6 + 1.0 - 0.1),
        (3.6, COARSE, 3.6 + 1.5 - 0.05 - 0.06),
        (3.4, {}, 3.4 + 1.5 - 0.05),
    ],
)
def test_a_redrill_clears_a_neck_only_from_the_overlap_below_it(bottom, settings, enough):
    standing, cleared = redrilled(neck(0.5, 3.0, bottom), enough + 0.001).judged(**settings)
    assert (standing, [each.code for each in cleared]) == ([], ["low_grout"])
    assert redrilled(neck(0.5, 3.0, bottom), enough - 0.001).codes(**settings) == ["low_grout"]


@pytest.mark.parametrize(("reached", "found"), [(5.051, []), (5.049, ["low_grout"])])
def test_on_the_way_down_the_meters_doubt_is_not_yet_allowed(reached, found):
    assert neck(0.5).drill(reached).codes(ended=False, **COARSE) == found


def test_a_redrill_that_falls_short_says_how_far_it_went():
    assert redrilled(neck(0.5), 4.5).found("low_grout") == [(3.0, 3.6, 5.1, 190, 0.5, 1.15, 4.5, 5.1)]
    assert redrilled(neck(0.5).lift(1.2), 2.9).found("low_grout") == [(3.0, 3.6, 5.1, 190, 0.5, 1.15)]


def test_a_redrill_does_not_clear_a_neck_that_comes_after_it():
    pile = at_toe().lift(4.2).drill(6.0).pump().lift(3.6).lift(3.0, 0.5).lift()
    assert pile.codes() == ["low_grout"]


def test_an_old_neck_below_a_redrill_is_found_once():
    assert redrilled(neck(0.5, 4.2, 4.8).lift(1.2), 2.4).codes() == ["low_grout"]


@pytest.mark.parametrize(("tip", "found"), [(3.05, []), (3.0, ["low_grout"])])
def test_an_increment_is_judged_once_the_tip_has_left_it(tip, found):
    assert neck(0.5, tip).codes(ended=False) == found


@pytest.mark.parametrize(("turned_back", "found"), [(3.31, []), (3.29, ["low_grout"])])
def test_half_an_increment_is_judged_if_the_tip_goes_down_again(turned_back, found):
    assert redrilled(neck(0.5, turned_back), 4.2).codes() == found


@pytest.mark.parametrize(("settings", "limit"), [({}, 1.15), (COARSE, 1.15 - 0.06 / 1.2)])
def test_the_counter_shows_too_little_across_a_gap(settings, limit):
    def across(factor):
        return at_toe().lift(3.6).gap(24, 2.4, factor).lift()

    assert across(limit + 0.001).codes(**settings) == ["data_gap"]
    assert across(limit - 0.001).codes(**settings) == ["low_grout", "data_gap"]
    assert across(0.8).found("low_grout", **settings) == [(2.4, 3.6, 5.1, 202, 0.8, 1.15)]


def test_a_count_that_was_lost_proves_no_neck_and_gives_no_whole_factor():
    pile = at_toe().lift(3.6).count("unmetered").gap(1, 2.4, 0).lift()
    assert pile.codes() == ["data_gap"]
    assert whole_factor(pile.log(), plan_with()) is None
    assert whole_factor(pile.log(), plan_with(cutoff_depth=3.6)) == approx((2 + 1.3 * 2.4) / 2.4)


@pytest.mark.parametrize(
    ("restarts", "top", "bottom", "fails"),
    [(True, 0.0, 1.2, False), (True, 0.0, 1.8, True), (True, 0.6, 1.2, True), (False, 0.0, 1.2, True)],
)
def test_a_restart_excuses_a_thin_length_only_at_the_very_top(restarts, top, bottom, fails):
    pile = ExactPile().drill(3.0)
    pile = (pile.count("restarts") if restarts else pile).drill().pump()
    assert ("low_grout" in pile.lift(bottom).lift(top, 0.5).lift().codes()) == fails


def test_the_whole_factor_is_all_the_grout_below_the_cutoff_once_the_tip_is_there():
    pile = at_toe().lift(1.0)
    assert whole_factor(pile.log(), plan_with(cutoff_depth=1.0)) == approx((2 + 1.3 * 5) / 5)
    assert whole_factor(pile.log(), plan_with(cutoff_depth=5.5)) == approx((2 + 1.3 * 0.5) / 0.5)
    for unknown in ({"cutoff_depth": 0.99}, {"cutoff_depth": 6.0}, {"cutoff_depth": 1.0, "diameter": None}):
        assert whole_factor(pile.log(), plan_with(**unknown)) is None


@pytest.mark.parametrize(("settings", "least"), [({}, 1.5), (COARSE, 1.44), ({"min_initial_head": 2.5}, 2.5)])
def test_the_initial_head_may_lack_one_stroke(settings, least):
    """Lifting 0.35 m at a factor of 1.3 adds 0.105 m to it."""
    assert pumped(head=least - 0.105 + 0.001).codes(**settings) == []
    assert pumped(head=least - 0.105 - 0.001).codes(**settings) == ["low_initial_head"]


def test_a_low_head_is_found_as_the_tip_leaves_the_toe():
    assert pumped(head=1.0).found("low_initial_head") == [(5.7, 6.0, 6.0, 137, 1.105, 1.5)]
    assert pumped((5.6, 0.5), head=0).found("low_initial_head") == [(5.7, 6.0, 6.0, 137, 0, 1.5)]
    for tip, found, head in ((5.66, [], None), (5.64, ["low_initial_head"], approx(1.105))):
        pile = at_toe(1.0).lift(tip)
        assert (pile.codes(ended=False), head_at_toe(pile.log(ended=False), plan_with())) == (found, head)


def test_the_head_is_that_of_the_toe_whatever_a_redrill_higher_up_has():
    pile = redrilled(at_toe().lift(3.0), 5.6)
    assert (pile.codes(), head_at_toe(pile.log(), plan_with())) == ([], approx(2 + 0.3 * 0.3))


@pytest.mark.parametrize(("more", "found"), [(0.291, []), (0.289, ["low_initial_head"])])
def test_going_back_to_the_toe_adds_to_the_head_that_was_left_there(more, found):
    pile = at_toe(1.0).lift(4.8).drill().pump(more).lift()
    assert (pile.codes(), head_at_toe(pile.log(), plan_with())) == (found, approx(1.105 + more + 0.105))


@pytest.mark.parametrize(("gap_at", "head"), [(5.7, None), (5.6, approx(2.09))])
def test_a_gap_before_the_tip_leaves_the_toe_hides_the_head(gap_at, head):
    assert head_at_toe(at_toe().lift(gap_at).gap(20, 5.4).lift().log(), plan_with()) == head


def test_grout_pressure_is_a_mean_by_volume_over_each_increment():
    def pressed(low):
        return (
            at_toe().lift(3.6).lift(3.3, 2.0, grout_pressure=low).lift(3.0, 1.0, grout_pressure=60e3).lift()
        )

    lenient = {"air_pressure_share": 0.0}
    assert pressed(45.1e3).codes(**lenient) == []
    assert pressed(44.9e3).codes(**lenient) == ["low_grout_pressure"]
    assert pressed(30e3).found("low_grout_pressure", **lenient) == [(3.0, 3.6, 5.1, 190, 40e3, 50e3)]
    assert pressed(30e3).codes(min_grout_pressure=0, **lenient) == []


def test_a_pressure_that_is_unknown_or_falls_as_the_pump_stops_is_not_low():
    pile = at_toe().lift(3.6).lift(3.0, grout_pressure=nan).lift(0.05).lift(grout_pressure=0)
    assert pile.codes(min_grout_pressure=1.99e5) == []


@pytest.mark.parametrize(("settings", "longest"), [({}, 0.35), ({"stroke": 0.25 * AREA}, 0.5)])
def test_the_tip_may_rise_dry_by_the_plugs_lift_or_two_strokes(settings, longest):
    def dry(length):
        return pumped((3.6, 1.3), (3.6 - length, 0), (3.0, 9))

    assert dry(longest - 0.001).codes(**settings) == []
    assert dry(longest + 0.001).codes(**settings) == ["grout_interrupted"]


def test_a_dry_lift_is_found_once_it_is_too_long_and_a_redrill_clears_it():
    def dry():
        return at_toe().lift(3.6).lift(3.1, 0).lift(3.0, 9)

    assert dry().lift().found("grout_interrupted", plug_lift=0.32) == [(3.1, 3.6, 5.1, 186)]
    assert redrilled(dry(), 5.1 - 0.05 - 0.059).codes(**COARSE) == []
    assert redrilled(dry(), 5.1 - 0.05 - 0.061).codes(**COARSE) == ["grout_interrupted"]


@pytest.mark.parametrize(("stops", "interrupted"), [(2.349, False), (2.351, True)])
def test_only_the_dry_lift_below_the_cutoff_counts(stops, interrupted):
    assert ("grout_interrupted" in pumped((stops, 1.3), (0, 0)).codes(cutoff_depth=2.0)) == interrupted


def returned(at=3.0, head=2.0):
    """With 2 m of head, the hole's whole volume is in the ground once the tip is at 2.92 m."""
    return at_toe(head).lift(at).mark_return()


def test_after_the_return_the_pump_need_only_keep_up():
    assert returned(4.2).lift(3.6, 1.001).lift().codes() == []
    assert returned(4.2).lift(3.6, 0.999).lift().found("low_grout") == [(3.6, 4.2, 5.7, 178, 0.999, 1.0)]
    assert at_toe().lift(4.2).lift(3.6, 1.1).mark_return().lift().codes() == ["low_grout"]


def test_the_pump_may_be_eased_once_the_head_covers_the_rest():
    assert returned().lift(2.4).lift(0, 0.801).codes() == []
    assert returned().lift(2.4).lift(0, 0.799).codes() == ["low_grout"]
    assert returned().lift(2.4).lift(0, 0.701).codes(min_grout_factor=0.7) == []


@pytest.mark.parametrize(("speed", "found"), [(1.24, []), (1.26, ["low_grout"])])
def test_a_lift_that_runs_away_from_the_pump_is_no_easing(speed, found):
    pile = returned().lift(2.4)
    for _ in range(24):
        pile.step(1 / speed, -0.05, 0.05 * 0.9)
    assert pile.lift().codes() == found


@pytest.mark.parametrize(("cutoff", "covered"), [(0.0, 2.9), (1.0, 3.65)])
def test_the_pump_may_stop_once_the_hole_below_the_cutoff_is_full(cutoff, covered):
    """2 + 1.3 (6 − z) reaches 6 at 2.92 m, and 5 at 3.69 m."""
    assert returned(4.2).lift().log(cutoff_depth=cutoff).profile.covered == approx(covered)
    assert returned(4.2).lift(covered).lift(0, 0, **SLACK).codes(cutoff_depth=cutoff) == []
    assert "low_grout" in returned(4.2).lift(covered + 0.05).lift(0, 0, **SLACK).codes(cutoff_depth=cutoff)


@pytest.mark.parametrize(("again_at", "found"), [(0.49, []), (0.51, ["grout_interrupted"])])
def test_starting_the_pump_again_is_an_interruption_unless_it_tops_off(again_at, found):
    assert returned().lift(2.4).lift(again_at, 0).lift().codes() == found


@pytest.mark.parametrize(("head", "depth"), [(2.0, 2.2), (3.0, 2.5)])
def test_a_return_is_inferred_where_the_required_volume_is_in_but_only_near_the_top(head, depth):
    """2 + 1.3 (6 − z) reaches 1.15 × 6 at 2.23 m."""
    assert pumped(head=head).log(**INFERRED).profile.grout_return == (approx(depth), True)
    assert at_toe(head).lift(depth + 0.05).log(ended=False, **INFERRED).profile.grout_return is None
    assert at_toe(head).lift(depth).log(ended=False, **INFERRED).profile.grout_return is not None
    for never in ({}, GRAVITY | INFERRED, {"diameter": None} | INFERRED):
        assert pumped(head=head).log(**never).profile.grout_return is None


def test_the_last_mark_of_a_return_counts():
    pile = at_toe().lift(5.0).mark_return().lift(4.0).mark_return().lift(3.0).mark_return().lift()
    assert pile.log().profile.grout_return == (approx(3.0), False)


def test_grout_above_the_ground_earns_nothing():
    log = at_toe().lift(0.1).step(1, -0.4, 0.8).pump(1.0).log()
    assert (log.grout_volume, log.profile.below(0).placed) == approx([(2 + 1.3 * 5.9 + 0.2) * AREA] * 2)


@pytest.mark.parametrize(("ends", "settings"), [(0.5, {}), (0.9, {"cutoff_depth": 0.9})])
def test_a_log_that_ends_near_the_ground_is_asked_for_no_more_grout(ends, settings):
    pile = at_toe().lift(ends)
    totals = pile.log(**settings).profile.below(0)
    assert (pile.codes(**settings), pile.log(**settings).profile.shallowest_depth) == ([], 0)
    assert (totals.placed, totals.required) == approx(
        ((2 + 1.3 * (6 - ends)) * AREA, 1.15 * (6 - ends) * AREA)
    )
    assert at_toe().lift(ends + 0.01).codes(**settings) == ["not_judged"]


def test_a_log_that_ends_exactly_at_the_cutoff_is_judged_up_to_it():
    """In floating point, 6 − (6 − 0.9) is a little over 0.9."""
    assert neck(0.5, 0.9, 1.2).codes(cutoff_depth=0.9) == ["low_grout"]


def test_a_redrill_wipes_the_grout_above_its_floor():
    profile = at_toe().lift(2.0).drill(4.0).pump(0.3).lift(0, 1.5).log().profile
    below_floor = 2 + 1.3 * 2
    assert profile.below(0).placed == approx((below_floor + 0.3 + 1.5 * 4) * AREA)
    assert profile.below(5.0).placed == approx((2 + 1.3) * AREA)
    assert (profile.below(0).required, profile.time_at(5.0)) == approx((1.15 * 6 * AREA, 150))


@pytest.mark.parametrize(("factor", "at_the_toe"), [(1.4, 1.4), (1.0, 1.15)])
def test_the_head_is_no_bulb_at_the_toe(factor, at_the_toe):
    profile = pumped((4.45, factor)).log().profile
    assert profile.below(5.8).built == approx(at_the_toe * 0.2 * AREA)
    assert profile.below(0).built == approx((at_the_toe * 0.35 + factor * 1.2 + 1.3 * 4.45) * AREA)


@pytest.mark.parametrize(("settings", "least"), [({}, 1.5), (COARSE, 1.44)])
def test_a_gravity_feed_keeps_its_head_in_hand_to_the_top(settings, least):
    assert pumped((0, 0), head=6 + least + 0.001).codes(**GRAVITY, **settings) == []
    assert pumped((0, 0), head=6 + least - 0.001).codes(**GRAVITY, **settings) == ["low_grout"]
    assert pumped((0, 0), head=5 + least + 0.001).codes(cutoff_depth=1, **GRAVITY, **settings) == []
    assert pumped((0, 0), head=5 + least - 0.001).codes(cutoff_depth=1, **GRAVITY, **settings) == [
        "low_grout"
    ]


def dipping():
    """The head in hand passes 1.5 m at 3.48 m, is 1.02 m at 3 m, and is back over 1.5 m by 2.85 m."""
    return at_toe(4.02).lift(3.0, 0).lift(2.4, 5.0)


def test_a_gravity_feed_that_runs_low_names_the_length_and_its_least_head():
    assert dipping().lift().found("low_grout", **GRAVITY) == [(2.9, 3.5, 5.0, 181, 1.02, 1.5)]
    assert dipping().lift().found("low_grout", **GRAVITY, **COARSE) == [(2.9, 3.45, 4.95, 182, 1.02, 1.5)]
    assert redrilled(dipping(), 4.901).codes(**GRAVITY) == []
    assert redrilled(dipping(), 4.899).codes(**GRAVITY) == ["low_grout"]


@pytest.mark.parametrize(("least", "code"), [(-0.059, "low_initial_head"), (-0.061, "low_grout")])
def test_a_gravity_feed_that_starts_low_needs_review_and_one_that_starts_dry_fails(least, code):
    (finding,), _ = pumped((5.0, 0), (4.0, 5.0), head=1 + least).judged(**GRAVITY, **COARSE)
    assert (finding.code, "ran dry" in finding.detail.template) == (code, code == "low_grout")


@pytest.mark.parametrize(("settings", "least"), [({}, 1.15 * 5), (COARSE, 1.15 * 5 - 0.06)])
def test_a_gravity_feed_needs_the_whole_factor(settings, least):
    settings = GRAVITY | settings | {"min_initial_head": 0.1, "cutoff_depth": 1.0}
    assert pumped((0, 0), head=least + 0.001).codes(**settings) == []
    short = pumped((0, 0), head=least - 0.001)
    assert short.found("low_grout", **settings) == [(None, None, None, 230, (least - 0.001) / 5, 1.15)]


def test_a_gravity_feed_is_not_failed_above_a_lost_count_but_is_above_a_gap():
    lost = at_toe(4.0).lift(4.0, 0).count("unmetered").lift(0, 0)
    assert lost.codes(**GRAVITY) == ["data_gap"]
    assert "low_grout" in at_toe(4.0).lift(3.0, 0).count("unmetered").lift(0, 0).codes(**GRAVITY)
    assert "low_grout" in at_toe(7.0).lift(4.0, 0).gap(20, 3.8, 0).lift(0, 0).codes(**GRAVITY)


def test_a_stem_keeps_what_was_pumped_on_the_way_down_and_during_a_redrill():
    pile = ExactPile().drill(3.0).pump(3.0).drill().pump(2.0).lift(3.0, 0)
    assert pile.log(ended=False, **GRAVITY).profile.in_hand(AREA)[-1] == approx(5 - 3)
    pile.drill(3.6).pump(0.7).drill(5.0).pump(4.0).lift(1.0, 0)
    assert pile.log(ended=False, **GRAVITY).profile.in_hand(AREA)[-1] == approx(2 + 0.7 + 4 - 4)


@pytest.mark.parametrize(("head", "built"), [(9.0, [4.5, 7.5, 9.0]), (4.0, [3.0, 4.0, 4.0])])
def test_a_gravity_feed_is_spread_evenly_for_as_long_as_the_stem_has_any(head, built):
    profile = pumped((0, 0), head=head).log(**GRAVITY).profile
    assert [profile.below(depth).built / AREA for depth in (3, 1, 0)] == approx(built)


def test_a_dip_that_does_no_harm_hides_no_later_length_that_runs_dry():
    """The head in hand dips to 1.47 m or to 0.6 m, then is over 3 m, and then none at the top."""
    within_a_stroke = pumped((5.0, 0), (4.5, 5.2), (0, 0), head=2.47)
    assert within_a_stroke.codes(**GRAVITY, **COARSE).count("low_grout") == 2  # that length, and the whole
    started_low = pumped((5.0, 0), (4.5, 6.0), (0, 0), head=1.6)
    assert started_low.codes(**GRAVITY) == ["low_grout", "low_grout", "low_initial_head"]


def test_a_shortfall_within_a_stroke_hides_no_neck_below_it():
    pile = pumped((4.2, 1.3), (3.6, 0.5), (1.8, 1.3), (1.2, 1.1))
    assert [each.top for each in pile.judged(**COARSE)[0]] == [approx(3.6)]


@pytest.mark.parametrize(("floor", "known"), [(3.0, False), (5.0, True)])
def test_a_redrill_accounts_only_for_the_gaps_above_its_floor(floor, known):
    pile = redrilled(at_toe().lift(4.8).count("unmetered").gap(1, 4.2, 0).lift(2.0), floor)
    assert (whole_factor(pile.log(), plan_with()) is not None) == known


def test_a_count_lost_at_the_toe_leaves_only_the_last_increment_unknown():
    profile = at_toe().count("unmetered").pump().lift().log().profile
    assert list(profile.known(np.array([0, 2.0, 4.0, 6.0])) == GroutKnowledge.PLACE) == [True, True, False]


@pytest.mark.parametrize(("bottom", "least"), [(2.45, 0.8), (2.4, 1.0), (0.95, 1.0), (0.9, 0.8)])
def test_a_hurried_lift_ends_the_easing_from_an_increment_below_it_to_half_of_one_above(bottom, least):
    """The lift is ten times too fast from 1.8 m to 1.3 m. Over three samples, that shows at 1.75 to 1.2 m."""
    pile = returned().lift(1.8)
    for _ in range(10):
        pile.step(0.1, -0.05, 0.065)
    required = pile.lift().log(increment=0.62).profile.between(np.array([bottom - 0.05, bottom])).required
    assert required == approx(least * 0.05 * AREA)


def test_a_dry_lift_on_the_head_asks_for_no_grout_and_the_rest_still_does():
    profile = returned().lift(2.0).lift(1.0, 0, **SLACK).lift().log().profile
    required = profile.between(np.array([0.4, 0.6, 1.4, 1.6, 2.4, 2.6])).required[::2]
    assert required == approx(np.array([0.8, 0, 0.8]) * 0.2 * AREA)


def test_a_mean_pressure_is_not_judged_across_a_gap():
    pile = at_toe().lift(3.6).step(24, -1.2, 1.56, grout_pressure=1e3).lift()
    assert pile.codes(air_pressure_share=0.0) == ["data_gap"]


def test_the_head_of_a_redrill_higher_up_is_its_own():
    assert at_toe().lift(2.0).drill(4.0).pump(0.3).lift().log().profile.head == approx(0.3 + 0.3 * 0.35)
