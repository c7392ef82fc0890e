import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis.ground.customary import TSF
from analysis.ground.lateral import py_curves
from analysis.ground.lateral.beam import Beam, HeadLoads
from analysis.ground.lateral.broms import Broms
from analysis.ground.lateral.pier import LateralPier
from analysis.ground.lateral.section import CrackedSection, PierSection
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.quantities.units import FOOT, INCH, POUND_FORCE, PSI

KIP, PCI = 1e3 * POUND_FORCE, PSI / INCH
SAND = Ground((Layer(0, 40, "sand", phi=math.radians(30), unit_weight=18e3),), math.inf)  # Kp = 3
CLAY = Ground((Layer(0, 40, "clay", su=40e3, unit_weight=18e3),), math.inf)
SPRINGS = Ground((Layer(0, 40, "clay", spring_modulus=20e6),))
SECTION = PierSection(1.5, 28e6, 0.01 * math.pi * 0.75**2, 414e6, 0.1)


def test_broms_in_sand():
    pier = Broms(SAND, 1.2, 8)
    assert pier.ultimate(8, 3).load == approx(0.5 * 18e3 * 1.2 * 8**3 * 3 / (3 + 8), rel=1e-4)
    long = pier.ultimate(8, 3, 2e6)
    depth = math.sqrt(2 * long.load / (3 * 18e3 * 1.2 * 3))
    assert (long.mode, long.moment_depth) == ("long", approx(depth, rel=1e-3))
    assert long.load * (3 + 2 * depth / 3) == approx(2e6, rel=1e-3)
    assert pier.length_for(0.5 * 18e3 * 1.2 * 6**3 * 3 / 9, 3) == approx(6, abs=0.021)
    assert pier.length_for(1e8, 3) is None


@pytest.mark.parametrize("height", [0, 2, 20])
def test_broms_in_clay(height):
    short = Broms(CLAY, 1.2, 8).ultimate(8, height)
    f = short.load / (9 * 40e3 * 1.2)
    assert short.moment == approx(short.load * (height + 1.8 + f / 2), rel=1e-3)
    assert short.moment == approx(2.25 * 40e3 * 1.2 * (8 - 1.8 - f) ** 2, rel=1e-3)
    assert Broms(CLAY, 1.2, 1.5).ultimate(1.5, height).load == 0


@pytest.mark.parametrize(("shear", "moment"), [(1e5, 0), (0, 2e5), (1e5, 2e5)])
def test_a_long_beam_on_elastic_springs_follows_hetenyi(shear, moment):
    bending = LateralPier(SPRINGS, 0.6, 35).elastic(2e8, HeadLoads(shear, moment)).bending
    beta = (20e6 / (4 * 2e8)) ** 0.25
    decay, cos, sin = (
        np.exp(-beta * bending.depth),
        np.cos(beta * bending.depth),
        np.sin(beta * bending.depth),
    )
    deflection = 2 * beta / 20e6 * decay * (shear * cos + moment * beta * (cos - sin))
    assert bending.deflection == approx(deflection, abs=1e-5 * deflection[0])
    assert bending.moment == approx(decay * (shear / beta * sin + moment * (cos + sin)), abs=2)
    assert bending.slope[0] == approx(-2 * beta**2 / 20e6 * (shear + 2 * moment * beta), rel=1e-5)


def test_a_short_beam_on_elastic_springs_follows_hetenyi():
    beta = (20e6 / (4 * 2e8)) ** 0.25
    x = beta * 4
    shape = (math.sinh(x) * math.cosh(x) - math.sin(x) * math.cos(x)) / (math.sinh(x) ** 2 - math.sin(x) ** 2)
    bending = LateralPier(SPRINGS, 0.6, 4).elastic(2e8, HeadLoads(1e5)).bending
    assert bending.deflection[0] == approx(2e5 * beta / 20e6 * shape, rel=1e-5)


