import math

import numpy as np
import pytest

from simulators.gauge_logger import RATE, log_strikes
from simulators.hammer import PIPE, Hammer, Soil, strike
from tests.support import results_of


def test_the_first_pulse_matches_a_ram_on_a_spring_and_a_dashpot():
    hammer = Hammer()
    (force,) = strike(PIPE, hammer, Soil(), np.array([0.0]), RATE, 0.005).force
    # Until the toe answers, the pile is a dashpot: F″ + (k/Z) F′ + (k/m) F = 0.
    fast, slow = np.roots([1, hammer.cushion / PIPE.impedance, hammer.cushion / hammer.ram_mass])
    time = np.arange(20, 50) / RATE - 0.5 / PIPE.wave_speed
    expected = (
        hammer.cushion * math.sqrt(2 * 9.80665 * hammer.drop) * (np.exp(slow * time) - np.exp(fast * time))
    )
    assert force[20:] == pytest.approx((expected / (slow - fast)).real, rel=0.02)


def test_the_analysis_recovers_the_simulated_motion_through_noisy_gauges():
    strikes = strike(PIPE, Hammer(), Soil(), np.linspace(700e3, 1800e3, 5), RATE, 0.25)
    (pile,) = results_of(log_strikes(PIPE, strikes))["piles"]
    blows = pile["blows"]
    assert [b["fmx_kN"] for b in blows] == pytest.approx(strikes.force.max(axis=1) / 1e3, rel=0.01)
    assert [b["vmx_m_s"] for b in blows] == pytest.approx(strikes.velocity.max(axis=1), rel=0.01)
    assert [b["dmx_mm"] for b in blows] == pytest.approx(strikes.displacement.max(axis=1) * 1e3, rel=0.02)
    assert [b["dfn_mm"] for b in blows] == pytest.approx(strikes.displacement[:, 2300] * 1e3, abs=1)
