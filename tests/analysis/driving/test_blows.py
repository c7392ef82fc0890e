import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import ellipk

from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.cubic import respond
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture, Trigger, TriggerSettings
from simulators.models.population import specimen

PILE = DrivenPile(length=20.0, area=0.01, modulus=207e9, density=7850.0, case_damping=0.5)
RATE = 10_000


def pulse(peak=3.0, width=0.008, rate=RATE, shift=0.0, seed=0):
    """A sin² wave going down an endless pile, so that F = Zv throughout."""
    time = np.arange(-0.02, 0.23, 1 / rate)
    phase = np.pi * np.clip(time / width, 0, 1)
    strain = peak * np.sin(phase) ** 2 / PILE.wave_speed
    acceleration = peak * np.pi / width * np.sin(2 * phase) + shift * (time > 0)
    noise = np.random.default_rng(seed)
    strains = np.column_stack([1.1 * strain + 40e-6, 0.9 * strain - 25e-6]) + noise.normal(
        0, 3e-7, (len(time), 2)
    )
    accelerations = np.column_stack([acceleration + 4, acceleration - 7]) + noise.normal(
        0, 0.2, (len(time), 2)
    )
    return Capture(rate, strains, accelerations, int(np.argmax(strain > 50e-6)))


@given(
    peak=st.floats(1, 6),
    width=st.floats(0.004, 0.02),
    rate=st.sampled_from([10_000, 20_000, 50_000]),
    shift=st.floats(-5, 5),
)
def test_integration_matches_the_closed_form(peak, width, rate, shift):
    blow = analyse_blow(BlowSetup(PILE), pulse(peak, width, rate, shift))
    assert blow.flags == ()
    assert blow.fmx == pytest.approx(PILE.impedance * peak, rel=0.01)
    assert blow.vmx == pytest.approx(peak, rel=0.01)
    assert blow.dfn == pytest.approx(peak * width / 2, abs=4e-4)
    assert blow.emx == pytest.approx(PILE.impedance * peak**2 * width * 3 / 8, rel=0.015)
    assert blow.rsp == pytest.approx(0.5 * PILE.impedance * peak, rel=0.02)


@pytest.mark.parametrize(("damping", "surcharge"), [(0, 0), (87.6e3, 0), (0, 50e3), (2e5, 1e5)])
@pytest.mark.parametrize("step", [2e-5, 1e-4, 2.5e-4])
def test_the_cubic_scheme_matches_solve_ivp(damping, surcharge, step):
    pile, stiffness = replace(PILE, cubic_damping=damping, surcharge=surcharge), 9e11
    time = np.arange(0, 0.05, step)
    force = 1.2e6 * np.sin(np.pi * np.minimum(time / 0.02, 1)) ** 0.7

    def slope(t, y):
        return y[1], (
            surcharge + np.interp(t, time, force) - damping * y[1] - stiffness * y[0] ** 3
        ) / pile.mass

    fine = np.arange(0, 0.02, 1e-6)
    x, v = solve_ivp(slope, (0, 0.02), (0, 0), t_eval=fine, rtol=1e-8, atol=1e-12, max_step=1e-4).y
    stop = np.argmax((v <= 0) & (fine > 0.002))
    response = respond(pile, stiffness, force, step, round(0.002 / step))
    assert response.displacement == pytest.approx(x[:stop].max(), rel=1e-3)
    assert response.resistance == pytest.approx(stiffness * x[v[:stop].argmax()] ** 3, rel=3e-3)


def test_the_cubic_scheme_matches_the_closed_forms_for_a_step_and_a_kick():
    stiffness = 9e11
    # A constant force: velocity peaks where R x³ = F, and the work F x equals R x⁴/4 at the turn.
    step = respond(PILE, stiffness, np.full(500, 1e6), 1e-4, 1)
    assert (step.resistance, step.displacement) == pytest.approx(
        (1e6, (4e6 / stiffness) ** (1 / 3)), rel=1e-3
    )
    # A kick: the kinetic energy all goes into the soil, within a quarter of the free period.
    speed = 1e8 * 1e-5 / PILE.mass
    amplitude = (2 * PILE.mass * speed**2 / stiffness) ** 0.25
    quarter = ellipk(0.5) / (amplitude * math.sqrt(stiffness / PILE.mass))
    kick = respond(PILE, stiffness, np.array([0, 1e8] + [0] * round(quarter / 1e-5)), 1e-5, 2)
    assert kick.displacement == pytest.approx(amplitude, rel=1e-3)


def spoil(capture, strain=(1, 1), acceleration=(1, 1), limit=np.inf):
    clipped = np.minimum(capture.motion * acceleration, limit)
    return replace(capture, strain=capture.strain * strain, motion=clipped)


