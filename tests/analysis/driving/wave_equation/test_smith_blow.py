import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.driving.wave_equation.blow import efficiency_for, strike_pile
from analysis.driving.wave_equation.inputs import (
    Cushion,
    SmithHammer,
    SmithModel,
    SmithPile,
    SmithSection,
    SmithSoil,
)
from analysis.driving.wave_equation.segments import cut_pile

G = 9.80665
HAMMER = SmithHammer(30e3, 1.0, 0.8, Cushion(1e9, 0.8), 5e3)
PIPE = SmithPile(15, 0.01, 207e9, 7850)
MODEL = SmithModel(HAMMER, PIPE, SmithSoil(0.5))
RAM, SPEED, ENERGY = 30e3 / G, math.sqrt(2 * G * 0.8), 24e3
IMPEDANCE = 0.01 * math.sqrt(207e9 * 7850)


def on_a_long_pile(cushion, pile_cushion=None, helmet=0, length=60, segment_length=None):
    """The toe alone resists, and weakly, so that what comes back adds no compression."""
    hammer = replace(HAMMER, cushion=cushion, pile_cushion=pile_cushion, helmet_weight=helmet)
    pile, soil = replace(PIPE, length=length), SmithSoil(0, toe_damping=0)
    return strike_pile(SmithModel(hammer, pile, soil, segment_length=segment_length), 4e5)


def peak_force(stiffness, impedance=IMPEDANCE):
    """A ram on a spring on a dashpot: F'' + (k/Z) F' + (k/m) F = 0, with F'(0) = k v."""
    slow, fast = np.roots([1, stiffness / impedance, stiffness / RAM]).astype(complex)
    time = np.log(fast / slow) / (slow - fast)
    return abs(stiffness * SPEED * (np.exp(slow * time) - np.exp(fast * time)) / (slow - fast))


@pytest.mark.parametrize("stiffness", [1e8, 5e8, 2e9])
def test_a_ram_on_a_cushion_on_a_long_pile_gives_the_closed_forms_peak(stiffness):
    assert on_a_long_pile(Cushion(stiffness, 1)).compression * 0.01 == approx(peak_force(stiffness), rel=0.03)
    fine = on_a_long_pile(Cushion(stiffness, 1), segment_length=0.05)
    assert fine.compression * 0.01 == approx(peak_force(stiffness), rel=0.005)


def test_two_cushions_act_in_series():
    blow = on_a_long_pile(Cushion(6e8, 1), Cushion(3e8, 1))
    assert blow.compression * 0.01 == approx(peak_force(2e8), rel=0.01)


def test_a_helmet_between_two_cushions_follows_the_linear_system():
    """The state is both squeezes, the ram's velocity and the helmet's. The pile is a dashpot."""
    upper, lower, helmet = 3e8, 6e8, 3e3 / G
    rates = [[0, 0, 1, -1], [0, -lower / IMPEDANCE, 0, 1], [-upper / RAM, 0, 0, 0]]
    roots, modes = np.linalg.eig([*rates, [upper / helmet, -lower / helmet, 0, 0]])
    amounts = modes * np.linalg.solve(modes, [0, 0, SPEED, 0])
    above, squeeze, _, _ = (amounts @ np.exp(np.outer(roots, np.linspace(1e-4, 0.008, 400)))).real
    assert above.min() > 0  # the ram stays on its cushion, so the system is linear
    blow = on_a_long_pile(Cushion(upper, 1), Cushion(lower, 1), helmet=3e3)
    assert blow.compression * 0.01 == approx(lower * squeeze.max(), rel=0.02)


def test_a_ram_that_does_not_bounce_gives_the_pile_all_its_energy():
    assert on_a_long_pile(Cushion(5e8, 1), length=100).transferred_energy == approx(ENERGY, rel=0.005)


def test_a_free_toe_turns_a_short_wave_into_as_much_tension():
    hammer = SmithHammer(30e3, 1.0, 0.8, Cushion(2e8, 1))
    blow = strike_pile(
        SmithModel(hammer, SmithPile(100, 0.2, 40e9, 2500), SmithSoil(0), segment_length=0.2), 1e3
    )
    assert blow.tension * 0.2 == approx(peak_force(2e8, 2e6), rel=0.01)


def test_a_fixed_toe_doubles_the_stress():
    hammer, rock = SmithHammer(30e3, 1.0, 0.8, Cushion(2e8, 1)), SmithSoil(0, toe_quake=1e-3, toe_damping=0)
    blow = strike_pile(SmithModel(hammer, SmithPile(60, 0.2, 40e9, 2500), rock), 1e8)
    assert blow.compression * 0.2 == approx(2 * peak_force(2e8, 2e6), rel=0.02)
    assert (blow.set, blow.blows_per_metre) == (0, math.inf)


