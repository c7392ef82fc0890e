"""Closed forms of one-dimensional waves, given to the product as files of force and velocity."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_bvp

import pilewatch
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile
from analysis.driving.rigid_body import rigid_body

LENGTH, AREA, SPEED, DENSITY = 30.0, 0.02, 5000.0, 8000.0
IMPEDANCE, MASS, RETURN = DENSITY * SPEED * AREA, DENSITY * AREA * LENGTH, 2 * LENGTH / SPEED
PEAK, WIDTH = 2e6, 0.004
TIME = np.arange(0, 0.12, 5e-5)
JOB = """[pile]
kind = "driven"
length_below_gauges = "30 m"
area = "200 cm^2"
wave_speed = "5000 m/s"
density = "8000 kg/m^3"
case_damping = 0.4
"""


def pulse(delay=0.0):
    return PEAK * np.sin(np.pi * np.clip((TIME - delay) / WIDTH, 0, 1)) ** 2


@pytest.fixture
def analyse(tmp_path):
    def run(header, *columns, job=JOB):
        np.savetxt(tmp_path / "blow.csv", np.column_stack(columns), "%.9g", ",", header=header, comments="")
        (tmp_path / "job.toml").write_text(job)
        return pilewatch.analyze(tmp_path / "blow.csv", tmp_path / "job.toml")["piles"][0]

    return run


@pytest.fixture
def blow_with(analyse):
    """The head absorbs what comes up, so wave down is the pulse alone."""

    def run(up, job=JOB):
        columns = TIME * 1e3, (pulse() + up) / 1e3, (pulse() - up) / IMPEDANCE
        (blow,) = analyse("time (ms),force (kN),velocity (m/s)", *columns, job=job)["blows"]
        assert blow["flags"] == []
        return blow

    return run


def test_a_free_pile(blow_with):
    blow = blow_with(-pulse(RETURN))
    assert blow["rtl_kN"] == pytest.approx(0, abs=1)
    assert blow["csb_MPa"] == pytest.approx(0, abs=0.1)
    assert blow["tsx_MPa"] == pytest.approx(PEAK / AREA / 1e6, rel=1e-3)
    assert blow["tension_depth_m"] <= LENGTH - SPEED * WIDTH / 4 + 0.5
    assert blow["dfn_mm"] == pytest.approx(PEAK * WIDTH / IMPEDANCE * 1e3, rel=1e-3)
    assert blow["emx_kJ"] == pytest.approx(PEAK**2 * WIDTH * 3 / 8 / IMPEDANCE / 1e3, rel=1e-3)
    assert blow["bta_pct"] == 100


def test_a_fixed_toe(blow_with):
    blow = blow_with(pulse(RETURN))
    assert [blow[key] for key in ("rtl_kN", "rsp_kN", "rmx_kN")] == pytest.approx(
        [2 * PEAK / 1e3] * 3, rel=1e-3
    )
    assert blow["csb_MPa"] == pytest.approx(2 * blow["csx_MPa"], rel=1e-3)
    assert (blow["tsx_MPa"], blow["dfn_mm"]) == pytest.approx((0, 0), abs=0.01)


@pytest.mark.parametrize("resistance", [0.8e6, 1.5e6, 3e6])
def test_a_rigid_plastic_toe(blow_with, resistance):
    blow = blow_with(np.minimum(pulse(RETURN), resistance - pulse(RETURN)))
    assert blow["rtl_kN"] == pytest.approx(resistance / 1e3, rel=1e-3)
    assert blow["rsp_kN"] == pytest.approx((resistance - 0.4 * (2 * PEAK - resistance)) / 1e3, abs=2)
    assert blow["rmx_kN"] == pytest.approx(resistance / 1e3, rel=0.02)
    assert blow["csb_MPa"] == pytest.approx(resistance / AREA / 1e6, rel=2e-3)
    assert blow["tsx_MPa"] == pytest.approx(max(PEAK - resistance, 0) / AREA / 1e6, abs=0.1)


@pytest.mark.parametrize(("ratio", "depth"), [(0.9, 8.0), (0.7, 15.0), (0.4, 22.0)])
def test_a_step_in_impedance_is_damage_unless_the_job_lists_it(blow_with, ratio, depth):
    up = (ratio - 1) / (ratio + 1) * pulse(2 * depth / SPEED)
    blow = blow_with(up)
    assert (blow["bta_pct"], blow["damage_depth_m"]) == pytest.approx((100 * ratio, depth), abs=0.2)
    section = f'sections = [{{ above_toe = "{LENGTH - depth} m", area = "{200 * ratio} cm^2" }}]'
    assert blow_with(up, JOB + section)["bta_pct"] == 100


@pytest.mark.parametrize("speed", [4400, 5000, 5430])
@pytest.mark.parametrize("sign", [-1, 1])
def test_the_wave_speed_comes_from_the_toe(blow_with, speed, sign):
    assert blow_with(sign * pulse(2 * LENGTH / speed))["wave_speed_m_s"] == pytest.approx(speed, rel=0.004)


def test_a_rigid_body_on_constant_resistance_gives_that_resistance():
    resistance, omega = 900e3, math.tau / 0.08
    phase = omega * np.minimum(TIME, 0.08)
    velocity, acceleration = 2 * np.sin(phase), 2 * omega * np.cos(phase)
    force = np.where(TIME < 0.08, resistance + MASS * acceleration, 0)

    pile = DrivenPile(LENGTH, AREA, DENSITY * SPEED**2, DENSITY)
    found = rigid_body(pile, Motion(5e-5, 0, IMPEDANCE, force, velocity, *[None] * 4))
    assert found.at_stop == pytest.approx(resistance, rel=1e-4)
    # The greatest force is at the start, so the mean acceleration since then is zero.
    assert found.mean_deceleration == pytest.approx(resistance - 2 * MASS * omega, rel=1e-4)
    turn = omega * RETURN
    expected = resistance - MASS * omega * (1 + math.cos(turn)) + 2 * MASS * math.sin(turn) / RETURN
    assert found.one_return == pytest.approx(expected, rel=1e-4)


VIBRATORY = JOB + '[hammer]\nkind = "vibratory"\n'
GAUGES = "time (s),strain (microstrain),accel (m/s^2)"


def test_steady_vibration_gives_the_soil_constant_of_the_equation_of_motion(analyse):

    stiffness, force, omega = 2e12, 300e3, math.tau * 17.3

    def slope(t, y):
        return np.array([y[1], (force * np.sin(omega * t) - stiffness * y[0] ** 3) / MASS])

    half = np.linspace(0, math.pi / omega, 200)
    guess = 0.008 * np.array([np.sin(omega * half), omega * np.cos(omega * half)])
    orbit = solve_bvp(slope, lambda a, b: a + b, half, guess, tol=1e-7).sol
    time = np.arange(0, 2, 5e-4)
    x = orbit(time % half[-1])[0] * (-1) ** (time // half[-1])
    strain = force * np.sin(omega * time) / (DENSITY * SPEED**2 * AREA) * 1e6
    pile = analyse(GAUGES, time, strain + 40, slope(time, [x, x])[1] + 3, job=VIBRATORY)
    assert (pile["verdict"], len(pile["vibration"])) == ("review", 2)
    for second in pile["vibration"]:
        assert (second["frequency_Hz"], second["force_kN"]) == pytest.approx((17.3, 300), rel=2e-3)
        # Equation 7a leaves out the third harmonic, which is 7 % of this motion.
        assert second["stiffness_kN_cm3"] == pytest.approx(stiffness / 1e9, rel=0.2)
        assert second["misfit_pct"] < 8


def test_vibration_that_is_not_steady_is_refused(analyse):
    time = np.arange(0, 1, 5e-4)
    wave = time * np.sin(math.tau * 20 * time)
    with pytest.raises(pilewatch.InputError, match="not steady"):
        analyse(GAUGES, time, 100 * wave, 50 * wave, job=VIBRATORY)