@pytest.mark.parametrize(
    ("fault", "flag"),
    [
        ({"limit": 800}, "clipped"),
        ({"strain": (1, 0)}, "dead_channel"),
        ({"acceleration": (0, 0)}, "dead_channel"),
        ({"acceleration": (1, -1)}, "reversed_polarity"),
        ({"strain": (-1, -1)}, "reversed_polarity"),
        ({"strain": (2, 2)}, "not_proportional"),
    ],
)
def test_a_faulty_gauge_is_flagged_and_gives_no_capacity(fault, flag):
    blow = analyse_blow(BlowSetup(PILE), spoil(pulse(), **fault))
    assert blow.flags == (flag,)
    assert (blow.rmx, blow.cubic.approximate, blow.cubic.improved) == (None, None, None)


@pytest.mark.parametrize(
    ("strain", "shift", "slip", "advice"),
    [
        ((1.3, 0.63), 0, 0, "alignment"),
        ((1, 1), 30, 0, "accel_1 does not come"),
        ((1, 1), 0, 2e-4, "strain_1 does not"),
    ],
)
def test_bending_and_drift_are_flagged_and_keep_their_numbers(strain, shift, slip, advice):
    capture = spoil(pulse(shift=shift), strain)
    capture.strain[900:, 0] += slip
    blow = analyse_blow(BlowSetup(PILE), capture)
    assert blow.flags == ("drift" if shift or slip else "bending",)
    assert advice in blow.advice[0]
    assert blow.rsp == pytest.approx(0.5 * PILE.impedance * 3, rel=0.03)


def test_switching_off_the_faulty_gauge_gives_the_blow_back():
    capture = spoil(pulse(), strain=(1, 0), acceleration=(-1, 1))
    assert [fault.gauge for fault in analyse_blow(BlowSetup(PILE), capture).faults] == ["strain_2", "accel_1"]
    blow = analyse_blow(BlowSetup(PILE, frozenset({"strain_2", "accel_1"})), capture)
    assert (blow.flags, blow.fmx) == ((), pytest.approx(1.1 * PILE.impedance * 3, rel=0.01))


def test_an_unusable_record_says_why():
    def problem(capture, rows=slice(None)):
        blow = analyse_blow(
            BlowSetup(PILE), replace(capture, strain=capture.strain[rows], motion=capture.motion[rows])
        )
        assert (blow.flags, blow.fmx) == (("unusable",), None)
        return blow.problem

    assert "ends 10 ms after" in problem(pulse(), slice(303))
    assert "1000 Hz" in problem(pulse(rate=1000))
    assert "before the impact" in problem(replace(pulse(), trigger=12), slice(198, None))


@given(st.integers(0, 10_000), st.booleans())
def test_a_sound_blow_raises_no_flag_and_shows_no_damage(seed, nonlinear):
    case = specimen(seed, nonlinear=nonlinear)
    blow, truth = analyse_blow(BlowSetup(case.pile), case.capture()), case.struck()
    assert blow.flags == ()
    assert blow.bta is None or blow.bta > 0.8
    assert (blow.fmx, blow.dmx) == pytest.approx((truth.force.max(), truth.displacement.max()), rel=0.03)


@given(st.integers(0, 2**32), st.floats(-3, 3), st.integers(30, 2400))
def test_nonsense_from_the_gauges_never_raises(seed, size, trigger):
    noise = np.random.default_rng(seed).normal(0, 10**size, (2500, 4)).cumsum(axis=0)
    blow = analyse_blow(BlowSetup(PILE), Capture(RATE, noise[:, :2] * 1e-6, noise[:, 2:], trigger))
    assert blow.flags


@given(st.lists(st.integers(1, 24_999), max_size=12))
def test_the_trigger_counts_blows_and_not_bounces_or_spikes_however_the_stream_is_cut(cuts):
    rows = np.random.default_rng(0).normal(30e-6, 1e-6, (25_000, 2))
    for start, size in ((1_000, 800e-6), (4_000, 480e-6), (7_000, 200e-6), (13_000, 700e-6)):
        rows[start : start + 80, 0] += size
    rows[20_000, 0] += 900e-6
    trigger, captures = Trigger(TriggerSettings(), RATE, 1), []
    edges = sorted({0, *cuts})
    for start, piece in zip(edges, np.split(rows, edges[1:]), strict=True):
        captures += trigger.add(start, piece)
    found = [(c.index, c.trigger, len(c.strain)) for c in captures + trigger.flush()]
    assert found == [(1_000, 200, 2_500), (13_000, 200, 2_500)]
