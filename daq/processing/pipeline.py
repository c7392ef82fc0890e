"""Entries and columns in, events out. Live views, replay and analysis all go through here."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

from analysis.findings import Finding
from daq.config.files import parse_job
from daq.config.job import AcipJob, Job
from daq.processing.counting_intake import CountingIntake
from daq.processing.driving_intake import DrivingIntake, LogIntake
from daq.processing.events import DiskStatus, Event, InputDoubt, IntegrityProblem
from daq.processing.intake import Intake, StreamTotals
from daq.processing.recording import Content, GaugeColumns, LogColumns
from daq.processing.rig_intake import RigIntake
from daq.processing.rig_source import RigChannels
from daq.storage.chain import START
from daq.storage.corrections import Correction
from daq.storage.entries import DATA_KINDS, Action, DiskProblem, Entry

_BATCH = 4096  # entries of data that are decoded together
_DRAFT = "The job is a draft. Check its guesses and placeholders, and then delete [import] draft"


class Pipeline:
    def __init__(self, name: str) -> None:
        """`name` is the file's, for messages."""
        self._name = name
        self._wiring: object = None
        self._intake: Intake | None = None
        self._earlier = StreamTotals()
        self.entry = START
        """The one that the latest event came from. Once all have been taken, it is the last that was fed."""

    def totals(self) -> StreamTotals:
        totals = replace(self._earlier)
        for link in self._intake.links if self._intake else ():
            totals.frames += link.tally.frames
            totals.duplicates += link.tally.duplicates
            totals.lost += link.tally.lost
            totals.restarts += link.tally.restarts
            totals.rejected += link.decoder.rejected
            totals.problem = link.decoder.problem or totals.problem
            totals.remarks = tuple(dict.fromkeys([*totals.remarks, *link.remarks]))[:12]
        return totals

    def run(self, contents: Iterable[Content]) -> Iterator[Event]:
        """Yield the events of a whole recording."""
        yield from self.feed(contents)
        yield from self._drain()

    def feed(self, contents: Iterable[Content]) -> Iterator[Event]:
        batch: list[Entry] = []
        for content in contents:
            if type(content) is Entry and content.kind in DATA_KINDS:
                batch.append(content)
                if len(batch) == _BATCH:
                    yield from self._data(batch)
            else:
                yield from self._data(batch)
                yield from self._notice(content) if isinstance(content, Entry) else self._from_file(content)
        yield from self._data(batch)

    def preview(self, quiet: float) -> list[Event] | None:
        return self._intake.preview(quiet) if self._intake else []

    def _data(self, batch: list[Entry]) -> Iterator[Event]:
        if batch:
            for place, event in self._intake.feed(batch) if self._intake else ():
                self.entry = batch[place]
                yield event
            self.entry = batch[-1]
            batch.clear()

    def _from_file(self, content: Job | LogColumns | GaugeColumns | Finding | InputDoubt) -> list[Event]:
        if isinstance(content, LogColumns | GaugeColumns):
            assert self._intake
            self.entry = START
            return self._intake.take_columns(content)
        return [content] if isinstance(content, Finding | InputDoubt) else self._start(content)

    def _notice(self, entry: Entry) -> list[Event]:
        if entry.kind == "correction":
            return [Correction.decode(entry)]
        if entry.kind in ("altered", "lost"):
            return [IntegrityProblem(entry.data.decode(errors="replace"), entry.kind == "altered")]
        self.entry, intake, source = entry, self._intake, entry.source
        if entry.kind == "job":
            return self._start(parse_job(entry.data.decode(errors="replace"), self._name))
        if intake is None:
            return []
        if entry.kind == "disk":
            return [DiskStatus(DiskProblem.decode(entry.data))]
        if entry.kind == "action":
            action = Action.decode(entry.data)
            return [*intake.settle(entry, entry.clock, action), action]
        if source is None or source >= len(intake.links):
            return []
        if entry.kind in ("up", "down"):
            link, events = intake.links[source], intake.broke_off(source, entry)
            link.status = link.status._replace(down=entry.data.decode() if entry.kind == "down" else None)
            return [*events, link.status]
        self._earlier.retained += entry.kind == "retained"
        return []

    def _drain(self) -> list[Event]:
        if (intake := self._intake) is None:
            return []
        events = [
            event for source in range(len(intake.links)) for event in intake.broke_off(source, self.entry)
        ]
        return [*events, *intake.settle(self.entry, inf)]

    def _start(self, job: Job) -> list[Event]:
        before, self._wiring = self._wiring, _wiring(job)
        doubts = [*job.schedule.doubts, *[_DRAFT] * job.tables.importing.draft]
        started: list[Event] = [job, *map(InputDoubt, doubts)]
        if self._intake and before == self._wiring:
            self._intake.change_job(job)
            return started
        events, self._earlier = self._drain(), self.totals()
        earlier, self._intake = self._intake, _intake_for(job)
        self._intake.follow(earlier)
        return [*events, *started]


def _intake_for(job: Job) -> Intake:
    if isinstance(job, AcipJob):
        limits = (job.plan.criteria.max_gap, job.max_depth_rate, job.max_flow)
        return RigIntake(
            RigChannels(job.sources, job.wires, *limits, job.plan.rig.stroke, job.plan.longest_step)
        )
    return CountingIntake(job) if job.counter else DrivingIntake(job) if job.gauge_wires else LogIntake(job)


def _wiring(job: Job) -> object:
    """All that an intake depends on. A job with only a new port or pile keeps the counters."""
    formats = [
        (s.format, s.fields, s.checksum, s.delimiter, s.period, s.registers, s.on_change) for s in job.sources
    ]
    if isinstance(job, AcipJob):
        return formats, job.wires, job.max_depth_rate, job.plan.criteria.max_gap
    return (
        formats,
        job.wires,
        job.gauge_wires,
        job.trigger,
        job.counter,
        job.plan.hammer.kind == "vibratory" and job.plan.pile,
    )
