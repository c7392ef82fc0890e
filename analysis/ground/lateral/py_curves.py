"""Static p-y curves. Each takes arrays: the depths in one layer, and a deflection at each."""

import math
from collections.abc import Callable

import numpy as np

from analysis.findings import Message
from analysis.ground.customary import PCI, TSF
from analysis.ground.lateral.beam import Floats
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import outside

Curve = Callable[[Floats], Floats]
"""Resistance per length of pile, for deflections that are not negative."""

STIFF_CLAY = 0.5 * TSF
STRONGEST = 4 * TSF
"""The strongest clay in the tables of ε50 and k."""


def lateral_strength(ground: Ground, layer: Layer) -> float:
    """Return Su (Pa) for lateral load. Anything stronger than hard clay counts as hard clay."""
    return min(ground.undrained_strength(layer), STRONGEST)


def layer_flag(ground: Ground, layer: Layer) -> Message | None:
    """Return why the lateral methods fit this layer badly, or None if it is within their range."""
    if layer.granular and layer.phi is not None:
        limits = math.radians(25), math.radians(45)
        return outside(f"φ of {layer.label}", layer.phi, *limits, "friction_angle")
    if layer.is_rock or (layer.cohesive and ground.undrained_strength(layer) > STRONGEST):
        return layer.say("counts as a clay, with Su no more than {:soil_stress}", STRONGEST)
    return None


def curve_name(ground: Ground, layer: Layer, depth: float) -> str:
    """Return the name of the p-y curve for this layer at a depth (m): its own, or else the default."""
    if layer.spring_modulus is not None:
        return "linear"
    if layer.py_curve:
        return layer.py_curve
    if layer.granular:
        return "sand"
    if layer.material == "fill" and not layer.cohesive:
        return "none"
    if lateral_strength(ground, layer) < STIFF_CLAY:
        return "soft clay"
    return "wet stiff clay" if depth > ground.water_table else "stiff clay"


def strain_50(su: float) -> float:
    """Return the strain ε50 at half the peak stress that is typical of a clay with this Su (Pa)."""
    table = ((0.25, 0.02), (0.5, 0.01), (1, 0.007), (2, 0.005))
    return next((strain for limit, strain in table if su < limit * TSF), 0.004)


def sand_modulus(phi: float, submerged: bool) -> float:
    """Return Reese's subgrade modulus k (N/m³) for loose, medium or dense sand, by φ in radians."""
    density = sum(math.degrees(phi) > limit - 1e-9 for limit in (30, 36))
    return ((20, 60, 125) if submerged else (25, 90, 225))[density] * PCI


def sand_coefficients(phi: float) -> tuple[float, float, float]:
    """Return the factors C1, C2 and C3 of Reese's wedge near the surface and flow at depth."""
    alpha, beta, at_rest = phi / 2, math.pi / 4 + phi / 2, 0.4
    tan, sin, cos = math.tan, math.sin, math.cos
    active, wedge = tan(math.pi / 4 - phi / 2) ** 2, tan(beta) / tan(beta - phi)
    friction = tan(phi) * sin(beta)
    sides = friction / (tan(beta - phi) * cos(alpha)) + tan(beta) * (friction - tan(alpha))
    flow = active * (tan(beta) ** 8 - 1) + at_rest * tan(phi) * tan(beta) ** 4
    return wedge * tan(beta) * tan(alpha) + at_rest * sides, wedge - active, flow


def sand_curve(depth: Floats, stress: Floats, diameter: float, phi: float, k: float) -> Curve:
    """Return the curve of p (N/m) against y (m) in sand. O'Neill and Murchison, as in API RP 2A."""
    c1, c2, c3 = sand_coefficients(phi)
    ultimate = np.minimum(c1 * depth + c2 * diameter, c3 * diameter) * stress
    limit = np.maximum(np.maximum(3 - 0.8 * depth / diameter, 0.9) * ultimate, 1e-9)
    return lambda y: limit * np.tanh(k * depth * y / limit)


def clay_curve(
    depth: Floats, stress: Floats, diameter: float, su: float, strain: float, power: float
) -> Curve:
    """Return p (N/m) against y (m). `power` is 1/3 for Matlock's curve, and 1/4 for Welch and Reese's."""
    ultimate = np.minimum((3 * su + stress) * diameter + 0.5 * su * depth, 9 * su * diameter)
    y50 = 2.5 * strain * diameter
    return lambda y: ultimate * np.minimum(0.5 * np.power(y / y50, power), 1)


def wet_stiff_clay_curve(
    depth: Floats, stress: Floats, diameter: float, su: float, strain: float, k: float
) -> Curve:
    """Return p (N/m) against y (m), which falls steeply past its peak. Reese, Cox and Koop."""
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


def curve_at(ground: Ground, diameter: float, depth: Floats) -> Curve:
    """Return p (N/m) against y (m) at depths that are all in one layer and on one side of the water table."""
    layer = ground.nearest_layer(float(depth[0]))
    name = curve_name(ground, layer, float(depth[0]))
    if name in ("linear", "none"):
        return lambda y: (layer.spring_modulus or 0.0) * y
    stress = np.array([ground.effective_stress(each) for each in depth.tolist()])
    if name == "sand":
        if layer.phi is None:
            raise layer.lacks("phi")
        k = layer.subgrade_modulus or sand_modulus(layer.phi, bool(depth[0] > ground.water_table))
        return sand_curve(depth, stress, diameter, layer.phi, k)
    su = lateral_strength(ground, layer)
    strain = layer.strain_50 or strain_50(su)
    if name == "wet stiff clay":
        k = layer.subgrade_modulus or (500 if su < TSF else 1000 if su < 2 * TSF else 2000) * PCI
        return wet_stiff_clay_curve(depth, stress, diameter, su, strain, k)
    return clay_curve(depth, stress, diameter, su, strain, 1 / 3 if name == "soft clay" else 1 / 4)
