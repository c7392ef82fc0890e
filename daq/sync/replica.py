"""The office's replica of one session. It grows only by entries that continue its chain."""

import json
import time
from contextlib import suppress
from pathlib import Path

from daq.storage.chain import START, decode_entries, flaw
from daq.storage.entries import Entry
from daq.storage.store import SessionWriter
from daq.sync.names import SessionOrigin
from daq.sync.protocol import AckFlags, Acknowledgement, BatchFlags, EntryBatch
from daq.sync.status_files import RigContact
from drivers.errors import InputError

_NEVER_STORED = ("altered", "finding", "lapse")


def aside_file(replica: Path) -> Path:
    """Return the file that takes the rig's corrections when the office has made its own."""
    return replica.with_name(f"{replica.stem}.rig-corrections.txt")


class SessionReplica:
    def __init__(self, folder: Path, origin: SessionOrigin, stem: str) -> None:
        self.path, self._session = origin.path(folder, stem), origin.session
        self.contact = RigContact()
        self.last = START
        self.forked = False
        self._writer: SessionWriter | None = None
        self._inode: int | None = None
        self._corrections = 0
        self._parts: dict[int, bytes] = {}
        self._parts_of: object = None

    def take(self, batches: list[EntryBatch]) -> list[str]:
        """Stores all that it can in one commit, and returns why it refused any batch.

        Raises OSError or InputError if the replica cannot be written.
        """
        self._find_file()
        fresh: list[Entry] = []
        corrections: list[Entry] = []
        refusals = []
        for batch in batches:
            try:
                entries = list(decode_entries(self._whole(batch)))
                if BatchFlags.CORRECTIONS in batch.flags:
                    corrections = _continuing(START, entries, corrections=True) or corrections
                elif batch.first <= (last := fresh[-1] if fresh else self.last).number + 1:
                    fresh += _continuing(last, [entry for entry in entries if entry.number > last.number])
            except ValueError as error:
                refusals.append(str(error))
        if fresh:
            self._open().append(fresh)
            self.last = fresh[-1]
        if corrections and self.last.number:
            self._adopt(corrections)
        return refusals

    def answer(self, batch: EntryBatch, trouble: str) -> Acknowledgement:
        """Return the acknowledgement of the latest batch that was taken, and update `contact`."""
        heard = min(batch.sent + batch.skew, time.time())  # it may have waited in the broker's queue
        self.contact = RigContact(heard, max(batch.total - self.last.number, 0), batch.skew, trouble)
        last = self.last
        flags = AckFlags(AckFlags.GAP * (batch.first > last.number + 1) | AckFlags.FORKED * self.forked)
        return Acknowledgement(flags, batch.epoch, last.number, last.hash, self._corrections, trouble=trouble)

    def close(self) -> None:
        """Close the file. It opens again when it is needed."""
        self._parts = {}
        if writer := self._writer:
            self._writer = None
            writer.close()

    def _find_file(self) -> None:
        """Open the file if it exists. Start afresh if it was moved away, or another was put in its place."""
        inode = self.path.stat().st_ino if self.path.exists() else None
        if inode != self._inode:
            self.close()
            self.last, self._corrections, self.forked, self._inode = START, 0, False, inode
        if inode is not None:
            self._open()

    def _open(self) -> SessionWriter:
        if self._writer is None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            writer = SessionWriter(self.path, self._session, replica=True)
            if writer.id != self._session:
                writer.close()
                raise InputError(f"{self.path}: holds another session. Move it away")
            self._writer, self.last, self._inode = writer, writer.last, self.path.stat().st_ino
        return self._writer

    def _whole(self, batch: EntryBatch) -> bytes:
        """Return the batch's body, or b"" until all its parts are here. A lost part shows later as a gap."""
        if batch.parts == 1:
            return batch.body
        key = (batch.epoch, batch.first, batch.parts, BatchFlags.CORRECTIONS in batch.flags)
        if key != self._parts_of:
            self._parts, self._parts_of = {}, key
        self._parts[batch.part] = batch.body
        if len(self._parts) < batch.parts:
            return b""
        parts, self._parts = self._parts, {}
        return b"".join(parts[part] for part in range(batch.parts))

    def _adopt(self, corrections: list[Entry]) -> None:
        """Store the rig's corrections, or set them aside for a person to merge if the office has others."""
        shared = self._open().adopt_corrections(corrections)
        if shared < len(corrections):
            lines = "".join(f"{_readable(correction)}\n" for correction in corrections[shared:])
            aside_file(self.path).write_text(lines, encoding="utf-8")
        self._corrections, self.forked = len(corrections), shared < len(corrections)


def _readable(correction: Entry) -> str:
    """Return the correction as one line of JSON, whatever it holds."""
    text = correction.data.decode(errors="replace")
    with suppress(ValueError, TypeError, RecursionError):
        return json.dumps(json.loads(text) | {"time": correction.wall})
    return json.dumps(text)


def _continuing(before: Entry, entries: list[Entry], *, corrections: bool = False) -> list[Entry]:
    """Return `entries`. Raises ValueError unless they continue the chain from `before`."""
    for entry in entries:
        if entry.kind in _NEVER_STORED or (entry.kind == "correction") != corrections:
            raise ValueError(f"entry {entry.number} is of a kind that has no place there")
        if entry.number != before.number + 1 or flaw(before, entry):
            raise ValueError(f"{'correction' if corrections else 'entry'} {entry.number} breaks the chain")
        before = entry
    return entries
