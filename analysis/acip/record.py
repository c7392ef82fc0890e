"""A pile's results, as they stand."""

from dataclasses import dataclass

from analysis.acip.bearing import Bearing
from analysis.acip.grout import Known
from analysis.acip.plan import Plan
from analysis.findings import Finding, Verdict, verdict_of


@dataclass(frozen=True, slots=True)
class Increment:
    """None is unknown: not measured, not reached yet, or hidden by a gap."""

    top: float
    bottom: float
    penetration_rate: float | None
    rotation_speed: float | None
    turns_per_pitch: float | None
    kdk_pressure: float | None
    torque: float | None
    crowd_pressure: float | None
    crowd_force: float | None
    tilt: float | None
    effort: float | None
    cumulative_effort: float | None
    grout_pressure: float | None
    grout_volume: float | None
    grout_factor: float | None
    diameter: float | None
    credited: float
    """The volume booked here, including a gap's even share and a pass that is not complete."""
    known: Known | None
    """None until the tip has risen clear of it."""

    @property
    def length(self) -> float:
        return self.bottom - self.top


@dataclass(frozen=True, slots=True)
class PileRecord:
    id: str
    plan: Plan
    started: float | None
    drilling_time: float
    depth: float
    grout_volume: float | None
    grout_factor: float | None
    initial_head: float | None
    grout_return: float | None
    redrills: int
    increments: tuple[Increment, ...]
    findings: tuple[Finding, ...]
    bearing: Bearing | None = None

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    @property
    def nominal_volume(self) -> float | None:
        return self.plan.area and self.plan.area * self.depth

    @property
    def lowest_factor(self) -> float | None:
        return min((i.grout_factor for i in self.increments if i.grout_factor is not None), default=None)