def test_a_thinner_section_carries_the_transmitted_wave():
    """Half the impedance passes 2/3 of the force, on half the area."""
    thin = (SmithSection(75.2, 0.005, 207e9, 7850),)
    hammer = replace(HAMMER, cushion=Cushion(2e8, 1), helmet_weight=0)
    blow = strike_pile(SmithModel(hammer, replace(PIPE, length=150, sections=thin), SmithSoil(0)), 1e5)
    assert blow.compression == approx(peak_force(2e8) * 2 / 3 / 0.005, rel=0.01)


def rigid(resistance, stiffness, gravity=False, restitution=1.0):
    """A stub of 2 kg, so stiff and light beside the ram that it only passes on the force."""
    hammer = replace(HAMMER, cushion=Cushion(stiffness, restitution), helmet_weight=0)
    soil = SmithSoil(0, toe_damping=0)
    return strike_pile(SmithModel(hammer, SmithPile(0.2, 0.01, 1e12, 1000), soil, gravity, 0.1), resistance)


@pytest.mark.parametrize("resistance", [3e5, 1e6, 2e6])
def test_a_rigid_pile_on_a_plastic_toe_spends_what_the_springs_do_not_hold(resistance):
    held = resistance**2 / 2e9 + resistance * 0.0025 / 2
    blow = rigid(resistance, 1e9)
    assert blow.set == approx((ENERGY - held) / resistance, rel=0.01)
    assert blow.transferred_energy == approx(ENERGY - resistance**2 / 2e9, rel=0.01)


def test_with_gravity_the_rams_weight_works_through_the_set():
    springs = 3e5 / 1e9 + 0.0025
    expected = (ENERGY + (30e3 - 3e5 / 2) * springs) / (3e5 - 30e3)
    assert rigid(3e5, 1e9, gravity=True).set == approx(expected, rel=0.01)


@pytest.mark.parametrize("restitution", [0.5, 0.8, 1.0])
@pytest.mark.parametrize("on_the_pile", [False, True])
def test_a_free_block_leaves_at_the_speed_that_newtons_restitution_gives(restitution, on_the_pile):
    block, soft = SmithPile(1, RAM / 7850, 207e9, 7850), Cushion(1e8, restitution)
    cushions = {"cushion": Cushion(2e10, 1), "pile_cushion": soft} if on_the_pile else {"cushion": soft}
    model = SmithModel(replace(HAMMER, helmet_weight=0, **cushions), block, SmithSoil(0), segment_length=0.5)
    expected = ENERGY * ((1 + restitution) / 2) ** 2
    assert strike_pile(model, 1e3).transferred_energy == approx(expected, rel=0.01)


def plain_smith(model, resistance, count=30, step=2e-5):
    """Smith's own scheme: a mass in the middle of each segment, displacements, and explicit damping."""
    hammer, pile, soil = model.hammer, model.pile, model.soil
    mass = np.r_[hammer.ram_weight / G, hammer.helmet_weight / G, np.full(count, pile.weight / G / count)]
    spring = pile.modulus * pile.area * count / pile.length
    (stiffness, restitution), each = hammer.cushion, resistance * soil.shaft_share / count
    x, v, slip = np.zeros(count + 2), np.zeros(count + 2), np.zeros(count)
    v[0], most, deepest, peak = math.sqrt(2 * G * hammer.stroke * hammer.efficiency), 0, 0, 0
    for _ in range(round(0.04 / step)):
        squeeze = x[:-1] - x[1:]
        most, deepest = max(most, squeeze[0]), max(deepest, x[-1])
        force = spring * squeeze
        force[0] = max(stiffness * (squeeze[0] / restitution**2 - (restitution**-2 - 1) * most), 0)
        force[1] = max(2 * force[1], 0)
        slip = np.minimum(np.maximum(slip, x[2:] - soil.shaft_quake), x[2:] + soil.shaft_quake)
        shaft = each * (x[2:] - slip) / soil.shaft_quake
        toe = (resistance - each * count) * max(x[-1] - max(deepest - soil.toe_quake, 0), 0) / soil.toe_quake
        net = np.append(0, force) - np.append(force, max(toe * (1 + soil.toe_damping * v[-1]), 0))
        net[2:] -= shaft + soil.shaft_damping * abs(shaft) * v[2:]
        v += net / mass * step
        x += v * step
        peak = max(peak, force[1:].max())
    return deepest - soil.toe_quake, peak / pile.area


