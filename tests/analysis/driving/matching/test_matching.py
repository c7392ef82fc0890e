"""The wave model against closed forms, and the match against piles from the lumped-mass model."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.driving.blow_result import BlowSetup
from analysis.driving.case_method import case_waves
from analysis.driving.matching.fit import match_blow
from analysis.driving.matching.model import JointRow, SoilParameter, simulate
from analysis.driving.matching.static import load_test
from analysis.driving.motion import motion_of
from analysis.driving.pile import DrivenPile, ImpedanceStep
from simulators.models.hammer import Damage, SoilModel
from simulators.models.population import specimen

COUNT, STEP, IMPEDANCE, PEAK = 57, 5e-5, 8e5, 2e6
TIME = np.arange(2400) * STEP
RETURN = 2 * COUNT * STEP


def pulse(delay=0.0):
    return PEAK * np.sin(np.pi * np.clip((TIME - delay) / 0.004, 0, 1)) ** 2


def run(impedance=None, shaft=None, *, quake=1e-5, dashpot=0.0, extremes=None, **given):
    laws = dict.fromkeys(SoilParameter, 0.0) | {
        SoilParameter.TOE_QUAKE: 1e-5,
        SoilParameter.UNLOADING: 1,
        SoilParameter.VISCOUS: 1,
    }
    laws |= {SoilParameter[name.upper()]: value for name, value in given.items()}
    up, reached, joints = np.empty(len(TIME)), np.empty(COUNT), np.zeros((len(JointRow), COUNT - 1))
    impedance = np.full(COUNT, IMPEDANCE) if impedance is None else impedance
    if shaft is not None:
        joints[: JointRow.LOCKED] = shaft[:-1], shaft[:-1] / quake, dashpot * (shaft[:-1] > 0)
    extremes = np.empty((2, 0)) if extremes is None else extremes
    slip = simulate(
        pulse(), STEP, impedance, joints, np.array([*laws.values()], float), up, reached, extremes
    )
    return up, reached, slip


def test_a_free_toe_and_a_fixed_one():
    assert run()[0] == pytest.approx(-pulse(RETURN), abs=1e-5 * PEAK)
    assert run(toe=1e9)[0] == pytest.approx(pulse(RETURN), abs=1e-3 * PEAK)


def test_a_rigid_plastic_toe():
    up, reached, slip = run(toe=1.5e6, toe_quake=2e-5)
    assert up == pytest.approx(np.minimum(pulse(RETURN), 1.5e6 - pulse(RETURN)), abs=0.04 * PEAK)
    assert reached[-1] == 1.5e6
    assert slip == pytest.approx(np.maximum(2 * pulse() - 1.5e6, 0).sum() * STEP / IMPEDANCE, rel=0.01)


def test_a_step_in_impedance():
    up, _, _ = run(np.where(np.arange(COUNT) < 10, IMPEDANCE, 0.6 * IMPEDANCE))
    assert up[: 2 * COUNT] == pytest.approx(-0.25 * pulse(20 * STEP)[: 2 * COUNT], abs=1)


def test_friction_sends_half_of_itself_up():
    up, _, _ = run(shaft=np.eye(COUNT)[9] * 4e5)
    assert up[45:75] == pytest.approx(2e5, rel=1e-5)


def test_soil_that_sticks_radiates_as_a_dashpot():
    # A dashpot c on an endless pile sends back c ÷ (2Z + c) of the wave.
    up, _, _ = run(shaft=np.eye(COUNT)[9] * 1e8, quake=1e9, dashpot=IMPEDANCE, toe_dashpot=1.0)
    assert up[: 2 * COUNT] == pytest.approx(pulse(20 * STEP)[: 2 * COUNT] / 3, abs=1e-4 * PEAK)


@pytest.mark.parametrize("alpha", [0.0, 0.3, 1.2])
def test_soil_that_slips_is_stronger_by_the_fifth_root_of_the_slip(alpha):
    up, reached, _ = run(shaft=np.eye(COUNT)[9] * 1e5, dashpot=1e8, toe_dashpot=1.0, shaft_rate=alpha)
    slip = (PEAK - up[60]) / IMPEDANCE
    assert 2 * up[60] == pytest.approx(1e5 * (1 + alpha * slip**0.2), rel=0.01)
    assert reached[9] == 1e5


def test_a_free_toe_turns_the_whole_pulse_into_tension():
    run(extremes=(extremes := np.zeros((2, COUNT))))
    assert extremes[:, 10] == pytest.approx((-PEAK, PEAK), rel=1e-5)
    assert extremes[:, -1] == pytest.approx((0, 0), abs=1)


def test_viscosity_spreads_a_pulse_and_keeps_its_impulse():
    up, _, _ = run(viscosity=0.2)
    assert -up.sum() == pytest.approx(pulse().sum(), rel=1e-4)
    assert up @ TIME / up.sum() == pytest.approx(0.002 + 1.2 * RETURN, rel=1e-3)
    assert -up.min() < 0.97 * PEAK


@given(st.integers(0, 1000))
def test_no_radiating_soil_makes_energy(seed):
    random = np.random.default_rng(seed)
    laws = dict(zip(("shaft_rate", "toe_rate", "viscosity"), random.random(3) * [1.7, 1, 0.4], strict=True))
    toe = {"toe": random.uniform(0, 3e6), "toe_quake": 0.003, "toe_dashpot": 10 ** random.uniform(4, 6)}
    shaft = {"quake": 10 ** random.uniform(-4, -2), "dashpot": 10 ** random.uniform(4, 6)}
    up, _, _ = run(None, random.uniform(0, 5e4, COUNT), toe_mass=100.0, **laws, **toe, **shaft)
    assert (up**2).sum() <= (pulse() ** 2).sum()


def test_a_dashpot_that_matches_the_pile_reflects_nothing_but_its_slider():
    up, _, _ = run(toe=1000.0, toe_damping=IMPEDANCE / 1000, toe_quake=1e-7)
    assert np.abs(up[2 * COUNT + 8 : 2 * COUNT + 72]).max() < 1000


def test_a_plug_is_a_mass_and_a_gap_is_a_free_toe_until_it_closes():
    mass = 400.0
    # m v′ + Z v = 2 D, so v is D through a first-order lag.
    lag = np.exp(-(TIME + STEP / 2) * IMPEDANCE / mass) * STEP
    velocity = np.convolve(2 * pulse(RETURN + STEP / 2), lag)[: len(TIME)] / mass
    assert run(plug_mass=mass)[0] == pytest.approx(pulse(RETURN) - IMPEDANCE * velocity, abs=0.02 * PEAK)
    up, free_travel = (
        run(toe=8e6, toe_quake=0.002, gap=0.003)[0],
        2 * pulse(RETURN).cumsum() * STEP / IMPEDANCE,
    )
    assert up[free_travel < 0.0027] == pytest.approx(-pulse(RETURN)[free_travel < 0.0027], rel=1e-5, abs=1)
    assert (up + pulse(RETURN))[free_travel > 0.0035][:10].min() > 0.2 * PEAK


@given(st.floats(2e5, 2.5e6), st.floats(0.0005, 0.003))
def test_the_energy_that_does_not_come_back_is_the_toes_plastic_work(toe, quake):
    up, _, slip = run(toe=toe, toe_quake=quake)
    energy = (pulse() ** 2).sum() * STEP / IMPEDANCE
    assert energy - (up**2).sum() * STEP / IMPEDANCE == pytest.approx(toe * slip, abs=0.005 * energy)


@given(st.integers(0, 1000))
def test_no_soil_makes_energy(seed):
    random = np.random.default_rng(seed)
    laws = dict(zip(("shaft_damping", "toe_damping", "viscous", "saturation"), random.random(4), strict=True))
    soil = {"toe": random.uniform(0, 3e6), "quake": 0.001, "toe_quake": 0.002, "plug_mass": 200.0}
    up, _, _ = run(
        IMPEDANCE * np.r_[1, random.uniform(0.4, 1, COUNT - 1)], random.uniform(0, 5e4, COUNT), **laws, **soil
    )
    assert (up**2).sum() <= (pulse() ** 2).sum()


def test_the_static_test_of_an_end_bearing_pile():
    pile = DrivenPile(20.0, 0.01, 200e9, 8000.0, width=0.36)
    test = load_test(pile, np.ones(20), np.r_[np.zeros(20), 2e6], 0.0025, 0.012)
    assert test.settlement[5] == pytest.approx(test.load[5] * (20 / 2e9 + 0.012 / 2e6))
    assert test.davisson == pytest.approx(2e6 * (0.00381 + 0.003) / 0.012)
    assert test.load[-1] == 2e6


def matched(case):
    return match_blow(BlowSetup(case.pile), case.capture())


@pytest.mark.parametrize(
    ("kind", "error"), [({}, 0.05), ({"nonlinear": True}, 0.1), ({"damaged": True}, 0.1)], ids=str
)
def test_the_match_finds_the_capacity_of_nine_piles_in_ten(kind, error):
    cases = [specimen(seed, **kind) for seed in range(5000, 5020)]
    found = [(case.soil.capacity, m) for case in cases if not (m := matched(case)).lower_bound]
    assert np.mean([abs(match.capacity / truth - 1) <= error for truth, match in found]) >= 0.9
    assert np.mean([match.low < truth < match.high for truth, match in found]) >= 0.9
    assert all(abs(m.computed_set - m.measured_set) < 0.001 and not m.poor for _, m in found)


def test_it_finds_the_soil_the_damage_and_the_agreeing_j():
    soil = SoilModel(1.2e6, 0.8e6, (0, 0, 1, 1, 1), shaft_quake=0.002, toe_quake=0.004)
    case = replace(specimen(4, length=25), soil=soil, damage=Damage(12.0, 0.6))
    match = matched(case)
    assert (match.shaft, match.toe, match.toe_quake) == pytest.approx((1.2e6, 0.8e6, 0.004), rel=0.15)
    assert match.damage[:2] == pytest.approx((0.6, 12.0), rel=0.05)
    assert np.frombuffer(match.friction, "<f4")[:8].sum() < 0.03 * soil.shaft
    waves = case_waves(case.pile, motion_of(case.pile, case.capture()))
    assert waves.rmx(match.case_damping) == pytest.approx(match.capacity, rel=0.03)
    assert match == matched(case)


def test_the_jobs_sections_are_no_damage():
    case = specimen(4, length=25)
    match = matched(replace(case, pile=replace(case.pile, sections=(ImpedanceStep(10.0, 1.5),))))
    assert (match.damage, match.capacity) == (None, pytest.approx(case.soil.capacity, rel=0.05))


def test_a_small_set_is_a_lower_bound():
    case = specimen(4, length=25)
    case = replace(case, soil=replace(case.soil, shaft=4 * case.soil.shaft, toe=6 * case.soil.toe))
    match = matched(case)
    assert (match.lower_bound, match.capacity < case.soil.capacity) == (True, True)


def test_signals_that_no_soil_explains_are_a_poor_match():
    case = specimen(4, length=25)
    capture = case.capture()
    capture.strain[:, :] += (
        0.15
        * capture.strain.max()
        * np.sin(np.maximum(np.arange(len(capture.strain)) - capture.trigger - 40, 0) / 5)[:, None]
    )
    assert match_blow(BlowSetup(case.pile), capture).poor
