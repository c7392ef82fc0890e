"""Every rig in a folder, and what each is doing."""

import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from analysis.naming import natural_order
from daq.playback.replica_feed import changed_at
from daq.playback.rig_status import RigStatus, RigWatch
from daq.storage.store import SessionReader, check_file
from daq.sync.names import SUFFIX, rig_of
from daq.sync.replica import aside_file
from daq.sync.status_files import RigContact, contact_key, read_roll
from drivers.errors import InputError

_SURVEY_EVERY = 1.0  # s
_RECENT = 3600.0  # s
_SELDOM = 30  # surveys
_TURN = 0.05  # s for one rig that is being caught up


class _SessionPeriod(NamedTuple):
    """When a session was recorded, by its rig's clock."""

    changed: float
    began: float
    ended: float
    stopped: bool


def _read_period(path: Path, changed: float) -> _SessionPeriod | None:
    """Return when a session was recorded, or None if it is empty. If unreadable, it is dated `changed`."""
    try:
        check_file(path)
        with SessionReader(path) as reader:
            ends = [*reader.rows(0, 1), *reader.rows(max(reader.count - 1, 0), 1)]
        walls = [end.wall if isinstance(end.wall, float) else 0.0 for end in ends]
        return _SessionPeriod(changed, walls[0], walls[-1], ends[-1].kind == "stop") if ends else None
    except InputError:
        being_created = abs(time.time() - changed) < 2 * _SURVEY_EVERY
        return None if being_created else _SessionPeriod(changed, changed, changed, True)


class SiteOverview:
    """A collector's folder has a folder for each rig. A session that lies loose in it is a rig of its own."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            problem = "is a file, not a folder" if folder.exists() else "no such folder"
            raise InputError(f"{folder}: {problem}. Give the folder of pilewatch collect, or a broker's url")
        self.folder = folder
        self.rigs: list[RigWatch] = []
        self.roll = read_roll(folder)
        self._periods: dict[Path, _SessionPeriod | None] = {}
        self._turns: deque[RigWatch] = deque()
        self._surveyed_at = -_SURVEY_EVERY

    def poll(self, budget: float = 0.1) -> None:
        """Read for about `budget` seconds. Rigs take turns, so a long session delays no live one."""
        deadline = time.monotonic() + budget
        if time.monotonic() - self._surveyed_at >= _SURVEY_EVERY:
            self.survey()
        while self._turns:
            if (rig := self._turns.popleft()).poll(_TURN):
                self._turns.append(rig)
            if time.monotonic() > deadline:
                break

    def read_all(self, ended: Callable[[], bool] = bool) -> None:
        self.survey()
        while self._turns and not ended():
            if not self._turns[0].poll(1.0):
                self._turns.popleft()

    def statuses(self) -> list[RigStatus]:
        return [rig.status() for rig in self.rigs]

    def survey(self) -> None:
        self._surveyed_at, self.roll = time.monotonic(), read_roll(self.folder)
        known = {rig.path: rig for rig in self.rigs}
        self.rigs = [known.get(path) or RigWatch(name, path) for name, path in self._current()]
        self.rigs.sort(key=lambda rig: (natural_order(rig.name), rig.path))
        for rig in self.rigs:
            rig.contact = self._contact(rig.path)
            rig.forked = aside_file(rig.path).exists()
        present, queued = set(self.rigs), set(self._turns)
        # Those that are up to date go first, since each needs only a moment.
        up_to_date = [rig for rig in self.rigs if rig not in queued]
        self._turns = deque(up_to_date + [rig for rig in self._turns if rig in present])

    def _current(self) -> list[tuple[str, Path]]:
        """Return the rig and path of each rig's latest session, and of any still running beside it."""
        by_rig: dict[str, list[Path]] = {}
        for path in self.folder.glob(f"*/*{SUFFIX}"):
            by_rig.setdefault(rig_of(path.parent), []).append(path)
        for path in self.folder.glob(f"*{SUFFIX}"):
            if path.is_file():
                by_rig.setdefault(path.stem, []).append(path)
        current = []
        for name, paths in by_rig.items():
            if len(paths) == 1:
                if self._periods.get(paths[0]) or self._period(paths[0]):
                    current.append((name, paths[0]))
            elif periods := {path: period for path in paths if (period := self._period(path))}:
                latest = max(periods.values(), key=lambda period: min(period.ended, period.changed))
                for path, period in periods.items():
                    overlaps = period.ended > latest.began or self._is_heard(path)
                    if period is latest or (overlaps and not period.stopped):
                        current.append((name, path))
        return current

    def _contact(self, path: Path) -> RigContact:
        return self.roll.contacts.get(contact_key(path), RigContact())

    def _is_heard(self, path: Path) -> bool:
        """Return whether the session was heard lately. Unlike its times, that needs no true rig's clock."""
        return time.time() - self._contact(path).heard < _RECENT

    def _period(self, path: Path) -> _SessionPeriod | None:
        """Return the session's period. Old sessions are read seldom, and not all in the same survey."""
        period = self._periods.get(path)
        is_old = period and time.time() - period.changed > _RECENT and not self._is_heard(path)
        if is_old and (hash(path) + int(self._surveyed_at)) % _SELDOM:
            return period
        changed = changed_at(path)
        if period is None or period.changed != changed:
            period = self._periods[path] = _read_period(path, changed)
        return period
