"""What the monitors of both kinds of job share."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.acip.record import AcipRecord
from analysis.alarms import Alarm, Alarms
from analysis.findings import Finding, Message
from daq.config.job import Job
from daq.processing.events import (
    DepthEvent,
    DiskStatus,
    Event,
    IntegrityProblem,
    LinkStatus,
    Measurement,
    UnusableSignals,
)
from daq.results.pile import Change, Note, PileResult
from daq.storage.chain import START, Seal
from daq.storage.corrections import REGROUPINGS, Correction, in_force
from daq.storage.entries import Action, Entry

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord

_DISK = -1  # the subject of its alarm
_Reading = Measurement | DepthEvent | UnusableSignals


@dataclass(slots=True)
class Extent:
    """Where a pile lies in the record."""

    job: Job
    last: Entry = START
    duration: float | None = None
    wall: float | None = None
    """Of its end."""


class Monitor(ABC):
    def __init__(self, job: Job) -> None:
        self.job = job
        self.alarms = Alarms()
        self.links = [LinkStatus(source) for source in range(len(job.sources))]
        self.notes: list[Note] = []
        self.changes: list[Change] = []
        self.warnings: Counter[str] = Counter()
        self.wall: float | None = None
        """Of the latest sample or blow."""
        self.disk_problem = ""
        self.corrections: list[Correction] = []
        self._altered = False
        self._incomplete: set[str | None] = set()
        self._last_actions: dict[str, Entry] = {}
        self._carried: dict[str, list[Finding]] = {}

    @property
    @abstractmethod
    def pile_id(self) -> str:
        """The pile under way, or else the last, or else the first to come."""

    @property
    @abstractmethod
    def next_id(self) -> str: ...

    @abstractmethod
    def to_come(self) -> list[str]:
        """The piles of the schedule that this session has not begun, the next first."""

    @property
    @abstractmethod
    def pile_count(self) -> int: ...

    @property
    def open_pile(self) -> str | None:
        """The pile that still has the auger in it."""
        return None

    @property
    def working_on(self) -> str | None:
        """The pile that a sample or a blow would belong to."""
        return self.pile_id

    @property
    def latched(self) -> list[Alarm]:
        """The alarms that nobody has acknowledged, the most pressing first."""
        return self.alarms.latched

    @property
    def _now(self) -> float:
        """The time by which an alarm raised now is ordered. Those of one time go by their numbers."""
        return 0.0

    def piles(self, *, final: bool = True) -> list[PileResult]:
        """Unless `final`, the pile that has the auger in it is shown as under way."""
        return [self._pile(record, findings, final) for record, findings in self._records(final)]

    def _pile(
        self, record: "AcipRecord | DrivenRecord", findings: Sequence[Finding], final: bool
    ) -> PileResult:
        extent = self._extent(record)
        last = max(extent.last, self._last_actions.get(record.id, START), key=lambda entry: entry.number)
        own = [correction for correction in self.corrections if self._concerns(correction, record)]
        doubts = [*self._carried.get(record.id, ())]
        findings = [found for found in findings if all(found.code != metadata.code for metadata in doubts)]
        if self._altered:
            doubts.append(
                Finding("not_judged", None, None, Message("The record was altered: run pilewatch verify"))
            )
        if record.id in self._incomplete:
            doubts.append(Finding("data_gap", None, None, Message("Part of the record was lost to damage")))
        under_way = not final and record.id == self.open_pile
        sealed = last.number and not (self._altered or under_way)
        return PileResult(
            id=next((str(c.new) for c in reversed(own) if c.key == "id"), record.id),
            record=record,
            job=extent.job,
            findings=(*findings, *doubts),
            notes=tuple(note for note in self.notes if note.pile == record.id),
            changes=(*(c.what for c in self.changes if c.pile == record.id), *map(_correction_words, own)),
            ended=extent.wall,
            duration=extent.duration,
            seal=str(Seal.over(last, (own[-1].entry if own else None) or START)) if sealed else None,
            under_way=under_way,
        )

    def watch(self, event: Event, entry: Entry = START) -> list[Alarm]:
        """Apply `event`, and return the alarms that it raises."""
        self.apply(event, entry)
        if isinstance(event, LinkStatus):
            return self.alarms.update(event.source, _link_findings(event), self._now)
        if isinstance(event, DiskStatus):
            title, _, words = event.problem.partition(": ")
            finding = Finding(title.replace(" ", "_"), None, None, Message("{}", words))
            return self.alarms.update(_DISK, [finding] if event.problem else [], self._now)
        return self._judge(event)

    def apply(self, event: Event, entry: Entry = START) -> None:
        """All that results need, without the cost of alarms. `entry` is the one that the event came from."""
        if isinstance(event, _Reading):  # nearly all are
            self.wall = getattr(event, "wall", self.wall)
            self._measure(event, entry)
        elif isinstance(event, LinkStatus):
            self.links[event.source] = event
        elif isinstance(event, Action):
            if event.name == "acknowledge":
                self._acknowledge(event)
            else:
                if self._act(event):
                    self._last_actions[self.pile_id] = entry
        else:
            self._take_notice(event)

    def _take_notice(self, event: Job | DiskStatus | IntegrityProblem | Correction | Finding) -> None:
        if isinstance(event, DiskStatus):
            self.disk_problem = event.problem
        elif isinstance(event, Correction):
            self._correct(event)
        elif isinstance(event, Finding):
            self._carried.setdefault(self.pile_id, []).append(event)
        elif isinstance(event, IntegrityProblem):
            if not self._altered:
                cause = "was altered" if event.altered else "was recovered from a damaged file"
                self.warnings[f"The record {cause}: {event.words}"] += 1
            self._altered |= event.altered
            self._incomplete.add(None if event.altered else self.working_on)
        else:
            if len(event.sources) != len(self.links):
                self.links = [LinkStatus(source) for source in range(len(event.sources))]
            self.job = event
            self._change_job(event)

    @abstractmethod
    def _records(self, final: bool) -> Iterator[tuple["AcipRecord | DrivenRecord", Sequence[Finding]]]: ...

    @abstractmethod
    def _extent(self, record: "AcipRecord | DrivenRecord") -> Extent: ...

    @abstractmethod
    def _measure(self, event: Event, entry: Entry) -> None: ...

    @abstractmethod
    def _act(self, action: Action) -> bool:
        """Return whether the action is part of the present pile's record, and so under its seal."""

    @abstractmethod
    def _change_job(self, job: Job) -> None: ...

    def _judge(self, event: Event) -> list[Alarm]:
        """Return the alarms that a reading raises."""
        return []

    def _acknowledge(self, action: Action) -> None:
        self.alarms.acknowledge(int(action.text))

    def _correct(self, correction: Correction) -> None:
        self.corrections = in_force([*self.corrections, correction])

    def _concerns(self, correction: Correction, record: "AcipRecord | DrivenRecord") -> bool:
        return correction.key != "id" or bool(correction.old == record.id)


def acknowledgement(alarm: Alarm) -> Action:
    """Return the action that acknowledges `alarm`."""
    if alarm.number:
        return Action("acknowledge", str(alarm.number))
    return Action("acknowledge", f"{alarm.finding.code} {alarm.subject}", alarm.finding.bottom)


def _correction_words(correction: Correction) -> Message:
    if correction.key in REGROUPINGS:
        return Message(REGROUPINGS[correction.key] + ". Reason: {1}", str(correction.old), correction.reason)
    words = correction.key.removeprefix("channels.").replace(".", " ").replace("_", " ")
    what = "Pile id" if correction.key == "id" else words.capitalize().replace("Kdk", "KDK")
    old = "nothing" if correction.old is None else str(correction.old)
    return Message(
        "{} corrected from {} to {}. Reason: {}", what, old, str(correction.new), correction.reason
    )


def _link_findings(status: LinkStatus) -> list[Finding]:
    if status.down:
        return [Finding("link_down", None, None, Message("{}", status.down))]
    if status.garbled:
        words = "Bytes arrive, but {}: check the baud rate and the job's format"
        return [Finding("nothing_decodes", None, None, Message(words, status.garbled))]
    return []
