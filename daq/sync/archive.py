"""The office's folder of replicas: messages in, answers out. It knows nothing of the broker."""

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
from daq.sync.status_files import RigContact, contact_key
from drivers.errors import InputError

_MOST_KNOWN = 2000  # sessions
_IDLE = 30.0  # s without a message, after which a replica is closed, which makes it one file
_LEAST_ROOM = 8 << 20  # bytes
_NOTIFY_AGAIN = 60.0  # s


class DiskFull(Exception):
    """What was not stored must not be acknowledged."""


def _most_open() -> int:
    """Return how many replicas may be open at once. Each takes four of the process's file handles."""
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_NOFILE)[0]) != resource.RLIM_INFINITY:
            return max(min((limit - 64) // 4, 500), 1)
    return 500


class Archive:
    def __init__(self, folder: Path, most_open: int | None = None) -> None:
        self.folder, self._most_open = folder, most_open or _most_open()
        self.notices: deque[str] = deque(maxlen=1000)
        """Lines for the log. Whoever prints one removes it."""
        self.refused = 0
        self._replicas: OrderedDict[SessionOrigin, SessionReplica] = OrderedDict()
        self._open: OrderedDict[SessionReplica, float] = OrderedDict()
        self._notified_at: dict[object, float] = {}

    def take(self, messages: Iterable[tuple[str, bytes]]) -> dict[SessionOrigin, Acknowledgement]:
        """Store or refuse each (topic, payload), and return the answers that are due. Raises DiskFull."""
        batches: dict[SessionOrigin, list[EntryBatch]] = {}
        for topic, payload in messages:
            try:
                origin, batch = SessionOrigin.of_topic(topic), EntryBatch.decode(payload)
            except ValueError as error:
                self._refuse(topic[:200], str(error))
            else:
                batches.setdefault(origin, []).append(batch)
        answers = {}
        for origin, received in batches.items():
            ack = self._store(origin, received)
            if AckFlags.GAP in ack.flags or ack.trouble or any(BatchFlags.ASK in b.flags for b in received):
                answers[origin] = ack
        return answers

    def contacts(self) -> dict[str, RigContact]:
        return {contact_key(replica.path): replica.contact for replica in self._replicas.values()}

    def close_idle(self) -> None:
        for replica, used in list(self._open.items()):
            if time.monotonic() - used > _IDLE:
                self._close(replica)

    def close(self) -> None:
        for replica in list(self._open):
            self._close(replica)

    def _store(self, origin: SessionOrigin, batches: list[EntryBatch]) -> Acknowledgement:
        latest = batches[-1]
        replica, trouble = self._replica(origin, latest.name), ""
        was_empty, was_forked = not replica.last.number, replica.forked
        try:
            for words in replica.take(batches):
                self._refuse(origin.rig, words)
        except (OSError, InputError) as error:
            self._close(replica)
            if self._is_full(error):
                raise DiskFull(f"{self.folder}: the disk is full. The broker holds what comes") from error
            # One bad file must not hold up the other rigs. This rig is told, and sends it again later.
            words = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
            trouble = words.removeprefix(f"{replica.path}: ").removesuffix(". Use another name")
            self._notify(replica, f"{replica.path}: {trouble}")
        if was_empty and replica.last.number:
            self.notices.append(f"{origin.rig}: collecting into {replica.path}")
        if replica.forked and not was_forked:
            self.notices.append(
                f"{replica.path}: both the rig and the office have corrected it. The office's corrections "
                f"stand, and the rig's are in {aside_file(replica.path).name}"
            )
        has_all = replica.last.number >= latest.total and latest.part + 1 == latest.parts
        # A rig that the copy does not suit sends nothing, and Windows lets no one move an open file away.
        if (has_all and replica.last.kind == "stop") or not any(batch.body for batch in batches):
            self._close(replica)
        return replica.answer(latest, trouble)

    def _replica(self, origin: SessionOrigin, stem: str) -> SessionReplica:
        replica = self._replicas.pop(origin, None) or SessionReplica(self.folder, origin, stem)
        self._replicas[origin], self._open[replica] = replica, time.monotonic()
        self._open.move_to_end(replica)
        if len(self._open) > self._most_open:
            self._close(next(iter(self._open)))
        if len(self._replicas) > _MOST_KNOWN:
            self._close(self._replicas.popitem(last=False)[1])
        return replica

    def _close(self, replica: SessionReplica) -> None:
        self._open.pop(replica, None)
        replica.close()

    def _is_full(self, error: Exception) -> bool:
        with suppress(OSError):
            return "disk is full" in str(error) or shutil.disk_usage(self.folder).free < _LEAST_ROOM
        return False

    def _refuse(self, sender: str, words: str) -> None:
        self.refused += 1
        self._notify(sender, f"{sender}: a message was refused, as {words}")

    def _notify(self, subject: object, words: str) -> None:
        """Add a notice, at most one a minute for each subject, so that no rig can fill the log."""
        now = time.monotonic()
        self._notified_at = {key: at for key, at in self._notified_at.items() if now - at < _NOTIFY_AGAIN}
        if subject not in self._notified_at and len(self._notified_at) < _MOST_KNOWN:
            self._notified_at[subject] = now
            self.notices.append(words)
