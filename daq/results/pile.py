"""A pile of either kind, with all that was said of it and done to it. Lists, JSON and reports start here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from analysis.acip.record import AcipRecord
from analysis.findings import Finding, Message, Verdict, verdict_of
from daq.config.job import Job

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord


class Change(NamedTuple):
    """Something done by hand that alters a result."""

    pile: str
    what: Message


class Note(NamedTuple):
    pile: str
    text: str
    depth: float | None


@dataclass(frozen=True, slots=True)
class PileResult:
    id: str
    """As corrected. The record has the one that it was recorded under."""
    record: "AcipRecord | DrivenRecord"
    job: Job
    findings: tuple[Finding, ...]
    notes: tuple[Note, ...]
    changes: tuple[Message, ...]
    ended: float | None
    """Seconds since 1970."""
    duration: float | None
    seal: str | None
    under_way: bool

    @property
    def kind(self) -> Literal["acip", "driven"]:
        return "acip" if isinstance(self.record, AcipRecord) else "driven"

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    @property
    def depth(self) -> float | None:
        return self.record.depth if isinstance(self.record, AcipRecord) else self.record.greatest_depth
