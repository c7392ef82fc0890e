"""A pile as the comparisons see it, their limits, and what they point out."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from analysis.findings import Message

Position = tuple[float, float]
ObservationCode = Literal["fresh_neighbour", "hard_layer_level", "grout_drift"]
_FRESH_DIAMETERS = 6


@dataclass(frozen=True)
class ComparisonLimits:
    fresh_distance: float | None = None
    """Between centres (m). By default it is six diameters of the wider pile."""
    fresh_time: float = 12 * 3600.0
    neighbour_distance: float = 15.0
    hard_layer_tolerance: float = 1.5
    max_grout_drift: float = 0.05
    """As a share of the rig's first grout factors."""

    def clearance(self, *diameters: float | None) -> float:
        """Return the least distance (m) from fresh grout, for piles of these diameters."""
        if self.fresh_distance is not None:
            return self.fresh_distance
        return _FRESH_DIAMETERS * max(each or 0.0 for each in diameters)


class PlacedPile(NamedTuple):
    """In SI, with times in seconds since 1970. None is unknown."""

    id: str
    position: Position | None = None
    diameter: float | None = None
    started: float | None = None
    ended: float | None = None
    rig: str = ""
    depth: float = 0.0
    grouted: bool = True
    grout_factor: float | None = None
    hard_top: float | None = None
    """The depth at which drilling last turned harder, if it clearly did."""
    upper_tops: tuple[float, ...] = ()
    """The depths above it at which drilling turned harder too."""
    ground_level: float | None = None
    limits: ComparisonLimits = ComparisonLimits()


class Observation(NamedTuple):
    """Something for an engineer to look into. It is no finding, and changes no verdict."""

    pile: int
    """Its place among the piles that were compared."""
    code: ObservationCode
    detail: Message
