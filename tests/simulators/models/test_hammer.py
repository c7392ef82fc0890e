import math

import numpy as np
import pytest

from simulators.demo import simulate
from simulators.devices.gauge_logger import PIPE, RATE
from simulators.models.hammer import HammerModel, SoilModel, strike
from tests.support import codes, results_of


def test_the_first_pulse_matches_a_ram_on_a_spring_and_a_dashpot():
    hammer = HammerModel()
    force = strike(PIPE, hammer, SoilModel(0, 0), RATE, 0.005).force
    # Until the toe answers, the pile is a dashpot: F″ + (k/Z) F′ + (k/m) F = 0.
    fast, slow = np.roots([1, hammer.cushion / PIPE.impedance, hammer.cushion / hammer.ram_mass])
    time = np.arange(20, 50) / RATE - 0.6 / PIPE.wave_speed
    expected = (
        hammer.cushion * math.sqrt(2 * 9.80665 * hammer.drop) * (np.exp(slow * time) - np.exp(fast * time))
    )
    assert force[20:] == pytest.approx((expected / (slow - fast)).real, rel=0.02)


def test_with_no_damping_the_set_is_the_energy_over_the_resistance():
    soil = SoilModel(0, 600e3, toe_quake=0.0002, toe_damping=0)
    blow = strike(PIPE, HammerModel(cushion=2e7), soil, RATE, 0.06)
    elastic = soil.toe * PIPE.length / (PIPE.modulus * PIPE.area)
    energy = np.cumsum(blow.force * blow.velocity).max() / RATE
    assert blow.displacement.max() == pytest.approx(energy / soil.toe + elastic / 2, rel=0.05)


def test_the_simulated_pile_is_driven_to_its_criterion():
    (pile,) = results_of(simulate("driving"))["piles"]
    assert (pile["verdict"], pile["instruction"]) == ("pass", "criteria met")
    assert sum(row["blows"] for row in pile["log"]) == pile["blow_count"] == len(pile["blows"])
    # The wire and the accelerometers measure the same movement.
    assert sum(blow["dfn_mm"] for blow in pile["blows"]) == pytest.approx(
        (pile["depth_m"] - 12) * 1e3, rel=0.02
    )
    assert all(0.45 < blow["transfer_ratio_pct"] / 100 < 0.55 for blow in pile["blows"][1:])


@pytest.mark.parametrize(
    ("fault", "code", "flag"),
    [
        ("damage", "damage", None),
        ("overstress", "overstress", None),
        ("dead-gauge", "sensor_fault", "dead_channel"),
        ("reversed", "sensor_fault", "reversed_polarity"),
        ("clipped", "sensor_fault", "clipped"),
        ("bending", "sensor_fault", "bending"),
        ("drift", "sensor_fault", "drift"),
        ("lost-samples", "data_gap", "data_gap"),
    ],
)
def test_each_fault_gives_its_finding(fault, code, flag):
    (pile,) = results_of(simulate("driving", [fault], blows=80))["piles"]
    assert codes(pile) == {code, "short_pile"}
    assert {flag for blow in pile["blows"] for flag in blow["flags"]} == {flag} - {None}
