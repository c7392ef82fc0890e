"""Layers and a water table. Depths run down from the ground surface."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

from analysis.findings import Message
from analysis.ground.customary import TSF
from analysis.ground.ranges import OutOfRange

Material = Literal["fill", "clay", "till", "silt", "sand", "gravel", "shale", "rock"]
Geomaterial = Literal["soil", "IGM", "rock"]
PyCurve = Literal["sand", "soft clay", "stiff clay", "wet stiff clay"]

WATER = 9806.65  # N/m³
SLIVER = 1e-6  # m. Depths typed in feet and in metres differ by less.
_IGM_STRENGTH, _ROCK_STRENGTH, _IGM_BLOWS = 0.25e6, 2.5e6, 50  # FHWA-IF-99-025


@dataclass(frozen=True)
class Layer:
    """None is not known."""

    top: float
    bottom: float
    material: Material
    name: str = ""
    n: float | None = None
    """SPT blows, as counted in the field."""
    su: float | None = None
    phi: float | None = None
    unit_weight: float | None = None
    """Total, not buoyant."""
    qu: float | None = None
    rmr: float | None = None
    q: float | None = None
    gsi: float | None = None
    mi: float | None = None
    intact_modulus: float | None = None
    bond: float | None = None
    """An ultimate grout-to-ground bond, which takes the place of the shaft rule of an ACIP pile."""
    bearing: bool = False
    """This is the hard layer, whatever its class."""
    py_curve: PyCurve | None = None
    strain_50: float | None = None
    subgrade_modulus: float | None = None
    spring_modulus: float | None = None
    """p ÷ y of a linear spring, which takes the place of a p-y curve."""

    @property
    def label(self) -> str:
        return self.name or self.material

    @property
    def is_rock(self) -> bool:
        return self.material in ("shale", "rock")

    @property
    def cohesive(self) -> bool:
        if self.material in ("silt", "fill"):
            return self.su is not None or self.qu is not None
        return self.material in ("clay", "till")

    @property
    def granular(self) -> bool:
        if self.material in ("silt", "fill"):
            return self.phi is not None and not self.cohesive
        return self.material in ("sand", "gravel")

    @property
    def compressive_strength(self) -> float | None:
        return self.qu if self.qu is not None or self.su is None else 2 * self.su

    def say(self, words: str, *values: float | str) -> Message:
        return Message("{} from {:depth} " + words, self.label, self.top, *values)

    def lacks(self, what: str) -> OutOfRange:
        return OutOfRange(self.say("needs {}", what))


@dataclass(frozen=True)
class Ground:
    layers: tuple[Layer, ...]
    water_table: float = 0.0
    """Infinite in dry ground. The default is the worst case."""
    energy_ratio: float = 1.0
    """N60 ÷ N."""
    alpha_factor: float = 1.0
    """Local experience of ACIP piles in clay: NeSmith takes 1.2 in till."""

    def __post_init__(self) -> None:
        above = 0.0
        for layer in self.layers:
            if abs(layer.top - above) > SLIVER or layer.bottom <= layer.top:
                raise OutOfRange(layer.say("must start at {:depth} and end below that", above))
            above = layer.bottom
        if not self.layers:
            raise OutOfRange(Message("the ground has no layers"))

    @property
    def bottom(self) -> float:
        return self.layers[-1].bottom

    def index_at(self, depth: float) -> int:
        """A boundary belongs to the layer below it."""
        return min(bisect_right(self._bottoms, depth + SLIVER / 2), len(self.layers) - 1)

    def layer_at(self, depth: float) -> Layer | None:
        return self.layers[self.index_at(depth)] if 0 <= depth <= self.bottom else None

    def between(self, top: float, bottom: float) -> Iterator[tuple[Layer, float, float]]:
        """Each layer's part of this length."""
        for layer in self.layers[self.index_at(top) : self.index_at(bottom) + 1]:
            upper, lower = max(top, layer.top), min(bottom, layer.bottom)
            if lower - upper > SLIVER:
                yield layer, upper, lower

    def require_depth(self, depth: float, what: str = "the tip") -> None:
        if depth > self.bottom + SLIVER:
            words = "the boring ends at {:depth}, and {} is at {:depth}"
            raise OutOfRange(Message(words, self.bottom, what, depth))

    def mean(self, top: float, bottom: float, of: Callable[[Layer], float]) -> float:
        parts = [(of(layer), lower - upper) for layer, upper, lower in self.between(top, bottom)]
        return sum(value * length for value, length in parts) / sum(length for _, length in parts)

    def total_stress(self, depth: float) -> float:
        index = min(self.index_at(depth - SLIVER), len(self._stresses) - 1)
        layer = self.layers[index]
        if layer.unit_weight is None:
            raise layer.lacks("unit_weight")
        return self._stresses[index] + layer.unit_weight * (depth - layer.top)

    def effective_stress(self, depth: float) -> float:
        return max(self.total_stress(depth) - WATER * max(depth - self.water_table, 0), 0)

    def n60(self, layer: Layer) -> float:
        if layer.n is None:
            raise layer.lacks("n")
        return layer.n * self.energy_ratio

    def undrained_strength(self, layer: Layer) -> float:
        """As measured, or half of qu, or in clay NeSmith's N60 ÷ 15 tsf."""
        if layer.su is not None:
            return layer.su
        if layer.qu is not None:
            return layer.qu / 2
        if layer.n is None or not layer.cohesive:
            raise layer.lacks("qu" if layer.is_rock else "su, qu or n")
        return self.n60(layer) / 15 * TSF

    def classify(self, layer: Layer) -> Geomaterial | None:
        try:
            if layer.granular:
                return "IGM" if self.n60(layer) > _IGM_BLOWS else "soil"
            strength = self.undrained_strength(layer)
        except OutOfRange:
            rated = any(rating is not None for rating in (layer.rmr, layer.q, layer.gsi))
            return "rock" if layer.material == "rock" and rated else None
        return "rock" if strength > _ROCK_STRENGTH else "IGM" if strength >= _IGM_STRENGTH else "soil"

    @cached_property
    def hard_layers(self) -> tuple[Layer, ...]:
        """Where a socket counts: from the first `bearing` layer, or the thickest run of IGM and rock."""
        first = next((index for index, layer in enumerate(self.layers) if layer.bearing), None)
        runs = [tuple(run) for hard, run in groupby(self.layers[first:], self._is_hard) if hard]
        if first is not None:
            return runs[0]
        return max(runs, key=lambda run: run[-1].bottom - run[0].top, default=())

    @property
    def hard_top(self) -> float | None:
        return self.hard_layers[0].top if self.hard_layers else None

    def with_hard_top(self, level: float) -> "Ground":
        """The hard layer's top moved to `level`. Its base stays, since nothing was learnt of that.

        Going down, its inner boundaries go too, so that a weathered top is not traded for sound rock.
        """
        hard = self.hard_layers
        if not hard or not math.isfinite(level) or abs(level - hard[0].top) <= SLIVER:
            return self
        base, drop = hard[-1].bottom, max(level - hard[0].top, 0)
        level = min(max(level, 0), base)
        above = [layer for layer in self.layers if layer.top < min(hard[0].top, level) - SLIVER]
        above = above or [Layer(0, level, "fill")]
        ends = [(layer, layer.bottom) for layer in above[:-1]] + [(above[-1], level)]
        ends += [(replace(layer, bearing=True), min(layer.bottom + drop, base)) for layer in hard]
        ends += [(layer, layer.bottom) for layer in self.layers if layer.top > base - SLIVER]
        layers, top = [], 0.0
        for layer, bottom in ends:
            if bottom > top + SLIVER:
                layers.append(replace(layer, top=top, bottom=bottom))
                top = bottom
        return replace(self, layers=tuple(layers))

    def _is_hard(self, layer: Layer) -> bool:
        if layer.bearing or layer.material == "fill":
            return layer.bearing
        kind = self.classify(layer)
        return layer.is_rock if kind is None else kind != "soil"

    @cached_property
    def _bottoms(self) -> list[float]:
        return [layer.bottom for layer in self.layers]

    @cached_property
    def _stresses(self) -> list[float]:
        """At each layer's top, as far down as the weights are known."""
        stresses = [0.0]
        for layer in self.layers[:-1]:
            if layer.unit_weight is None:
                break
            stresses.append(stresses[-1] + layer.unit_weight * (layer.bottom - layer.top))
        return stresses
