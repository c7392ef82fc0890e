"""Keeps each blow's samples in a scratch file, so that memory does not grow with them."""

import hashlib
import tempfile
import threading
import weakref
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analysis.driving.blow_result import BlowResult, BlowSetup, analyse_blow
from analysis.driving.match_result import Match
from analysis.driving.trigger import Array, Capture


class WaveformCache:
    """Captures are held as the counts that they were scaled from, which loses nothing."""

    def __init__(self, scales: Array) -> None:
        self.scales = scales
        self._lock = threading.Lock()
        self._last: CachedWaveform | None = None
        self._file = None
        with suppress(OSError):
            self._file = tempfile.TemporaryFile(buffering=0, prefix="pilewatch-")  # noqa: SIM115
            weakref.finalize(self, self._file.close)

    def __deepcopy__(self, memo: object) -> "WaveformCache":
        return self

    def put(self, capture: Capture) -> "CachedWaveform":
        rows = np.hstack([capture.strain, capture.motion]) / self.scales
        lost = np.isnan(rows[:, 0])
        rows[lost] = 0
        data = np.rint(rows).astype("<i2").tobytes() + np.packbits(lost).tobytes()
        about = repr((capture.rate, capture.trigger, capture.integrated, capture.names, self.scales.tolist()))
        digest = hashlib.sha256(data + about.encode()).digest()[:16]
        if self._last is None or self._last.digest != digest:
            self._last = CachedWaveform(self, digest, self._write(data), len(rows), capture)
        return self._last

    def read(self, place: int | bytes, size: int) -> bytes:
        if isinstance(place, bytes):
            return place
        assert self._file
        with self._lock:
            self._file.seek(place)
            return self._file.read(size)

    def _write(self, data: bytes) -> int | bytes:
        """Where it went. With no room on the disk, it stays in memory."""
        with self._lock, suppress(OSError):
            if self._file:
                place = self._file.seek(0, 2)
                if self._file.write(data) == len(data):
                    return place
        return data


_NONE = np.empty((0, 0))


class CachedWaveform:
    __slots__ = ("_blows", "_cache", "_empty", "_gauges", "_place", "_rows", "digest", "matches")

    def __init__(
        self, cache: WaveformCache, digest: bytes, place: int | bytes, rows: int, capture: Capture
    ) -> None:
        self._cache, self._place, self._rows, self._gauges = cache, place, rows, capture.strain.shape[1]
        self.digest = digest
        """Of the samples and their calibration."""
        self.matches: dict[BlowSetup, Match] = {}
        self._empty = replace(capture, strain=_NONE, motion=_NONE)
        self._blows: tuple[tuple[BlowSetup, BlowResult], ...] = ()

    def capture(self) -> Capture:
        size = 2 * self._rows * len(self._cache.scales)
        data = self._cache.read(self._place, size + (self._rows + 7) // 8)
        rows = np.frombuffer(data[:size], "<i2").reshape(self._rows, -1) * self._cache.scales
        rows[np.unpackbits(np.frombuffer(data[size:], np.uint8), count=self._rows).astype(bool)] = np.nan
        return replace(self._empty, strain=rows[:, : self._gauges], motion=rows[:, self._gauges :])

    def result(self, setup: BlowSetup) -> BlowResult:
        """Remembered, so that seeking in a replay analyses nothing twice."""
        for known, result in self._blows:
            if known == setup:
                return result
        result = analyse_blow(setup, self.capture())
        self._blows += ((setup, result),)
        return result