def test_axial_load_softens_the_beam_and_then_buckles_it():
    pier, critical = LateralPier(SPRINGS, 0.6, 35), math.sqrt(20e6 * 2e8)
    beta, axial = (20e6 / (4 * 2e8)) ** 0.25, critical / 2
    decay = math.sqrt(beta**2 - axial / (4 * 2e8))
    exact = 1e5 / 20e6 * 2 * beta**2 * decay / (2 * beta**2 - axial / 2e8) * 2
    assert pier.elastic(2e8, HeadLoads(1e5, 0, axial)).bending.deflection[0] == approx(exact, rel=1e-4)
    assert pier.elastic(2e8, HeadLoads(1e5, 0, 1.02 * critical)).bending is None


def test_springs_that_stiffen_with_depth_give_matlock_and_reeses_coefficients():
    beam, relative = Beam(20, 0.1), (2e8 / 10e6) ** 0.2
    bending = beam.bend(2e8, lambda y: 10e6 * beam.points * y, HeadLoads(1e5), 1)
    assert bending.deflection[0] == approx(2.435 * 1e5 * relative**3 / 2e8, rel=0.005)
    assert bending.greatest_moment == approx(0.772 * 1e5 * relative, rel=0.005)


def test_the_curves_pass_through_their_defining_points():
    depth, stress = np.array([0.0, 30.0]), np.array([0.0, 3e5])
    for power, full in ((1 / 3, 8), (1 / 4, 16)):
        curve = py_curves.clay_curve(depth, stress, 1, 50e3, 0.01, power)
        assert curve(np.full(2, 0.025)) == approx([75e3, 225e3])
        assert curve(np.full(2, 0.025 * full)) == approx([150e3, 450e3])
        assert curve(np.ones(2)) == approx([150e3, 450e3])
    wet = py_curves.wet_stiff_clay_curve(depth[1:], stress[1:], 1, 1e5, 0.005, 1e9)  # As = 0.6
    assert wet(np.array([0.25 * 0.005])) == approx(0.25 * 11e5)
    assert wet(np.array([1.0])) == approx(11e5 * (1.225 * 0.6**0.5 - 0.75 * 0.6 - 0.411), rel=0.01)
    assert py_curves.sand_coefficients(math.radians(35)) == approx((3.0, 3.4, 54), rel=0.02)  # API's chart


def test_the_cracked_section_against_the_transformed_section_and_the_stress_block():
    law, radius, ring = CrackedSection(SECTION, 0), 0.75, 0.65
    steel = SECTION.steel_area * 200e9 / SECTION.concrete_modulus
    angle = np.linspace(0.1, 1.5, 5001)  # half of that which the compressed segment subtends
    sin, cos = np.sin(angle), np.cos(angle)
    area, first = radius**2 * (angle - sin * cos), 2 / 3 * radius**3 * sin**3
    second, axis = radius**4 / 4 * (angle - np.sin(4 * angle) / 4), radius * cos
    inertia = second - 2 * axis * first + axis**2 * area + steel * (ring**2 / 2 + axis**2)
    balanced = np.abs(first - axis * area - steel * axis).argmin()
    assert law.stiffness(1e5) == approx(SECTION.concrete_modulus * inertia[balanced], rel=0.01)

    levels = ring * np.cos(np.linspace(0, math.tau, 48, endpoint=False))
    neutral = (radius - axis)[:, None] / 0.85
    bars = np.clip(600e6 * (levels - radius + neutral) / neutral, -414e6, 414e6) * SECTION.steel_area / 48
    balanced = np.abs(0.85 * 28e6 * area + bars.sum(axis=1)).argmin()
    assert law.nominal_moment == approx(0.85 * 28e6 * first[balanced] + bars[balanced] @ levels, rel=0.02)
    assert CrackedSection(SECTION, 3e6).stiffness(2e6) > law.stiffness(2e6) > law.stiffness(4e6)
    assert CrackedSection(replace(SECTION, casing_thickness=0.01), 0).stiffness(2e6) > 2 * law.stiffness(2e6)


