"""A recording on a movable clock. Seeking goes on from the nearest checkpoint."""

import time
from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from analysis.acip.samples import Samples
from analysis.alarms import Alarm
from analysis.findings import Finding
from daq.playback.feed import Feed
from daq.processing.events import DepthEvent, Event, Measurement
from daq.processing.pipeline import Pipeline
from daq.processing.recording import Progress, Recording
from daq.results.monitor import Monitor
from daq.results.recording_results import RecordingResults, conclude, monitor_for
from daq.storage.chain import START

_CHECKPOINT_EVERY = 400  # steps, at the least
_LONGEST_PART = 4096  # samples between two checkpoints
_LONGEST_WAIT = 15.0  # s of nothing, after which play skips to what comes next


class Bookmark(NamedTuple):
    """A place to jump to."""

    position: int
    """The number of steps up to and including it. Each sample is a step, and so is each other event."""
    pile: str
    alarm: Alarm | None = None
    """None for the start of a pile."""


class Replay(Feed):
    def __init__(
        self,
        recording: Recording,
        speed: float = 1.0,
        clock: Callable[[], float] = time.monotonic,
        progress: Progress | None = None,
    ) -> None:
        self.recording = recording
        self.speed, self.paused = speed, False
        self.marks: list[Bookmark] = []
        self._clock = clock
        self._events: list[Event] = []
        self._starts: list[int] = []  # the position before each event
        self._times: list[float] = []  # of each step
        self._measured: list[int] = []  # the position after each sample or blow
        self._ends: dict[str, int] = {}
        self._checkpoints: list[tuple[int, Monitor[Any]]] = []
        self.results = self._index(recording, progress)
        self.start = self._times[self._measured[0] - 1] if self._measured else self._times[0]
        self.end = self._times[-1]
        self.monitor = self._checkpoints[0][1].fork()
        self.position, self.time = 0, self.start
        self._polled: float | None = None
        self.seek(self.start)

    @property
    def at_end(self) -> bool:
        return self.position == len(self._times)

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
        return self.jump(self._ends.get(pile, len(self._times)))

    def time_of(self, mark: Bookmark) -> float:
        """From the start of the recording."""
        return max(self._times[mark.position - 1] - self.start, 0.0)

    def _go(self, position: int) -> None:
        start, monitor = self._checkpoints[
            bisect_right(self._checkpoints, position, key=lambda each: each[0]) - 1
        ]
        if not start <= self.position <= position:
            self.monitor, self.position = monitor.fork(), start
        while self.position < position:
            index = bisect_right(self._starts, self.position) - 1
            event, before = self._events[index], self._starts[index]
            if isinstance(event, Samples):
                event = event[self.position - before : position - before]
            self.monitor.watch(event)
            self.position += len(event) if isinstance(event, Samples) else 1

    def _index(self, recording: Recording, progress: Progress | None) -> RecordingResults:
        pipeline, monitor, times = Pipeline(recording.name), monitor_for(recording.job), self._times
        lead = 0.0  # of the measurements' time over the session's clock
        for event in _in_parts(pipeline.run(recording.counted_entries(progress))):
            if not self._checkpoints or len(times) - self._checkpoints[-1][0] >= _CHECKPOINT_EVERY:
                self._checkpoints.append((len(times), monitor.fork()))
            self._events.append(event)
            self._starts.append(before := len(times))
            moment = (
                event.time if isinstance(event, Measurement | DepthEvent) else pipeline.entry.clock + lead
            )
            times += np.maximum(np.atleast_1d(moment), times[-1] if times else 0.0).tolist()
            if isinstance(event, Measurement) and getattr(event, "whole", True):
                self._measured += range(before + 1, len(times) + 1)
                # A file's columns come from no entry, and have no clock besides their own.
                lead = 0.0 if pipeline.entry is START else times[-1] - pipeline.entry.clock
            raised = monitor.watch(event, pipeline.entry)
            self.marks += [Bookmark(len(times), monitor.pile_id, alarm) for alarm in raised]
        results = conclude(recording, monitor, pipeline.totals())
        for pile in monitor.piles():
            began, self._ends[pile.recorded_id] = (bisect_right(times, moment) for moment in pile.period)
            self.marks.append(Bookmark(began, pile.recorded_id))
        self.marks += [
            Bookmark(bisect_right(times, a.time), str(a.subject), a) for a in monitor.pile_alarms()
        ]
        self.marks.sort(key=lambda mark: (mark.position, mark.alarm is not None))
        return results


def _in_parts(events: Iterator[Event]) -> Iterator[Event]:
    for event in events:
        if isinstance(event, Samples):
            yield from (event[at : at + _LONGEST_PART] for at in range(0, len(event), _LONGEST_PART))
        else:
            yield event
