import math
from dataclasses import replace

import numpy as np
import pytest

from simulators.demo import simulate
from simulators.devices.gauge_logger import PIPE, RATE
from simulators.models.hammer import HammerModel, Radiation, SoilModel, strike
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


def test_a_diesel_squeezes_its_charge_before_it_lands_at_the_speed_of_its_drop():
    hammer = HammerModel(precompression=3e5)
    force = strike(
        replace(PIPE, length=2.0, area=0.2), hammer, SoilModel(0, 1e8, toe_quake=0.02), RATE, 0.12
    ).force
    impact = np.argmax(force > 3e5)
    # In the last 5 ms the ram is 21 mm from the anvil, and 30 mm of cylinder are left when it lands.
    gap = 0.005 * math.sqrt(2 * 9.80665 * hammer.drop)
    assert force[impact - 50] == pytest.approx(3e5 * ((0.03 / (0.03 + gap)) ** 1.35 - 0.0275), rel=0.08)


def test_a_ram_that_rebounds_lands_again_after_its_flight():
    hammer, rock = HammerModel(drop=0.2, cushion=2e7, bounces=True), SoilModel(1e6, 1e7, toe_damping=0)
    force = strike(PIPE, hammer, rock, RATE, 0.55).force
    left = np.flatnonzero(force[:1000] > 0.05 * force.max())[-1]
    landed = 1000 + np.argmax(force[1000:] > 0.1 * force.max())
    rebound = force[:1000].sum() / RATE / hammer.ram_mass - math.sqrt(2 * 9.80665 * hammer.drop)
    assert (landed - left) / RATE == pytest.approx(2 * (rebound / 9.80665 - left / RATE), rel=0.05)


@pytest.mark.parametrize("alpha", [0.0, 1.0])
def test_radiating_soil_takes_the_rams_momentum_at_its_viscous_strength(alpha):
    pile, hammer = replace(PIPE, length=3.0, width=1.0), HammerModel(30_000, 0.4, 5e7, restitution=0.3)
    blow = strike(pile, hammer, SoilModel(6e5, 0, radiation=Radiation(3e8, alpha, 0)), RATE, 0.06)
    force, speed = blow.force[400:].mean(), blow.velocity[400:].mean()
    inertia = pile.mass * blow.acceleration[400:].mean()
    assert force - inertia == pytest.approx(6e5 * (1 + alpha * speed**0.2), rel=0.04)
    assert blow.static == pytest.approx(6e5)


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
