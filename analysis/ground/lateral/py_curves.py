"""Static p-y curves. Each takes arrays: the depths in one layer, and a deflection at each."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from analysis.findings import Message
from analysis.ground.customary import PCI, TSF
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import outside

Floats = NDArray[np.float64]
Curve = Callable[[Floats], Floats]
"""Resistance per length of pile, for deflections that are not negative."""

STIFF = 0.5 * TSF
STRONGEST = 4 * TSF
"""The strongest clay in the tables of ε50 and k."""


def lateral_strength(ground: Ground, layer: Layer) -> float:
    """Su. Anything stronger than hard clay counts as hard clay."""
    return min(ground.undrained_strength(layer), STRONGEST)


def doubts(ground: Ground, layer: Layer) -> list[Message]:
    if layer.granular and layer.phi is not None:
        limits = math.radians(25), math.radians(45)
        return list(filter(None, [outside(f"φ of {layer.label}", layer.phi, *limits, "friction_angle")]))
    if layer.is_rock or (layer.cohesive and ground.undrained_strength(layer) > STRONGEST):
        return [layer.say("counts as a clay, with Su no more than {:soil_stress}", STRONGEST)]
    return []


def curve_name(ground: Ground, layer: Layer, depth: float) -> str:
    if layer.spring_modulus is not None:
        return "linear"
    if layer.py_curve:
        return layer.py_curve
    if layer.granular:
        return "sand"
    if layer.material == "fill" and not layer.cohesive:
        return "none"
    if lateral_strength(ground, layer) < STIFF:
        return "soft clay"
    return "wet stiff clay" if depth > ground.water_table else "stiff clay"


def strain_50(su: float) -> float:
    """Typical of a clay this strong."""
    table = ((0.25, 0.02), (0.5, 0.01), (1, 0.007), (2, 0.005))
    return next((strain for limit, strain in table if su < limit * TSF), 0.004)


def sand_modulus(phi: float, submerged: bool) -> float:
    """Reese's k for loose, medium and dense sand."""
    density = sum(math.degrees(phi) > limit - 1e-9 for limit in (30, 36))
    return ((20, 60, 125) if submerged else (25, 90, 225))[density] * PCI


def sand_coefficients(phi: float) -> tuple[float, float, float]:
    """C1, C2 and C3 of Reese's wedge near the surface and flow at depth."""
    alpha, beta, at_rest = phi / 2, math.pi / 4 + phi / 2, 0.4
    tan, sin, cos = math.tan, math.sin, math.cos
    active, wedge = tan(math.pi / 4 - phi / 2) ** 2, tan(beta) / tan(beta - phi)
    sides = tan(phi) * sin(beta) / (tan(beta - phi) * cos(alpha)) + tan(beta) * (
        tan(phi) * sin(beta) - tan(alpha)
    )
    flow = active * (tan(beta) ** 8 - 1) + at_rest * tan(phi) * tan(beta) ** 4
    return wedge * tan(beta) * tan(alpha) + at_rest * sides, wedge - active, flow


def sand(depth: Floats, stress: Floats, diameter: float, phi: float, k: float) -> Curve:
    """O'Neill and Murchison's, as in API RP 2A."""
    c1, c2, c3 = sand_coefficients(phi)
    ultimate = np.minimum(c1 * depth + c2 * diameter, c3 * diameter) * stress
    limit = np.maximum(np.maximum(3 - 0.8 * depth / diameter, 0.9) * ultimate, 1e-9)
    return lambda y: limit * np.tanh(k * depth * y / limit)


def clay(depth: Floats, stress: Floats, diameter: float, su: float, strain: float, power: float) -> Curve:
    """Matlock's soft clay has a power of 1/3, and Welch and Reese's stiff clay 1/4."""
    ultimate = np.minimum((3 * su + stress) * diameter + 0.5 * su * depth, 9 * su * diameter)
    y50 = 2.5 * strain * diameter
    return lambda y: ultimate * np.minimum(0.5 * np.power(y / y50, power), 1)


def wet_stiff_clay(
    depth: Floats, stress: Floats, diameter: float, su: float, strain: float, k: float
) -> Curve:
    """Reese, Cox and Koop's, which loses most of its strength past the peak."""
    ultimate = np.minimum((2 * su + stress) * diameter + 2.83 * su * depth, 11 * su * diameter)
    shape = 0.2 + 0.4 * np.tanh(0.62 * depth / diameter)  # their chart of As

    def curve(y: Floats) -> Floats:
        ratio = y / (strain * diameter)
        early = np.minimum(ratio, 6 * shape)
        share = 0.5 * np.sqrt(early) - 0.055 * np.maximum(early / shape - 1, 0) ** 1.25
        share -= 0.0625 * (np.minimum(ratio, 18 * shape) - early)
        resistance: Floats = np.minimum(k * depth * y, ultimate * np.maximum(share, 0))
        return resistance

    return curve


def curve_of(ground: Ground, layer: Layer, diameter: float, depth: Floats) -> Curve:
    """The depths must all be on one side of the water table."""
    name = curve_name(ground, layer, float(depth[0]))
    if name in ("linear", "none"):
        return lambda y: (layer.spring_modulus or 0.0) * y
    stress = np.array([ground.effective_stress(each) for each in depth.tolist()])
    if name == "sand":
        if layer.phi is None:
            raise layer.lacks("phi")
        k = layer.subgrade_modulus or sand_modulus(layer.phi, bool(depth[0] > ground.water_table))
        return sand(depth, stress, diameter, layer.phi, k)
    su = lateral_strength(ground, layer)
    strain = layer.strain_50 or strain_50(su)
    if name == "wet stiff clay":
        k = layer.subgrade_modulus or (500 if su < TSF else 1000 if su < 2 * TSF else 2000) * PCI
        return wet_stiff_clay(depth, stress, diameter, su, strain, k)
    return clay(depth, stress, diameter, su, strain, 1 / 3 if name == "soft clay" else 1 / 4)
