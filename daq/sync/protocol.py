"""What a rig and the office say to each other. The layout is in docs/many-rigs.md."""

import struct
from enum import IntFlag
from math import isfinite
from typing import NamedTuple

VERSION = 1
MAX_BODY = 64 << 10  # bytes; small enough to cross a poor radio link before its keep-alive
MAX_PARTS = 128  # the largest entry is a source's message of 4 MiB
HEARTBEAT = 3.0  # s

_BATCH = struct.Struct("<2sBBIqqddHHB")
_ACK = struct.Struct("<2sBBIq32sId")
_LONGEST_NAME, _LONGEST_TROUBLE = 255, 1000  # bytes


class BatchFlags(IntFlag):
    ASK = 1
    CORRECTIONS = 2


class AckFlags(IntFlag):
    GAP = 1
    PASSING = 2
    """It comes from a screen that keeps nothing."""
    FORKED = 4
    """The office's own corrections stand where the rig's would go."""


def _cut(text: str, size: int) -> bytes:
    return text.encode(errors="replace")[:size].decode(errors="ignore").encode()


def _check_start(payload: bytes, magic: bytes, layout: struct.Struct) -> None:
    if payload[:2] == magic and payload[2:3] > bytes([VERSION]):
        raise ValueError(f"it has format {payload[2]}, from a newer Pilewatch. Upgrade this one")
    if payload[:3] != magic + bytes([VERSION]) or len(payload) < layout.size:
        raise ValueError("it is not a Pilewatch message")


class EntryBatch(NamedTuple):
    """Entries from a rig. With none, it is a heartbeat."""

    flags: BatchFlags
    epoch: int
    """It changes at each rewind, so that what was already on its way causes no second one."""
    first: int
    total: int
    """The entries in the rig's file."""
    sent: float
    """By the rig's clock."""
    skew: float
    """The office's clock less the rig's, as the rig last heard it."""
    name: str
    body: bytes = b""
    part: int = 0
    parts: int = 1

    def payloads(self) -> list[bytes]:
        """Return the batch as messages: one, unless its body is longer than `MAX_BODY`."""
        name, starts = _cut(self.name, _LONGEST_NAME), range(0, len(self.body) or 1, MAX_BODY)
        head = (b"PE", VERSION, self.flags, self.epoch, self.first, self.total, self.sent, self.skew)
        return [
            _BATCH.pack(*head, part, len(starts), len(name)) + name + self.body[at : at + MAX_BODY]
            for part, at in enumerate(starts)
        ]

    @classmethod
    def decode(cls, payload: bytes) -> "EntryBatch":
        """Raises ValueError."""
        if len(payload) > _BATCH.size + _LONGEST_NAME + MAX_BODY:
            raise ValueError(f"at {len(payload):,} bytes it is too large")
        _check_start(payload, b"PE", _BATCH)
        _, _, flags, epoch, first, total, sent, skew, part, parts, size = _BATCH.unpack_from(payload)
        end = _BATCH.size + size
        sound = first > 0 and total >= 0 and part < parts <= MAX_PARTS and isfinite(sent + skew)
        if not sound or end > len(payload):
            raise ValueError("its header is damaged")
        name = payload[_BATCH.size : end].decode(errors="replace")
        return cls(BatchFlags(flags), epoch, first, total, sent, skew, name, payload[end:], part, parts)


class Acknowledgement(NamedTuple):
    """How much of a session the office holds."""

    flags: AckFlags
    epoch: int
    """The epoch of the batch that it answers."""
    entries: int
    hash: bytes
    """The hash of the last of those entries."""
    corrections: int
    """How many of the rig's corrections the office has taken."""
    sent: float = 0.0
    """By the office's clock."""
    trouble: str = ""
    """Why the office can store no more."""

    def encode(self) -> bytes:
        return _ACK.pack(b"PH", VERSION, *self[:-1]) + _cut(self.trouble, _LONGEST_TROUBLE)

    @classmethod
    def decode(cls, payload: bytes) -> "Acknowledgement":
        """Raises ValueError."""
        _check_start(payload, b"PH", _ACK)
        _, _, flags, epoch, entries, digest, corrections, sent = _ACK.unpack_from(payload)
        if entries < 0 or not isfinite(sent):
            raise ValueError("its header is damaged")
        trouble = payload[_ACK.size :][:_LONGEST_TROUBLE].decode(errors="replace")
        return cls(AckFlags(flags), epoch, entries, digest, corrections, sent, trouble)
