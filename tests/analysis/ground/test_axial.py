import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis.ground.axial import acip
from analysis.ground.axial.as_built import (
    AcipPile,
    ShaftLength,
    capacity_as_built,
    capacity_at,
    socket_length,
)
from analysis.ground.axial.bond import bond_range
from analysis.ground.axial.capacity import Capacity, curve_depths
from analysis.ground.axial.compensated import CompensatedFoundation
from analysis.ground.axial.piers import Pier, PierShape
from analysis.ground.axial.shale import ShaleSocket
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.quantities.units import FOOT, INCH
from tests.analysis.ground.grounds import CLAY, PSF, TON, TSF, changed, said

SITE = Ground(
    (
        Layer(0, 2, "fill", unit_weight=18e3),
        Layer(2, 6, "clay", su=30e3, unit_weight=17e3),
        Layer(6, 12, "sand", n=20, phi=0.58, unit_weight=20e3),
        Layer(12, 13, "shale", qu=0.6e6),
        Layer(13, 20, "shale", qu=2e6),
    ),
    water_table=3,
)


def built(depth, diameters=(), nominal=0.5):
    diameters = dict(diameters)
    return [ShaftLength(n, min(n + 1, depth), diameters.get(n, nominal)) for n in range(math.ceil(depth))]


def test_effective_stress_is_weight_less_water():
    assert SITE.effective_stress(2.5) == approx(2 * 18e3 + 0.5 * 17e3)
    assert SITE.effective_stress(12) == approx(2 * 18e3 + 4 * 17e3 + 6 * 20e3 - 9 * 9806.65)
    with pytest.raises(OutOfRange, match="unit_weight"):
        SITE.effective_stress(15)


@pytest.mark.parametrize(
    ("material", "keys", "kind"),
    [
        ("clay", {"su": 240e3}, "soil"),
        ("till", {"su": 260e3}, "IGM"),
        ("till", {"n": 45}, "IGM"),
        ("sand", {"n": 50}, "soil"),
        ("gravel", {"n": 51}, "IGM"),
        ("shale", {"qu": 4.9e6}, "IGM"),
        ("shale", {"qu": 5.1e6}, "rock"),
        ("rock", {"gsi": 50}, "rock"),
        ("shale", {"n": 65}, None),
        ("sand", {}, None),
    ],
)
def test_classes_follow_fhwa(material, keys, kind):
    layer = Layer(0, 5, material, **keys)
    assert Ground((layer,)).classify(layer) == kind


def test_layers_must_follow_each_other():
    with pytest.raises(OutOfRange, match="must start at"):
        Ground((Layer(0, 2, "clay"), Layer(3, 5, "sand")))


# NeSmith's till, by N: Su in psf, α, N*c and unit shaft in tsf. Four of his six rows for N = 2 print 0.2.
TILL = {
    2: (347, 1.3, 6.5, 0.3), 9: (1560, 0.72, 8.7, 0.7),
    10: (1733, 0.65, 8.7, 0.7), 11: (1907, 0.59, 8.7, 0.7),
    12: (2080, 0.54, 8.9, 0.7), 16: (2773, 0.45, 8.9, 0.7), 17: (2947, 0.45, 8.9, 0.8),
    18: (3120, 0.45, 8.9, 0.8), 19: (3293, 0.45, 8.9, 0.9), 20: (3467, 0.45, 8.9, 0.9),
    21: (3640, 0.45, 8.9, 1.0), 22: (3813, 0.45, 8.9, 1.0), 23: (3987, 0.45, 8.9, 1.1),
    24: (4160, 0.45, 9, 1.1), 25: (4333, 0.45, 9, 1.2), 26: (4507, 0.45, 9, 1.2), 27: (4680, 0.45, 9, 1.3),
    28: (4853, 0.45, 9, 1.3), 29: (5027, 0.45, 9, 1.4), 30: (5200, 0.45, 9, 1.4), 31: (5373, 0.45, 9, 1.5),
    32: (5547, 0.45, 9, 1.5), 33: (5720, 0.45, 9, 1.5), 34: (5893, 0.45, 9, 1.5), 35: (6067, 0.45, 9, 1.5),
    36: (6240, 0.45, 9, 1.5),
}  # fmt: skip


def test_nesmiths_till_table():
    for blows, printed in TILL.items():
        layer = Layer(0, 20, "till", n=blows)
        ground = Ground((layer,), energy_ratio=1.3, alpha_factor=1.2)
        su = ground.undrained_strength(layer)
        shaft = acip.unit_shaft(ground, layer, 5) / TSF
        assert (
            round(su / PSF),
            round(acip.alpha(su), 2),
            acip.bearing_factor(su),
            round(shaft, 1),
        ) == printed


