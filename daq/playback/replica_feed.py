"""Follows a replica in the office's folder. Its rig has a clock of its own, and may fall silent."""

import time
from contextlib import suppress
from pathlib import Path

from daq.playback.live import BUDGET, FollowingFeed
from daq.storage.store import SessionReader
from daq.sync.status_files import RigContact
from drivers.errors import InputError

_STALE = 6.0  # s; more than in the cab, for the way through the broker
_UNSETTLED = 2.0  # s in which a file may change again and show the same time
_TRY_AGAIN = 30.0  # s before a record that could not be followed is read from its start


def changed_at(path: Path) -> float:
    """Return when a session was last written to (s since 1970), or 0 if it has gone."""
    latest = 0.0
    for file in (path, path.with_name(f"{path.name}-wal")):
        with suppress(OSError):
            if (status := file.stat()).st_size:
                latest = max(latest, status.st_mtime)
    return latest


class ReplicaFeed(FollowingFeed):
    """The file is open only during a poll, so that the collector can close it as one file."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._reader.close()
        self.contact = RigContact()
        self.problem = ""
        """Why it cannot be followed, if it cannot."""
        self.behind = True
        self._is_open = self._drained = False
        self._furthest = 0
        self._failed_at: float | None = None
        self._changed_at = self._looked_at = self._grew_at = 0.0

    @property
    def has_stopped(self) -> bool:
        return self.pipeline.entry.kind == "stop" and bool(self.pipeline.entry.number)

    @property
    def stale(self) -> bool:
        limit = max([_STALE, *(3 * source.period for source in self.monitor.job.sources)])
        return self.has_stopped or self.silence is None or self.silence > limit

    def clock(self) -> float:
        """Return the session's clock (s). No entry counts as newer than its arrival, as rigs' clocks err."""
        last = self.pipeline.entry
        recorded = min((last.wall or 0.0) + self.contact.skew, self._grew_at)
        return last.clock + max(time.time() - recorded, 0)

    def poll(self, budget: float = BUDGET) -> bool:
        changed, now, was_behind = changed_at(self.path), time.time(), self.behind
        if self._failed_at is not None and time.monotonic() - self._failed_at < _TRY_AGAIN:
            return False
        try:
            unsettled = abs(self._looked_at - changed) < _UNSETTLED
            if self.problem or unsettled or changed != self._changed_at or not self._drained:
                self._changed_at, self._looked_at = changed, now
                self._reopen()
            found = super().poll(budget)
        except Exception as error:  # whatever one rig's file holds, the others stay on the screen
            known = isinstance(error, InputError)
            self.problem = str(error) if known else f"its record makes no sense: {error!r}"
            self.behind, self._failed_at = False, time.monotonic() if self._is_open else self._failed_at
            return True
        finally:
            self._is_open = False
            self._reader.close()
        self.behind = self.behind or (was_behind and not self._drained)
        return found

    def _reopen(self) -> None:
        last, self._reader = self._reader.last, SessionReader(self.path)
        self._reader.last, self._is_open, self._drained = last, True, False
        same = not last.number or self._reader.rows(last.number - 1, 1) == [last]
        self._furthest = self._furthest if same else 0
        if self._failed_at is not None or not same or self._reader.corrections() != self._corrections:
            self._begin()
        self.problem, self._failed_at = "", None

    def _fetch(self) -> bool:
        self._drained = not (self._is_open and super()._fetch())
        if self._reader.last.number > self._furthest:  # reading it again after a correction is no growth
            self._furthest, self._grew_at = self._reader.last.number, self._changed_at
        return not self._drained
