import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock import rock_mass, sockets
from analysis.ground.rock.hoek_brown import HoekBrown
from analysis.ground.rock.sockets import RockSocket, Seams, SocketShape


def moduli(disturbance=0, **keys):
    found = rock_mass.modulus_estimates(Layer(0, 1, "rock", **keys), disturbance)
    return {each.name: each.modulus and each.modulus / 1e9 for each in found}


def tower_settlement(load, modulus):
    return sockets.shortening(load, 1.2, 10.7, 50e9) + sockets.base_settlement(
        load, 1.2, modulus, 0.2, 0.65, 0.64
    )


def test_sousas_moduli():
    assert rock_mass.socket_modulus(161.4e6) / 1e9 == approx(1.4, abs=0.005)
    assert [round(rock_mass.rmr_modulus(rmr) / 1e9, 1) for rmr in (16, 30)] == [1.4, 3.2]
    assert round(rock_mass.equivalent_rmr(1.4e9)) == 16


def test_sousas_settlements_and_table_9():
    assert 100 * tower_settlement(1e6, 1.4e9) == approx(0.0491, abs=0.0001)
    assert 100 * tower_settlement(1e6, 3.2e9) == approx(0.0322, abs=0.0001)
    table = [100 * tower_settlement(load, modulus) for load in (14.2e6, 26.2e6) for modulus in (1.4e9, 3.2e9)]
    assert [round(each, 1) for each in table] == [0.7, 0.5, 1.3, 0.8]


def test_correlations_at_round_numbers_and_beyond_their_ranges():
    strong = moduli(rmr=90, q=100, gsi=75, qu=150e6)
    assert (strong["Bieniawski"], strong["Barton"]) == approx((80, 50))
    assert strong["Hoek and Diederichs, simplified"] == approx(50)
    assert [strong[name] for name in ("Serafim and Pereira", "Hoek and Brown", "Barton and Quadros")] == [
        None
    ] * 3
    weak = moduli(1, rmr=50, q=0.5, gsi=50, qu=25e6)
    assert (weak["Hoek and Brown"], weak["Barton and Quadros"], weak["Hoek and others"]) == approx(
        (5, 5, 2.5)
    )
    assert weak["Barton"] is None and weak["Bieniawski"] is None
    assert moduli(gsi=60, intact_modulus=100e9)["Hoek and Diederichs"] == approx(52)
    assert moduli(rmr=0, intact_modulus=100e9)["Sousa"] == approx(8.3)


@pytest.mark.parametrize("q", [0.3, 1, 3, 10, 30])
def test_the_q_rows_agree_with_the_rmr_row(q):
    found = moduli(q=q, rmr=9 * math.log(q) + 44, qu=100e6)
    assert 0.8 < (found["Barton"] or found["Barton and Quadros"]) / found["Serafim and Pereira"] < 1.8


def test_hoek_brown_is_intact_at_100_and_meets_its_authors_example():
    intact = HoekBrown.from_gsi(50e6, 100, 10)
    assert (intact.mb, intact.s, intact.a, intact.major_stress(0)) == approx((10, 1, 0.5, 50e6))
    rock = HoekBrown.from_gsi(50e6, 45, 10)  # around a tunnel 100 m deep
    cohesion, phi = rock.mohr_coulomb(rock.greatest_confinement(27e3 * 100))
    assert (cohesion / 1e6, math.degrees(phi)) == approx((0.58, 47.16), abs=0.01)


@given(st.floats(10, 100), st.floats(5, 35), st.floats(0, 1))
def test_the_equivalent_line_is_the_least_squares_line(gsi, mi, disturbance):
    rock = HoekBrown.from_gsi(40e6, gsi, mi, disturbance)
    minors = np.linspace(-rock.tensile_strength, 10e6, 2001)[1::2]
    slope, intercept = np.polyfit(minors, [rock.major_stress(each) for each in minors], 1)
    cohesion, phi = rock.mohr_coulomb(10e6)
    assert (1 + math.sin(phi)) / (1 - math.sin(phi)) == approx(slope, rel=0.002)
    assert 2 * cohesion * math.cos(phi) / (1 - math.sin(phi)) == approx(intercept, rel=0.002)
    assert rock.mass_strength == approx(2 * cohesion * math.cos(phi) / (1 - math.sin(phi)))


def test_side_shear_and_end_bearing_by_layer():
    ground = Ground((Layer(0, 5, "sand"), Layer(5, 7, "rock", qu=9e6), Layer(7, 20, "rock", qu=25e6)))
    socket = RockSocket(ground, SocketShape(1)).at(10)
    assert socket.shaft == approx(math.pi * (2 * 1.8e6 + 3 * 3e6) / 2.5)
    assert socket.base == approx(25e6 * math.pi / 4)
    assert SocketShape(1, grooved=True).side_shear(25e6) == approx(1.5e6)
    assert SocketShape(1, adhesion_factor=0.1).side_shear(25e6) == approx(1e6)
    assert SocketShape(1, concrete_strength=25e6).side_shear(100e6) == approx(1.2e6)
    assert RockSocket(ground, SocketShape(1)).at(4).total is None
    assert RockSocket(ground, SocketShape(1)).at(19).total is None


def test_seams_lower_end_bearing_and_never_raise_it():
    seamed = SocketShape(1, seams=Seams(1, 0.01))  # K′ = 4 ÷ 20
    assert [seamed.end_bearing(10e6, length) for length in (0, 2.5, 9)] == approx([2e6, 4e6, 6e6])
    assert SocketShape(1, seams=Seams(2, 0)).end_bearing(10e6, 9) == 10e6
    with pytest.raises(OutOfRange, match="thickness"):
        Seams(0.5, 0.05).bearing_factor(1)


