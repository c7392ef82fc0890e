"""A drilled pier in clay and sand, after Guyer's equations 2 to 7."""

import math
from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import Capacity, Friction, circle
from analysis.ground.axial.point_bearing import STRONGEST_CLAY, soil_below
from analysis.ground.customary import FOOT, PSF, TSF
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange, outside, require

IDLE = 5 * FOOT
"""At the top, clay shrinks from the shaft. Above the base, the soil arches."""
DEEPEST = 200 * FOOT
# α and the limit on side shear, by (belled, mud may be trapped): UFC 3-220-03FA, table 11-2.
_SIDE_SHEAR = {
    (False, False): (0.6, 2.0 * TSF),
    (False, True): (0.3, 0.5 * TSF),
    (True, False): (0.3, 0.5 * TSF),
    (True, True): (0.15, 0.3 * TSF),
}


def sand_tip_pressure(blows: float) -> float:
    """qt of loose, medium and dense sand."""
    return 0.0 if blows < 10 else 32_000 * PSF if blows <= 30 else 80_000 * PSF


def sand_base(diameter: float, tip_pressure: float) -> float:
    """At a settlement of an inch. Under 20 in, equation 7 would give more than qt itself."""
    return circle(diameter) * tip_pressure / max(0.6 * diameter / FOOT, 1)


def design_load(capacity: Capacity) -> float | None:
    """For a settlement of an inch."""
    return None if capacity.gaps else capacity.shaft + capacity.base / 3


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
        """At 30° from upright, the taller of the usual two slopes."""
        return (self.base_diameter - self.diameter) / 2 / math.tan(math.radians(30))

    @property
    def side_shear(self) -> tuple[float, float]:
        """α, and the limit."""
        return (0.0, 0.0) if self.stiff_base else _SIDE_SHEAR[self.bell_height > 1e-6, self.trapped_mud]


class Pier:
    def __init__(self, ground: Ground, shape: PierShape) -> None:
        self.ground, self.shape = ground, shape
        self._clay = Friction(ground, self._clay_shear)
        self._sand = Friction(ground, self._sand_shear)

    def shaft(self, top: float, bottom: float, depth: float) -> float:
        """What this length earns in a pier that ends at `depth`."""
        bottom = min(bottom, self._stem_end(depth))
        friction = self._clay.between(max(top, IDLE), bottom) + self._sand.between(top, bottom)
        return math.pi * self.shape.diameter * friction

    def at(self, depth: float) -> Capacity:
        shape, end = self.shape, self._stem_end(depth)
        gaps = self._clay.gaps(IDLE, end) + self._sand.gaps(0, end)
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
                bases.append(sand_base(shape.base_diameter, sand_tip_pressure(blows)))
            if su is not None:
                bases.append(9 * min(su, STRONGEST_CLAY) * circle(shape.base_diameter))
                flags.append(outside("Su below the base", su, 0, STRONGEST_CLAY, "soil_stress"))
            flags += self._doubts(depth)
        shaft, base = self.shaft(0, depth, depth), min(bases, default=0.0)
        return Capacity(depth, shaft, base, 0.0, tuple(filter(None, flags)), tuple(dict.fromkeys(gaps)))

    def _doubts(self, depth: float) -> list[Message]:
        ground, shape = self.ground, self.shape
        bell = ground.between(depth - shape.bell_height, depth)
        doubts = [
            layer.say("is granular, and a bell will not stand in it") for layer, *_ in bell if layer.granular
        ]
        base, stem = (ground.layers[ground.index_at(level)] for level in (depth, self._stem_end(depth) / 2))
        if (
            stem.cohesive
            and not shape.stiff_base
            and ground.classify(stem) == "soil" != ground.classify(base)
        ):
            doubts.append(base.say("is much stiffer than the clay around the stem: consider stiff_base"))
        return doubts

    def _stem_end(self, depth: float) -> float:
        return max(depth - self.shape.bell_height - IDLE, 0)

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
