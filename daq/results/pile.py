"""The one result type for a pile of either kind. Lists, JSON, exports and reports all start from it."""

from dataclasses import dataclass, fields
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from analysis.findings import Finding, Message, Verdict, verdict_of
from daq.config.job import Job
from daq.quantities.result_columns import PileKind

Record = TypeVar("Record")
RANK: tuple[Verdict, ...] = ("fail", "review", "pass")
UNLISTED = " (unlisted)"


class Note(NamedTuple):
    pile: str
    text: str
    depth: float | None


@dataclass(frozen=True)
class Decision:
    """An engineer's. It stands beside the verdict, and never changes it."""

    status: Literal["accepted", "rejected"]
    by: str
    reason: str
    at: float
    """Seconds since 1970."""
    replaced_by: str | None = None
    outdated: bool = False
    """It is an acceptance, and the pile has since gained a finding or another id."""


@dataclass(frozen=True, kw_only=True)
class PileSummary:
    """The part of a result that an index keeps: enough for a list, a plan and a job's summary."""

    id: str
    """As corrected."""
    recorded_id: str
    listed_as: str
    """Its id as the schedule spells it, or else its own."""
    unlisted: bool
    """The job has a schedule, and the pile is not in it."""
    kind: PileKind
    findings: tuple[Finding, ...]
    changes: tuple[Message, ...]
    """What was done by hand that alters the result."""
    under_way: bool
    seal: str | None
    started: float | None
    """Seconds since 1970."""
    duration: float | None
    totals: dict[str, float | None]
    """In SI, by the names in `PILE_TOTALS`."""
    logs: dict[str, list[float | None]]
    """In SI, by the captions in `DEPTH_LOGS`."""
    notes: tuple[Note, ...]
    remarks: tuple[Message, ...]
    """What a reader should know of how it was judged."""
    decisions: tuple[Decision, ...] = ()
    """The last one stands."""
    loosened_from: Verdict | None = None
    """Its verdict by the criteria that it was recorded with, where that was worse."""
    synthetic: bool = False
    hard_tops: tuple[float, ...] = ()
    """Each depth (m) at which drilling turned clearly harder, the deepest first. Only a job finds them."""
    rig: str = ""
    file: str = ""

    @property
    def decision(self) -> Decision | None:
        return self.decisions[-1] if self.decisions else None

    @property
    def outcome(self) -> Verdict:
        """The verdict as the engineer's decision leaves it. Show it only beside the verdict itself."""
        if (decision := self.decision) is None or decision.outdated:
            return self.verdict
        return "pass" if decision.status == "accepted" else "fail"

    @property
    def ended(self) -> float | None:
        return None if self.started is None else self.started + (self.duration or 0.0)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings, under_way=self.under_way)

    @property
    def title(self) -> str:
        """Its id, as lists and records show it."""
        return self.id + UNLISTED * self.unlisted

    @property
    def depth(self) -> float | None:
        return self.totals["depth"]

    def listed_in(self, file: str) -> "PileSummary":
        """Return the summary alone, as that of a pile in `file`."""
        own = {each.name: getattr(self, each.name) for each in fields(PileSummary) if each.name != "file"}
        return PileSummary(**own, file=file)


@dataclass(frozen=True, kw_only=True)
class PileResult(PileSummary, Generic[Record]):
    record: Record
    """All that was measured: an `AcipRecord` or a `DrivenRecord`."""
    job: Job
    period: tuple[float, float]
    """When it began and ended, in the time of the samples and blows."""

    @property
    def own_keys(self) -> dict[str, Any]:
        """What the schedule, or a correction, gives this pile in place of the job's keys, as written."""
        schedule, place = self.job.document.get("schedule", {}), self.job.schedule.places.get(self.listed_as)
        row: dict[str, Any] = {} if place is None else schedule["piles"][place]
        return row | dict(schedule.get("overrides", {}).get(self.recorded_id, {}))
