"""A drilled pier in clay and sand, after Guyer's equations 2 to 7."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import Capacity, ShaftFriction, circle_area
from analysis.ground.axial.point_bearing import STRONGEST_CLAY, soil_below
from analysis.ground.customary import FOOT, PSF, TSF
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange, outside, require

IDLE_LENGTH = 5 * FOOT
"""At the top, clay shrinks from the shaft. Above the base, the soil arches."""
DEEPEST = 200 * FOOT
# α and the limit on side shear, by (belled, mud may be trapped): UFC 3-220-03FA, table 11-2.
_SIDE_SHEAR = {
    (False, False): (0.6, 2.0 * TSF),
    (False, True): (0.3, 0.5 * TSF),
    (True, False): (0.3, 0.5 * TSF),
    (True, True): (0.15, 0.3 * TSF),
}


def sand_base(diameter: float, blows: float) -> float:
    """Return the base resistance (N) at an inch of settlement, by field N. Guyer (2013), equation 7."""
    tip_pressure = 0.0 if blows < 10 else 32_000 * PSF if blows <= 30 else 80_000 * PSF
    # Under 20 in, equation 7 would give more than the tip pressure itself.
    return circle_area(diameter) * tip_pressure / max(0.6 * diameter / FOOT, 1)


def design_load(capacity: Capacity) -> float:
    """Return the load (N) for a settlement of an inch, shaft + base ÷ 3, ignoring any gaps. Guyer (2013)."""
    return capacity.shaft + capacity.base / 3


@dataclass(frozen=True, slots=True)
class PierShape:
    diameter: float
    base_diameter: float
    trapped_mud: bool = False
    stiff_base: bool = False
    """The base is on much stiffer ground than the stem is in, so the stem hardly slips."""
    earth_pressure: float = 0.7

    def __post_init__(self) -> None:
        require("the bell's diameter ÷ the shaft's", self.base_diameter / self.diameter, 1, 3)

    @property
    def bell_height(self) -> float:
        """Height of the bell (m) at 30° from upright, the taller of the usual two slopes."""
        return (self.base_diameter - self.diameter) / 2 / math.tan(math.radians(30))

    @property
    def side_shear(self) -> tuple[float, float]:
        """The adhesion factor α in clay, and the limit on side shear (Pa). UFC 3-220-03FA, table 11-2."""
        return (0.0, 0.0) if self.stiff_base else _SIDE_SHEAR[self.bell_height > 1e-6, self.trapped_mud]


class Pier:
    def __init__(self, ground: Ground, shape: PierShape) -> None:
        self.ground, self.shape = ground, shape
        self._clay = ShaftFriction(ground, self._clay_shear)
        self._sand = ShaftFriction(ground, self._sand_shear)

    def shaft(self, top: float, bottom: float, depth: float) -> float:
        """Return the shaft resistance (N) between two depths, in a pier that ends at `depth` (m)."""
        bottom = min(bottom, self._stem_end(depth))
        friction = self._clay.between(max(top, IDLE_LENGTH), bottom) + self._sand.between(top, bottom)
        return math.pi * self.shape.diameter * friction

    def at(self, depth: float) -> Capacity:
        """Return the ultimate capacity (N) with the base at `depth` (m). Guyer (2013), equations 2 to 7."""
        shape, end = self.shape, self._stem_end(depth)
        gaps = self._clay.gaps(IDLE_LENGTH, end) + self._sand.gaps(0, end)
        flags = [
            outside("the length", depth, 4 * shape.diameter, DEEPEST, "depth"),
            outside("the diameter", shape.diameter, FOOT, 10 * FOOT, "diameter"),
        ]
        bases = []
        try:
            blows, su = soil_below(self.ground, depth, shape.base_diameter)
        except OutOfRange as error:
            gaps.append(error.message)
        else:
            if blows is not None:
                bases.append(sand_base(shape.base_diameter, blows))
            if su is not None:
                bases.append(9 * min(su, STRONGEST_CLAY) * circle_area(shape.base_diameter))
                flags.append(outside("Su below the base", su, 0, STRONGEST_CLAY, "soil_stress"))
            flags += self._ground_flags(depth)
        shaft, base = self.shaft(0, depth, depth), min(bases, default=0.0)
        return Capacity(depth, shaft, base, 0.0, tuple(filter(None, flags)), tuple(dict.fromkeys(gaps)))

    def _ground_flags(self, depth: float) -> Iterator[Message]:
        ground, shape = self.ground, self.shape
        for layer, _, _ in ground.between(depth - shape.bell_height, depth):
            if layer.granular:
                yield layer.say("is granular, and a bell will not stand in it")
        base, stem = ground.nearest_layer(depth), ground.nearest_layer(self._stem_end(depth) / 2)
        stiffer_base = ground.classify(stem) == "soil" != ground.classify(base)
        if stem.cohesive and stiffer_base and not shape.stiff_base:
            yield base.say("is much stiffer than the clay around the stem: consider stiff_base")

    def _stem_end(self, depth: float) -> float:
        return max(depth - self.shape.bell_height - IDLE_LENGTH, 0)

    def _clay_shear(self, layer: Layer, depth: float) -> float:
        if layer.granular or layer.material == "fill":
            return 0.0
        alpha, limit = self.shape.side_shear
        return min(alpha * self.ground.undrained_strength(layer), limit)

    def _sand_shear(self, layer: Layer, depth: float) -> float:
        if not layer.granular or layer.material == "fill":
            return 0.0
        if layer.phi is None:
            raise layer.lacks("phi")
        shear = self.shape.earth_pressure * self.ground.effective_stress(depth) * math.tan(layer.phi)
        return min(shear, 2 * TSF)
