"""Finds blows in a stream of gauge samples. The result does not depend on how the stream is cut up."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, median

_LAG = 0.010  # s; a rise is measured against the strain this long before, so offsets do not matter
_SHORTEST_PULSE = 0.0005  # s; anything briefer is a spike on the cable
# Within each time after a blow, one under that share of its strain is its ringing or the ram's bounce.
# A ram that rebounds at 3.7 m/s, which few can, is in the air for the first of these times.
_BOUNCE_TIMES, _BOUNCE_SHARES = np.array([0.75, 0.95]), np.array([0.7, 0.35, 0.0])
_SLICE = 5  # lags that are searched at a time


@dataclass(frozen=True, slots=True)
class TriggerSettings:
    level: float = 50e-6
    pre_trigger: float = 0.020
    record_length: float = 0.230


@dataclass(frozen=True, slots=True)
class Capture:
    """The samples around one blow: a row a sample and a column a gauge."""

    rate: float
    strain: Floats
    motion: Floats
    """Accelerations."""
    trigger: int
    """The row at which the strain passed the trigger level."""
    index: int = 0
    """That sample's number in the device's count."""
    integrated: bool = False
    """The motion columns are velocities, from a file that has been processed already."""
    gauges: tuple[str, ...] = ()
    """The columns' names, if they are not simply numbered."""

    @property
    def names(self) -> tuple[str, ...]:
        kinds = (("strain", self.strain), ("accel", self.motion))
        return self.gauges or tuple(f"{kind}_{n + 1}" for kind, rows in kinds for n in range(rows.shape[1]))

    def without(self, off: frozenset[str]) -> "Capture":
        """Return the capture without the gauges that are `off`. The last of a kind stays on."""
        on, count = np.array([name not in off for name in self.names]), self.strain.shape[1]
        if on.all():
            return self
        for kind in (on[:count], on[count:]):
            kind |= not kind.any()
        names = tuple(name for name, is_on in zip(self.names, on, strict=True) if is_on)
        return replace(
            self, strain=self.strain[:, on[:count]], motion=self.motion[:, on[count:]], gauges=names
        )

    @property
    def lost(self) -> bool:
        """Some samples never arrived, and are NaN."""
        return bool(np.isnan(self.strain[:, 0]).any())


class Trigger:
    def __init__(self, settings: TriggerSettings, rate: float, strain_gauges: int) -> None:
        self._settings, self._rate, self._gauges = settings, rate, strain_gauges
        self._lag = max(1, round(_LAG * rate))
        self._pre = round(settings.pre_trigger * rate)
        self._post = round(settings.record_length * rate)
        self._rows: Floats | None = None
        self._first = 0  # the sample number of the first row held
        self._searched = 0
        self._hit: int | None = None
        self._last_hit, self._last_swing = 0, 0.0
        self.watched = list(range(strain_gauges))
        """The strain columns that can start a blow."""

    def add(self, index: int, rows: Floats) -> list[Capture]:
        """Return the blows that these samples complete. They begin at number `index`, strain first."""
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
        """Return the blow under way as far as it goes, because the stream has broken off."""
        captures = self._take()
        self._rows = None
        return captures

    def pending(self) -> Capture | None:
        """Return the blow under way as far as it has arrived, or None."""
        if self._rows is None or self._hit is None:
            return None
        at = self._hit - self._first
        start = max(0, at - self._pre)
        rows = self._rows[start : at + self._post]
        return Capture(self._rate, rows[:, : self._gauges], rows[:, self._gauges :], at - start, self._hit)

    def _take(self) -> list[Capture]:
        capture, self._hit = self.pending(), None
        if capture is None:
            return []
        self._searched = capture.index + self._post
        gauges = (capture.strain[:, gauge] for gauge in self.watched)
        swings = [np.fmax.reduce(np.abs(each - median(each[:: self._lag // 8 + 1]))) for each in gauges]
        self._last_hit, self._last_swing = capture.index, float(sum(swings) / len(swings))
        return [capture]

    def _find(self, rows: Floats) -> bool:
        width = max(2, round(_SHORTEST_PULSE * self._rate))
        # A slice at a time, so that a long file is not searched to its end for every blow.
        while self._hit is None and (start := self._searched - self._first) + width <= len(rows):
            end = min(start + _SLICE * self._lag + width, len(rows))
            strain = rows[max(start - self._lag, 0) : end].T[self.watched]
            if (strain.max(axis=1) - strain.min(axis=1)).max() <= self._settings.level:  # the usual case
                self._searched += end - start - width + 1
                continue
            at = np.arange(strain.shape[1] - (end - start), strain.shape[1])
            rise = np.abs(strain[:, at[0] :] - strain.take(np.maximum(at - self._lag, 0), axis=1)).sum(axis=0)
            since = (np.arange(start, end) + self._first - self._last_hit) / self._rate
            share = _BOUNCE_SHARES[_BOUNCE_TIMES.searchsorted(since, "right")]
            level = np.maximum(share * self._last_swing, self._settings.level) * len(self.watched)
            held = np.convolve(rise > level, np.ones(width), "valid") >= width
            if held.any():
                self._hit = self._searched + int(held.argmax())
            else:
                self._searched += len(held)
        return self._hit is not None


class VibrationWindows:
    """In place of a trigger, for a hammer that never rests: the stream in equal lengths."""

    def __init__(self, seconds: float, rate: float, strain_gauges: int) -> None:
        self._size, self._rate, self._gauges = max(round(seconds * rate), 1), rate, strain_gauges
        self._parts: list[Floats] = []
        self._first = self._held = 0

    def add(self, index: int, rows: Floats) -> list[Capture]:
        """Return the windows that these samples complete."""
        captures = []
        if index != self._first + self._held:
            captures, self._first = self.flush(), index
        while len(rows):
            part, rows = np.split(rows, [self._size - self._held])
            self._parts.append(part)
            self._held += len(part)
            if self._held == self._size:
                captures += self.flush()
        return captures

    def flush(self) -> list[Capture]:
        """Return the window under way, however short."""
        if not self._held:
            return []
        rows = np.vstack(self._parts)
        capture = Capture(self._rate, rows[:, : self._gauges], rows[:, self._gauges :], 0, self._first)
        self._parts, self._first, self._held = [], self._first + self._held, 0
        return [capture]

    def pending(self) -> None:
        return None
