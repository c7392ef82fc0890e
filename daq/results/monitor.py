"""Events in, piles and alarms out. What differs between the kinds of pile is in this class's subclasses."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Generic, NamedTuple

from analysis.alarms import Alarm, Alarms
from analysis.driving.blow_record import BlowRecord
from analysis.findings import Code, Finding, Message, Verdict, verdict_of
from analysis.forking import Forkable
from daq.config.job import Job
from daq.processing.events import DiskStatus, Event, InputDoubt, IntegrityProblem, LinkStatus
from daq.quantities.result_columns import DEPTH_LOGS, PILE_TOTALS, Json, PileKind
from daq.results.amendments import correction_words, decisions_among, without_effect
from daq.results.pile import RANK, Note, PileResult, Record
from daq.storage.chain import START, Seal
from daq.storage.corrections import Correction, in_force
from daq.storage.entries import Action, DiskProblem, Entry

_DISK = -1  # the subject of its alarm
_ALTERED = Finding(Code.NOT_JUDGED, None, None, Message("The record was altered: run pilewatch verify"))
_PART_LOST = Finding(Code.DATA_GAP, None, None, Message("Part of the record was lost to damage"))
_UNLISTED = Message("The schedule does not list this pile, so it is judged by the job's own values")
_LOOSENED = "The criteria were loosened after the pile was built. By those it was built to, its verdict is {}"
_LOOKALIKE = "The schedule lists no {}, but it lists {}. Correct the id, or add this pile to the schedule"


class Extent(NamedTuple):
    """Where a pile lies in the recording."""

    job: Job
    last: Entry = START
    period: tuple[float, float] = (0.0, 0.0)
    duration: float | None = None


class JudgedPile(NamedTuple, Generic[Record]):
    """A pile as its analysis leaves it, before all that people and the session file add."""

    id: str
    started: float | None
    record: Record
    findings: Sequence[Finding]
    extent: Extent
    rows: Sequence[object]
    """Its increments, or the rows of its driving log."""
    remarks: tuple[Message, ...] = ()


class Monitor(Forkable, ABC, Generic[Record]):
    kind: ClassVar[PileKind]

    def __init__(self, job: Job) -> None:
        self.job = job
        self.alarms = Alarms()
        self.links = [LinkStatus(source) for source in range(len(job.sources))]
        self.notes: list[Note] = []
        self.changes: list[tuple[str, Message]] = []
        """What was done by hand that alters a result, each with its pile's id."""
        self.integrity_warnings: Counter[str] = Counter()
        self.wall: float | None = None
        """Of the latest sample or blow."""
        self.disk_problem: DiskProblem | None = None
        self.corrections: list[Correction] = []
        self.doubts: list[str] = []
        """Why the input may have been misread. No pile passes while there is one."""
        self.all_matched = False
        """Every blow's match was asked for, and not only those that a verdict rests on."""
        self.recorded_verdicts: dict[str, Verdict] = {}
        """By the criteria that the piles were recorded with, where those have been changed since."""
        self._altered = False
        self._incomplete: set[str | None] = set()
        self._last_actions: dict[str, Entry] = {}
        self._imported_findings: dict[str, list[Finding]] = {}

    @property
    @abstractmethod
    def pile_id(self) -> str:
        """The pile under way, or else the last, or else the first to come."""

    @property
    @abstractmethod
    def next_id(self) -> str: ...

    @abstractmethod
    def to_come(self) -> Iterator[str]:
        """The piles of the schedule that this session has not begun, the next first."""

    @property
    @abstractmethod
    def pile_count(self) -> int: ...

    @property
    def is_unlisted(self) -> bool:
        """Whether the job has a schedule that lacks the pile of `pile_id`."""
        schedule = self.job.schedule
        return schedule.lacks(schedule.corrected.get(self.pile_id, self.pile_id))

    @property
    def is_altered(self) -> bool:
        """Whether an entry of the session is not what was recorded."""
        return self._altered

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

    def piles(self, *, final: bool = True) -> list[PileResult[Record]]:
        """Unless `final`, the pile that has the auger in it is shown as under way."""
        under_way = None if final else self.open_pile
        return [self._result(pile, pile.id == under_way) for pile in self._judged_piles(final)]

    def _result(self, pile: JudgedPile[Record], under_way: bool) -> PileResult[Record]:
        last = max(pile.extent.last, self._last_actions.get(pile.id, START), key=lambda entry: entry.number)
        own = [correction for correction in self.corrections if self._concerns(correction, pile)]
        imported = self._imported_findings.get(pile.id, [])
        findings = [found for found in pile.findings if all(found.code != each.code for each in imported)]
        findings += imported + [_ALTERED] * self._altered + [_PART_LOST] * (pile.id in self._incomplete)
        findings += [Finding(Code.NOT_JUDGED, None, None, Message("{}", words)) for words in self.doubts]
        name, schedule = (
            next((str(c.new) for c in reversed(own) if c.key == "id"), pile.id),
            pile.extent.job.schedule,
        )
        if (unlisted := schedule.lacks(name)) and (other := schedule.ids.lookalike(name)):
            findings.append(lookalike_finding(name, other))
        sealed = last.number and not (self._altered or under_way)
        was = self.recorded_verdicts.get(pile.id, "pass")
        loosened = RANK.index(was) < RANK.index(verdict_of(findings, under_way=under_way))
        changes = [what for of, what in self.changes if of == pile.id] + correction_words(own)
        forward = pile.extent.job.tables.forward
        return PileResult(
            id=name,
            recorded_id=pile.id,
            listed_as=schedule.ids.spelling(name) or name,
            unlisted=unlisted,
            kind=self.kind,
            findings=tuple(findings),
            changes=(*changes, *[Message(_LOOSENED, was)] * loosened),
            decisions=decisions_among(own, name, findings, altered=self._altered),
            loosened_from=was if loosened else None,
            rig=pile.extent.job.tables.project.rig or (forward.rig_name if forward else ""),
            under_way=under_way,
            synthetic=pile.extent.job.synthetic,
            seal=str(Seal.over(last, (own[-1].entry if own else None) or START)) if sealed else None,
            started=pile.started,
            duration=pile.extent.duration,
            totals={name: column.value(pile.record) for name, column in PILE_TOTALS[self.kind].items()},
            logs={name: list(map(column.value, pile.rows)) for name, column in DEPTH_LOGS[self.kind].items()},
            record=pile.record,
            job=pile.extent.job,
            notes=tuple(note for note in self.notes if note.pile == pile.id),
            remarks=(_UNLISTED,) * unlisted + pile.remarks + without_effect(own, schedule, name),
            period=pile.extent.period,
        )

    @abstractmethod
    def own_json(self, record: Record) -> Json:
        """Return the keys of a pile's results that only its kind has."""

    @abstractmethod
    def warnings(self) -> list[str]:
        """Return what a reader should know of how these piles were judged."""

    def why_no_result(self) -> str | None:
        """Return why the frames that were read are of no use, if that is so."""
        return None

    def blows(self, *, judged: bool = False) -> list[BlowRecord]:
        """Return the blows that have signals: with `judged`, only those whose match a verdict rests on."""
        return []

    def pile_alarms(self) -> list[Alarm]:
        """Return the alarms that are read off the piles' records, and that `watch` therefore never raises."""
        return []

    def silent_sources(self, *, stale: bool) -> set[int]:
        """Return the sources that should be sending and are not. `stale` means that nothing is arriving."""
        return set()

    def preparation(self, event: Event) -> Iterator[object]:
        """Yield between the slices of any long work that `event` needs, so that a screen can draw."""
        return iter(())

    def watch(self, event: Event, entry: Entry = START) -> list[Alarm]:
        """Apply `event`, and return the alarms that it raises."""
        self.apply(event, entry)
        if isinstance(event, LinkStatus):
            return self.alarms.update(event.source, _link_findings(event), self._now)
        if isinstance(event, DiskStatus):
            found = [Finding(p.code, None, None, Message("{}", p.words)) for p in [event.problem] if p]
            return self.alarms.update(_DISK, found, self._now)
        return self._judge(event)

    def apply(self, event: Event, entry: Entry = START) -> None:
        """All that results need, without the cost of alarms. `entry` is the one that the event came from."""
        if isinstance(event, LinkStatus):
            self.links[event.source] = event
        elif isinstance(event, Action):
            if event.name == "acknowledge":
                self._acknowledge(event)
            elif self._act(event):
                self._last_actions[self.pile_id] = entry
        elif isinstance(event, InputDoubt):
            self.doubts += [event.words] * (event.words not in self.doubts)
        elif isinstance(event, Job | DiskStatus | IntegrityProblem | Correction | Finding):
            self._take_notice(event)
        else:
            self._measure(event, entry)

    def _take_notice(self, event: Job | DiskStatus | IntegrityProblem | Correction | Finding) -> None:
        if isinstance(event, DiskStatus):
            self.disk_problem = event.problem
        elif isinstance(event, Correction):
            self._correct(event)
        elif isinstance(event, Finding):
            self._imported_findings.setdefault(self.pile_id, []).append(event)
        elif isinstance(event, IntegrityProblem):
            if not self._altered:
                cause = "was altered" if event.altered else "was recovered from a damaged file"
                self.integrity_warnings[f"The record {cause}: {event.words}"] += 1
            self._altered |= event.altered
            self._incomplete.add(None if event.altered else self.working_on)
        else:
            if len(event.sources) != len(self.links):
                self.links = [LinkStatus(source) for source in range(len(event.sources))]
            self.job = event
            self._change_job(event)

    @abstractmethod
    def _judged_piles(self, final: bool) -> Iterator[JudgedPile[Record]]: ...

    @abstractmethod
    def _measure(self, event: Event, entry: Entry) -> None: ...

    @abstractmethod
    def _act(self, action: Action) -> bool:
        """Return whether the action is part of the present pile's record, and so under its seal."""

    @abstractmethod
    def _change_job(self, job: Any) -> None: ...

    def _judge(self, event: Event) -> list[Alarm]:
        """Return the alarms that a reading raises."""
        return []

    def _acknowledge(self, action: Action) -> None:
        self.alarms.acknowledge(int(action.text))

    def _correct(self, correction: Correction) -> None:
        self.corrections = in_force([*self.corrections, correction])

    def _concerns(self, correction: Correction, pile: JudgedPile[Record]) -> bool:
        return correction.only_pile in (None, pile.id)


def lookalike_finding(pile_id: str, listed: str) -> Finding:
    return Finding(Code.NOT_JUDGED, None, None, Message(_LOOKALIKE, pile_id, listed))


def acknowledgement(alarm: Alarm) -> Action:
    """Return the action that acknowledges `alarm`."""
    if alarm.number:
        return Action("acknowledge", str(alarm.number))
    return Action("acknowledge", f"{alarm.finding.code} {alarm.subject}", alarm.finding.bottom)


def _link_findings(status: LinkStatus) -> list[Finding]:
    if status.down:
        return [Finding(Code.LINK_DOWN, None, None, Message("{}", status.down))]
    if status.garbled:
        words = "Bytes arrive, but {}: check the baud rate and the job's format"
        return [Finding(Code.NOTHING_DECODES, None, None, Message(words, status.garbled))]
    return []