def test_stiffness_is_iterated_until_it_fits_the_moment():
    pier = LateralPier(SAND, 1.5, 14)
    light, heavy = (pier.reinforced(SECTION, HeadLoads(shear, 2 * shear)) for shear in (1e5, 6e5))
    assert not light.cracked and light.trials[-1].stiffness == SECTION.uncracked_stiffness
    fitting = CrackedSection(SECTION, 0).stiffness(heavy.bending.greatest_moment)
    assert heavy.cracked and heavy.trials[-1].stiffness == approx(fitting, rel=0.003)
    broken = pier.reinforced(SECTION, HeadLoads(1e5, 5e6))
    assert broken.bending is None and "breaks" in broken.failure.template


def test_a_load_beyond_the_grounds_strength_has_no_answer():
    pier = LateralPier(CLAY, 1, 5)
    assert pier.elastic(1e9, HeadLoads(9 * 40e3 * 5 * (2**0.5 - 1))).bending is None


LAYERS = st.sampled_from(
    [{"material": "sand", "phi": 0.6}, {"material": "clay", "su": 25e3}, {"material": "clay", "su": 120e3}]
)


@settings(max_examples=25)
@given(st.lists(LAYERS, min_size=3, max_size=3), st.floats(0, 15), st.floats(1e3, 2e5), st.floats(0, 5e5))
def test_layered_ground_balances_the_load(soils, water, shear, moment):
    bounds = zip((0, 2.3, 6.1), (2.3, 6.1, 20), soils, strict=True)
    ground = Ground(
        tuple(Layer(top, bottom, unit_weight=19e3, **soil) for top, bottom, soil in bounds), water
    )
    pier = LateralPier(ground, 1, 14)
    bending, more = (
        pier.elastic(1e9, HeadLoads(shear * scale, moment * scale)).bending for scale in (1, 1.3)
    )
    assert (bending.shear[-1], bending.moment[-1]) == approx((0, 0), abs=1e-4 * (shear + moment))
    assert more.deflection[0] >= 1.299 * bending.deflection[0] > 0


# Sites, with 100 ft poles: φ, pcf, diameter and length in ft, and steel.
SITES = [(34, 120, 5, 25, 0.009), (31, 112, 6, 30, 0.009), (28, 106, 5, 30, 0.006), (35, 120, 5.5, 25, 0.007)]


@pytest.mark.parametrize(("phi", "weight", "diameter", "length", "steel"), SITES)
def test_benvie_and_kirbys_caissons_are_plausible(phi, weight, diameter, length, steel):
    layer = Layer(0, 15, "sand", phi=math.radians(phi), unit_weight=weight * POUND_FORCE / FOOT**3)
    ground, diameter, length = Ground((layer,), math.inf), diameter * FOOT, length * FOOT
    section = PierSection(diameter, 4000 * PSI, steel * math.pi * diameter**2 / 4, 60e3 * PSI, 4 * INCH)
    loads = HeadLoads(19 * KIP, 1320 * KIP * FOOT, 20 * KIP)
    bending = LateralPier(ground, diameter, length).reinforced(section, loads).bending
    assert 0.3 < bending.deflection[0] / (3 / 8 * INCH) < 3.5
    assert 0.3 < bending.moment_depth / diameter < 1.5
    assert (
        Broms(ground, diameter, length).overturning_load(length, loads.moment / loads.shear) > 2 * loads.shear
    )


def resistance(material, depth, deflection, water=math.inf, **keys):
    """p against a pier of 2 m, in ground of 20 kN/m³."""
    ground = Ground((Layer(0, 80, material, unit_weight=20e3, **keys),), water)
    return py_curves.curve_at(ground, 2.0, np.array([float(depth)]))(np.array([deflection]))[0]


