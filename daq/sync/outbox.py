"""What a rig should send next, from its session file and from what the office says it has."""

import secrets
import time
from itertools import accumulate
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
        """The latest from an office that stores what it gets, which a passing screen does not."""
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
        """Whether the office has acknowledged, to this forwarder, all that the file had when last read."""
        ack = self.answer
        whole = ack and ack.entries == self.total and ack.corrections >= len(self._corrections)
        return bool(whole) and not (self.flaw or self.refusal)

    def refresh_total(self) -> None:
        with SessionReader(self._path) as reader:
            self.total = reader.count

    def ask_now(self) -> None:
        self._ask_at = 0.0

    def offer(self) -> list[bytes]:
        """Return the messages to publish now. The same entries are offered until `taken` is called."""
        now, was_behind = time.monotonic(), self.more
        with SessionReader(self._path) as reader:
            blocked = self._cut or self.refusal or now < self._paused_until
            entries = [] if blocked else self._read(reader)
            self._offered, self.total = entries[-1] if entries else self.sent, reader.count
            self.more = bool(entries) and self._offered.number < self.total
            at_an_end = bool(entries) and not self.more and (was_behind or self._offered.kind == "stop")
            if ask := at_an_end or now >= self._ask_at:
                self._ask_at = now + HEARTBEAT
                self._read_corrections(reader)
        if not (ask or entries):
            return []
        flags, first = BatchFlags.ASK if ask else BatchFlags(0), self.sent.number + 1
        name, body = self._path.stem, encode_entries(entries)
        batch = EntryBatch(flags, self._epoch, first, self.total, time.time(), self._skew, name, body)
        if not ask or len(self._corrections) <= (self.answer.corrections if self.answer else 0):
            return batch.payloads()
        # Their whole chain goes each time: it is short, and the office's may have parted from it anywhere.
        flags, body = BatchFlags.ASK | BatchFlags.CORRECTIONS, encode_entries(self._corrections)
        corrections = batch._replace(flags=flags, first=self._offered.number + 1, body=body)
        return batch.payloads() + corrections.payloads()

    def taken(self) -> None:
        self.sent = self._offered

    def resume(self, ack: Acknowledgement) -> None:
        """Skip what a retained acknowledgement covers. If it is out of date, the office reports a gap."""
        if self._rewound_to is None and ack.entries > self.sent.number:
            self.sent = self._own_entry(ack) or self.sent

    def hear(self, ack: Acknowledgement, heard_at: float) -> bool:
        """Act on an acknowledgement, and return whether it is the office's answer to this forwarder."""
        if ack.epoch != self._epoch:
            return False
        self._skew, own = ack.sent - heard_at, self._own_entry(ack)
        keeps = AckFlags.PASSING not in ack.flags
        if keeps:
            self.answer = ack
            self.refusal = f"the office cannot store it: {ack.trouble}" if ack.trouble else ""
            if own is None and not ack.trouble:
                self.refusal = (
                    f"the office's copy, of {ack.entries:,} entries, is not the start of this session. "
                    "Move that copy out of the office's folder, and it is sent afresh"
                )
        if own is None or ack.trouble:
            return keeps
        if AckFlags.GAP in ack.flags:
            if own.number == self._rewound_to:  # it did not help last time, so do not flood the link
                self._paused_until = time.monotonic() + HEARTBEAT
            self.sent, self._rewound_to, self._epoch = own, own.number, secrets.randbits(32)
            self.ask_now()
        elif self._rewound_to is None and own.number > self.sent.number:
            self.sent = own  # never after a rewind, which another collector may have asked for
        return keeps

    def _own_entry(self, ack: Acknowledgement) -> Entry | None:
        """Return the entry that the office's replica ends with, or None if this file lacks it."""
        if not ack.entries:
            return START
        with SessionReader(self._path) as reader:
            return next((row for row in reader.rows(ack.entries - 1, 1) if row.hash == ack.hash), None)

    def _read(self, reader: SessionReader) -> list[Entry]:
        totals = accumulate(size + _OVERHEAD for size in reader.sizes(self.sent.number, _MOST_ENTRIES))
        count = sum(total <= MAX_BODY or n == 0 for n, total in enumerate(totals))  # the first always goes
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
