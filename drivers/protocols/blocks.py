"""Binary blocks of gauge samples. The layout is in docs/wire-formats.md."""

import struct
import zlib
from typing import NamedTuple

from drivers.protocols.decoder import Decoder, WireLayout

_START = b"\xa5\x5a\x01"  # the magic bytes and the version
_HEADER = struct.Struct("<3sBHIIQ")
_CRC = struct.Struct("<I")
_RESIDUE = 0x2144DF1C  # the CRC of any bytes that are followed by their own CRC
MAX_CHANNELS = 16
MAX_RATE = 1_000_000  # Hz


class Block(NamedTuple):
    channels: int
    rate: int
    boot: int
    first: int
    """The index of the first sample since boot."""
    samples: bytes
    """Interleaved little-endian int16."""

    @property
    def length(self) -> int:
        return len(self.samples) // (2 * self.channels)


def encode(block: Block) -> bytes:
    head = _HEADER.pack(_START, block.channels, block.length, block.rate, block.boot, block.first)
    return head + block.samples + _CRC.pack(zlib.crc32(head + block.samples))


def channel_counts(data: bytes) -> list[int]:
    """Return each number of channels that what looks like the start of a block gives."""
    return [count for count in range(1, MAX_CHANNELS + 1) if _START + bytes([count]) in data]


class BlocksDecoder(Decoder[Block]):
    """Follows every possible start at once, so that a corrupt length holds up no later block."""

    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._channels = len(layout.fields)
        self._buffer = bytearray()
        self._scanned = 0
        self._candidates: list[tuple[int, int]] = []
        self._skipped_starts = 0
        self._skipping = False

    def feed(self, data: bytes) -> list[Block]:
        buffer = self._buffer
        buffer += data
        self._scan()
        blocks, used = [], 0
        waiting: list[tuple[int, int]] = []
        for start, end in self._candidates:
            if start < used:
                continue
            if end > len(buffer):
                waiting.append((start, end))
            elif block := self._check(start, end):
                self._skipped_starts += len(waiting)
                self._skipping |= start > used
                self._count_skipped()
                waiting, used = [], end
                if block.channels == self._channels:
                    blocks.append(block)
                else:
                    self._reject(f"a block has {block.channels} channels, and the job names {self._channels}")
            else:
                self._skipped_starts += 1
        self._scanned = max(self._scanned, used)
        keep = waiting[0][0] if waiting else self._scanned
        self._skipping |= keep > used
        del buffer[:keep]
        self._scanned -= keep
        self._candidates = [(start - keep, end - keep) for start, end in waiting]
        return blocks

    def flush(self) -> list[Block]:
        self._skipping |= bool(self._buffer)
        self._skipped_starts += len(self._candidates)
        self._count_skipped()
        self._buffer, self._candidates, self._scanned = bytearray(), [], 0
        return []

    def _scan(self) -> None:
        buffer = self._buffer
        while 0 <= (start := buffer.find(_START, self._scanned)) <= len(buffer) - _HEADER.size:
            _, channels, length, rate, _, _ = _HEADER.unpack_from(buffer, start)
            possible = 0 < channels <= MAX_CHANNELS and length and 0 < rate <= MAX_RATE
            size = _HEADER.size + 2 * channels * length + _CRC.size if possible else 0
            self._candidates.append((start, start + size))
            self._scanned = start + 1
        self._scanned = start if start >= 0 else max(self._scanned, len(buffer) - len(_START) + 1)

    def _check(self, start: int, end: int) -> Block | None:
        if start == end:
            return None
        body = self._buffer[start:end]
        if zlib.crc32(body) != _RESIDUE:
            return None
        _, channels, _, rate, boot, first = _HEADER.unpack_from(body)
        return Block(channels, rate, boot, first, bytes(body[_HEADER.size : -_CRC.size]))

    def _count_skipped(self) -> None:
        if self._skipping:
            self._reject("bytes are not a block with a good CRC", max(1, self._skipped_starts))
        self._skipping, self._skipped_starts = False, 0