@pytest.mark.parametrize(
    ("resistance", "soil"), [(7e5, SmithSoil(0.3)), (1.1e6, SmithSoil(0.9, 0.002, 0.004, 0.65))]
)
def test_damped_soil_agrees_with_smiths_own_scheme(resistance, soil):
    blow = strike_pile(model := replace(MODEL, soil=soil), resistance)
    assert (blow.set, blow.compression) == approx(plain_smith(model, resistance), rel=0.02)


def test_the_error_falls_with_the_square_of_the_segment_length():
    coarse, half, usual, fine = (
        strike_pile(replace(MODEL, segment_length=n), 1.5e6) for n in (3, 1.5, None, 0.1)
    )
    assert abs(half.set - fine.set) < abs(coarse.set - fine.set) / 3
    assert (usual.set, usual.compression) == approx((fine.set, fine.compression), rel=0.005)


@pytest.mark.parametrize(
    ("distribution", "embedded", "centre"),
    [("uniform", None, 7.5), ("uniform", 6, 12), ("triangular", 9, 12), ((0, 1, 3), None, 11.25)],
)
def test_friction_has_the_centre_of_its_shape(distribution, embedded, centre):
    pile, soil = replace(PIPE, embedded_length=embedded), SmithSoil(1, distribution=distribution)
    friction = cut_pile(SmithModel(HAMMER, pile, soil)).friction
    assert (friction.sum(), friction @ np.linspace(0, 15, len(friction))) == approx((1, centre), rel=0.002)


def test_sections_keep_their_mass_and_their_stiffness():
    sections = SmithSection(0.05, 0.03, 207e9, 7850), SmithSection(4, 0.1, 40e9, 2400)
    cut = cut_pile(replace(MODEL, pile=replace(PIPE, sections=sections)))
    assert cut.mass.sum() == approx(11 * 78.5 + 3.95 * 240 + 0.05 * 235.5)
    assert (1 / cut.stiffness).sum() == approx(11 / 2.07e9 + 3.95 / 4e9 + 0.05 / 6.21e9)


def test_a_soft_shaft_is_not_taken_for_set():
    assert SmithSoil(0.75, 0.005, 0.001).rebound == approx(0.004)
    assert SmithSoil(0.75, 0.001, 0.005).rebound == 0.005


@pytest.mark.parametrize("seed", range(60))
def test_any_blow_is_stable_and_makes_no_energy(seed):
    random = np.random.default_rng(seed)

    def any_of(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    cushion, lower = (Cushion(any_of(5e7, 1e10), any_of(0.3, 1)) for _ in range(2))
    ram, helmet = any_of(5e3, 2e5), any_of(1e2, 3e4) * (seed % 5 > 0)
    hammer = SmithHammer(ram, any_of(0.2, 3), any_of(0.4, 1), cushion, helmet, lower if seed % 2 else None)
    pile = SmithPile(any_of(3, 60), *((any_of(0.003, 0.1), 207e9, 7850) if seed % 3 else (0.12, 35e9, 2400)))
    soil = SmithSoil(seed % 11 / 10, any_of(5e-4, 0.01), any_of(5e-4, 0.01), any_of(0.05, 2), any_of(0.05, 2))
    blow = strike_pile(SmithModel(hammer, pile, soil), resistance := any_of(2e5, 2e7))
    assert 0 <= blow.set * resistance < blow.transferred_energy <= 1.01 * hammer.impact_energy
    assert 0 < blow.compression < 5 * hammer.impact_velocity * math.sqrt(pile.modulus * pile.density)


def test_the_efficiency_is_found_from_the_energy_of_a_closed_form():
    hammer = replace(HAMMER, cushion=Cushion(5e8, 1), helmet_weight=0)
    model = SmithModel(hammer, replace(PIPE, length=100), SmithSoil(0))
    assert efficiency_for(model, 8e5, 18e3) == approx(0.6, rel=0.005)
    assert efficiency_for(model, 8e5, 29.7e3) == approx(0.99, rel=0.005)
    assert [efficiency_for(model, 8e5, energy) for energy in (30.3e3, 0, math.nan)] == [None] * 3


def test_a_pile_that_runs_under_its_weights_is_refused():
    model, weight = replace(MODEL, gravity=True), 35e3 + 15 * 78.5 * G
    assert strike_pile(model, 1.01 * weight).set > 0.3
    with pytest.raises(ValueError, match="weight"):
        strike_pile(model, 0.99 * weight)
