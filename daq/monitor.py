"""Events in, piles and alarms out: the state that screens and results are drawn from."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from analysis.acip.cab import Cab
from analysis.acip.sample import NO_READING, Sample
from analysis.acip.shift import Shift
from analysis.alarms import Alarm, Alarms
from analysis.findings import Finding, Phrase
from daq.entries import Action
from daq.job.job import SAMPLE_FIELD, AcipJob, DrivenJob, Job
from daq.job.wiring import ORDERING
from daq.pipeline import Event, LinkStatus

if TYPE_CHECKING:
    from daq.intake.gauges import Struck


class Note(NamedTuple):
    pile: str
    text: str
    depth: float | None


class Monitor(ABC):
    def __init__(self, job: Job) -> None:
        self.job = job
        self.alarms = Alarms()
        self.links = [LinkStatus(source) for source in range(len(job.sources))]
        self.notes: list[Note] = []
        self.warnings: Counter[str] = Counter()
        self.wall: float | None = None
        """Of the latest sample or blow."""

    @property
    @abstractmethod
    def pile_id(self) -> str:
        """The pile under way, or else the last, or else the first to come."""

    @property
    @abstractmethod
    def next_id(self) -> str | None: ...

    @property
    @abstractmethod
    def pile_count(self) -> int: ...

    @property
    def open_pile(self) -> str | None:
        """The pile that still has the auger in it."""
        return None

    def watch(self, event: Event) -> list[Alarm]:
        """Apply `event`, and return the alarms that it raises."""
        self.apply(event)
        if isinstance(event, LinkStatus):
            return self.alarms.update(event.source, _link_findings(event))
        return self._judge(event)

    def apply(self, event: Event) -> None:
        """All that results need, without the cost of alarms."""
        if isinstance(event, LinkStatus):
            self.links[event.source] = event
        elif isinstance(event, Action):
            if event.name == "acknowledge":
                self.alarms.acknowledge(int(event.text))
            else:
                self._act(event)
        elif isinstance(event, AcipJob | DrivenJob):
            if len(event.sources) != len(self.links):
                self.links = [LinkStatus(source) for source in range(len(event.sources))]
            self.job = event
            self._change_job(event)
        else:
            self.wall = event.wall
            self._measure(event)

    @abstractmethod
    def _measure(self, event: "Sample | Struck") -> None: ...

    @abstractmethod
    def _act(self, action: Action) -> None: ...

    @abstractmethod
    def _change_job(self, job: Job) -> None: ...

    @abstractmethod
    def _judge(self, event: Event) -> list[Alarm]: ...


def _link_findings(status: LinkStatus) -> list[Finding]:
    if status.down:
        return [Finding("link_down", None, None, Phrase("{}", status.down))]
    if status.garbled:
        words = "Bytes arrive, but {}: check the baud rate and the job's format"
        return [Finding("nothing_decodes", None, None, Phrase(words, status.garbled))]
    return []


class RigMonitor(Monitor):
    def __init__(self, job: AcipJob) -> None:
        super().__init__(job)
        self.shift = Shift(job.plan)
        self.cab = Cab(self.shift)

    @property
    def pile_id(self) -> str:
        shift = self.shift
        return shift.pile.id if shift.pile else shift.finished[-1].id if shift.finished else shift.next_id

    @property
    def next_id(self) -> str:
        return self.shift.next_id

    @property
    def open_pile(self) -> str | None:
        return self.shift.pile.id if self.shift.pile else None

    @property
    def silent_sources(self) -> set[int | None]:
        """Those none of whose channels has a reading."""
        silent = (
            {name for name, why in self.shift.sample.faults if why == NO_READING} if self.shift.sample else ()
        )
        wires = [wire for wire in self.job.wires if wire.channel not in ORDERING]
        heard = {wire.source for wire in wires if SAMPLE_FIELD.get(wire.channel, wire.channel) not in silent}
        return {wire.source for wire in wires if wire.source not in heard}

    @property
    def pile_count(self) -> int:
        return len(self.shift.finished) + (self.shift.pile is not None)

    def _measure(self, event: "Sample | Struck") -> None:
        assert isinstance(event, Sample)
        self.shift.add(event)

    def _act(self, action: Action) -> None:
        shift = self.shift
        if action.name == "name_next_pile":
            shift.name_next(action.text)
        elif action.name == "grout_return":
            shift.mark_grout_return()
        elif action.name == "note":
            self.notes.append(Note(self.pile_id, action.text, shift.pile.last.depth if shift.pile else None))
        elif action.name == "zero_depth":
            if shift.pile and not shift.pile.grouting_began:
                self.warnings[
                    f"Depth was zeroed {shift.pile.depth:.2f} m down, and that hole is left out"
                ] += 1
                self.alarms.update(shift.pile.id, [])
            shift.zero_depth()
            self.cab.recent.clear()

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, AcipJob)
        self.shift.change_plan(job.plan)

    def _judge(self, event: Event) -> list[Alarm]:
        record = self.cab.follow() if isinstance(event, Sample) else None
        return self.alarms.update(record.id, list(record.findings)) if record else []


class DrivingMonitor(Monitor):
    def __init__(self, job: DrivenJob) -> None:
        from analysis.driving.drive import Drive  # numpy and scipy, which a rig does without

        super().__init__(job)
        self.drive = Drive(job.pile)

    @property
    def pile_id(self) -> str:
        return self.drive.next_id or self.drive.records[-1].id

    @property
    def next_id(self) -> str | None:
        return self.drive.next_id

    @property
    def pile_count(self) -> int:
        return len(self.drive.records)

    def _measure(self, event: "Sample | Struck") -> None:
        assert not isinstance(event, Sample)
        if event.blow:
            self.drive.add(event.blow, event.wall)
        else:
            self.warnings[f"A blow has no result, because {event.problem}"] += 1

    def _act(self, action: Action) -> None:
        if action.name == "name_next_pile":
            self.drive.name_next(action.text)
        elif action.name == "note":
            self.notes.append(Note(self.pile_id, action.text, None))

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, DrivenJob)
        self.drive.change_pile(job.pile)

    def _judge(self, event: Event) -> list[Alarm]:
        if isinstance(event, Sample | Action | LinkStatus | AcipJob | DrivenJob):
            return []
        if event.blow is None:
            unusable = Finding("unusable_blow", None, None, Phrase("No result, because {}", event.problem))
            return self.alarms.update(self.pile_id, [*self._faults, unusable])
        return self.alarms.update(self.pile_id, self._faults)

    @property
    def _faults(self) -> list[Finding]:
        return [] if self.drive.next_id else self.drive.records[-1].faults


def monitor_for(job: Job) -> RigMonitor | DrivingMonitor:
    return RigMonitor(job) if isinstance(job, AcipJob) else DrivingMonitor(job)
