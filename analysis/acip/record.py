"""A pile's results, as they stand. All in SI, and None is unknown."""

from dataclasses import dataclass, field
from typing import NamedTuple

from analysis.acip.bearing import Bearing
from analysis.acip.meter import GroutKnowledge
from analysis.acip.plan import AcipPlan
from analysis.findings import Finding, Message, Verdict, verdict_of


class Increment(NamedTuple):
    """A value is unknown where it is not measured, not reached yet, or hidden by a gap."""

    top: float
    bottom: float
    penetration_rate: float | None
    rotation_speed: float | None
    turns_per_pitch: float | None
    kdk_pressure: float | None
    torque: float | None
    tilt: float | None
    effort: float | None
    cumulative_effort: float | None
    grout_pressure: float | None
    grout_volume: float | None
    """Fed to the pile while the tip was here. At the toe that includes the head."""
    grout_factor: float | None
    """As built, and so without the head, which rides up with the tip."""
    diameter: float | None
    head_in_hand: float | None
    """As the tip left the increment."""
    known: GroutKnowledge | None
    """None until the tip has risen clear of it."""
    means: dict[str, float | None]
    """Of the channels that no rule is about, while drilling."""

    @property
    def length(self) -> float:
        return self.bottom - self.top


@dataclass(frozen=True, slots=True)
class RecordingSpan:
    """Where a pile lies in its recording. Times are those of the samples."""

    samples: range
    began: float
    entered: float
    """When the tip was far enough into the ground for this to be a pile."""
    ended: float
    descents: tuple[float, ...]
    """A time in each later descent: a re-entry or a re-drill."""
    grout_returns: tuple[float, ...]
    """When one was marked."""
    last_origin: object = field(compare=False)
    unconfirmed: float | None = None
    """The time of a descent that may have been into another hole."""


@dataclass(frozen=True, slots=True)
class AcipRecord:
    id: str
    plan: AcipPlan
    span: RecordingSpan
    started: float | None
    """Seconds since 1970."""
    drilling_time: float
    depth: float
    ground_shift: float
    """What the depth sensor read at this pile's ground. All depths here have it taken off."""
    at_refusal: bool
    grout_volume: float | None
    grout_factor: float | None
    initial_head: float | None
    least_in_hand: float | None
    grout_return: float | None
    """The tip's depth when someone marked it."""
    inferred_return: float | None
    redrills: int
    increments: tuple[Increment, ...]
    findings: tuple[Finding, ...]
    cleared: tuple[Finding, ...]
    """Those that a re-drill has mended."""
    remarks: tuple[Message, ...]
    """What a reader should know of how the pile was judged. None is a fault."""
    bearing: Bearing | None

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    @property
    def nominal_volume(self) -> float | None:
        return self.plan.area and self.plan.area * max(self.depth - self.plan.cutoff_depth, 0.0)

    @property
    def judged_increments(self) -> list[Increment]:
        """Those that reach below the cut-off."""
        return [each for each in self.increments if each.bottom > self.plan.cutoff_depth + 1e-6]

    @property
    def lowest_factor(self) -> float | None:
        return min(
            (i.grout_factor for i in self.judged_increments if i.grout_factor is not None), default=None
        )

    @property
    def redrill_to(self) -> float | None:
        """The depth (m) from which grouting again would clear all that can be cleared."""
        return max((each.redrill_to for each in self.findings if each.redrill_to is not None), default=None)
