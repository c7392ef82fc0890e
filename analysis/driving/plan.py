"""What a driven pile should reach, and what drives it."""

import math
from dataclasses import dataclass, field
from typing import Literal

from analysis.driving.pile import DrivenPile
from analysis.driving.wave_equation.inputs import SmithModel
from analysis.schedule import Schedule

HammerKind = Literal["open-end-diesel", "impact", "vibratory"]
Method = Literal["case", "cubic", "match", "gates", "wave-equation"]


@dataclass(frozen=True, slots=True)
class Hammer:
    kind: HammerKind = "impact"
    rated_energy: float | None = None
    ram_weight: float | None = None
    stroke: float | None = None
    """Of a hammer that has a set stroke. A diesel's comes from its rate."""


@dataclass(frozen=True, slots=True)
class DrivingCriteria:
    """The source of each default is in docs/job-files.md."""

    capacity: float | None = None
    method: Method = "case"
    low_end: bool = False
    """The low end of the match's interval must reach the capacity, and not only its best estimate."""
    blows: int = 10
    restrike_blows: int = 3
    restrike_after: float = 3600.0
    min_depth: float | None = None
    refusal_blows: int | None = None
    refusal_length: float = 0.025
    min_blows: int | None = None
    min_blows_length: float = 0.25
    min_stroke: float | None = None
    """A count, or a refusal, is of no account at a shorter stroke."""
    resistance_factor: float | None = None
    safety_factor: float | None = None
    max_compression: float | None = None
    max_tension: float | None = None
    min_bta: float = 0.8

    @property
    def is_matched(self) -> bool:
        """The method needs a match of each blow that it judges."""
        return self.method in ("match", "cubic")

    @property
    def reads_the_count(self) -> bool:
        """The method gives a capacity from the blow count and the stroke, with no gauges."""
        return self.method in ("gates", "wave-equation")

    @property
    def ends_driving(self) -> bool:
        return any(
            each is not None for each in (self.capacity, self.min_depth, self.refusal_blows, self.min_blows)
        )


@dataclass(frozen=True, slots=True)
class DrivingPlan:
    id: str
    pile: DrivenPile | None
    """None for a log that has no gauge signals."""
    hammer: Hammer = Hammer()
    criteria: DrivingCriteria = DrivingCriteria()
    log_interval: float = 0.25
    start_depth: float | None = None
    ground_level: float | None = None
    """An elevation, on the site's datum."""
    cutoff_level: float | None = None
    rake: float = 0.0
    """Run over rise."""
    wave_equation: SmithModel | None = None
    counts_blows: bool = False
    """Its blows are counted as they fall, with no gauges."""
    gauges: tuple[str, ...] = ()
    has_depth_channel: bool = False
    schedule: "Schedule[DrivingPlan]" = field(default_factory=Schedule, compare=False)

    def for_pile(self, pile_id: str) -> "DrivingPlan":
        """Return this plan with the schedule's row for that pile applied."""
        return self.schedule.plan_for(pile_id, self)

    def elevation(self, depth: float | None) -> float | None:
        """Return the elevation (m) at this depth (m) along the pile, or None if a level is unknown."""
        if depth is None or self.ground_level is None:
            return None
        return self.ground_level - depth / math.hypot(1, self.rake)
