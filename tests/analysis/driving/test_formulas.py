"""The Case method, the cubic method, stresses and the short formulas, on waves with closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from analysis.driving.case_method import CaseWaves, case_waves
from analysis.driving.cubic import CubicCapacity, cubic_capacity, respond
from analysis.driving.formulas import (
    concrete_limits,
    diesel_stroke,
    gates_capacity,
    steel_limits,
    timber_limits,
)
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile, ImpedanceStep
from analysis.driving.stresses import shows_friction, tension, toe_stress

KIP, FOOT, KSI = 4448.2216, 0.3048, 6.894757e6
PILE = DrivenPile(20.0, 0.01, 8000 * 5000.0**2, 8000.0)
STEP, IMPACT, RETURN = 2.0**-13, 10, 64  # in samples, but for the first
TIMED = replace(PILE, length=RETURN * STEP * 5000 / 2)


def test_a_diesels_stroke_is_nearly_that_of_free_flight():
    assert diesel_stroke(0.5) == approx((16.04 - 0.3) * FOOT)
    assert diesel_stroke(2 / 3) + 0.3 * FOOT == approx(9.81 * 1.5**2 / 8, rel=0.005)
    assert diesel_stroke(4.0) == 0


@pytest.mark.parametrize(("blows_an_inch", "kips"), [(10, 600), (1, 250), (10**-0.5, 75), (0.1, 0), (0, 0)])
def test_gates_at_40_000_foot_pounds(blows_an_inch, kips):
    assert gates_capacity(5 * KIP, 8 * FOOT, blows_an_inch / 0.0254) == approx(kips * KIP)


def test_the_stress_limits_of_gec_12():
    assert steel_limits(50 * KSI) == approx((45 * KSI, 45 * KSI))
    assert concrete_limits(9 * KSI, 0.7 * KSI) == approx((6.95 * KSI, 0.985 * KSI))
    assert timber_limits(1.2 * KSI) == approx((3.6 * KSI, 3.6 * KSI))


def motion(force, velocity, impact=0, step=STEP):
    return Motion(step, impact, PILE.impedance, force, velocity, *[None] * 4)


def pulse(peak, delay=0, count=400):
    """A triangle of 8 samples, whose top comes 4 samples after the impact and `delay`."""
    return peak * np.maximum(1 - np.abs(np.arange(count) - IMPACT - 4 - delay) / 4, 0)


def waves(down, up):
    return motion(down + up, (down - up) / PILE.impedance, IMPACT)


def test_the_case_method_weighs_wave_down_with_wave_up_one_return_later():
    found = case_waves(TIMED, waves(pulse(2e6), pulse(0.5e6, RETURN)))
    assert (found.rtl, found.rsp(0.4), found.rmx(0.4)) == approx((2.5e6, 1.9e6, 1.9e6))


@pytest.mark.parametrize(("late", "rmx"), [(246, 1.4 * 1.5e6), (247, 1.4 * 1.5e6 * 0.75)])
def test_rmx_is_sought_for_30_ms(late, rmx):
    """That is 246 samples."""
    found = case_waves(TIMED, waves(pulse(2e6), pulse(1.5e6, RETURN + late)))
    assert (found.rsp(0.4), found.rmx(0.4)) == approx((1.2e6, rmx))


def test_the_case_method_needs_all_of_its_30_ms():
    needed = IMPACT + 4 + 246 + RETURN + 1
    assert case_waves(TIMED, waves(pulse(2e6, count=needed), 0)) is not None
    assert case_waves(TIMED, waves(pulse(2e6, count=needed - 1), 0)) is None


def test_the_j_that_gives_a_capacity_and_the_samples_that_serve_any_j():
    """The three samples give 9 − 5 J, 10 − 10 J and 7 − 3 J, and the fourth is never the greatest."""
    found = CaseWaves(np.array([7.0, 1, 10, 5]), np.array([2.0, 0, 0, 2]))
    assert [found.damping_for(each) for each in (10.1, 9.95, 9.001, 6.501, 2.501, 0.9)] == approx(
        [None, 0.01, 0.1, 0.5, 1.5, None]
    )
    kept = CaseWaves.unpacked(found.packed())
    assert (len(kept.down), kept.rsp(0.1), kept.rmx(0.1), kept.rmx(1.5)) == approx((3, 8.5, 9, 2.5))
    never_first = CaseWaves(np.array([3.0, 9]), np.array([1.0, 8]))
    assert CaseWaves.unpacked(never_first.packed()).rtl == 4


def test_tension_is_where_a_wave_up_meets_the_tail_of_the_wave_down():
    down, up = pulse(2e6) - pulse(0.4e6, 20), -pulse(1e6, 20 + RETURN // 2)
    assert tension(TIMED, waves(down, up)) == approx((140e6, TIMED.length / 2))
    thinner = replace(TIMED, sections=(ImpedanceStep(0.6 * TIMED.length, 0.8),))
    assert tension(thinner, waves(down, up)) == approx((175e6, TIMED.length / 2))
    assert tension(TIMED, waves(pulse(2e6), pulse(1e6, RETURN))) == (0, None)
    assert tension(TIMED, waves(pulse(2e6), -pulse(1e6, 0) * 3)).stress == approx(300e6)


@pytest.mark.parametrize(
    ("up", "shown"),
    [
        (pulse(51e3, 30), True),
        (-pulse(51e3, 30), True),
        (pulse(49e3, 30), False),
        (pulse(2e6, RETURN), False),
    ],
)
def test_friction_shows_as_a_fortieth_of_the_wave_down_before_the_toes_echo(up, shown):
    assert shows_friction(TIMED, waves(pulse(2e6), up)) == shown


def test_the_toes_stress_is_the_two_waves_less_the_friction_above_it():
    friction = np.where(np.arange(400) > IMPACT + 30, 0.2e6, 0)
    blow = waves(pulse(2e6), pulse(1e6, RETURN) + friction)
    assert toe_stress(TIMED, blow) == approx((2e6 + 1e6 + 0.2e6 - 2 * 0.2e6) / 0.01)
    steps = (ImpedanceStep(9.0, 2.0), ImpedanceStep(6.0, 1.5), ImpedanceStep(3.0, 0.8))
    assert toe_stress(replace(TIMED, sections=steps), blow) == approx(280e6 / 0.8)
    assert toe_stress(TIMED, waves(pulse(2e6), pulse(1e6, RETURN) - friction)) == approx(280e6)
    assert toe_stress(TIMED, waves(pulse(2e6), -pulse(2e6, RETURN) + friction)) == 0
    assert toe_stress(TIMED, waves(pulse(2e6, count=IMPACT + RETURN), 0)) is None


@pytest.mark.parametrize("step", [5e-5, 5e-4])
def test_under_a_steady_load_the_cubic_model_resists_with_that_load_at_its_greatest_speed(step):
    """It then stops where the work done, F x, is all in the soil: R x⁴ ÷ 4."""
    stiffness, load = 3e12, 1e6
    found = respond(replace(PILE, surcharge=0.2e6), stiffness, np.full(400, 0.8e6), step, 1)
    assert found.resistance == approx(load, rel=0.002)
    assert found.displacement == approx((4 * load / stiffness) ** (1 / 3), rel=0.002)


def rigid_blow(stiffness, damping):
    """Satter's equation of motion, by another solver, from 1 ms before the impact."""
    time = np.arange(-8, 100) * STEP

    def force(t):
        return 2e6 * np.sin(np.pi * np.clip(t / 0.014, 0, 1))

    def slope(t, y):
        return y[1], (force(t) - damping * y[1] - stiffness * y[0] ** 3) / PILE.mass

    x, v = solve_ivp(slope, time[[0, -1]], (0, 0), "DOP853", time, rtol=1e-7, atol=1e-10).y
    peak = v.argmax()
    # At the greatest speed the soil carries all of the force.
    accelerations = slope(time[peak - 1 : peak + 2], (x[peak - 1 : peak + 2], v[peak - 1 : peak + 2]))[1]
    at_peak = np.interp(0, -accelerations, x[peak - 1 : peak + 2])
    return motion(force(time), v, 8), stiffness * at_peak**3


