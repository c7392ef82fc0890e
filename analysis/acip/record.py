"""A pile's results, as they stand. All in SI, and None is unknown."""

from dataclasses import dataclass, field

from analysis.acip.bearing import Bearing
from analysis.acip.increment import Increment
from analysis.acip.plan import AcipPlan
from analysis.findings import Finding, Message, Verdict, verdict_of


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
    grout_wait: float
    """From the end of drilling until grout first flowed, or else until the pile's end."""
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