def test_nesmiths_shale_socket_alone_and_under_fill():
    socket = ShaleSocket(1.5 * FOOT, 4.5 * FOOT, 20 * TSF)
    assert socket.ultimate / TON == approx(267, abs=0.5)
    assert socket.mobilized(0.25 * INCH) / TON == approx(170, abs=0.5)
    assert socket.half_displacement / socket.diameter == approx(0.0079)
    ground = Ground((Layer(0, 10, "fill"), Layer(10, 15, "shale", qu=20 * TSF)))
    assert capacity_at(ground, 1.5 * FOOT, 10 + 4.5 * FOOT).total / TON == approx(267, abs=0.5)


@pytest.mark.parametrize(
    ("length", "qu", "named"), [(4.5, 20, "0 to 4.36"), (3, 31, "1.00 tsf to 30.00 tsf")]
)
def test_the_shale_fit_refuses_what_it_was_not_fitted_to(length, qu, named):
    with pytest.raises(OutOfRange) as refusal:
        ShaleSocket(1, length, qu * TSF)
    assert named in said([refusal.value.message])


def test_long_or_strong_sockets_are_credited_to_the_edge_of_the_fit():
    ground = Ground((Layer(0, 30, "shale", qu=45 * TSF),))
    capacity = capacity_at(ground, 0.5, 10)
    assert capacity.socket == approx(30 * TSF * math.pi * 0.5**2 * 0.96**2 / 0.44)
    assert capacity.shaft == approx(1.5 * TSF * math.pi * 0.5 * (10 - 0.5 * 0.96 / 0.22))
    assert "4.36 diameters" in said(capacity.flags) and "30.00 tsf" in said(capacity.flags)


def test_a_shale_crust_is_no_socket():
    ground = Ground((Layer(0, 5, "fill"), Layer(5, 6.5, "shale", qu=2e6), Layer(6.5, 9, "clay", su=20e3)))
    capacity = capacity_at(ground, 0.5, 6)
    assert (capacity.socket, capacity.base) == (0, approx(6.5 * 20e3 * math.pi / 16))
    assert "counts as clay" in said(capacity.flags)


def test_beta_in_dry_sand_against_its_integral():
    ground = Ground((Layer(0, 20, "sand", n=12, unit_weight=18e3),), water_table=math.inf)
    fall, depth = 0.135 / math.sqrt(FOOT), 10
    knee = (0.3 / fall) ** 2
    integral = 0.6 * knee**2 + 0.75 * (depth**2 - knee**2) - 0.4 * fall * (depth**2.5 - knee**2.5)
    capacity = capacity_at(ground, 0.5, depth)
    assert capacity.shaft == approx(math.pi * 0.5 * 18e3 * integral * 12 / 15, rel=1e-4)
    assert capacity.base == approx(0.6 * 12 * TSF * math.pi / 16)


def test_rock_earns_its_bond_and_nothing_without_one():
    ground = Ground((Layer(0, 5, "fill"), Layer(5, 12, "rock", qu=40e6)))
    assert (capacity_at(ground, 0.5, 7).total, capacity_at(ground, 0.5, 7).credited) == (None, 0)
    bonded = changed(ground, 1, bond=bond_range("limestone")[0])
    assert capacity_at(bonded, 0.5, 7).total == approx(1035e3 * math.pi * 0.5 * 2)
    assert bond_range("till", "d") == (120e3, 335e3)
    with pytest.raises(OutOfRange, match="type A"):
        bond_range("granite", "b")


def test_as_built_credits_a_neck_less_and_a_bulge_no_more():
    nominal = 0.56 * TSF * math.pi * 0.5 * 10 + 8.7 * 0.8 * TSF * math.pi / 16
    assert capacity_as_built(CLAY, 0.5, built(10, nominal=0.7)).total == approx(nominal)
    necked = capacity_as_built(CLAY, 0.5, built(10, {3: 0.4, 4: 0.9}))
    assert necked.total == approx(nominal - 0.56 * TSF * math.pi * 0.1)
    assert capacity_as_built(CLAY, 0.5, built(10, {9: 0.4})).base == approx(8.7 * 0.8 * TSF * math.pi * 0.04)


def test_credit_stops_at_a_break_or_an_unknown_length():
    above = approx(0.56 * TSF * math.pi * 0.5 * 3)
    broken = capacity_as_built(CLAY, 0.5, built(10, {3: 0.2}))
    assert broken.total == above and broken.flags
    for increments in (built(10, {3: None}), built(10, {3: math.nan}), built(10)[:3] + built(10)[4:]):
        unknown = capacity_as_built(CLAY, 0.5, increments)
        assert (unknown.credited, unknown.total, unknown.meets(1)) == (above, None, None)


