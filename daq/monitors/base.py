"""What the monitors of both kinds of job share."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.acip.record import PileRecord
from analysis.alarms import Alarm, Alarms
from analysis.findings import Finding, Phrase
from daq.corrections import Correction
from daq.entries import Action, Entry
from daq.events import DiskStatus, Event, Flaw, LinkStatus, Logged, Measured, Penetration, Unusable
from daq.job.job import Job
from daq.piles import Change, Note, Pile
from daq.session.chain import START, Seal

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord

_DISK = -1  # the subject of its alarm
_Reading = Measured | Penetration | Unusable


@dataclass(slots=True)
class _Extent:
    """Where a pile lies in the record."""

    job: Job
    last: Entry = START
    began: float | None = None
    ended: float = 0.0
    wall: float | None = None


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
        self._extents: dict[str, _Extent] = {}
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
    def _is_fresh(self) -> bool:
        """The pile just begun is new, and any earlier hole of its id was a false start."""
        return False

    def _began(self, now: float) -> float:
        """When the pile began that is first known of `now`."""
        return now

    def piles(self, *, final: bool = True) -> list[Pile]:
        """Unless `final`, the pile that has the auger in it is shown as under way."""
        return [self._pile(record, findings, final) for record, findings in self._records(final)]

    def _pile(self, record: "PileRecord | DrivenRecord", findings: Sequence[Finding], final: bool) -> Pile:
        extent = self._extents.get(record.id) or _Extent(self.job)
        own = [c for c in self.corrections if c.key != "id" or c.old == record.id]
        doubts = [*self._carried.get(record.id, ())]
        findings = [found for found in findings if all(found.code != carried.code for carried in doubts)]
        if self._altered:
            doubts.append(
                Finding("not_judged", None, None, Phrase("The record was altered: run pilewatch verify"))
            )
        if record.id in self._incomplete:
            doubts.append(Finding("data_gap", None, None, Phrase("Part of the record was lost to damage")))
        under_way = not final and record.id == self.open_pile
        sealed = extent.last.number and not (self._altered or under_way)
        return Pile(
            id=next((str(c.new) for c in reversed(own) if c.key == "id"), record.id),
            record=record,
            job=extent.job,
            findings=(*findings, *doubts),
            notes=tuple(note for note in self.notes if note.pile == record.id),
            changes=(*(c.what for c in self.changes if c.pile == record.id), *map(_correction_words, own)),
            ended=extent.wall,
            duration=None if extent.began is None else extent.ended - extent.began,
            seal=str(Seal.over(extent.last, (own[-1].entry if own else None) or START)) if sealed else None,
            under_way=under_way,
        )

    def watch(self, event: Event, entry: Entry = START) -> list[Alarm]:
        """Apply `event`, and return the alarms that it raises."""
        self.apply(event, entry)
        if isinstance(event, LinkStatus):
            return self.alarms.update(event.source, _link_findings(event))
        if isinstance(event, DiskStatus):
            title, _, words = event.problem.partition(": ")
            finding = Finding(title.replace(" ", "_"), None, None, Phrase("{}", words))
            return self.alarms.update(_DISK, [finding] if event.problem else [])
        return self._judge(event)

    def apply(self, event: Event, entry: Entry = START) -> None:
        """All that results need, without the cost of alarms. `entry` is the one that the event came from."""
        if isinstance(event, _Reading):  # nearly all are
            self._take_measure(event, entry)
        elif isinstance(event, LinkStatus):
            self.links[event.source] = event
        elif isinstance(event, Action):
            if event.name == "acknowledge":
                self.alarms.acknowledge(int(event.text))
            else:
                was_open = self.open_pile
                self._act(event)
                if event.name != "name_next_pile" and (event.name != "zero_depth" or was_open):
                    self._extents.setdefault(self.pile_id, _Extent(self.job)).last = entry
        else:
            self._take_notice(event)

    def _take_measure(self, event: Event, entry: Entry) -> None:
        before = self.working_on
        self.wall = getattr(event, "wall", self.wall)
        self._measure(event)
        if (pile := self.working_on or before) and isinstance(event, Measured):
            extent = self._extents.get(pile) or self._extents.setdefault(pile, _Extent(self.job))
            begins = extent.began is None or (before is None and self._is_fresh)
            if begins and not isinstance(event, Logged):
                extent.began = self._began(event.time)
            extent.job, extent.last, extent.ended, extent.wall = self.job, entry, event.time, self.wall

    def _take_notice(self, event: Job | DiskStatus | Flaw | Correction | Finding) -> None:
        if isinstance(event, DiskStatus):
            self.disk_problem = event.problem
        elif isinstance(event, Correction):
            self.corrections.append(event)
        elif isinstance(event, Finding):
            self._carried.setdefault(self.pile_id, []).append(event)
        elif isinstance(event, Flaw):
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
    def _records(self, final: bool) -> Iterator[tuple["PileRecord | DrivenRecord", Sequence[Finding]]]: ...

    @abstractmethod
    def _measure(self, event: Event) -> None: ...

    @abstractmethod
    def _act(self, action: Action) -> None: ...

    @abstractmethod
    def _change_job(self, job: Job) -> None: ...

    @abstractmethod
    def _judge(self, event: Event) -> list[Alarm]: ...


def _correction_words(correction: Correction) -> Phrase:
    words = correction.key.removeprefix("channels.").replace(".", " ").replace("_", " ")
    what = "Pile id" if correction.key == "id" else words.capitalize().replace("Kdk", "KDK")
    old = "nothing" if correction.old is None else str(correction.old)
    return Phrase("{} corrected from {} to {}. Reason: {}", what, old, str(correction.new), correction.reason)


def _link_findings(status: LinkStatus) -> list[Finding]:
    if status.down:
        return [Finding("link_down", None, None, Phrase("{}", status.down))]
    if status.garbled:
        words = "Bytes arrive, but {}: check the baud rate and the job's format"
        return [Finding("nothing_decodes", None, None, Phrase(words, status.garbled))]
    return []