@pytest.mark.parametrize(("stiffness", "damping"), [(2e12, 0.0), (5e12, 1e5)])
def test_the_improved_value_finds_the_soil_of_a_rigid_pile(stiffness, damping):
    blow, capacity = rigid_blow(stiffness, damping)
    found = cubic_capacity(replace(PILE, cubic_damping=damping), blow)
    assert (found.stiffness, found.improved) == approx((stiffness, capacity), rel=0.005)


@pytest.mark.parametrize("quarter", [40.0, 40.6])
def test_the_approximate_value_takes_its_stiffness_from_equation_7a(quarter):
    """From its top speed to its stop, x = X (1 − cos ωt) has a mean of X (1 + 2/π), reached at this ωt."""
    phase = np.pi / 2 * np.minimum(np.arange(100) / 40, 1 + (np.arange(100) - 40) / quarter)
    omega = np.pi / 2 / (40 * STEP)
    blow = motion(1e6 * (1 + np.arange(100) / 100), 0.005 * omega * np.sin(phase))
    rise, fall = 0.005, 0.005 * quarter / 40
    mean, reached = rise + 2 / math.pi * fall, 40 + quarter * math.asin(2 / math.pi) * 2 / math.pi
    stiffness = 4 * 1e6 * (1 + reached / 100) / (3 * mean**3)
    expected = respond(PILE, stiffness, blow.force, STEP, 40).resistance
    assert cubic_capacity(PILE, blow).approximate == approx(expected, rel=2e-4)


def test_a_pile_that_never_stops_or_that_no_soil_explains_has_no_improved_value():
    samples = np.arange(100.0)
    assert cubic_capacity(PILE, motion(samples + 1e6, samples / 100)) == CubicCapacity()
    too_far = cubic_capacity(PILE, motion(samples + 1e4, 50 * np.sin(samples / 25)))
    assert (too_far.improved, too_far.stiffness) == (None, None)