@pytest.mark.parametrize(
    ("capacity", "why"),
    [
        (lambda: capacity_at(SITE, 0.5, 21), "the boring ends"),
        (lambda: capacity_at(SITE, 0.5, 19.5), "two diameters"),
        (lambda: capacity_at(changed(SITE, 2, n=None), 0.5, 14), "needs n"),
        (lambda: capacity_at(changed(SITE, 0, unit_weight=None), 0.5, 14), "needs unit_weight"),
        (lambda: capacity_at(changed(SITE, 4, qu=None), 0.5, 12.5), "needs qu"),
        (lambda: capacity_at(SITE, None, 14), "diameter"),
        (lambda: capacity_at(SITE, 0.5, math.nan), "depth"),
        (lambda: capacity_as_built(SITE, 0.5, []), "no length"),
    ],
)
def test_what_is_not_known_never_meets_a_load(capacity, why):
    assert capacity().total is None and capacity().meets(1) is None
    assert why in said(capacity().gaps)


@given(st.floats(0.1, 18.9), st.dictionaries(st.integers(0, 18), st.none() | st.floats(0, 1), max_size=4))
def test_as_built_is_never_above_as_designed(depth, diameters):
    designed = capacity_at(SITE, 0.5, depth)
    assert capacity_as_built(SITE, 0.5, built(depth)).total == approx(designed.total)
    credited = capacity_as_built(SITE, 0.5, built(depth, diameters)).credited
    assert 0 <= credited <= designed.credited * (1 + 1e-9)


@given(st.floats(0.1, 18.9), st.integers(0, 4), st.floats(0.1, 0.9))
def test_splitting_a_layer_changes_nothing(depth, index, share):
    layers, layer = list(SITE.layers), SITE.layers[index]
    middle = layer.top + share * (layer.bottom - layer.top)
    layers[index : index + 1] = replace(layer, bottom=middle), replace(layer, top=middle)
    split = replace(SITE, layers=tuple(layers))
    assert capacity_at(split, 0.5, depth).total == approx(capacity_at(SITE, 0.5, depth).total, rel=1e-4)


def test_a_socket_runs_through_every_hard_layer_to_the_last():
    ground = replace(SITE, layers=(*SITE.layers, Layer(20, 23, "shale", qu=3e6)))
    assert (socket_length(ground, 22), socket_length(ground, 25), socket_length(ground, 14, -1)) == (
        10,
        11,
        14,
    )


def test_a_hard_layer_found_deeper_keeps_its_weathered_top():
    assert (SITE.hard_top, socket_length(SITE, 14), socket_length(SITE, 5)) == (12, 2, 0)
    assert (socket_length(SITE, 14, 13.5), socket_length(SITE, 25), socket_length(CLAY, 9)) == (0.5, 8, None)
    moved = SITE.with_hard_top(13.5)
    assert [(each.bottom, each.qu) for each in moved.layers[2:]] == [(13.5, None), (14.5, 0.6e6), (20, 2e6)]
    assert capacity_at(SITE, 0.5, 14, 13.5).socket == approx(0.6e6 * math.pi * 0.25 * (0.96 - 0.11))
    assert [each.bottom for each in SITE.with_hard_top(5).layers] == [2, 5, 13, 20]
    assert capacity_at(SITE, 0.5, 14, 30).socket == 0
    assert changed(SITE, 2, bearing=True).hard_top == 6


def test_compensation():
    assert CompensatedFoundation(160e3, 100e3, 180e3).safety_factor == approx(3)
    for building, word in ((100e3, "full"), (80e3, "over")):
        raft = CompensatedFoundation(building, 100e3, 180e3)
        assert (raft.compensation, raft.safety_factor) == (word, None)


@pytest.mark.parametrize(
    ("feet", "blows", "beta"), [(1, 15, 1.2), (25, 30, 0.825), (25, 6, 0.825 * 6 / 15), (100, 15, 0.25)]
)
def test_beta_between_its_limits_and_in_loose_sand(feet, blows, beta):
    assert acip.beta(feet * FOOT, blows) == approx(beta)


@pytest.mark.parametrize(
    ("material", "keys", "diameters", "tsf"),
    [
        ("fill", {}, 10, 0),
        ("sand", {"n": 74}, 10, 44.4),
        ("sand", {"n": 76}, 10, 45),
        ("clay", {"su": 3 * TSF}, 1.5, 5 / 6 * 27),
        ("clay", {"su": 3 * TSF}, 3.1, 27),
        ("clay", {"su": 5 * TSF}, 10, 40),
    ],
)
def test_an_acip_base_has_its_limits_and_is_less_within_three_diameters(material, keys, diameters, tsf):
    ground = Ground((Layer(0, 30, material, unit_weight=18e3, **keys),))
    assert capacity_at(ground, 0.5, 0.5 * diameters).base / (math.pi / 16) / TSF == approx(tsf)