@pytest.mark.parametrize(
    ("tsf", "strain", "power"),
    [
        (0.24, 0.02, 1 / 3),
        (0.25, 0.01, 1 / 3),
        (0.49, 0.01, 1 / 3),
        (0.5, 0.007, 1 / 4),
        (0.99, 0.007, 1 / 4),
        (1, 0.005, 1 / 4),
        (1.99, 0.005, 1 / 4),
        (2, 0.004, 1 / 4),
    ],
)
def test_a_dry_clays_strength_chooses_its_curve_and_its_strain(tsf, strain, power):
    """Matlock's Np is 3 + γz/Su + 0.5 z/D, and at most 9. Half of it is reached at 2.5 ε50 D."""
    su, y50 = tsf * TSF, 2.5 * strain * 2
    factor = 3 + 20e3 * 3 / su + 0.5 * 3 / 2
    assert resistance("clay", 3, 2 * y50, su=su) == approx(0.5 * 2**power * factor * su * 2)
    assert resistance("clay", 40, y50, su=su) == approx(0.5 * 9 * su * 2)


@pytest.mark.parametrize(("tsf", "pci"), [(0.99, 500), (1, 1000), (1.99, 1000), (2, 2000)])
def test_stiff_clay_under_water_starts_on_reeses_modulus_and_rises_as_a_parabola(tsf, pci):
    su, wet = tsf * TSF, {"su": tsf * TSF, "water": 0, "strain_50": 0.01}
    assert resistance("clay", 3, 1e-7, **wet) == approx(pci * PCI * 3 * 1e-7)
    wedge = 2 * su * 2 + (20e3 - 9806.65) * 2 * 3 + 2.83 * su * 3
    assert resistance("clay", 3, 0.005, **wet) == approx(0.25 * wedge)
    assert resistance("clay", 40, 0.005, **wet) == approx(0.25 * 11 * su * 2)
    shape = 0.2 + 0.4 * math.tanh(0.62 * 1.5)
    residual = 1.225 * shape**0.5 - 0.75 * shape - 0.411
    assert resistance("clay", 3, 1.0, **wet) == approx(residual * wedge, abs=0.001 * wedge)


@pytest.mark.parametrize(
    ("degrees", "dry", "wet"), [(29.9, 25, 20), (30, 90, 60), (35.9, 90, 60), (36, 225, 125)]
)
def test_sand_starts_on_reeses_modulus(degrees, dry, wet):
    found = [resistance("sand", 3, 1e-9, water, phi=math.radians(degrees)) for water in (3, 2.9)]
    assert found == approx([dry * PCI * 3e-9, wet * PCI * 3e-9])


def test_sands_ultimate_resistance_is_a_wedge_near_the_top_and_flow_at_depth():
    """At φ = 30°, Ka is 1/3 and tan β is √3. API's factor A is 3 − 0.8 z/D, and at least 0.9."""
    c1, c2, c3 = py_curves.sand_coefficients(math.pi / 6)
    assert (c2, c3) == approx((3 - 1 / 3, 80 / 3 + 0.4 * 9 / 3**0.5))
    assert resistance("sand", 3, 9.0, phi=math.pi / 6) == approx(1.8 * (3 * c1 + 2 * c2) * 60e3)
    assert resistance("sand", 60, 9.0, phi=math.pi / 6) == approx(0.9 * 2 * c3 * 1200e3)


def test_fill_resists_only_if_its_strength_is_known():
    assert resistance("fill", 40, 9.0) == 0
    assert resistance("fill", 40, 9.0, su=20e3) == approx(9 * 20e3 * 2)
    for keys, force in (({}, 0), ({"su": 20e3}, 9 * 20e3 * 2 * 4)):
        assert Broms(Ground((Layer(0, 9, "fill", **keys),)), 2, 8).force(1, 7) == approx(force)


@pytest.mark.parametrize(
    ("material", "keys", "flagged"),
    [
        *(("sand", {"phi": math.radians(each)}, not 25 <= each <= 45) for each in (24.9, 25, 45, 45.1)),
        ("clay", {"su": 4 * TSF}, False),
        ("clay", {"su": 4.01 * TSF}, True),
        ("shale", {"qu": TSF}, True),
    ],
)
def test_ground_outside_the_curves_range_is_flagged(material, keys, flagged):
    layers = Layer(0, 0.5, material, unit_weight=20e3, **keys), Layer(0.5, 9, "clay", spring_modulus=1e6)
    assert len(LateralPier(Ground(layers), 1, 5).flags) == flagged


