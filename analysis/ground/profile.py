"""Layers and a water table. Depths run down from the ground surface."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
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

WATER_WEIGHT = 9806.65  # N/m³
SLIVER = 1e-6  # m. Depths typed in feet and in metres differ by less.
_IGM_STRENGTH, _ROCK_STRENGTH, _IGM_BLOWS = 0.25e6, 2.5e6, 50  # FHWA-IF-99-025


@dataclass(frozen=True)
class Layer:
    """One stratum of a boring, in SI units and radians. A parameter that is not known is None."""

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
        """The layer's name, or its material if it has none."""
        return self.name or self.material

    @property
    def is_rock(self) -> bool:
        """Whether the material is rock or shale."""
        return self.material in ("shale", "rock")

    @property
    def cohesive(self) -> bool:
        """Whether it behaves as a clay. Silt and fill do if they have `su` or `qu`."""
        if self.material in ("silt", "fill"):
            return self.su is not None or self.qu is not None
        return self.material in ("clay", "till")

    @property
    def granular(self) -> bool:
        """Whether it behaves as a sand. Silt and fill do if they have `phi` and are not cohesive."""
        if self.material in ("silt", "fill"):
            return self.phi is not None and not self.cohesive
        return self.material in ("sand", "gravel")

    @property
    def compressive_strength(self) -> float | None:
        """Unconfined strength qu (Pa), as given or else twice Su. None if neither is known."""
        return self.qu if self.qu is not None or self.su is None else 2 * self.su

    def say(self, words: str, *values: float | str) -> Message:
        """Return a message that names this layer and its depth, and goes on with `words`."""
        return Message("{} from {:depth} " + words, self.label, self.top, *values)

    def lacks(self, what: str) -> OutOfRange:
        """Return the error to raise when this layer lacks a parameter that a method needs."""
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
        """Depth at which the boring ends (m)."""
        return self.layers[-1].bottom

    def index_at(self, depth: float) -> int:
        """Return the index of the layer nearest to a depth (m). A boundary belongs to the layer below."""
        return min(bisect_right(self._bottoms, depth + SLIVER / 2), len(self.layers) - 1)

    def nearest_layer(self, depth: float) -> Layer:
        """Return the layer at a depth (m), or the first or last one if the depth is outside the boring."""
        return self.layers[self.index_at(depth)]

    def layer_at(self, depth: float) -> Layer | None:
        """Return the layer at a depth (m), or None if the depth is outside the boring."""
        return self.nearest_layer(depth) if 0 <= depth <= self.bottom else None

    def between(self, top: float, bottom: float) -> Iterator[tuple[Layer, float, float]]:
        """Yield each layer between two depths, with the top and bottom (m) of its part of that length."""
        for layer in self.layers[self.index_at(top) : self.index_at(bottom) + 1]:
            upper, lower = max(top, layer.top), min(bottom, layer.bottom)
            if lower - upper > SLIVER:
                yield layer, upper, lower

    def require_depth(self, depth: float, what: str = "the tip") -> None:
        """Return if the boring reaches this depth (m), and otherwise raise OutOfRange, naming `what`."""
        if depth > self.bottom + SLIVER:
            words = "the boring ends at {:depth}, and {} is at {:depth}"
            raise OutOfRange(Message(words, self.bottom, what, depth))

    def total_stress(self, depth: float) -> float:
        """Return the total vertical stress (Pa). Raises OutOfRange if a unit weight above is missing."""
        index = min(self.index_at(depth - SLIVER), len(self._stresses) - 1)
        layer = self.layers[index]
        if layer.unit_weight is None:
            raise layer.lacks("unit_weight")
        return self._stresses[index] + layer.unit_weight * (depth - layer.top)

    def effective_stress(self, depth: float) -> float:
        """Return the effective vertical stress σ′ (Pa): total stress less water pressure, at least 0."""
        return max(self.total_stress(depth) - WATER_WEIGHT * max(depth - self.water_table, 0), 0)

    def n60(self, layer: Layer) -> float:
        """Return the SPT blow count at 60 % energy (blows per foot). Raises OutOfRange without `n`."""
        if layer.n is None:
            raise layer.lacks("n")
        return layer.n * self.energy_ratio

    def undrained_strength(self, layer: Layer) -> float:
        """Return Su (Pa): as given, or half of qu, or in clay N60 ÷ 15 tsf. NeSmith (2021)."""
        if layer.su is not None:
            return layer.su
        if layer.qu is not None:
            return layer.qu / 2
        if layer.n is None or not layer.cohesive:
            raise layer.lacks("qu" if layer.is_rock else "su, qu or n")
        return self.n60(layer) / 15 * TSF

    def classify(self, layer: Layer) -> Geomaterial | None:
        """Return the layer's class, or None if its strength is unknown. FHWA-IF-99-025, in NeSmith (2021)."""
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
        """Layers where a socket counts: from the first `bearing` one, or the thickest run of IGM and rock."""
        first = next((index for index, layer in enumerate(self.layers) if layer.bearing), None)
        runs = [tuple(run) for hard, run in groupby(self.layers[first:], self._is_hard) if hard]
        if first is not None:
            return runs[0]
        return max(runs, key=lambda run: run[-1].bottom - run[0].top, default=())

    @property
    def hard_top(self) -> float | None:
        """Depth of the hard layer's top by the boring (m), or None if there is no hard layer."""
        return self.hard_layers[0].top if self.hard_layers else None

    def with_hard_top(self, level: float) -> "Ground":
        """Return this ground with the hard layer's top moved to `level` (m), and its base where it was.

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


def mean_by_thickness(parts: Sequence[tuple[Layer, float, float]], value: Callable[[Layer], float]) -> float:
    """Return the mean of `value`, in its own unit, over parts of layers such as `Ground.between` yields."""
    total = sum(value(layer) * (bottom - top) for layer, top, bottom in parts)
    return total / sum(bottom - top for _, top, bottom in parts)
