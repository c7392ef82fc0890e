"""What a driven pile should reach, and what drives it."""

import math
from dataclasses import dataclass, field
from typing import Literal

from analysis.driving.pile import DrivenPile
from analysis.schedule import Schedule

HammerKind = Literal["open-end-diesel", "impact", "vibratory"]
Method = Literal["case", "cubic", "match"]

_FOOT = 0.3048
_KSI = 6.894757e6


@dataclass(frozen=True, slots=True)
class Hammer:
    kind: HammerKind = "impact"
    rated_energy: float | None = None
    ram_weight: float | None = None


@dataclass(frozen=True, slots=True)
class Criteria:
    """The source of each default is in docs/job-files.md."""

    capacity: float | None = None
    method: Method = "case"
    blows: int = 10
    restrike_blows: int = 3
    restrike_after: float = 3600.0
    min_depth: float | None = None
    refusal_blows: int | None = None
    refusal_length: float = 0.025
    max_compression: float | None = None
    max_tension: float | None = None
    min_bta: float = 0.8

    @property
    def ends_driving(self) -> bool:
        return (self.capacity, self.min_depth, self.refusal_blows) != (None, None, None)


@dataclass(frozen=True, slots=True)
class DrivePlan:
    id: str
    pile: DrivenPile | None
    """None for a log that has no gauge signals."""
    hammer: Hammer = Hammer()
    criteria: Criteria = Criteria()
    log_interval: float = 0.25
    start_depth: float | None = None
    gauges: tuple[str, ...] = ()
    has_depth_channel: bool = False
    schedule: "Schedule[DrivePlan]" = field(default_factory=Schedule, compare=False)

    def for_pile(self, pile_id: str) -> "DrivePlan":
        return self.schedule.plan_for(pile_id, self)


def diesel_stroke(blow_rate: float) -> float:
    """Of an open-end diesel, whose ram is in free flight for all but a moment of each cycle."""
    return max(4.01 / blow_rate**2 - 0.3, 0.0) * _FOOT


def steel_limits(yield_strength: float) -> tuple[float, float]:
    """Compression and tension, here and below."""
    return 0.9 * yield_strength, 0.9 * yield_strength


def concrete_limits(strength: float, prestress: float) -> tuple[float, float]:
    return 0.85 * strength - prestress, 0.095 * math.sqrt(strength / _KSI) * _KSI + prestress


def timber_limits(allowable_stress: float) -> tuple[float, float]:
    return 3 * allowable_stress, 3 * allowable_stress
