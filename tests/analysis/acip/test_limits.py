"""Each limit, from just either side. The logger counts 12.5 mm of depth and 1 L of grout, once a second."""

import math

import pytest

from simulators.models.rig import DrillingLayer, Move, RigScript
from tests.rig_scripts import GRAVITY, REFUSAL, at_toe, found, judged, next_pile, out, out_dry, seconds
from tests.support import action

FIRM = [DrillingLayer(math.inf, 0.08, 10e6)]
NO_INFERENCE = {"criteria": {"infer_grout_return": False}}


def lost(script, rows):
    """The logger's next `rows` samples never come. The rig stands still meanwhile."""
    script.wait(-seconds(script) % 1 + 0.5)
    script.moves.append(Move(rows, logger="dropout"))
    return script


def marked(script):
    return action(seconds(script), "grout_return")


def depth(toe):
    return found(out(at_toe(depth=toe)))


def grout_factor(factor):
    return found(out(at_toe().grout(7.8).grout(7.2, factor)))


def grout_factor_all_the_way(factor):
    return found(out(at_toe(), factor))


def grout_factor_with_coarse_strokes(factor):
    """Over 3 m, one stroke of 14 L and half a count of depth are 0.03 of the factor."""
    return found(out(at_toe().grout(9.6).grout(6.6, factor)), stroke=0.014)


def initial_head(head):
    return found(out(at_toe(head - 0.3 * 0.35)))


def stem(head):
    return found(out(at_toe(head - 0.3 * 0.35 + 1)), {"rig": {"stem_volume": "164 L"}})


def tilt(slope):
    return found(out(at_toe(tilt=slope)))


def over_the_rake(slope):
    return found(out(at_toe(tilt=1 / 6 + slope)), {"pile": {"rake": "1:6"}})


def turns_per_pitch(turns):
    return found(out(RigScript().drill(6).drill(7.8, turns).drill(15.25).pump(2)))


def grout_pressure(pascals):
    return found(out(at_toe(grout_pressure=pascals - 0.005 / 16 * 60e5)))  # the gauge reads 0.005 mA high


def delay(wait):
    return found(out(RigScript().drill(15.25).wait(wait).pump(2)))


def pause(wait):
    return found(out(at_toe().grout(9).wait(wait)))


def gap(rows):
    return found(out(lost(at_toe().grout(9), rows)))


def gap_where_the_job_sets_its_own(rows):
    return found(out(lost(at_toe().grout(9), rows)), {"criteria": {"max_gap": "4 s"}})


def redrill_after_a_pause(overlap):
    return found(out(at_toe().grout(9).wait(400).drill(9 + overlap).wait(2).pump(0.3)))


def redrill_after_a_neck(overlap):
    return found(out(at_toe().grout(7.5).grout(6, 0.6).drill(7.5 + overlap).wait(2).pump(0.3)))


def refusal_rate(metres_a_minute):
    return found(
        out(RigScript(soil=FIRM).drill(10).turn(10.4, metres_a_minute / 60, 0.1, 25e6).pump(2)), REFUSAL
    )


def refusal_length(length):
    return found(out(RigScript(soil=FIRM).drill(10).turn(10 + length, 0.0048, 0.03, 25e6).pump(2)), REFUSAL)


def refusal_load(share):
    script = RigScript(soil=FIRM).drill(10).turn(10.4, 0.004, 0.03, share * 10e6)
    return found(out(script.pump(2)), REFUSAL)


def plug_time(wait):
    return found(out(RigScript().drill(15.25).block(wait, 25e5).pump(2)))


def blocked_line(wait):
    return found(out(at_toe().grout(9).block(wait, 25e5)))


def jam_pressure(rise):
    return found(out(at_toe(grout_pressure=2e5).grout(9).block(12, 2e5 + rise)))


def plug_lift(lift):
    return found(out(RigScript().drill(15.25).hoist(15.25 - lift).wait(2).pump(2.2)))


def collapse(pressure, wait):
    script = at_toe().grout(9)
    script.grout_pressure = pressure
    script.pump(wait * script.flow / script.area).grout_pressure = 1e6
    return found(out(script))


def air_pressure(share):
    return collapse(share * 1e6, 12)


def air_time(wait):
    return collapse(1e5, wait)


def pump_stops(at):
    return found(out_dry(at_toe().grout(at)))


def pump_stops_on_a_lean_pile(at):
    """1.6 + 1.18 (6 - z) reaches the required 1.15 × 6 at z = 1.51."""
    return found(out_dry(at_toe(1.6, 6.0, design_depth=6).grout(at, 1.18)))


def hurried_after_the_return(factor):
    script = at_toe().grout(3.0)
    return found(out(script, factor), None, marked(at_toe().grout(3.1)))


def eased_after_the_return(factor):
    script = at_toe().grout(2.4)
    script.flow *= factor / 1.35
    return found(out(script, factor))