def test_broms_refuses_a_shear_that_the_whole_length_cannot_resist():
    pier, most = Broms(CLAY, 1.2, 8), 9 * 40e3 * 1.2 * (8 - 1.8)
    assert pier.greatest_moment(0.9999 * most, 2)[0] == approx(most * (2 + 4.9), rel=1e-3)
    with pytest.raises(OutOfRange, match="shear"):
        pier.greatest_moment(1.0001 * most, 2)


def test_each_layer_and_each_side_of_the_water_table_has_its_own_springs():
    """A rigid pier balances the load with springs of k z, which are 90 pci above the water and 60 below."""
    trial = LateralPier(replace(SAND, water_table=1.3), 1, 4).elastic(1e12, HeadLoads(10.0)).trials[0]
    a, b, c = ((90 * 1.3**n + 60 * (4**n - 1.3**n)) * PCI / n for n in (2, 3, 4))
    assert trial.deflection == approx(10 * c / (a * c - b**2), rel=1e-3)


def test_the_moment_includes_the_axial_loads_lever():
    bending = LateralPier(SPRINGS, 0.6, 35).elastic(2e8, HeadLoads(1e5, 0, 2e7)).bending
    curvature = np.gradient(bending.slope, bending.depth)
    assert bending.moment[1:-1] == approx(2e8 * curvature[1:-1], abs=0.005 * bending.greatest_moment)


def test_a_section_cracks_at_the_modulus_of_rupture_less_its_axial_stress():
    section = replace(SECTION, concrete_strength=3600 * PSI)  # 7.5 √3600 is 450 psi
    area, modulus = math.pi * 0.75**2, math.pi * 0.75**3 / 4
    found = [section.cracking_moment(psi * PSI * area) for psi in (0, 100, -500)]
    assert found == approx([450 * PSI * modulus, 550 * PSI * modulus, 0])


@pytest.mark.parametrize(
    ("key", "limit", "beyond"),
    [
        ("concrete_strength", 2000 * PSI, 0.9999),
        ("concrete_strength", 10_000 * PSI, 1.00001),
        ("steel_area", 0.08 * math.pi * 0.75**2, 1.01),
        ("cover", 0.5, 1.01),
        ("casing_thickness", 0.15, 1.01),
    ],
)
def test_the_range_of_a_section(key, limit, beyond):
    assert getattr(replace(SECTION, **{key: limit}), key) == limit
    with pytest.raises(OutOfRange, match="range"):
        replace(SECTION, **{key: limit * beyond})


@pytest.mark.parametrize("limit", [0.85 * 28e6 * math.pi * 0.75**2 / 2, -414e6 * SECTION.steel_area / 2])
def test_an_axial_load_may_be_half_of_what_crushes_the_concrete_or_yields_the_bars(limit):
    assert CrackedSection(SECTION, limit).nominal_moment > 0
    with pytest.raises(OutOfRange, match="axial"):
        CrackedSection(SECTION, 1.001 * limit)


def test_the_stress_block_under_an_axial_load():
    """With next to no steel and half of the circle at 0.85 f′c, the lever is a half circle's, 4r ÷ 3π."""
    plain, axial = replace(SECTION, steel_area=SECTION.steel_area / 10), 0.85 * 28e6 * math.pi * 0.75**2 / 2
    assert CrackedSection(plain, axial).nominal_moment == approx(axial / math.pi, rel=0.03)


@pytest.mark.parametrize(("share", "stands"), [(0.95, True), (1.01, False)])
def test_a_pier_stands_until_its_section_breaks(share, stands):
    loads = HeadLoads(0, share * CrackedSection(SECTION, 0).nominal_moment)
    response = LateralPier(SPRINGS, 1.5, 14).reinforced(SECTION, loads)
    assert (response.cracked, response.failure is None) == (True, stands)
    assert not stands or response.trials[-1].deflection == response.bending.deflection[0]
