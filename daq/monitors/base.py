"""What the monitors of both kinds of job share."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import NamedTuple

from analysis.alarms import Alarm, Alarms
from analysis.findings import Finding, Phrase
from daq.entries import Action
from daq.events import Event, LinkStatus
from daq.job.job import AcipJob, DrivenJob, Job


class Change(NamedTuple):
    """Something done by hand that alters a result."""

    pile: str
    what: Phrase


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
        self.changes: list[Change] = []
        self.warnings: Counter[str] = Counter()
        self.wall: float | None = None
        """Of the latest sample or blow."""

    @property
    @abstractmethod
    def pile_id(self) -> str:
        """The pile under way, or else the last, or else the first to come."""

    @property
    @abstractmethod
    def next_id(self) -> str: ...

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
            self.wall = getattr(event, "wall", self.wall)
            self._measure(event)

    @abstractmethod
    def _measure(self, event: Event) -> None: ...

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
