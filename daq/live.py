"""Follows a session as it is recorded. It reads the file, so the screen shows only what is stored."""

import time
from collections import deque
from typing import Self

from daq.entries import Action, Entry
from daq.events import Measured
from daq.feed import Feed
from daq.monitors import monitor_for
from daq.pipeline import Pipeline
from daq.recorder import Recorder
from daq.recordings import open_recording
from daq.store import SessionReader

_BUDGET = 0.15  # s of work in one poll, so that keys answer while a long session is caught up


class LiveFeed(Feed):
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._reader = SessionReader(recorder.path)
        self._pipeline = Pipeline(str(recorder.path))
        self._unread: deque[Entry] = deque()
        self._measured_at: float | None = None
        self._arrived_at = 0.0
        self._previewed = False
        self.behind = False
        self.monitor = monitor_for(open_recording(recorder.path).job)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._reader.close()

    @property
    def trouble(self) -> str | None:
        """Why nothing is being stored, if so."""
        return self._recorder.trouble

    @property
    def silence(self) -> float | None:
        return None if self._measured_at is None else self._recorder.clock() - self._measured_at

    def act(self, action: Action) -> None:
        """It takes effect when it comes back from the file, as it will in replay."""
        self._recorder.act(action)

    def poll(self) -> bool:
        deadline, changed = time.monotonic() + _BUDGET, False
        while time.monotonic() < deadline:
            if not self._unread:
                self._unread += self._reader.read(200)
            if not self._unread:
                break
            entry = self._unread.popleft()
            if entry.kind in ("bytes", "message"):
                self._arrived_at, self._previewed = entry.clock, False
            for event in self._pipeline.feed(entry):
                self.monitor.watch(event)
                changed = True
                if isinstance(event, Measured):
                    self._measured_at = entry.clock
        self.behind = time.monotonic() >= deadline
        if not self._previewed and not self.behind:
            landed = self._pipeline.preview(self._recorder.clock() - self._arrived_at)
            self._previewed = landed is not None
            for event in landed or ():
                self.monitor.apply(event)
                self._measured_at, changed = self._arrived_at, True
        return changed
