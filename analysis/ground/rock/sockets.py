"""The allowable load and the settlement of a rock socket: Sousa's equations 6 to 15, after Wyllie."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import Capacity, ShaftFriction, base_zone, circle_area
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange, outside, require

_MPA = 1e6
_FRACTURED = 40  # RMR or GSI under which a mass is poor
_FRACTURED_Q = math.exp((_FRACTURED - 44) / 9)  # by Bieniawski's RMR = 9 ln Q + 44


@dataclass(frozen=True, slots=True)
class Seams:
    """Flat seams of weaker filling below the base."""

    spacing: float
    thickness: float

    def bearing_factor(self, diameter: float) -> float:
        """Return the factor K′ on qu, which has its safety factor in it. Sousa et al. (2010)."""
        require("the seams' spacing ÷ the diameter", self.spacing / diameter, 0.05, 2)
        require("the seams' thickness ÷ their spacing", self.thickness / self.spacing, 0, 0.02)
        return (3 + self.spacing / diameter) / (10 * math.sqrt(1 + 300 * self.thickness / self.spacing))


def depth_factor(length: float, diameter: float) -> float:
    """Return the depth factor for end bearing, 1 + 0.4 L/B ≤ 3, with L in rock. Sousa et al. (2010)."""
    return min(1 + 0.4 * length / diameter, 3)


@dataclass(frozen=True, slots=True)
class SocketShape:
    diameter: float
    grooved: bool = False
    """The wall's undulations are over 10 mm deep and wide."""
    adhesion_factor: float | None = None
    safety_factor: float = 2.5
    concrete_strength: float = math.inf
    seams: Seams | None = None

    def side_shear(self, qu: float) -> float:
        """Return the allowable side shear (Pa) in rock of this qu (Pa). Wyllie (1999).

        The weaker of rock and concrete shears, and at no more than half its strength.
        """
        qu = min(qu, self.concrete_strength)
        if self.adhesion_factor is not None:
            return self.adhesion_factor * qu / self.safety_factor
        return min((0.75 if self.grooved else 0.6) * math.sqrt(qu * _MPA), qu / 2) / self.safety_factor

    def end_bearing(self, qu: float, length: float) -> float:
        """Return the allowable base pressure (Pa): qu, or with seams K′ ω qu up to qu. Wyllie (1999)."""
        if self.seams is None:
            return qu
        return qu * min(self.seams.bearing_factor(self.diameter) * depth_factor(length, self.diameter), 1)


class RockSocket:
    """A socket whose capacities are allowable loads. Soil above the rock earns nothing."""

    def __init__(self, ground: Ground, shape: SocketShape) -> None:
        self.ground, self.shape = ground, shape
        self.friction = ShaftFriction(ground, self._side_shear)
        if shape.seams:
            shape.seams.bearing_factor(shape.diameter)

    def length(self, depth: float) -> float:
        """Return the length in rock (m) of a shaft that ends at `depth`."""
        return sum(lower - upper for layer, upper, lower in self.ground.between(0, depth) if layer.is_rock)

    def base_strength(self, depth: float) -> float:
        """Return the least qu (Pa) within two diameters below `depth` (m)."""
        return min(_qu(layer) for layer in base_zone(self.ground, depth, self.shape.diameter))

    def shaft(self, top: float, bottom: float) -> float:
        """Return the allowable load in side shear (N) between two depths (m)."""
        return math.pi * self.shape.diameter * self.friction.between(top, bottom)

    def load_flags(self, depth: float, load: float, on_base: bool) -> Iterator[Message]:
        """Yield a flag if the load (N) is too much for the concrete, or the base's qu is out of range."""
        if (stress := load / circle_area(self.shape.diameter)) > self.shape.concrete_strength / 3:
            yield Message("the concrete carries {:stress}, over a third of its strength", stress)
        weak = outside("qu below the base", self.base_strength(depth), 0.5 * _MPA, 500 * _MPA, "rock_stress")
        if weak and on_base:
            yield weak

    def at(self, depth: float) -> Capacity:
        """Return the allowable loads (N) on the side and the base, with the tip at `depth`. Wyllie (1999)."""
        shape, base, gaps = self.shape, 0.0, self.friction.gaps(0, depth)
        flags = [
            layer.say("is rated under {:g}: reduce its side shear if it is closely fractured", _FRACTURED)
            for layer, _, _ in self.ground.between(0, depth)
            if _is_poor(layer)
        ]
        try:
            qu = self.base_strength(depth)
        except OutOfRange as error:
            gaps.append(error.message)
        else:
            base = shape.end_bearing(qu, self.length(depth)) * circle_area(shape.diameter)
            flags += [
                layer.say("carries the base, and is rated under {:g}: its qu overstates it", _FRACTURED)
                for layer in base_zone(self.ground, depth, shape.diameter)
                if _is_poor(layer)
            ]
        return Capacity(depth, self.shaft(0, depth), base, 0.0, tuple(flags), tuple(dict.fromkeys(gaps)))

    def _side_shear(self, layer: Layer, depth: float) -> float:
        return self.shape.side_shear(_qu(layer)) if layer.is_rock else 0.0


def _is_poor(layer: Layer) -> bool:
    if ratings := [rating for rating in (layer.rmr, layer.gsi) if rating is not None]:
        return min(ratings) < _FRACTURED
    return layer.q is not None and layer.q < _FRACTURED_Q


def _qu(layer: Layer) -> float:
    if not layer.is_rock:
        raise OutOfRange(layer.say("carries the base, and is not rock"))
    if layer.compressive_strength is None:
        raise layer.lacks("qu")
    return layer.compressive_strength


def side_shear_settlement(load: float, diameter: float, rock_modulus: float, influence: float) -> float:
    """Return the settlement (m) of a socket in side shear. Sousa et al. (2010), equation 13."""
    return load * influence / (diameter * rock_modulus)


def shortening(load: float, diameter: float, length: float, shaft_modulus: float) -> float:
    """Return the elastic shortening (m) of a shaft with no side shear. Sousa et al. (2010), equation 15."""
    return load / circle_area(diameter) * length / shaft_modulus


def base_settlement(
    load: float, diameter: float, rock_modulus: float, poisson_ratio: float, depth: float, shape: float
) -> float:
    """Return the settlement of the base (m). Sousa et al. (2010), equation 15.

    `depth` and `shape` are their chart factors RF′ and Cd.
    """
    return load / circle_area(diameter) * depth * shape * diameter * (1 - poisson_ratio**2) / rock_modulus
