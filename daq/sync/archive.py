"""The office's folder of copies: messages in, answers out. It knows nothing of the broker."""

import shutil
import sys
import time
from collections import OrderedDict, deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from daq.sync.names import SessionOrigin
from daq.sync.protocol import AckFlags, Acknowledgement, BatchFlags, EntryBatch
from daq.sync.replica import SessionReplica, aside_file
from daq.sync.status_files import RigContact
from drivers.errors import InputError

_MOST_KNOWN = 2000  # sessions
_IDLE = 30.0  # s without a message, after which a copy is closed, and so is one file
_LEAST_ROOM = 8 << 20  # bytes
_TELL_AGAIN = 60.0  # s


class DiskFull(Exception):
    """What was not stored must not be acknowledged."""


def _most_open() -> int:
    """An open copy takes four of the process's files."""
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_NOFILE)[0]) != resource.RLIM_INFINITY:
            return max(min((limit - 64) // 4, 500), 1)
    return 500


class Archive:
    def __init__(self, folder: Path, most_open: int | None = None) -> None:
        self.folder, self._most_open = folder, most_open or _most_open()
        self.notices: deque[str] = deque(maxlen=1000)
        """For the log. Whoever tells one takes it out."""
        self.refused = 0
        self._copies: OrderedDict[SessionOrigin, SessionReplica] = OrderedDict()
        self._open: OrderedDict[SessionReplica, float] = OrderedDict()
        self._told: dict[object, float] = {}

    def take(self, messages: Iterable[tuple[str, bytes]]) -> dict[SessionOrigin, Acknowledgement]:
        """Each is a topic and a payload. All are stored or refused when this returns. Raises DiskFull."""
        batches: dict[SessionOrigin, list[EntryBatch]] = {}
        for topic, payload in messages:
            try:
                origin, batch = SessionOrigin.of_topic(topic), EntryBatch.decode(payload)
            except ValueError as error:
                self._refuse(topic[:200], str(error))
            else:
                batches.setdefault(origin, []).append(batch)
        answers = {origin: self._store(origin, each) for origin, each in batches.items()}
        return {
            origin: have
            for origin, have in answers.items()
            if AckFlags.GAP in have.flags
            or have.trouble
            or any(BatchFlags.ASK in b.flags for b in batches[origin])
        }

    def contacts(self) -> dict[str, RigContact]:
        return {f"{c.path.parent.name}/{c.path.name}": c.contact for c in self._copies.values()}

    def close_idle(self) -> None:
        for copy, used in list(self._open.items()):
            if time.monotonic() - used > _IDLE:
                self._close(copy)

    def close(self) -> None:
        for copy in list(self._open):
            self._close(copy)

    def _store(self, origin: SessionOrigin, batches: list[EntryBatch]) -> Acknowledgement:
        copy, trouble = self._copy(origin, batches[-1].name), ""
        was_empty, was_forked = not copy.last.number, copy.forked
        try:
            for words in copy.take(batches):
                self._refuse(origin.rig, words)
        except (OSError, InputError) as error:
            self._close(copy)
            if self._is_full(error):
                raise DiskFull(f"{self.folder}: the disk is full. The broker holds what comes") from error
            # One bad file must not hold up the other rigs. This rig is told, and sends it again later.
            words = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
            trouble = words.removeprefix(f"{copy.path}: ").removesuffix(". Use another name")
            self._tell(copy, f"{copy.path}: {trouble}")
        if was_empty and copy.last.number:
            self.notices.append(f"{origin.rig}: collecting into {copy.path}")
        if copy.forked and not was_forked:
            self.notices.append(
                f"{copy.path}: both the rig and the office have corrected it. The office's corrections "
                f"stand, and the rig's are in {aside_file(copy.path).name}"
            )
        latest = batches[-1]
        if copy.last.kind == "stop" and copy.last.number >= latest.total and latest.part + 1 == latest.parts:
            self._close(copy)
        return copy.answer(latest, trouble)

    def _copy(self, origin: SessionOrigin, stem: str) -> SessionReplica:
        copy = self._copies.pop(origin, None) or SessionReplica(self.folder, origin, stem)
        self._copies[origin], self._open[copy] = copy, time.monotonic()
        self._open.move_to_end(copy)
        if len(self._open) > self._most_open:
            self._close(next(iter(self._open)))
        if len(self._copies) > _MOST_KNOWN:
            self._close(self._copies.popitem(last=False)[1])
        return copy

    def _close(self, copy: SessionReplica) -> None:
        self._open.pop(copy, None)
        copy.close()

    def _is_full(self, error: Exception) -> bool:
        with suppress(OSError):
            return "disk is full" in str(error) or shutil.disk_usage(self.folder).free < _LEAST_ROOM
        return False

    def _refuse(self, sender: str, words: str) -> None:
        self.refused += 1
        self._tell(sender, f"{sender}: a message was refused, as {words}")

    def _tell(self, subject: object, words: str) -> None:
        """Once a minute for each subject, so that a rig gone wrong cannot fill the log."""
        now = time.monotonic()
        self._told = {each: told for each, told in self._told.items() if now - told < _TELL_AGAIN}
        if subject not in self._told and len(self._told) < _MOST_KNOWN:
            self._told[subject] = now
            self.notices.append(words)
