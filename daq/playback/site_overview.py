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
from daq.sync.status_files import RigContact, read_roll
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


def _span_of(path: Path, changed: float) -> _SessionPeriod | None:
    """None while it is empty. One that cannot be read stays in view, as being from its last change."""
    try:
        check_file(path)
        with SessionReader(path) as reader:
            ends = [*reader.rows(0, 1), *reader.rows(max(reader.count - 1, 0), 1)]
        walls = [end.wall if isinstance(end.wall, float) else 0.0 for end in ends]
        return _SessionPeriod(changed, walls[0], walls[-1], ends[-1].kind == "stop") if ends else None
    except InputError:
        return (
            None
            if abs(time.time() - changed) < 2 * _SURVEY_EVERY
            else _SessionPeriod(changed, changed, changed, True)
        )


class SiteOverview:
    """A collector's folder has a folder for each rig. A session that lies loose in it is a rig of its own."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            problem = "is a file, not a folder" if folder.exists() else "no such folder"
            raise InputError(f"{folder}: {problem}. Give the folder of pilewatch collect, or a broker's url")
        self.folder = folder
        self.rigs: list[RigWatch] = []
        self.roll = read_roll(folder)
        self._spans: dict[Path, _SessionPeriod | None] = {}
        self._turns: deque[RigWatch] = deque()
        self._surveyed_at = -_SURVEY_EVERY

    def poll(self, budget: float = 0.1) -> None:
        """The rigs take turns, so that one long session does not hold up those that are live."""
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
            rig.contact = self.roll.contacts.get(f"{rig.path.parent.name}/{rig.path.name}", RigContact())
            rig.forked = aside_file(rig.path).exists()
        present, queued = set(self.rigs), set(self._turns)
        # Those that are up to date go first, since each needs only a moment.
        self._turns = deque(
            [rig for rig in self.rigs if rig not in queued] + [r for r in self._turns if r in present]
        )

    def _current(self) -> list[tuple[str, Path]]:
        """Each rig's latest session, and any other that was being recorded beside it and has not stopped."""
        by_rig: dict[str, list[Path]] = {}
        for path in self.folder.glob(f"*/*{SUFFIX}"):
            by_rig.setdefault(rig_of(path.parent), []).append(path)
        for path in self.folder.glob(f"*{SUFFIX}"):
            if path.is_file():
                by_rig.setdefault(path.stem, []).append(path)
        current = []
        for name, paths in by_rig.items():
            if len(paths) == 1:
                current += [(name, paths[0])] if self._spans.get(paths[0]) or self._span(paths[0]) else []
            elif spans := {path: span for path in paths if (span := self._span(path))}:
                latest = max(spans.values(), key=lambda span: min(span.ended, span.changed))
                current += [
                    (name, path)
                    for path, span in spans.items()
                    if span is latest
                    or (not span.stopped and (span.ended > latest.began or self._is_heard(path)))
                ]
        return current

    def _is_heard(self, path: Path) -> bool:
        """Its rig's clock may have gone back since the session before."""
        contact = self.roll.contacts.get(f"{path.parent.name}/{path.name}")
        return contact is not None and time.time() - contact.heard < _RECENT

    def _span(self, path: Path) -> _SessionPeriod | None:
        """A job's months of old sessions are looked at seldom, and not all in the same survey."""
        span = self._spans.get(path)
        is_old = span and time.time() - span.changed > _RECENT and not self._is_heard(path)
        if is_old and (hash(path) + int(self._surveyed_at)) % _SELDOM:
            return span
        changed = changed_at(path)
        if span is None or span.changed != changed:
            span = self._spans[path] = _span_of(path, changed)
        return span
