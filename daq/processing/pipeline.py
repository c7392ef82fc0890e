"""Entries in, events out. Live, replay and analysis all go through here, and depend on nothing else."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING, TypeAlias

from analysis.findings import Finding, Message
from daq.config.files import parse_job
from daq.config.job import AcipJob, Job
from daq.processing.events import DiskStatus, Event, IntegrityProblem, LinkStatus
from daq.processing.rig_intake import RigChannels, RigIntake
from daq.storage.corrections import Correction
from daq.storage.entries import Action, Entry

if TYPE_CHECKING:
    from daq.processing.driving_intake import DrivingIntake, LogIntake

_GARBLED_AFTER = 4.0  # s of bytes that make no frame
_DATA = {"bytes", "message"}

_Intake: TypeAlias = "RigIntake | DrivingIntake | LogIntake"


@dataclass(slots=True)
class StreamTotals:
    frames: int = 0
    rejected: int = 0
    duplicates: int = 0
    lost: int = 0
    restarts: int = 0
    retained: int = 0
    problem: str = ""


class _Link:
    def __init__(self, source: int) -> None:
        self.status = LinkStatus(source)
        self.good = 0
        self.undecoded_since = inf
        self.undecoded = 0


class Pipeline:
    def __init__(self, name: str) -> None:
        """`name` is the file's, for messages."""
        self._name = name
        self._job: Job | None = None
        self._intake: _Intake | None = None
        self._links: list[_Link] = []
        self._earlier = StreamTotals()
        self.entry = Entry("stop", 0.0)
        """The latest, from which the latest events came."""

    @property
    def time(self) -> float:
        """Of the latest entry, in the time of the samples and blows."""
        return self._intake.time_at(self.entry.clock) if self._intake else self.entry.clock

    def totals(self) -> StreamTotals:
        totals = replace(self._earlier)
        for source in self._intake.sources if self._intake else ():
            totals.frames += source.tally.frames
            totals.duplicates += source.tally.duplicates
            totals.lost += source.tally.lost
            totals.restarts += source.tally.restarts
            totals.rejected += source.decoder.rejected
            totals.problem = source.decoder.problem or totals.problem
        return totals

    def run(self, entries: Iterable[Entry]) -> Iterator[Event]:
        for entry in entries:
            yield from self.feed(entry)
        yield from self._drain()

    def feed(self, entry: Entry) -> Sequence[Event]:
        if entry.kind not in _DATA:
            return self._notice(entry)
        self.entry, intake, source = entry, self._intake, entry.source
        if intake is None or source is None or source >= len(self._links):
            return []
        link, events = self._links[source], intake.feed(entry)
        status = self._after_data(link, intake, entry)
        if status is link.status:
            return events
        link.status = status
        return [*events, status]

    def _notice(self, entry: Entry) -> list[Event]:
        if entry.kind == "correction":
            return [Correction.decode(entry)]
        if entry.kind in ("altered", "lost"):
            return [IntegrityProblem(entry.data.decode(errors="replace"), entry.kind == "altered")]
        if entry.kind == "finding":
            found = json.loads(entry.data)
            return [
                Finding(
                    found["code"], found.get("top_m"), found.get("bottom_m"), Message("{}", found["message"])
                )
            ]
        self.entry = entry
        intake, source = self._intake, entry.source
        if entry.kind == "job":
            return self._start(parse_job(entry.data.decode(errors="replace"), self._name))
        if intake is None:
            return []
        if entry.kind == "disk":
            return [DiskStatus(entry.data.decode())]
        if entry.kind == "lapse" and isinstance(intake, RigIntake):
            intake.lapse(restart=entry.data == b"restarts")
        if entry.kind == "action":
            action = Action.decode(entry.data)
            return [*intake.act(action, entry.clock), action]
        if source is None or source >= len(self._links):
            return []
        if entry.kind in ("up", "down"):
            link = self._links[source]
            link.status = link.status._replace(down=entry.data.decode() if entry.kind == "down" else None)
            return [*intake.broke_off(source, entry), link.status]
        self._earlier.retained += entry.kind == "retained"
        return []

    def preview(self, quiet: float) -> list[Event] | None:
        """A blow whose samples stopped coming `quiet` seconds ago, or None if it is too soon to say."""
        return self._intake.preview(quiet) if self._intake and hasattr(self._intake, "preview") else []

    def _after_data(self, link: _Link, intake: _Intake, entry: Entry) -> LinkStatus:
        status = link.status
        source = intake.sources[status.source]
        tally, garbled = source.tally, None
        good = tally.frames + tally.duplicates
        if good != link.good:
            link.good, link.undecoded_since, link.undecoded = good, inf, 0
        else:
            link.undecoded_since = min(link.undecoded_since, entry.clock)
            link.undecoded += 1
            if entry.clock - link.undecoded_since > _GARBLED_AFTER and link.undecoded > 3:
                garbled = status.garbled or source.decoder.problem or "no frame ever ends"
        if (
            garbled == status.garbled
            and source.decoder.rejected == status.rejected
            and tally.lost == status.lost
        ):
            return status
        return status._replace(garbled=garbled, rejected=source.decoder.rejected, lost=tally.lost)

    def _drain(self) -> list[Event]:
        if self._intake is None:
            return []
        events: list[Event] = []
        for source in range(len(self._links)):
            events += self._intake.broke_off(source, self.entry)
        return [*events, *self._intake.settle(inf)]

    def _start(self, job: Job) -> list[Event]:
        old, self._job = self._job, job
        if old and _wiring(old) == _wiring(job):
            if isinstance(self._intake, RigIntake) and isinstance(job, AcipJob):
                self._intake.limit_flow(job.max_flow)
            return [job]
        events = self._drain()
        self._earlier = self.totals()
        self._links = [_Link(source) for source in range(len(job.sources))]
        earlier, self._intake = self._intake, _intake_for(job)
        self._intake.follow(earlier)
        return [*events, job]


def _intake_for(job: Job) -> _Intake:
    if isinstance(job, AcipJob):
        limits = (job.plan.criteria.max_gap, job.max_depth_rate, job.max_flow)
        return RigIntake(
            RigChannels(job.sources, job.wires, *limits, job.plan.rig.stroke, job.plan.longest_step)
        )
    from daq.processing.driving_intake import DrivingIntake, LogIntake  # numba, which a rig does without

    return DrivingIntake(job) if job.gauge_wires else LogIntake(job)


def _wiring(job: Job) -> object:
    """All that an intake depends on. A job with only a new port or pile keeps the counters."""
    formats = [(s.format, s.fields, s.checksum, s.delimiter, s.period, s.registers) for s in job.sources]
    if isinstance(job, AcipJob):
        return formats, job.wires, job.max_depth_rate, job.plan.criteria.max_gap
    return (
        formats,
        job.wires,
        job.gauge_wires,
        job.trigger,
        job.plan.hammer.kind == "vibratory" and job.plan.pile,
    )
