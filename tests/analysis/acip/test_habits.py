"""What crews really do, and the defects that look like it. Expected values follow from each script."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.acip.samples import Samples
from daq.results.recording_results import monitor_for
from simulators.devices.crew_logger import crew_day
from simulators.models.rig import DrillingLayer, Move, RigScript
from tests.rig_scripts import (
    AREA,
    GRAVITY,
    REFUSAL,
    at_toe,
    factors,
    found,
    judged,
    next_pile,
    out,
    out_dry,
    seconds,
)
from tests.support import action, codes, one_at_a_time, results_of


def summary(piles):
    return [(pile["id"], pile["verdict"]) for pile in piles]


@pytest.mark.parametrize("seed", range(10))
def test_a_simulated_day_is_judged_as_its_crew_built_it(seed):
    day = crew_day(seed)
    piles = results_of(day.recording)["piles"]
    assert [(p["id"], p["verdict"] == "pass") for p in piles] == [(b.id, not b.defect) for b in day.piles]
    assert [p["depth_m"] for p in piles] == pytest.approx([b.depth for b in day.piles], abs=0.06)


@settings(max_examples=5)
@given(seed=st.integers(0, 999), every=st.integers(23, 90))
def test_results_do_not_depend_on_how_often_they_are_asked_for(seed, every):
    recording = crew_day(seed, piles=4).recording
    live, batch = monitor_for(recording.job), monitor_for(recording.job)
    for count, event in enumerate(one_at_a_time(recording)):
        live.apply(event)
        batch.apply(event)
        if isinstance(event, Samples) and count % every == 0:
            assert live.cab.sample.time == event.time[0]
    assert live.workday.records() == batch.workday.records()


def test_the_toe_is_as_wide_as_the_shaft_and_the_head_is_no_bulb():
    (pile,) = judged(out(at_toe()))
    toe = pile["increments"][-1]
    assert (toe["grout_factor"], toe["diameter_m"]) == pytest.approx((1.35, 0.457 * 1.35**0.5), rel=0.03)
    assert toe["grout_m3"] == pytest.approx(AREA * (2 + 0.25 * 1.35), rel=0.02)
    assert sum(each["grout_m3"] for each in pile["increments"]) == pytest.approx(pile["grout_m3"])


@pytest.mark.parametrize("stroke", [0.001, 0.045])
def test_a_gravity_feed_is_built_evenly_and_shows_its_balance(stroke):
    script = out_dry(at_toe(8.0, flow=0.02).grout(4.0, 1.0))
    (pile,) = judged(script, GRAVITY, stroke=stroke)
    assert pile["findings"] == []
    assert factors(pile) == pytest.approx([(8 + 11.25) / 15.25] * 26, abs=0.02)
    assert (pile["initial_head_m"], pile["least_in_hand_m"]) == pytest.approx((8, 4), abs=0.3)


def test_a_gravity_feed_that_runs_dry_is_built_only_so_far_and_a_redrill_mends_it():
    (pile,) = judged(out_dry(at_toe(9.0)), GRAVITY)
    assert (pile["verdict"], pile["findings"][0]["bottom_m"]) == (
        "fail",
        pytest.approx(15.25 - 7.5, abs=0.15),
    )
    assert factors(pile)[:10] + factors(pile)[11:] == pytest.approx([0] * 10 + [1] * 15, abs=0.01)
    assert found(out_dry(at_toe(9.0).hoist(5.0).drill(9.5).pump(12.5)), GRAVITY) == set()


def test_a_gravity_stem_may_be_filled_on_the_way_down_and_may_wait():
    script = RigScript().drill(11).drill(15.25, flush=0.02).wait(900)
    assert found(out_dry(script.grout(2, 0.85)), GRAVITY) == set()


def test_nothing_above_the_cutoff_is_judged_and_the_record_has_elevations():
    script = RigScript(tilt=0.05).drill(1.2)
    script.tilt = 0.005
    design = {"cutoff_level": "9.5 m", "ground_level": "12.5 m"}
    (pile,) = judged(out_dry(script.drill(15.25).pump(2).grout(2.8).wait(400)), {"pile": design})
    assert (pile["findings"], pile["cutoff_depth_m"]) == ([], 3.0)
    assert [pile[f"{name}_elevation_m"] for name in ("ground", "cutoff", "tip")] == [12.5, 9.5, -2.75]


def test_a_raked_piles_tip_is_higher_than_its_length():
    (pile,) = judged(out(at_toe(tilt=0.25)), {"pile": {"rake": "1:4", "ground_level": "0 m"}})
    assert (pile["verdict"], pile["tip_elevation_m"]) == ("pass", pytest.approx(-15.25 * 4 / math.sqrt(17)))


def test_refusal_is_accepted_only_where_the_job_says_so_and_idling_is_none():
    script = out(RigScript().drill(10).turn(10.3, 0.004, 0.33, 29e6).wait(3).pump(2))
    (pile,) = judged(script, REFUSAL)
    assert (pile["verdict"], pile["at_refusal"]) == ("pass", True)
    assert found(script) == {"short_pile"}
    assert found(out(RigScript().drill(10).wait(120, 0.3).pump(2)), REFUSAL) == {"short_pile"}


def test_grinding_on_rock_with_no_advance_is_refusal_and_no_late_start():
    script = RigScript().drill(10)
    script.moves.append(Move(400, rotation_speed=0.2, kdk_pressure=29e6))
    assert found(out(script.wait(5).pump(2)), REFUSAL) == set()


def test_an_inferred_return_is_said_to_be_inferred():
    (pile,) = judged(out_dry(at_toe().grout(1.8)))
    assert (pile["verdict"], pile["grout_return_m"], pile["inferred_return_m"]) == ("pass", None, 2.5)
    assert "inferred" in pile["remarks"][0]
    assert factors(pile)[:3] == [1, 1, 1]


def test_a_neck_near_the_top_is_not_excused_by_the_return():
    assert found(out(at_toe().grout(1.9).grout(0.9, 0.6))) == {"low_grout"}


def test_a_counter_that_stops_part_way_fails_unless_the_pressure_shows_pumping():
    script = at_toe().grout(8)
    script.is_counted = False
    assert found(out(script)) == {"sensor_fault"}
    assert found(out_dry(at_toe().grout(8))) == {"low_grout", "grout_interrupted"}


def test_strokes_of_air_earn_no_credit_and_a_redrill_clears_them():
    def with_air():
        script = at_toe().grout(9)
        script.grout_pressure = 0.9e5
        script.grout(7.8).grout_pressure = 1e6
        return script

    (pile,) = judged(out(with_air()))
    assert (pile["verdict"], factors(pile)[13:15]) == ("fail", pytest.approx([0, 0], abs=0.1))
    assert pile["grout_m3"] == pytest.approx(AREA * (2 + 1.35 * 14.05), rel=0.01)
    assert found(out(with_air().drill(10.55).pump(0.3))) == set()


@pytest.mark.parametrize("stroke", [0.004, 0.0087, 0.014, 0.045])
def test_a_piston_pumps_dips_are_not_air_even_in_time_with_the_samples(stroke):
    assert found(out(at_toe()), stroke=stroke, piston=True) == set()


def test_two_coarse_strokes_in_a_second_are_no_fault():
    assert found(out_dry(at_toe(19.0, flow=0.052)), GRAVITY, stroke=0.045) == set()


def test_a_head_that_only_filled_an_empty_line_is_low_though_the_job_gives_no_stem():
    script = RigScript(grout_pressure=1.4e5).drill(15.25).pump(0.9)
    script.grout_pressure = 12e5
    assert found(out(script.pump(1.0))) == {"low_initial_head"}


def test_a_sectional_auger_adds_up():
    script = RigScript(design_depth=7.5).drill(3).wait(30).travel_head(-3).wait(20).drill(6)
    script.wait(30).travel_head(-3).wait(20).drill(7.55).pump(2).grout(6)
    script.wait(30).travel_head(3).wait(20).grout(4.8).grout(3.6, 0.6).grout(3).wait(30).travel_head(3).wait(
        20
    )
    (pile,) = judged(out(script), {"rig": {"section_length": "3 m"}})
    assert pile["depth_m"] == 7.55
    assert [(f["code"], f["top_m"], f["bottom_m"]) for f in pile["findings"]] == [("low_grout", 3.6, 4.8)]


def test_a_dry_lift_of_a_sections_length_is_no_change_of_section():
    script = out(at_toe(depth=2.9, design_depth=2.9).grout(2.8).wait(10).hoist(0.1).wait(5))
    assert "low_grout" in found(script, {"rig": {"section_length": "3 m"}})


@pytest.mark.parametrize("ground", [-0.6, -0.2, 0.4, 0.8])
def test_depth_is_from_each_piles_own_ground(ground):
    _, sound, short = judged(out(next_pile(out(next_pile(out(at_toe()), ground)), ground, depth=14.8)))
    assert (sound["verdict"], sound["depth_m"], sound["ground_shift_m"]) == ("pass", 15.05, ground)
    assert f"{abs(ground):.2f} m {'below' if ground > 0 else 'above'}" in sound["remarks"][0]
    assert codes(short) == {"short_pile"}


def test_soft_ground_does_not_move_the_zero():
    script = out(at_toe()).wait(40).hoist(0.0).wait(5).hoist(0.8, 0.2).wait(5).drill(15.05).pump(2)
    assert [(pile["verdict"], pile["ground_shift_m"]) for pile in judged(out(script))] == [("pass", 0)] * 2


def test_a_pump_that_stopped_under_soft_ground_does_not_move_it_either():
    soil = [DrillingLayer(0.9, 0.1, 1.2e6), DrillingLayer(math.inf, 0.08, 12e6)]
    script = out_dry(next_pile(out(at_toe(soil=soil))).grout(0.9))
    _, second = judged(script, {"criteria": {"infer_grout_return": False}})
    assert (second["verdict"], second["ground_shift_m"]) == ("fail", 0)


def test_a_tip_parked_on_lower_ground_is_no_pile():
    assert len(judged(out(at_toe()).wait(60).hoist(0.6).wait(60))) == 1


def unfinished(stop=9.0):
    return out_dry(at_toe().grout(stop)).wait(400)


def test_the_next_pile_does_not_mend_one_that_was_left_empty():
    assert summary(judged(out(next_pile(unfinished())))) == [("P-114", "fail"), ("P-115", "pass")]


def test_a_short_pile_does_not_mend_a_neck_in_the_one_before():
    script = out(next_pile(RigScript().install("necked"), depth=9.4))
    assert summary(judged(script)) == [("P-114", "fail"), ("P-115", "fail")]


def test_a_redrill_through_fresh_grout_is_known_by_its_light_load():
    script = RigScript().install("necked").turn(9.4, 0.1, 0.4, 3e6).pump(0.5)
    assert summary(judged(out(script))) == [("P-114", "pass")]


def test_a_reentry_to_the_toe_could_be_the_next_pile_and_does_not_pass_until_someone_says():
    waiting = seconds(unfinished(14.0))
    script = out(unfinished(14.0).drill(15.25).pump(2))
    assert found(script) == {"not_judged"}
    assert found(script, None, action(waiting, "same_hole")) == set()
    said_new = judged(script, None, action(waiting + 30, "new_hole"))
    assert summary(said_new) == [("P-114", "fail"), ("P-115", "pass")]


def test_the_operator_says_same_hole_before_or_after_going_in():
    before = seconds(RigScript().install("necked"))
    script = out(RigScript().install("necked").drill(15.25).pump(2.0)).install()
    for moment in (before - 5, before + 60):
        assert summary(judged(script, None, action(moment, "same_hole"))) == [
            ("P-114", "pass"),
            ("P-115", "pass"),
        ]