def test_each_layer_names_its_shaft_rule():
    layers = (*SITE.layers[:4], Layer(0, 1, "sand", bond=1e5))
    assert [acip.shaft_rule(layer) for layer in layers] == ["none", "α", "β", "α", "bond"]
    assert acip.alpha(0) == 1.3


def test_a_capacity_meets_a_load_up_to_its_total():
    capacity = Capacity(10, 3e5, 2e5, 1e5)
    assert (capacity.meets(6e5), capacity.meets(6.001e5)) == (True, False)


def test_nothing_above_the_cutoff_earns_anything():
    pile, a_metre = AcipPile(CLAY, 0.5), 0.56 * TSF * math.pi * 0.5
    assert [pile.at(10).shaft, pile.as_built(built(10)).shaft, pile.shaft(2, 5)] == approx(
        [10 * a_metre, 10 * a_metre, 3 * a_metre]
    )
    for cutoff in (2.0, 2.5):
        assert pile.at(10, cutoff).shaft == approx((10 - cutoff) * a_metre)
        assert pile.as_built(built(10, {1: None}), cutoff).total == approx(pile.at(10, cutoff).total)
    assert (pile.at(2, 2).total, pile.at(1, 2).total) == (0, 0)
    unknown = (pile.at(math.nan), pile.as_built([]), capacity_as_built(CLAY, None, []))
    assert [(each.depth, each.credited) for each in unknown] == [(0, 0)] * 3
    assert capacity_as_built(CLAY, None, built(10)).depth == 10


def test_a_layer_that_cannot_be_judged_is_a_gap_only_once_the_pile_is_in_it():
    ground = Ground(
        (Layer(0, 5, "clay", su=0.8 * TSF), Layer(5, 6, "sand"), Layer(6, 30, "clay", su=0.8 * TSF))
    )
    assert (capacity_at(ground, 0.5, 3.9).gaps, capacity_at(ground, 0.5, 10).total) == ((), None)
    assert capacity_at(ground, 0.5, 10).shaft == approx(0.56 * TSF * math.pi * 0.5 * 9)
    crust = Ground((Layer(0, 0.5, "sand", phi=0.6), Layer(0.5, 30, "clay", su=0.8 * TSF)))
    assert capacity_at(crust, 0.5, 10).total is None
    assert capacity_as_built(crust, 0.5, built(10, {5: 0.2})).total is None
    assert Pier(crust, PierShape(1, 1)).at(10).total is None


def test_a_tip_on_a_boundary_has_not_reached_the_layer_below():
    ground = Ground((Layer(0, 5, "clay", su=0.8 * TSF), Layer(5, 9, "clay", su=3 * TSF)))
    assert [capacity_at(ground, 0.5, depth).base / (math.pi / 16) / TSF for depth in (5, 5.01)] == approx(
        [8.7 * 0.8, 27]
    )


@pytest.mark.parametrize(("tsf", "top"), [(1, 5), (0.99, None)])
def test_shale_takes_a_socket_from_one_tsf_and_only_its_own_diameter_counts(tsf, top):
    pile = AcipPile(Ground((Layer(0, 5, "fill"), Layer(5, 12, "shale", qu=tsf * TSF))), 0.5)
    assert (pile.socket_top(6), pile.at(6).flags) == (top, ())
    assert pile.socket_top(9) == (top and approx(9 - 0.5 * 0.96 / 0.22))
    assert pile.as_built(built(6, {4: 0.4})).socket == approx(0.74 * TSF * math.pi * 0.5 * bool(top))
    longest = 0.96**2 / 0.44 * TSF * math.pi * 0.4**2
    assert pile.as_built(built(9, {8: 0.4})).socket == approx(longest * bool(top))


def test_the_shale_fits_range_is_in_diameters():
    with pytest.raises(OutOfRange, match="diameter"):
        ShaleSocket(0.5, 2.2, 20 * TSF)


def test_rock_with_a_bond_lends_no_base_to_the_soil_above_it():
    ground = Ground((Layer(0, 5, "clay", su=3 * TSF), Layer(5, 12, "shale", qu=TSF, bond=2e5)))
    assert capacity_at(ground, 0.5, 4.5).base == approx(27 * TSF * math.pi / 16)
    assert (capacity_at(ground, 0.5, 6).base, "no base" in said(capacity_at(ground, 0.5, 6).flags)) == (
        0,
        True,
    )


def test_a_curve_has_even_steps_and_both_sides_of_each_boundary():
    assert curve_depths(SITE, 2, 10, 4) == approx([4, 5.999, 6, 8, 10])
