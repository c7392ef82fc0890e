"""The ultimate capacity of an ACIP pile: as designed, at the auger's present depth, or as built."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from analysis.findings import Message
from analysis.ground.axial import shale
from analysis.ground.axial.acip import unit_base, unit_shaft
from analysis.ground.axial.capacity import Capacity, ShaftFriction, base_zone, circle_area
from analysis.ground.profile import SLIVER, Ground, Layer, mean_by_thickness
from analysis.ground.ranges import OutOfRange, outside

BROKEN_NECK = math.sqrt(0.5)
"""Of the nominal diameter. A neck with under half the area is not trusted to pass load down."""
_LONG_SOCKET = "the shale fit covers sockets to {:.3g} diameters, so the shale above {:depth} counts as clay"


class BuiltIncrement(Protocol):
    """A length of pile, such as an increment of a pile's record."""

    @property
    def top(self) -> float:
        """Depth of the length's top (m)."""

    @property
    def bottom(self) -> float:
        """Depth of the length's bottom (m)."""

    @property
    def diameter(self) -> float | None:
        """Diameter as built (m), or None if it is not known."""


class ShaftLength(NamedTuple):
    top: float
    bottom: float
    diameter: float


class AcipPile:
    """One nominal diameter in one ground. Making it sums the shaft once, and each depth is then cheap."""

    def __init__(self, ground: Ground, diameter: float) -> None:
        self.ground, self.diameter = ground, diameter
        self.friction = ShaftFriction(ground, partial(unit_shaft, ground))

    def at(self, depth: float, cutoff: float = 0.0) -> Capacity:
        """Return the ultimate capacity (N) of a sound pile from `cutoff` down to `depth` (m)."""
        if not math.isfinite(depth):
            return Capacity(0.0, 0.0, 0.0, gaps=(Message("the depth is not known"),))
        return self._capacity([ShaftLength(cutoff, depth, self.diameter)] if depth > cutoff + SLIVER else [])

    def shaft(self, top: float, bottom: float) -> float:
        """Return the ultimate shaft resistance (N) between two depths (m), at the nominal diameter."""
        return math.pi * self.diameter * self.friction.between(top, bottom)

    def as_built(self, increments: Iterable[BuiltIncrement], cutoff: float = 0.0) -> Capacity:
        """Return the ultimate capacity (N). Credit stops at the first length that is unknown or broken."""
        increments = [each for each in increments if each.bottom > cutoff + SLIVER]
        if not increments:
            return Capacity(0.0, 0.0, 0.0, gaps=(Message("no length of the pile was recorded"),))
        sound: list[ShaftLength] = []
        flags, gaps, reach = [], [], 0.0
        for each in increments:
            above = reach if sound else cutoff
            missed = abs(max(each.top, cutoff) - above) > 1e-3
            if each.diameter is None or not math.isfinite(each.diameter) or missed:
                words = "the diameter at {:depth} is not known, so nothing below it is credited"
                gaps.append(Message(words, above))
                break
            if each.diameter < BROKEN_NECK * self.diameter:
                words = "the pile is {:diameter} across at {:depth}, so nothing below that is credited"
                flags.append(Message(words, each.diameter, above))
                break
            reach = each.bottom
            sound.append(ShaftLength(above, reach, min(each.diameter, self.diameter)))
        if not flags and not gaps:
            return self._capacity(sound)
        gaps += self.friction.gaps(0, reach)
        shaft = self._shaft(sound, reach)
        return Capacity(increments[-1].bottom, shaft, 0.0, 0.0, tuple(flags), tuple(dict.fromkeys(gaps)))

    def socket_top(self, depth: float) -> float | None:
        """Return the depth (m) where the shale fit takes over, or None if the tip is in no shale socket."""
        top = self._shale_top(depth, base_zone(self.ground, depth, self.diameter))
        return None if top is None else max(top, depth - shale.LONGEST * self.diameter)

    def _capacity(self, lengths: list[ShaftLength]) -> Capacity:
        if not lengths:
            return Capacity(0.0, 0.0, 0.0)
        depth = shaft_end = lengths[-1].bottom
        base = socket = 0.0
        flags: list[Message] = []
        gaps = self.friction.gaps(0, depth)
        try:
            self.ground.require_depth(depth)
            zone = base_zone(self.ground, depth, self.diameter)
            if (top := self._shale_top(depth, zone)) is not None:
                shaft_end = max(top, depth - shale.LONGEST * self.diameter)
                if shaft_end > top + SLIVER:
                    flags.append(Message(_LONG_SOCKET, shale.LONGEST, shaft_end))
                socket = self._socket(lengths, shaft_end, zone, flags)
            else:
                # The last increment may be a sliver, which says little of the toe.
                toe = min(each.diameter for each in lengths if each.bottom > depth - self.diameter)
                base = self._base_pressure(depth, zone, flags) * circle_area(toe)
        except OutOfRange as error:
            gaps.append(error.message)
        shaft = self._shaft(lengths, shaft_end)
        return Capacity(depth, shaft, base, socket, tuple(flags), tuple(dict.fromkeys(gaps)))

    def _shaft(self, lengths: list[ShaftLength], end: float) -> float:
        between = self.friction.between
        return sum(math.pi * each.diameter * between(each.top, min(each.bottom, end)) for each in lengths)

    def _shale_top(self, depth: float, zone: list[Layer]) -> float | None:
        """Return the shale's top (m), or None. The fit has a toe in it, so rock must go on below the tip."""
        if not all(layer.is_rock and (layer.bond or _strong(layer)) for layer in zone):
            return None
        top = depth
        for layer in reversed(self.ground.layers[: self.ground.index_at(depth - SLIVER) + 1]):
            if not _takes_socket(layer):
                break
            top = layer.top
        return top if depth - top > 2 * SLIVER else None

    def _socket(
        self, lengths: list[ShaftLength], top: float, zone: list[Layer], flags: list[Message]
    ) -> float:
        depth = lengths[-1].bottom
        diameter = min(each.diameter for each in lengths if each.bottom > top + SLIVER)
        parts = list(self.ground.between(top, depth))
        mean = mean_by_thickness(parts, lambda layer: layer.compressive_strength or 0)
        qu = min([mean, *(each.compressive_strength for each in zone if each.compressive_strength)])
        if message := outside("the shale's qu", qu, shale.WEAKEST, shale.STRONGEST, "soil_stress"):
            flags.append(message)
        length = min(depth - top, shale.LONGEST * diameter)
        return shale.ShaleSocket(diameter, length, min(max(qu, shale.WEAKEST), shale.STRONGEST)).ultimate

    def _base_pressure(self, depth: float, zone: list[Layer], flags: list[Message]) -> float:
        """Return the base pressure (Pa) of the weakest layer in reach: a toe punches through a crust."""
        if zone[0].material == "rock" or (zone[0].is_rock and zone[0].bond is not None):
            flags.append(zone[0].say("earns its bond, and no base"))
            return 0.0
        if _takes_socket(zone[0]) and not all(layer.is_rock for layer in zone):
            flags.append(zone[0].say("ends within two diameters below the tip, so it counts as clay"))
        reached = self.ground.nearest_layer(depth - SLIVER)  # a tip on a boundary is not yet in
        layers = (reached, *zone)
        soils = [each for each in layers if each.material != "rock" and not (each.is_rock and each.bond)]
        return min(unit_base(self.ground, layer, depth / self.diameter) for layer in soils)