def marked_return(at):
    return found(out(at_toe()), None, marked(at_toe().grout(at)))


def cutoff(stops_at):
    return found(out_dry(at_toe().grout(stops_at)), {"pile": {"cutoff_depth": "3.3 m"}})


def log_ends(at):
    return found(at_toe().grout(at).wait(2))


def head_in_hand(least):
    """A short pile, so that the whole factor is met."""
    return found(out_dry(at_toe(6 + least, 6.0, design_depth=6)), GRAVITY)


def gravity_factor(factor):
    return found(out_dry(at_toe(15.25 * factor)), GRAVITY)


@pytest.mark.parametrize(
    ("build", "sound", "faulty", "code"),
    [
        (depth, 14.95, 14.9375, "short_pile"),
        (grout_factor, 1.155, 1.11, "low_grout"),
        (grout_factor_all_the_way, 1.152, 1.135, "low_grout"),
        (grout_factor_with_coarse_strokes, 1.16, 1.08, "low_grout"),
        (initial_head, 1.51, 1.46, "low_initial_head"),
        (stem, 1.51, 1.46, "low_initial_head"),
        (tilt, 0.019, 0.021, "tilt"),
        (over_the_rake, 0.019, 0.022, "tilt"),
        (over_the_rake, -0.019, -0.022, "tilt"),
        (turns_per_pitch, 2.85, 3.15, "over_rotation"),
        (grout_pressure, 0.54e5, 0.47e5, "low_grout_pressure"),
        (delay, 298, 302, "grout_interrupted"),
        (pause, 298, 302, "grout_interrupted"),
        (gap, 10, 11, "data_gap"),
        (gap_where_the_job_sets_its_own, 3, 4, "data_gap"),
        (redrill_after_a_pause, 1.4625, 1.4125, "grout_interrupted"),
        (redrill_after_a_neck, 1.4625, 1.35, "low_grout"),
        (refusal_rate, 0.28, 0.33, "short_pile"),
        (refusal_length, 0.22, 0.17, "short_pile"),
        (refusal_load, 1.4, 1.15, "short_pile"),
        (plug_time, 14, 17, "plug_jammed"),
        (blocked_line, 3, 6, "plug_jammed"),
        (jam_pressure, 4e5, 6.2e5, "plug_jammed"),
        (plug_lift, 0.3375, 0.3875, "low_initial_head"),
        (air_pressure, 0.42, 0.31, "low_grout_pressure"),
        (air_time, 4, 6, "low_grout_pressure"),
        (pump_stops, 2.45, 2.7, "low_grout"),
        (pump_stops_on_a_lean_pile, 1.45, 1.7, "low_grout"),
        (hurried_after_the_return, 1.02, 0.97, "low_grout"),
        (eased_after_the_return, 0.82, 0.76, "low_grout"),
        (marked_return, 1.5, 1.35, "late_return"),
        (cutoff, 3.25, 3.6, "low_grout"),
        (log_ends, 0.5, 0.525, "not_judged"),
        (head_in_hand, 1.51, 1.47, "low_grout"),
        (gravity_factor, 1.151, 1.147, "low_grout"),
    ],
)
def test_a_limit(build, sound, faulty, code):
    assert build(sound) == set()
    assert code in build(faulty)


def test_a_job_can_forbid_inferring_the_return():
    assert found(out_dry(at_toe().grout(2.0)), NO_INFERENCE) == {"low_grout", "grout_interrupted"}
    assert found(out_dry(at_toe().grout(2.0)), NO_INFERENCE, marked(at_toe().grout(2.1))) == set()


@pytest.mark.parametrize(("dip", "piles"), [(2.0, 1), (2.05, 2)])
def test_the_depth_of_a_top_up(dip, piles):
    assert len(judged(out(out(at_toe()).wait(60).hoist(dip).pump(0.3)))) == piles


@pytest.mark.parametrize(("wait", "piles"), [(580, 1), (600, 2)])
def test_the_wait_for_a_reentry(wait, piles):
    script = out_dry(at_toe().grout(9)).wait(wait).drill(10.6).pump(0.3)
    assert len(judged(out(script), {"criteria": {"max_reentry_wait": "10 min"}})) == piles


@pytest.mark.parametrize(("ground", "shift"), [(0.0375, 0), (0.075, 0.075), (-0.95, -0.95), (-1.1, 0)])
def test_how_far_the_ground_may_move(ground, shift):
    _, second = judged(out(next_pile(out(at_toe()), ground)))
    assert second["ground_shift_m"] == pytest.approx(shift, abs=1e-6)


@pytest.mark.parametrize(("dry_hole", "piles"), [(11.9, 1), (12.1, 2)])
def test_the_depth_of_a_pre_drilled_hole(dry_hole, piles):
    assert len(judged(out(next_pile(out_dry(RigScript().drill(dry_hole)))))) == piles
