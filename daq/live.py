"""Follows a session as it is recorded. It reads the file, so the screen shows only what is stored."""

import time
from collections import deque
from typing import TYPE_CHECKING, Self

from daq.entries import Action, Entry
from daq.feed import Feed
from daq.job.job import AcipJob, DrivenJob
from daq.monitor import monitor_for
from daq.pipeline import LinkStatus, Pipeline
from daq.recorder import Recorder
from daq.recordings import open_recording
from daq.store import SessionReader

if TYPE_CHECKING:
    from daq.intake.gauges import Struck

_BUDGET = 0.15  # s of work in one poll, so that keys answer while a long session is caught up
_LANDED = 0.15  # s without a block


class LiveFeed(Feed):
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._reader = SessionReader(recorder.path)
        self._pipeline = Pipeline(str(recorder.path))
        self._unread: deque[Entry] = deque()
        self._measured_at: float | None = None
        self._arrived_at = 0.0
        self._landing: list[Struck] | None = None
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

    @property
    def landing(self) -> "list[Struck]":
        return self._landing or []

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
            self._arrived_at, self._landing = entry.clock, None
            for event in self._pipeline.feed(entry):
                self.monitor.watch(event)
                changed = True
                if not isinstance(event, Action | LinkStatus | AcipJob | DrivenJob):
                    self._measured_at = entry.clock
        self.behind = time.monotonic() >= deadline
        if self._landing is None and not self.behind and self._recorder.clock() - self._arrived_at > _LANDED:
            self._landing = self._pipeline.preview()
            changed |= bool(self._landing)
        return changed
