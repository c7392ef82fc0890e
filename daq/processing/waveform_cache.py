"""Keeps each blow's samples in a scratch file, so that memory does not grow with them."""

import hashlib
import tempfile
import threading
import weakref
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_result import BlowResult, BlowSetup, analyse_blow
from analysis.driving.match_result import Match
from analysis.driving.trigger import Capture
from daq.processing.match_cache import MatchCache


class WaveformCache:
    """A capture from 16-bit counts is held as those counts, and any other as floats."""

    def __init__(self, scales: Floats) -> None:
        self.scales, self.earlier = scales, MatchCache()
        self._lock = threading.Lock()
        self._last: CachedWaveform | None = None
        self._file = None
        with suppress(OSError):
            self._file = tempfile.TemporaryFile(buffering=0, prefix="pilewatch-")  # noqa: SIM115
            weakref.finalize(self, self._file.close)

    def __deepcopy__(self, memo: object) -> "WaveformCache":
        return self

    def put(self, capture: Capture, *, are_counts: bool) -> "CachedWaveform":
        columns, scales = np.concatenate([capture.strain.T, capture.motion.T]), self.scales[:, None]
        data = (
            np.rint(columns / scales).astype("<i2") if are_counts and not capture.lost else columns
        ).tobytes()
        about = repr((capture.rate, capture.trigger, capture.integrated, capture.names, self.scales.tolist()))
        digest = hashlib.sha256(data + about.encode()).digest()[:16]
        if self._last is None or self._last.digest != digest:
            self._last = CachedWaveform(self, digest, self._write(data), len(data), capture)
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
    __slots__ = ("_cache", "_empty", "_place", "_results", "_shape", "_size", "digest", "matches")

    def __init__(
        self, cache: WaveformCache, digest: bytes, place: int | bytes, size: int, capture: Capture
    ) -> None:
        self._cache, self._place, self._size, self._shape = cache, place, size, capture.strain.shape
        self.digest = digest
        """Of the samples and their calibration."""
        self.matches: dict[BlowSetup, Match] = {}
        self._empty = replace(capture, strain=_NONE, motion=_NONE)
        self._results: dict[BlowSetup, BlowResult] = {}

    def capture(self) -> Capture:
        data = self._cache.read(self._place, self._size)
        scales = self._cache.scales
        length, gauges = self._shape
        if len(data) == 2 * length * len(scales):
            rows = np.frombuffer(data, "<i2").reshape(-1, length).T * scales
        else:
            rows = np.frombuffer(data).reshape(-1, length).T
        return replace(self._empty, strain=rows[:, :gauges], motion=rows[:, gauges:])

    def result(self, setup: BlowSetup) -> BlowResult:
        """It is remembered, so that neither a new J nor seeking in a replay analyses anything twice."""
        if (key := setup.without_damping) not in self._results:
            self._results[key] = self._cache.earlier.result(self.digest, key) or analyse_blow(
                key, self.capture()
            )
        return self._results[key].with_damping(setup.pile.case_damping)
