"""What the axial methods share: shaft friction summed over depth, and the result."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter

from analysis.findings import Message
from analysis.ground.profile import SLIVER, Ground, Layer
from analysis.ground.ranges import OutOfRange

BASE_ZONE = 2.0  # diameters below the tip that carry the base
_SLICE = 0.25  # m
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


def circle_area(diameter: float) -> float:
    """Return the area of a circle (m²)."""
    return math.pi * diameter**2 / 4


@dataclass(frozen=True, slots=True)
class Capacity:
    """What a pile carries in compression (N), with its tip at `depth` (m)."""

    depth: float
    shaft: float
    base: float
    socket: float = 0.0
    """A shale socket's side and toe, which its fit does not tell apart."""
    flags: tuple[Message, ...] = ()
    """Where a method's range limited the credit."""
    gaps: tuple[Message, ...] = ()
    """What was not known, and so earned nothing."""

    @property
    def credited(self) -> float:
        """Sum of shaft, base and socket (N), which is only a lower bound where there are gaps."""
        return self.shaft + self.base + self.socket

    @property
    def total(self) -> float | None:
        """The whole capacity (N), or None if there are gaps."""
        return None if self.gaps else self.credited

    def meets(self, required: float) -> bool | None:
        """Return whether the capacity is at least `required` (N), or None if there are gaps."""
        return None if self.gaps else self.credited >= required


class ShaftFriction:
    """Unit shaft resistance summed over depth, in N per metre of perimeter.

    `unit` raises OutOfRange for a layer that it cannot judge, and that layer then earns nothing.
    """

    def __init__(self, ground: Ground, unit: Callable[[Layer, float], float]) -> None:
        self._unit, self._bottom = unit, ground.bottom
        self._slices: list[tuple[float, Layer | None, float]] = []  # top, layer, and the sum above it
        self._gaps: list[tuple[Layer, Message]] = []
        above = 0.0
        for layer in ground.layers:
            count = math.ceil((layer.bottom - layer.top) / _SLICE)
            step = (layer.bottom - layer.top) / count
            tops = [layer.top + index * step for index in range(count)]
            try:
                sums = [self._sum(layer, top, top + step) for top in tops]
            except OutOfRange as error:
                self._gaps.append((layer, error.message))
                self._slices.append((layer.top, None, above))
                continue
            for top, part in zip(tops, sums, strict=True):
                self._slices.append((top, layer, above))
                above += part

    def between(self, top: float, bottom: float) -> float:
        """Return the shaft resistance between two depths (m), in N per metre of perimeter."""
        return self._down_to(bottom) - self._down_to(top) if bottom > top else 0.0

    def gaps(self, top: float, bottom: float) -> list[Message]:
        """Return the reason for each layer between two depths (m) that could not be judged."""
        return [why for layer, why in self._gaps if min(layer.bottom, bottom) - max(layer.top, top) > SLIVER]

    def _down_to(self, depth: float) -> float:
        depth = min(max(depth, 0), self._bottom)
        top, layer, above = self._slices[max(bisect_right(self._slices, depth, key=itemgetter(0)) - 1, 0)]
        return above if layer is None else above + self._sum(layer, top, depth)

    def _sum(self, layer: Layer, top: float, bottom: float) -> float:
        length = bottom - top
        return sum(self._unit(layer, top + share * length) for share in _GAUSS) * length / 2


def base_zone(ground: Ground, depth: float, diameter: float) -> list[Layer]:
    """Return the layers within two diameters below a base, top first. Raises OutOfRange past the boring."""
    reach = depth + BASE_ZONE * diameter
    ground.require_depth(reach, "the ground that carries the base, two diameters down,")
    return [layer for layer, _, _ in ground.between(depth, reach)]


def curve_depths(ground: Ground, top: float, bottom: float, count: int = 120) -> list[float]:
    """Return depths (m) for a curve: even steps, and both sides of each boundary, where a capacity jumps."""
    depths = {top + (bottom - top) * index / count for index in range(1, count + 1)}
    depths.update(layer.bottom + side for layer in ground.layers for side in (-1e-3, 0))
    return sorted(depth for depth in depths if top < depth <= bottom)
