"""What a rig should send next, from its session file and from what the office says it has."""

import secrets
import time
from pathlib import Path

from daq.storage.chain import START, encode_entries
from daq.storage.entries import Entry
from daq.storage.store import SessionReader
from daq.sync.protocol import HEARTBEAT, MAX_BODY, AckFlags, Acknowledgement, BatchFlags, EntryBatch

_MOST_ENTRIES = 200  # in a batch, so that the recorder's threads never wait long for the interpreter
_OVERHEAD = 80  # bytes that an entry takes in a batch, besides its data and topic


class Outbox:
    """The file is open only inside a call, since a reader would keep a closed session from being one file.

    Each call raises InputError if the file cannot be read.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        with SessionReader(path) as reader:
            self.id, self.total = reader.id, reader.count
            self._cut = _flaw_in(reader.cut_end())
        self.sent = START
        """The latest entry that the broker has taken."""
        self.answer: Acknowledgement | None = None
        """The latest from an office that keeps what it gets."""
        self.flaw = self._cut
        """What is wrong with the file, from which point nothing is sent."""
        self.refusal = ""
        """Why the office takes no more."""
        self.more = False
        """There is another batch ready."""
        self._epoch = secrets.randbits(32)
        self._offered = START
        self._corrections: list[Entry] = []
        self._skew = self._ask_at = self._paused_until = 0.0
        self._rewound_to: int | None = None

    @property
    def confirmed(self) -> bool:
        """The office has said, to this forwarder, that it holds all that the file held at the last look."""
        have = self.answer
        whole = have and have.entries == self.total and have.corrections >= len(self._corrections)
        return bool(whole) and not (self.flaw or self.refusal)

    def look(self) -> None:
        with SessionReader(self._path) as reader:
            self.total = reader.count

    def ask_now(self) -> None:
        self._ask_at = 0.0

    def offer(self) -> list[bytes]:
        """The same entries are offered again until `taken` is called."""
        now, was_behind = time.monotonic(), self.more
        with SessionReader(self._path) as reader:
            held_up = self._cut or self.refusal or now < self._paused_until
            entries = [] if held_up else self._read(reader)
            self._offered, self.total = entries[-1] if entries else self.sent, reader.count
            self.more = bool(entries) and self._offered.number < self.total
            at_an_end = bool(entries) and not self.more and (was_behind or self._offered.kind == "stop")
            if ask := at_an_end or now >= self._ask_at:
                self._ask_at = now + HEARTBEAT
                self._read_corrections(reader)
        if not (ask or entries):
            return []
        batch = EntryBatch(
            BatchFlags.ASK if ask else BatchFlags(0),
            self._epoch,
            self.sent.number + 1,
            self.total,
            time.time(),
            self._skew,
            self._path.stem,
            encode_entries(entries),
        )
        if not ask or len(self._corrections) <= (self.answer.corrections if self.answer else 0):
            return batch.payloads()
        # Their whole chain goes each time: it is short, and the office's may have parted from it anywhere.
        corrections = batch._replace(
            flags=BatchFlags.ASK | BatchFlags.CORRECTIONS,
            first=self._offered.number + 1,
            body=encode_entries(self._corrections),
        )
        return batch.payloads() + corrections.payloads()

    def taken(self) -> None:
        self.sent = self._offered

    def resume(self, have: Acknowledgement) -> None:
        """From what the broker remembers the office saying. If that is no longer so, the office will say."""
        if self._rewound_to is None and have.entries > self.sent.number:
            self.sent = self._own_entry(have) or self.sent

    def hear(self, have: Acknowledgement, heard_at: float) -> bool:
        """Returns whether it is the office's answer to this forwarder."""
        if have.epoch != self._epoch:
            return False
        self._skew, own = have.sent - heard_at, self._own_entry(have)
        keeps = AckFlags.PASSING not in have.flags
        if keeps:
            self.answer = have
            self.refusal = f"the office cannot store it: {have.trouble}" if have.trouble else ""
            if own is None and not have.trouble:
                self.refusal = (
                    f"the office's copy, of {have.entries:,} entries, is not the start of this session. "
                    "Move that copy out of the office's folder, and it is sent afresh"
                )
        if own is None or have.trouble:
            return keeps
        if AckFlags.GAP in have.flags:
            if own.number == self._rewound_to:  # it did not help last time, so do not flood the link
                self._paused_until = time.monotonic() + HEARTBEAT
            self.sent, self._rewound_to, self._epoch = own, own.number, secrets.randbits(32)
            self.ask_now()
        elif self._rewound_to is None and own.number > self.sent.number:
            self.sent = own  # never after a rewind, which another collector may have asked for
        return keeps

    def _own_entry(self, have: Acknowledgement) -> Entry | None:
        """The one that the office's copy ends with, if this file has it."""
        if not have.entries:
            return START
        with SessionReader(self._path) as reader:
            return next((row for row in reader.rows(have.entries - 1, 1) if row.hash == have.hash), None)

    def _read(self, reader: SessionReader) -> list[Entry]:
        count = room = 0
        for size in reader.sizes(self.sent.number, _MOST_ENTRIES):
            if (room := room + size + _OVERHEAD) > MAX_BODY and count:
                break
            count += 1
        reader.last = self.sent
        entries = reader.read(count) if count else []
        sound = next((n for n, entry in enumerate(entries) if entry.kind == "altered"), len(entries))
        if entries and not sound:
            self.flaw = _flaw_in(entries)
        return entries[:sound]

    def _read_corrections(self, reader: SessionReader) -> None:
        corrections = reader.corrections()
        if flaw := _flaw_in(corrections):
            self.flaw = flaw
        else:
            self._corrections = corrections


def _flaw_in(entries: list[Entry]) -> str:
    words = next((entry.data.decode() for entry in entries if entry.kind == "altered"), None)
    return f"{words}, so it cannot be forwarded whole. See pilewatch verify" if words else ""