@pytest.mark.parametrize(
    ("below", "rating", "flagged"),
    [
        (0.1, {"rmr": 15}, True),
        (1.99, {"rmr": 39}, True),
        (2.01, {"rmr": 15}, False),
        (0.1, {"rmr": 40}, False),
        (0.1, {"gsi": 39}, True),
        (0.1, {"q": 0.63}, True),
        (0.1, {"q": 0.65}, False),
        (0.1, {"q": 0.5, "rmr": 42}, False),
    ],
)
def test_poor_rock_within_two_diameters_under_a_socket_is_flagged(below, rating, flagged):
    layers = Layer(0, 10 + below, "rock", qu=20e6, rmr=70), Layer(10 + below, 30, "rock", qu=20e6, **rating)
    flags = RockSocket(Ground(layers), SocketShape(1)).at(10).flags
    assert ["carries the base" in repr(flag) for flag in flags] == [True] * flagged


def test_hoek_brown_in_wholly_disturbed_rock():
    rock = HoekBrown.from_gsi(50e6, 45, 10, 1)
    assert (rock.mb, rock.s) == approx((10 * math.exp(-55 / 14), math.exp(-55 / 6)))


def test_the_correlations_away_from_their_round_numbers():
    """At D = 1, the two curves of Hoek and Diederichs are half way up at a GSI of 75 and of 100."""
    assert moduli(1, gsi=86, intact_modulus=100e9)["Hoek and Diederichs"] == approx(2 + 50 / (1 + 1 / math.e))
    assert moduli(1, gsi=89)["Hoek and Diederichs, simplified"] == approx(50 / (1 + math.e))
    assert moduli(rmr=50, intact_modulus=100e9)["Sousa"] == approx(8.3 * math.exp(1.345))
    assert moduli(gsi=50, qu=150e6)["Hoek and others"] == approx(10)
    assert rock_mass.equivalent_rmr(10e9) == approx(50)


@pytest.mark.parametrize(
    ("name", "key", "inside", "outside"),
    [
        ("Serafim and Pereira", "rmr", 80, 80.1),
        ("Bieniawski", "rmr", 51, 50.9),
        ("Bieniawski", "qu", 100e6, 99.9e6),
        ("Bieniawski", "qu", 500e6, 500.1e6),
        ("Hoek and Brown", "qu", 100e6, 100.1e6),
        ("Sousa", "rmr", 92, 92.1),
        ("Barton", "q", 1.1, 1.09),
        ("Barton and Quadros", "q", 1, 1.01),
    ],
)
def test_a_correlation_answers_only_within_its_range(name, key, inside, outside):
    rock = {"rmr": 60, "qu": 100e6, "q": 1, "intact_modulus": 50e9}
    assert moduli(**rock | {key: inside})[name] > 0
    assert moduli(**rock | {key: outside})[name] is None


@pytest.mark.parametrize(
    ("method", "inside", "outside"),
    [
        (lambda gsi: HoekBrown.from_gsi(50e6, gsi, 10), (5, 100), (4.9, 100.1)),
        (lambda mi: HoekBrown.from_gsi(50e6, 50, mi), (2, 40), (1.9, 40.1)),
        (lambda d: HoekBrown.from_gsi(50e6, 50, 10, d), (0, 1), (-0.1, 1.1)),
        (lambda d: moduli(d, gsi=50), (0, 1), (-0.1, 1.1)),
        (rock_mass.rmr_modulus, (0, 80), (-0.1, 80.1)),
        (lambda spacing: Seams(spacing, 0).bearing_factor(2), (0.1, 4), (0.09, 4.1)),
        (lambda thickness: Seams(0.5, thickness).bearing_factor(2), (0, 0.01), (-0.001, 0.011)),
    ],
)
def test_a_method_refuses_what_is_outside_its_range(method, inside, outside):
    assert all(map(method, inside))
    for value in outside:
        with pytest.raises(OutOfRange, match="range"):
            method(value)


def test_a_socket_whose_diameter_is_not_one_metre():
    """K′ = (3 + 0.5 ÷ 2) ÷ (10 √(1 + 300 × 0.01)), and 4.5 m of rock give a depth factor of 1.9."""
    ground = Ground((Layer(0, 0.5, "rock", qu=9e6), Layer(0.5, 2, "sand"), Layer(2, 20, "rock", qu=9e6)))
    socket = RockSocket(ground, SocketShape(2, seams=Seams(0.5, 0.005))).at(6)
    assert (socket.shaft, socket.base) == approx((math.pi * 2 * 4.5 * 0.72e6, math.pi * 9e6 * 0.1625 * 1.9))
    assert socket.total == socket.shaft + socket.base
    assert SocketShape(2).side_shear(1e6) == approx(0.5e6 / 2.5)
    assert sockets.side_shear_settlement(6e6, 2, 1.5e9, 0.25) == approx(0.0005)


@pytest.mark.parametrize(
    ("stress", "qu", "on_base", "flags"),
    [
        (9.99e6, 0.5e6, True, 0),
        (10.01e6, 500e6, True, 1),
        (1e6, 0.49e6, True, 1),
        (1e6, 501e6, True, 1),
        (1e6, 0.49e6, False, 0),
    ],
)
def test_a_load_may_use_a_third_of_the_concretes_strength_on_rock_in_range(stress, qu, on_base, flags):
    socket = RockSocket(Ground((Layer(0, 20, "rock", qu=qu),)), SocketShape(2, concrete_strength=30e6))
    assert len(list(socket.load_flags(6, stress * math.pi, on_base))) == flags
