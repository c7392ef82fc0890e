"""For a job that keeps only the blows: drops the quiet between them before it is stored."""

from collections import deque

import numpy as np

from daq.config.job import DrivenJob
from drivers.protocols import blocks

_MARGIN = 0.02  # s on either side of what the trigger will want
_SHORTEST_HOLE = 0.15  # s; a shorter one would be counted as lost blocks
_UNDECODED = 1 << 18  # bytes that make no block, after which they are stored as they come
_MOST_PENDING = 4096  # blocks


def _end(block: blocks.Block) -> int:
    return block.first + block.length


class BlowGate:
    """It keeps more than the trigger needs: any one gauge's swing opens it, and so does a spike."""

    def __init__(self, job: DrivenJob, source: int) -> None:
        fields = job.sources[source].fields
        self._decoder = job.sources[source].decoder()
        self._columns = [fields.index(wire.field) for wire in job.strain_wires]
        self._levels = np.array([job.trigger.level / abs(wire.scale) for wire in job.strain_wires])
        self._before, self._after = job.trigger.pre_trigger + _MARGIN, job.trigger.record_length + _MARGIN
        self._pending: deque[blocks.Block] = deque()
        self._recent: deque[tuple[int, np.ndarray]] = deque()
        self._run, self._due, self._open_until = (0, 0), 0, 0
        self._dropped = False
        self._undecoded = 0

    def feed(self, data: bytes) -> bytes:
        """Return the bytes to store now: the blocks around a blow, and none of the quiet."""
        found = self._decoder.feed(data)
        self._undecoded = 0 if found else self._undecoded + len(data)
        if self._undecoded > _UNDECODED:
            return data
        return b"".join(blocks.encode(kept) for block in found for kept in self._admit(block))

    def _admit(self, block: blocks.Block) -> list[blocks.Block]:
        rate, end = block.rate, _end(block)
        if (block.boot, rate) != self._run or block.first < self._due - rate:
            self._run, self._due, self._open_until = (block.boot, rate), 0, 0
            self._pending.clear()
            self._recent.clear()
        self._due = max(self._due, end)
        strain = np.frombuffer(block.samples, "<i2").reshape(-1, block.channels)[:, self._columns]
        self._recent.append((end, np.array([strain.min(axis=0), strain.max(axis=0)], int)))
        while self._recent[0][0] < block.first - _MARGIN * rate:
            self._recent.popleft()
        if (np.ptp(np.vstack([ends for _, ends in self._recent]), axis=0) > self._levels).any():
            self._open_until = max(self._open_until, end + round(self._after * rate))

        self._pending.append(block)
        opened = block.first < self._open_until
        reach = self._before if opened and self._dropped else self._before + _SHORTEST_HOLE
        while len(self._pending) > _MOST_PENDING or _end(self._pending[0]) < block.first - reach * rate:
            self._pending.popleft()
            self._dropped = True
            reach = self._before if opened else reach
        if not opened:
            return []
        kept, self._pending, self._dropped = list(self._pending), deque(), False
        return kept
