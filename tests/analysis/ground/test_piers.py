"""Drilled piers: Guyer's method, and the bearing of a pier's point."""

import math

import pytest
from pytest import approx

from analysis.ground.axial.piers import Pier, PierShape, design_load, sand_base
from analysis.ground.axial.point_bearing import point_bearing
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.quantities.units import FOOT, INCH, POUND_FORCE
from tests.analysis.ground.grounds import CLAY, PCF, TON, TSF, changed, said


def test_guyers_pier_in_clay():
    ground = Ground((Layer(0, 80 * FOOT, "clay", su=1.0 * TSF),))
    straight = Pier(ground, PierShape(3 * FOOT, 3 * FOOT)).at(40 * FOOT)
    shaft, base = 0.6 * math.pi * 3 * 30, 9 * math.pi * 1.5**2
    assert (straight.total / TON, design_load(straight) / TON) == approx((shaft + base, shaft + base / 3))
    belled = Pier(ground, PierShape(3 * FOOT, 9 * FOOT, trapped_mud=True)).at(40 * FOOT)
    assert (belled.shaft / TON, belled.base / TON) == approx(
        (0.15 * math.pi * 3 * (30 - 3 * 3**0.5), 9 * base)
    )
    assert Pier(ground, PierShape(1, 1, stiff_base=True)).at(12).shaft == 0
    hard = Pier(changed(ground, 0, su=4 * TSF), PierShape(3 * FOOT, 3 * FOOT)).at(40 * FOOT)
    assert hard.shaft / TON == approx(2 * math.pi * 3 * 30)
    with pytest.raises(OutOfRange, match="bell"):
        PierShape(1, 3.1)


@pytest.mark.parametrize(("blows", "tip_psf"), [(8, 0), (20, 32_000), (40, 80_000)])
def test_guyers_pier_in_sand(blows, tip_psf):
    layer = Layer(0, 30, "sand", n=blows, phi=math.radians(35), unit_weight=120 * PCF)
    ground = Ground((layer,), water_table=math.inf)
    pier = Pier(ground, PierShape(4 * FOOT, 4 * FOOT)).at(35 * FOOT)
    assert pier.base / POUND_FORCE == approx(1.31 * 4 * tip_psf, rel=1e-3)
    assert pier.shaft / POUND_FORCE == approx(math.pi * 4 * 0.7 * math.tan(layer.phi) * 120 * 30**2 / 2)
    assert "will not stand" in said(Pier(ground, PierShape(1, 2)).at(10).flags)


def test_point_bearing_in_sand_and_clay():
    sand = Ground((Layer(0, 11, "sand", n=20), Layer(11, 30, "sand", n=40)), energy_ratio=1.3)
    assert point_bearing(sand, 1, 10).pressure / TSF == approx(0.6 * 30)
    assert point_bearing(sand, 100 * INCH, 15).pressure / TSF == approx(0.6 * 40 * 50 / 100)
    assert point_bearing(CLAY, 2, 2).pressure / TSF == approx(7.2 * 0.8)
    assert point_bearing(CLAY, 1.9, 12).pressure / TSF == approx(9 * 0.8)
    capped = point_bearing(changed(sand, 1, n=100), 1, 15)
    assert capped.pressure / TSF == approx(30) and "0 to 50" in said(capped.flags)
    assert point_bearing(changed(sand, 1, material="clay", su=20e3), 1, 10).pressure == approx(9 * 20e3)


@pytest.mark.parametrize(("blows", "tsf", "flagged"), [(49, 29.4, False), (51, 30, True), (70, 30, True)])
def test_point_bearing_in_sand_stops_at_30_tsf(blows, tsf, flagged):
    bearing = point_bearing(Ground((Layer(0, 30, "sand", n=blows),)), 1, 10)
    assert (bearing.pressure / TSF, bool(bearing.flags)) == (approx(tsf), flagged)