def _takes_socket(layer: Layer) -> bool:
    return layer.material == "shale" and layer.bond is None and _strong(layer)


def _strong(layer: Layer) -> bool:
    return (layer.compressive_strength or 0) >= shale.WEAKEST - 1e-3


@lru_cache(maxsize=16)
def _pile(ground: Ground, diameter: float, hard_top: float | None) -> AcipPile:
    return AcipPile(ground if hard_top is None else ground.with_hard_top(hard_top), diameter)


def _no_diameter(depth: float) -> Capacity:
    return Capacity(depth, 0.0, 0.0, gaps=(Message("the pile's nominal diameter is not known"),))


def capacity_at(
    ground: Ground, diameter: float | None, depth: float, hard_top: float | None = None, cutoff: float = 0.0
) -> Capacity:
    """Return the ultimate capacity (N) of a sound pile to `depth` (m). `hard_top` moves the hard layer."""
    return _pile(ground, diameter, hard_top).at(depth, cutoff) if diameter else _no_diameter(depth)


def capacity_as_built(
    ground: Ground,
    diameter: float | None,
    increments: Sequence[BuiltIncrement],
    hard_top: float | None = None,
    cutoff: float = 0.0,
) -> Capacity:
    """Return the ultimate capacity (N) as built. Grout beyond `diameter` or above `cutoff` earns nothing."""
    if not diameter:
        return _no_diameter(increments[-1].bottom if increments else 0.0)
    return _pile(ground, diameter, hard_top).as_built(increments, cutoff)


def socket_length(ground: Ground, depth: float, hard_top: float | None = None) -> float | None:
    """Return the length (m) in the hard layer that the boring shows. None with no such layer or depth."""
    if not ground.hard_layers or not math.isfinite(depth):
        return None
    top = ground.hard_layers[0].top if hard_top is None else max(hard_top, 0)
    return max(min(depth, ground.hard_layers[-1].bottom) - top, 0.0)
