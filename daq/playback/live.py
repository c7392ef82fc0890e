"""Follows a session as it grows. It reads the file, so the screen shows what is stored."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from daq.acquisition.control import RecorderControls, RecorderState
from daq.config.files import parse_job
from daq.playback.feed import Feed
from daq.processing.events import Measurement
from daq.processing.pipeline import Pipeline
from daq.results.recording_results import monitor_for
from daq.storage.corrections import corrected
from daq.storage.entries import DATA_KINDS, Action, Entry
from daq.storage.store import SessionReader

BUDGET = 0.15  # s of work in one poll, so that keys answer while a long session is caught up
_BATCH = 500  # entries
_ASK_EVERY = 0.5  # s


class FollowingFeed(Feed):
    """For watching only. The present is taken from this computer's clock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reader = SessionReader(path)
        self._begin()

    def _begin(self) -> None:
        name, self._corrections = str(self.path), self._reader.corrections()
        self._reader.rewind()
        self.pipeline = Pipeline(name)
        self._unread = [*self._corrections, *self._reader.cut_end()]
        self._work: Iterator[object] = iter(())
        self._measured_at: float | None = None
        self._arrived_at = 0.0
        self._previewed = False
        job = corrected(self._reader.job(), self._corrections, name)
        self.monitor = monitor_for(parse_job(job.data.decode(errors="replace"), name))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._reader.close()

    def clock(self) -> float:
        """The session's."""
        last = self.pipeline.entry
        return last.clock + max(time.time() - (last.wall or 0), 0)

    @property
    def silence(self) -> float | None:
        return None if self._measured_at is None else self.clock() - self._measured_at

    def poll(self, budget: float = BUDGET) -> bool:
        deadline, changed, self.behind = time.monotonic() + budget, False, False
        for event in self._steps():
            changed |= event is not None
            if time.monotonic() > deadline:
                self.behind = self.clock() - self.pipeline.entry.clock > 2
                return changed
        if not self._previewed:
            landed = self.pipeline.preview(self.clock() - self._arrived_at)
            self._previewed = landed is not None
            for event in landed or ():
                self.monitor.apply(event, self.pipeline.entry)
                self._measured_at, changed = self._arrived_at, True
        return changed

    def _steps(self) -> Iterator[object]:
        while True:
            for step in self._work:  # noqa: UP028 (yield from would close the work when this is dropped)
                yield step
            if not (self._unread or self._fetch()):
                return
            self._work, self._unread = self._take(self._unread), []

    def _take(self, entries: list[Entry]) -> Iterator[object]:
        """Give the monitor these entries' events, and yield wherever the work may be broken off."""
        if data := [entry for entry in entries if entry.kind in DATA_KINDS]:
            self._arrived_at, self._previewed = data[-1].clock, False
        for event in self.pipeline.feed(
            corrected(each, self._corrections, str(self.path)) for each in entries
        ):
            yield from self.monitor.preparation(event)
            self.monitor.watch(event, self.pipeline.entry)
            if isinstance(event, Measurement):
                self._measured_at = self.pipeline.entry.clock
            yield event
        yield None  # a hammer at rest sends much, and gives no event

    def _fetch(self) -> bool:
        self._unread += self._reader.read(_BATCH)
        return bool(self._unread)


class LiveFeed(FollowingFeed):
    """With the recorder's controls. While the disk is full, it shows what the recorder holds in memory."""

    def __init__(self, recorder: RecorderControls) -> None:
        super().__init__(recorder.path)
        self.recorder = recorder
        self.state: RecorderState | None = None
        """None while the recorder does not answer."""
        self._asked_at = self._clock_zero = 0.0
        self._borrowed_from: str | None = None
        self._ask()

    def clock(self) -> float:
        return time.monotonic() - self._clock_zero if self._clock_zero else super().clock()

    def act(self, action: Action) -> bool:
        """It takes effect when it comes back from the file, as it will in replay."""
        return self.recorder.act(action)

    def _fetch(self) -> bool:
        if super()._fetch():
            self._borrowed_from = None if self.state and self.state.storing else self._borrowed_from
        elif time.monotonic() - self._asked_at > _ASK_EVERY or (self.state and not self.state.storing):
            self._ask()
        return bool(self._unread)

    def _ask(self) -> None:
        self.state = state = self.recorder.state(self._reader.last.number)
        self._asked_at = time.monotonic()
        if state is None:
            return
        self._clock_zero = self._asked_at - state.clock
        if self._borrowed_from not in (None, state.run):  # what was shown died with that recorder
            self._borrowed_from = None
            self._begin()
        elif state.unstored and state.unstored[0].number == self._reader.last.number + 1:
            self._unread += state.unstored
            self._reader.last, self._borrowed_from = state.unstored[-1], state.run
