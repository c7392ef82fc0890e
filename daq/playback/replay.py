"""A recording on a movable clock. Seeking restores the nearest snapshot and runs on from there."""

import io
import pickle
import time
from bisect import bisect_right
from collections.abc import Callable
from typing import Any, NamedTuple

from analysis.acip.hole import Hole
from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.sample import Sample
from analysis.acip.samples import Samples
from analysis.alarms import Alarm
from analysis.driving.log import LogRow
from analysis.driving.plan import DrivingPlan
from analysis.findings import Finding
from daq.config.job import AcipJob, DrivenJob
from daq.playback.feed import Feed
from daq.processing.events import Event, Measurement
from daq.processing.pipeline import Pipeline
from daq.processing.recording import Recording
from daq.results.monitors import DrivingMonitor, RigMonitor, monitor_for
from daq.results.recording_results import RecordingResults, conclude
from daq.results.rig_monitor import alarms_of
from daq.storage.entries import Entry

_SNAPSHOT_EVERY = 400  # events
_LONGEST_WAIT = 15.0  # s of nothing, after which play skips to what comes next


class Bookmark(NamedTuple):
    """A place to jump to."""

    position: int
    """The number of events up to and including it."""
    pile: str
    alarm: Alarm | None = None
    """None for the start of a pile."""


class _Snapshot:
    """A copy of a monitor that shares its unchanging parts. It never leaves memory."""

    def __init__(self, monitor: RigMonitor | DrivingMonitor, shared_types: frozenset[type]) -> None:
        self._shared: list[object] = []

        def share(part: object) -> int | None:
            if type(part) not in shared_types:
                return None
            self._shared.append(part)
            return len(self._shared) - 1

        data = io.BytesIO()
        pickler = type("Pickler", (pickle.Pickler,), {"persistent_id": staticmethod(share)})
        pickler(data).dump(monitor)
        self._data = data.getvalue()

    def restore(self) -> Any:
        unpickler = type("Unpickler", (pickle.Unpickler,), {"persistent_load": self._shared.__getitem__})
        return unpickler(io.BytesIO(self._data)).load()


class Replay(Feed):
    def __init__(
        self,
        recording: Recording,
        speed: float = 1.0,
        clock: Callable[[], float] = time.monotonic,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.recording = recording
        self.speed, self.paused = speed, False
        self.marks: list[Bookmark] = []
        self._clock = clock
        self._events: list[Event] = []
        self._times: list[float] = []
        self._measured: list[int] = []  # the position after each sample or blow
        self._ends: dict[str, int] = {}
        self._snapshots: list[_Snapshot] = []
        self.results = self._index(recording, progress)
        self.start = self._times[self._measured[0] - 1] if self._measured else self._times[0]
        self.end = self._times[-1]
        self.monitor = self._snapshots[0].restore()
        self.position, self.time = 0, self.start
        self._polled: float | None = None
        self.seek(self.start)

    @property
    def at_end(self) -> bool:
        return self.position == len(self._events)

    @property
    def silence(self) -> float | None:
        count = bisect_right(self._measured, self.position)
        return self.time - self._times[self._measured[count - 1] - 1] if count else None

    def poll(self) -> bool:
        now, before = self._clock(), self.position
        elapsed, self._polled = now - (now if self._polled is None else self._polled), now
        if not self.paused and not self.at_end:
            dead = self.time - self._times[before - 1] > _LONGEST_WAIT * max(self.speed, 1)
            self.seek(self._times[before] if dead else self.time + elapsed * self.speed)
        return self.position != before

    def seek(self, moment: float) -> None:
        self.time = min(max(moment, self.start), self.end)
        self._go(bisect_right(self._times, self.time))

    def step(self, count: int) -> None:
        """By samples or blows. It pauses."""
        self.paused = True
        if self._measured:
            at = bisect_right(self._measured, self.position) - 1 + count
            self.jump(self._measured[min(max(at, 0), len(self._measured) - 1)])

    def jump(self, position: int) -> None:
        self._go(position)
        self.time = self._times[position - 1]

    def next_finding(self) -> Bookmark | None:
        return next((mark for mark in self.marks if mark.alarm and mark.position > self.position), None)

    def show_finding(self, pile: str, finding: Finding | None) -> None:
        """Pause where it was raised, or else at the pile's end. With no finding, go to the pile's start."""
        own = [mark for mark in self.marks if mark.pile == pile]
        self.paused = True
        if finding is None:
            return self.jump(own[0].position if own else 1)
        raised = [
            (m.alarm.finding, m.position) for m in own if m.alarm and m.alarm.finding.code == finding.code
        ]
        if raised:  # a withdrawal meets a zone at its bottom
            return self.jump(min(raised, key=lambda r: abs((r[0].bottom or 0) - (finding.bottom or 0)))[1])
        return self.jump(self._ends.get(pile, len(self._events)))

    def time_of(self, mark: Bookmark) -> float:
        """From the start of the recording."""
        return max(self._times[mark.position - 1] - self.start, 0.0)

    def _go(self, position: int) -> None:
        snapshot = min(position // _SNAPSHOT_EVERY, len(self._snapshots) - 1)
        if not snapshot * _SNAPSHOT_EVERY <= self.position <= position:
            self.monitor, self.position = self._snapshots[snapshot].restore(), snapshot * _SNAPSHOT_EVERY
        for event in self._events[self.position : position]:
            self.monitor.watch(event)
        self.position = position

    def _index(self, recording: Recording, progress: Callable[[int, int], None] | None) -> RecordingResults:
        pipeline, monitor = Pipeline(recording.name), monitor_for(recording.job)
        shared: set[type] = {AcipRecord, Hole, Samples, Sample, AcipPlan, AcipJob, DrivenJob, Entry}
        if isinstance(monitor, DrivingMonitor):
            from analysis.driving.blow_record import BlowRecord
            from analysis.driving.vibratory import Vibration

            shared |= {BlowRecord, Vibration, DrivingPlan, LogRow}
        latest, piles = 0.0, 0
        for event in pipeline.run(recording.counted_entries(progress)):
            if len(self._events) % _SNAPSHOT_EVERY == 0:
                self._snapshots.append(_Snapshot(monitor, frozenset(shared)))
            self._events.append(event)
            moment = getattr(event, "time", None)
            if isinstance(event, Measurement) and getattr(event, "whole", True):
                self._measured.append(len(self._events))
            latest = max(latest, pipeline.time if moment is None else moment)
            self._times.append(latest)
            raised = monitor.watch(event, pipeline.entry)
            if isinstance(monitor, DrivingMonitor):
                if isinstance(event, Measurement):
                    self._ends[monitor.pile_id] = len(self._events)
                if monitor.pile_count > piles:
                    self.marks.append(Bookmark(len(self._events), monitor.pile_id))
                piles = monitor.pile_count
            self.marks += [Bookmark(len(self._events), monitor.pile_id, alarm) for alarm in raised]
        if isinstance(monitor, RigMonitor):
            self._mark_piles(monitor)
        return conclude(recording, monitor, pipeline.totals())

    def _mark_piles(self, monitor: RigMonitor) -> None:
        """A rig's piles and alarms are known by their times, so none need be judged at each sample."""
        for record in monitor.workday.records():
            self.marks.append(Bookmark(bisect_right(self._times, record.span.entered), record.id))
            self.marks += [
                Bookmark(bisect_right(self._times, a.time), record.id, a) for a in alarms_of(record)
            ]
            self._ends[record.id] = bisect_right(self._times, record.span.ended)
        self.marks.sort(key=lambda mark: mark.position)