@pytest.mark.parametrize(
    ("inches", "diameters_deep", "su_tsf", "tsf"),
    [
        (74.9, 4, 2, 18),
        (75.1, 4, 2, 18 * 2.5 / (1.1265 + 2.25)),  # a at its limit of 0.015, and b = 0.45 √4 = 0.9
        (100, 3, 2, 18 * 2.5 / (1.34 + 2.25)),  # a = 0.0134
        (100, 4, 0.5, 4.5 * 2.5 / (1.5 + 1.25)),  # b at its least, 0.5
        (100, 4, 8, 40 * 2.5 / (1.5 + 3.75)),  # b at its greatest, 1.5, and Nc Su at 40 tsf
        (80, 4, 0.5, 4.5),  # 2.5 ÷ 2.45 is over 1
    ],
)
def test_a_wide_base_in_clay_is_reduced(inches, diameters_deep, su_tsf, tsf):
    clay, diameter = Ground((Layer(0, 30, "clay", su=su_tsf * TSF),)), inches * INCH
    assert point_bearing(clay, diameter, diameters_deep * diameter).pressure / TSF == approx(tsf)


# Sites: N, diameter in ft and allowable bearing in tsf.
@pytest.mark.parametrize(
    "site", [(26, 5, 4), (17, 6, 4), (24, 7, 6), (20, 6.5, 4.5), (10, 5, 3.5), (27, 5.5, 4)]
)
def test_benvie_and_kirbys_bearing_is_of_the_same_order(site):
    blows, diameter, allowable = site
    ground = Ground((Layer(0, 30, "sand", n=blows),))
    assert 0.55 < point_bearing(ground, diameter * FOOT, 9).pressure / 2.5 / TSF / allowable < 1.35


@pytest.mark.parametrize(("blows", "psf"), [(9.9, 0), (10, 32_000), (30, 32_000), (30.1, 80_000)])
def test_a_slender_pier_has_guyers_whole_tip_pressure(blows, psf):
    assert sand_base(FOOT, blows) == approx(psf * POUND_FORCE * math.pi / 4)


def test_a_piers_side_shear_in_sand_stops_at_2_tsf_and_fill_has_none():
    sand = Ground((Layer(0, 60, "sand", n=40, phi=0.7, unit_weight=20e3),), math.inf)
    assert Pier(sand, PierShape(1, 1)).shaft(40, 41, 50) == approx(2 * TSF * math.pi)
    assert Pier(changed(sand, 0, material="fill", phi=None, su=TSF), PierShape(1, 1)).shaft(0, 41, 50) == 0
    assert Pier(sand, PierShape(1, 1)).at(1.5).shaft == 0


@pytest.mark.parametrize(
    ("feet", "length", "flagged"), [(2, 8, ""), (2, 7.9, "length"), (10, 40, ""), (10.1, 41, "diameter")]
)
def test_the_range_of_guyers_piers(feet, length, flagged):
    words = said(Pier(CLAY, PierShape(feet * FOOT, feet * FOOT)).at(length * FOOT).flags)
    assert (bool(words), flagged in words) == (bool(flagged), True)


def test_a_base_much_stiffer_than_the_clay_around_the_stem_is_flagged():
    ground = Ground((Layer(0, 10, "clay", su=TSF, unit_weight=18e3), Layer(10, 30, "clay", su=3 * TSF)))
    sandy = changed(ground, 0, material="sand", n=20, phi=0.6)
    cases = (
        (ground, 12, False),
        (ground, 12, True),
        (ground, 7, False),
        (ground, 22, False),
        (sandy, 12, False),
    )
    flags = [Pier(each, PierShape(1, 1, stiff_base=stiff)).at(depth).flags for each, depth, stiff in cases]
    assert ["stiff_base" in said(each) for each in flags] == [True, False, False, False, False]


def test_point_bearing_takes_the_mean_over_two_diameters():
    sand = Ground((Layer(0, 10.25, "sand", n=20), Layer(10.25, 30, "sand", n=40)))
    assert point_bearing(sand, 0.5, 10).blows == approx(35)
