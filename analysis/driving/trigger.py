"""Finds blows in a stream of gauge samples. The result does not depend on how the stream is cut up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_LAG = 0.010  # s; a rise is measured against the strain this long before, so offsets do not matter
_SHORTEST_PULSE = 0.0005  # s; anything briefer is a spike on the cable
_BOUNCE_TIME = 0.6  # s after a blow in which a weak one is its ringing or the ram's bounce
_BOUNCE_SHARE = 0.4


@dataclass(frozen=True, slots=True)
class TriggerSettings:
    level: float = 50e-6
    pre_trigger: float = 0.020
    record_length: float = 0.230


@dataclass(frozen=True, slots=True)
class Capture:
    """The samples around one blow: a row a sample and a column a gauge."""

    rate: float
    strain: Array
    acceleration: Array
    trigger: int
    """The row at which the strain passed the trigger level."""
    index: int
    """That sample's number in the device's count."""
    lost: bool
    """Some samples never arrived, and are NaN."""


class Trigger:
    def __init__(self, settings: TriggerSettings, rate: float, strain_gauges: int) -> None:
        self._settings, self._rate, self._gauges = settings, rate, strain_gauges
        self._lag = max(1, round(_LAG * rate))
        self._pre = round(settings.pre_trigger * rate)
        self._post = round(settings.record_length * rate)
        self._rows: Array | None = None
        self._first = 0  # the sample number of the first row held
        self._searched = 0
        self._hit: int | None = None
        self._bounce_until, self._bounce_level = 0, 0.0

    def add(self, index: int, rows: Array) -> list[Capture]:
        """Take samples from number `index` on: the strain columns, then the accelerations."""
        captures = []
        if self._rows is not None:
            hole = index - self._first - len(self._rows)
            # Past the end of the record under way, a hole is only a device that sends around blows.
            within = self._hit is not None and index < self._hit + self._post
            if hole > 0 and (within or hole < self._lag):
                rows = np.vstack([np.full((hole, rows.shape[1]), np.nan), rows])
            elif hole:
                captures = self.flush()
        if self._rows is None:
            self._rows, self._first, self._searched = rows, index, index
        else:
            self._rows = np.vstack([self._rows, rows])

        while self._find(self._rows) and self._hit is not None:
            if self._first + len(self._rows) < self._hit + self._post:
                break
            captures += self._take()
        keep_from = (self._searched if self._hit is None else self._hit) - max(self._pre, self._lag)
        if keep_from > self._first:
            self._rows, self._first = self._rows[keep_from - self._first :], keep_from
        return captures

    def flush(self) -> list[Capture]:
        """The stream has broken off: give the blow under way, as far as it goes."""
        captures = self._take()
        self._rows = None
        return captures

    def pending(self) -> Capture | None:
        """The blow under way, as far as it has arrived."""
        if self._rows is None or self._hit is None:
            return None
        at = self._hit - self._first
        start = max(0, at - self._pre)
        rows = self._rows[start : at + self._post]
        strain, acceleration = rows[:, : self._gauges], rows[:, self._gauges :]
        return Capture(self._rate, strain, acceleration, at - start, self._hit, bool(np.isnan(rows).any()))

    def _take(self) -> list[Capture]:
        capture, self._hit = self.pending(), None
        if capture is None:
            return []
        self._searched = capture.index + self._post
        self._bounce_until = capture.index + round(_BOUNCE_TIME * self._rate)
        swing = np.nanmax(capture.strain, axis=0) - np.nanmin(capture.strain, axis=0)
        self._bounce_level = max(_BOUNCE_SHARE * float(swing.mean()), self._settings.level)
        return [capture]

    def _find(self, rows: Array) -> bool:
        width = max(2, round(_SHORTEST_PULSE * self._rate))
        # A slice at a time, so that a long file is not searched to its end for every blow.
        while self._hit is None and (start := self._searched - self._first) + width <= len(rows):
            at = np.arange(start, min(start + 4 * self._post + width, len(rows)))
            strain = rows[:, : self._gauges]
            rise = np.abs(strain[at] - strain[np.maximum(at - self._lag, 0)]).mean(axis=1)
            level = np.where(at + self._first < self._bounce_until, self._bounce_level, self._settings.level)
            held = np.convolve(rise > level, np.ones(width), "valid") >= width
            if held.any():
                self._hit = self._searched + int(held.argmax())
            else:
                self._searched += len(held)
        return self._hit is not None
