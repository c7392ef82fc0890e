"""The allowable load and the settlement of a rock socket: Sousa's equations 6 to 15, after Wyllie."""

import math
from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import Capacity, Friction, base_zone, circle
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange, outside, require

_MPA = 1e6
_FRACTURED = 40  # RMR or GSI under which a mass is poor


@dataclass(frozen=True, slots=True)
class Seams:
    """Flat seams of weaker filling below the base."""

    spacing: float
    thickness: float

    def bearing_factor(self, diameter: float) -> float:
        """K′, which has its safety factor in it."""
        require("the seams' spacing ÷ the diameter", self.spacing / diameter, 0.05, 2)
        require("the seams' thickness ÷ their spacing", self.thickness / self.spacing, 0, 0.02)
        return (3 + self.spacing / diameter) / (10 * math.sqrt(1 + 300 * self.thickness / self.spacing))


def depth_factor(length: float, diameter: float) -> float:
    """ω."""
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
        """Allowable. The weaker of rock and concrete shears, and at no more than half its strength."""
        qu = min(qu, self.concrete_strength)
        if self.adhesion_factor is not None:
            return self.adhesion_factor * qu / self.safety_factor
        return min((0.75 if self.grooved else 0.6) * math.sqrt(qu * _MPA), qu / 2) / self.safety_factor

    def end_bearing(self, qu: float, length: float) -> float:
        """An allowable pressure. Seams never raise it, as K′ω alone could."""
        if self.seams is None:
            return qu
        return qu * min(self.seams.bearing_factor(self.diameter) * depth_factor(length, self.diameter), 1)


class RockSocket:
    """Its capacities are allowable loads. Soil above the rock earns nothing."""

    def __init__(self, ground: Ground, shape: SocketShape) -> None:
        self.ground, self.shape = ground, shape
        self.friction = Friction(ground, self._side_shear)
        if shape.seams:
            shape.seams.bearing_factor(shape.diameter)

    def length(self, depth: float) -> float:
        return sum(lower - upper for layer, upper, lower in self.ground.between(0, depth) if layer.is_rock)

    def base_strength(self, depth: float) -> float:
        """The least qu within two diameters below."""
        return min(_qu(layer) for layer in base_zone(self.ground, depth, self.shape.diameter))

    def doubts(self, depth: float, load: float, on_base: bool) -> list[Message]:
        """Sound rock often carries more than the shaft that stands in it."""
        stress, doubts = load / circle(self.shape.diameter), []
        if stress > self.shape.concrete_strength / 3:
            doubts.append(Message("the concrete carries {:stress}, over a third of its strength", stress))
        weak = outside("qu below the base", self.base_strength(depth), 0.5 * _MPA, 500 * _MPA, "rock_stress")
        return [*doubts, weak] if weak and on_base else doubts

    def at(self, depth: float) -> Capacity:
        shape, base, gaps = self.shape, 0.0, self.friction.gaps(0, depth)
        flags = [
            layer.say("is rated under {:g}: reduce its side shear if it is closely fractured", _FRACTURED)
            for layer, _, _ in self.ground.between(0, depth)
            if any(rating is not None and rating < _FRACTURED for rating in (layer.rmr, layer.gsi))
        ]
        try:
            qu = self.base_strength(depth)
        except OutOfRange as error:
            gaps.append(error.message)
        else:
            base = shape.end_bearing(qu, self.length(depth)) * circle(shape.diameter)
        shaft = math.pi * shape.diameter * self.friction.between(0, depth)
        return Capacity(depth, shaft, base, 0.0, tuple(flags), tuple(dict.fromkeys(gaps)))

    def _side_shear(self, layer: Layer, depth: float) -> float:
        return self.shape.side_shear(_qu(layer)) if layer.is_rock else 0.0


def _qu(layer: Layer) -> float:
    if not layer.is_rock:
        raise OutOfRange(layer.say("carries the base, and is not rock"))
    if layer.compressive_strength is None:
        raise layer.lacks("qu")
    return layer.compressive_strength


def side_shear_settlement(load: float, diameter: float, rock_modulus: float, influence: float) -> float:
    return load * influence / (diameter * rock_modulus)


def shortening(load: float, diameter: float, length: float, shaft_modulus: float) -> float:
    return load / circle(diameter) * length / shaft_modulus


def base_settlement(
    load: float, diameter: float, rock_modulus: float, poisson_ratio: float, depth: float, shape: float
) -> float:
    """`depth` and `shape` are the chart factors RF′ and Cd."""
    return load / circle(diameter) * depth * shape * diameter * (1 - poisson_ratio**2) / rock_modulus
