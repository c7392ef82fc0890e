"""The one result type for a pile of either kind. Lists, JSON, exports and reports all start from it."""

from dataclasses import dataclass, fields
from typing import Generic, NamedTuple, TypeVar

from analysis.findings import Finding, Message, Verdict, verdict_of
from daq.config.job import Job
from daq.quantities.result_columns import PileKind

Record = TypeVar("Record")
UNLISTED = " (unlisted)"


class Note(NamedTuple):
    pile: str
    text: str
    depth: float | None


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
    file: str = ""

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
    notes: tuple[Note, ...]
    remarks: tuple[Message, ...]
    """What a reader should know of how it was judged."""
    period: tuple[float, float]
    """When it began and ended, in the time of the samples and blows."""
