"""Calibration and sensor checks: each class turns a column of raw readings into SI values, or into faults."""

from bisect import bisect_left
from enum import IntEnum
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from analysis.acip.samples import FROZEN, NO_READING
from analysis.arrays import Floats, Mask, latest, zero_for_nan
from daq.config.wiring import Wire
from daq.processing.bounds import is_impossible
from daq.processing.timeline import signed_step
from daq.quantities.channels import CHANNELS

_FROZEN_AFTER = 60  # equal readings
_LIVELY_AFTER = 10  # changing readings, which show that the sensor has noise to lose
_JUMP_CONFIRMED = 3  # readings
_FALL = 20  # counts
_BUNCHED = 3  # strokes that may be counted early or late, and so land together
_MAX_VALUE = 1e12


class SensorFault(IntEnum):
    NONE = 0
    SILENT = 1
    FROZEN = 2
    OUT_OF_RANGE = 3
    BROKEN_LOOP = 4
    DEPTH_JUMPED = 5
    NO_DIRECTION = 6
    COUNTER_JUMPED = 7
    SPIKED = 8
    MARKED_BAD = 9


FAULT_WORDS = {
    SensorFault.SILENT: NO_READING,
    SensorFault.FROZEN: FROZEN,
    SensorFault.OUT_OF_RANGE: "is out of range",
    SensorFault.BROKEN_LOOP: "is outside 4–20 mA: check its wiring",
    SensorFault.DEPTH_JUMPED: "jumped: check the sensor, and zero it at the ground",
    SensorFault.NO_DIRECTION: "has no direction: check the direction field",
    SensorFault.COUNTER_JUMPED: "jumped: check the pump counter",
    SensorFault.SPIKED: "spiked: check the sensor",
    SensorFault.MARKED_BAD: "is marked bad by its device: check the sensor",
}


class RawReadings(NamedTuple):
    raw: Floats
    time: Floats
    restarts: Floats
    """Of the device, so far."""
    goes_down: Floats
    """For a depth with a direction field: 1 or 0."""


class Calibrated(NamedTuple):
    """Each column starts with how things stood before these readings. A value stands until the next."""

    value: Floats
    fault: Floats
    read_at: Floats
    unmetered: Floats
    """For a total: the times so far that some of it may have gone uncounted."""
    is_unread: Mask
    """For each frame, whether the sensor was silent or gave a reading that was refused."""

    def is_new(self, time: Floats) -> Mask:
        """Return whether each frame, of these times, brought a reading or showed that none is coming."""
        return np.asarray((self.read_at[1:] == time) | self.is_unread)


def _after(first: Any, values: Any) -> Any:
    return np.concatenate(([first], values))


class Sensor:
    """A linear scale."""

    def __init__(self, wire: Wire, hold: float) -> None:
        """A reading stands for `hold` seconds when no new one comes."""
        self.wire, self._hold = wire, hold
        self.value, self.fault = nan, SensorFault.NONE
        self._read_at, self._unmetered = -inf, 0.0
        self._raw, self._restarts, self._refused = nan, 0.0, 0
        self._seconds: Floats
        self._last_raw: Floats
        """For each reading: the time since the one before, and that one's raw value or NaN."""

    def calibrate(self, readings: RawReadings, began: float = -inf) -> Calibrated:
        """`began` is the time of the source's first frame."""
        refused, time = self._refusals(readings.raw), readings.time
        present = ~np.isnan(readings.raw) & (refused == 0)
        is_whole = bool(present.all())
        own = readings if is_whole else RawReadings(*(column[present] for column in readings))
        columns = np.zeros((4, len(own.raw) + 1))
        columns[:, 0] = self.value, self.fault, self._read_at, self._unmetered
        if len(own.raw):
            columns[2, 1:] = own.time
            self._seconds, self._last_raw = own.time - columns[2, :-1], _after(self._raw, own.raw[:-1])
            if own.restarts[-1] != self._restarts:
                self._last_raw[np.diff(own.restarts, prepend=self._restarts) != 0] = nan
            self._raw, self._restarts = own.raw[-1], own.restarts[-1]
            columns[0, 1:] = self._read(own, columns[1, 1:], columns[3, 1:])
            columns[3] = columns[3].cumsum() if columns[3, 1:].any() else self._unmetered
        unread = refused != 0
        if not is_whole:
            columns = columns[:, _after(0, present.cumsum())]
            silent = _after(False, time - np.maximum(columns[2, 1:], began) > self._hold)
            columns[0, silent], columns[1, silent] = nan, SensorFault.SILENT
            # A refusal stands until the next reading, as a value does.
            standing = latest(_after(self._refused, refused), _after(True, present | unread))
            columns[0, standing != 0], columns[1, standing != 0] = nan, standing[standing != 0]
            unread, self._refused = unread | silent[1:], standing[-1]
        elif len(time):
            self._refused = 0
        self.value, fault, self._read_at, self._unmetered = columns[:, -1].tolist()
        self.fault = SensorFault(int(fault))
        return Calibrated(columns[0], columns[1], columns[2], columns[3], unread)

    def _refusals(self, raw: Floats) -> Floats:
        """Return the fault of each raw reading that cannot be true, and 0 for the others."""
        wire, refused = self.wire, np.zeros(len(raw))
        low, high = wire.live_range or wire.scale_ends or (-_MAX_VALUE, _MAX_VALUE)
        if not (wire.counts or wire.live_range):
            refused[is_impossible(CHANNELS[wire.channel], raw, raw * wire.scale + wire.offset)] = (
                SensorFault.OUT_OF_RANGE
            )
        if (outside := (raw == inf) if wire.counts else (raw < low) | (raw > high)).any():
            refused[outside] = SensorFault.BROKEN_LOOP if wire.live_range else SensorFault.OUT_OF_RANGE
        refused[raw == -inf] = SensorFault.MARKED_BAD
        return refused

    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        """Return the values. Note in `fault` what is wrong, and in `missed` where a total lost count."""
        return readings.raw * self.wire.scale + self.wire.offset


def _failing(values: Floats, fault: Floats, where: Mask, why: SensorFault) -> Floats:
    if where.any():
        values[where], fault[where] = nan, why
    return values


class NoisySensor(Sensor):
    """One that has frozen if its noise stops, unless it rests within `idle` of zero."""

    def __init__(self, wire: Wire, hold: float, idle: float) -> None:
        super().__init__(wire, hold)
        self._idle = idle
        self._recent: Floats = np.empty(0)  # back to the noise before the last change

    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        values = super()._read(readings, fault, missed)
        history, before = np.concatenate((self._recent, values)), len(self._recent)
        changes = np.concatenate(([True], history[1:] != history[:-1], [True])).nonzero()[0]
        for run in (changes[1:] - changes[:-1] > _FROZEN_AFTER).nonzero()[0].tolist():
            start, lively = changes[run], run + 1 - _LIVELY_AFTER
            if lively >= 0 and start - changes[lively] == run - lively and abs(history[start]) > self._idle:
                frozen = slice(max(start + _FROZEN_AFTER - before, 0), max(changes[run + 1] - before, 0))
                values[frozen], fault[frozen] = nan, SensorFault.FROZEN
        self._recent = history[max(changes[-2] - _LIVELY_AFTER, 0) : changes[-2] + _FROZEN_AFTER + 1]
        return values


class DepthSensor(Sensor):
    """An up/down counter, a pulse count with a direction, or a plain reading."""

    def __init__(self, wire: Wire, hold: float, max_rate: float, period: float) -> None:
        super().__init__(wire, hold)
        self._max_rate, self._period = max_rate, period
        self._counts = self._shift = self._jump = 0.0
        self._last, self._since_jump = nan, 0

    def start_from(self, depth: float) -> None:
        if self.wire.counts and depth == depth:
            self._shift = depth - self.wire.offset

    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        depth = self._count(readings, fault) if self.wire.counts else super()._read(readings, fault, missed)
        if len(known := np.flatnonzero(~np.isnan(depth))):
            reach = self._max_rate * np.maximum(self._seconds[known], self._period)
            depth[known], jumped = self._without_jumps(depth[known], reach)
            depth[known[jumped]], fault[known[jumped]] = nan, SensorFault.DEPTH_JUMPED
        return _failing(depth, fault, np.abs(depth) > CHANNELS["depth"].bounds[1], SensorFault.OUT_OF_RANGE)

    def _count(self, readings: RawReadings, fault: Floats) -> Floats:
        raw, last, sign = readings.raw, self._last_raw, np.ones_like(readings.raw)
        if self.wire.direction:  # pulses that come with no direction wait for the next that has one
            usable = ~np.isnan(readings.goes_down) | np.isnan(last)
            counted = latest(_after(last[0], raw), _after(True, usable))
            raw, last, self._raw = counted[1:], np.where(np.isnan(last), nan, counted[:-1]), counted[-1]
            sign = 2 * readings.goes_down - 1
        counts = self._counts + zero_for_nan(signed_step(raw, last, self.wire.modulus) * sign).cumsum()
        self._counts = counts[-1]
        depth = counts * self.wire.scale + self.wire.offset
        return _failing(depth, fault, raw != readings.raw, SensorFault.NO_DIRECTION)

    def _without_jumps(self, depth: Floats, reach: Floats) -> tuple[Floats, list[int]]:
        """Return the depths less any miscount, and the rows in which a jump is not yet settled."""
        step, shift, self._last = depth - _after(self._last, depth[:-1]), np.zeros(len(depth)), depth[-1]
        jumps, unsettled = [*np.flatnonzero(np.abs(step) > reach).tolist(), len(depth)], []
        row = 0 if self._jump else jumps[0]
        while row < len(depth):
            if abs(step[row]) > reach[row]:
                self._jump, self._since_jump = self._jump + step[row], 0
            self._since_jump += 1
            if abs(self._jump) > reach[row] and self._since_jump < _JUMP_CONFIRMED:
                unsettled.append(row)
                row += 1
                continue
            # It did not jump back. A counter has miscounted; a plain reading has been corrected.
            shift[row] = -self._jump * (abs(self._jump) > reach[row] and self.wire.counts)
            self._jump, row = 0.0, jumps[bisect_left(jumps, row + 1)]
        shifts = _after(self._shift, shift).cumsum()[1:]
        self._shift = shifts[-1]
        return depth + shifts, unsettled


class TotalSensor(Sensor):
    """One whose value is a sum since the recording began."""

    _total = 0.0

    def fell_back(self, raw: Floats) -> Mask:
        """Return whether each count fell most of the way to zero, and not by wrapping."""
        history = _after(self._raw, raw := np.where(np.isinf(raw), nan, raw))
        last = latest(history, ~np.isnan(history))[:-1]
        return np.asarray(
            (raw >= 0) & (raw < last / 4) & (signed_step(raw, last, self.wire.modulus) < -_FALL)
        )

    def _summed(self, gains: Floats) -> Floats:
        totals: Floats = _after(self._total, zero_for_nan(gains)).cumsum()[1:]
        self._total = totals[-1]
        return totals


class TurnCounter(TotalSensor):
    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        return self._summed(
            np.abs(signed_step(readings.raw, self._last_raw, self.wire.modulus) * self.wire.scale)
        )


class VolumeCounter(TotalSensor):
    """Pump strokes, or a flow meter's total."""

    def __init__(self, wire: Wire, hold: float, max_flow: float, period: float, stroke: float) -> None:
        super().__init__(wire, hold)
        self.limit, self._period = max_flow, period
        self._spare = self._most_spare = _BUNCHED * stroke
        """The volume that may still come on top of the greatest flow."""

    def _volume(self, raw: Any, last: Any) -> Any:
        counts = raw - last if self.wire.scale > 0 else last - raw
        return (counts % self.wire.modulus if self.wire.modulus else counts) * abs(self.wire.scale)

    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        raw, last = readings.raw, self._last_raw
        volume = zero_for_nan(self._volume(raw, last))
        allowed = self.limit * np.maximum(self._seconds, self._period)
        suspects = [*np.flatnonzero((volume < 0) | (volume > allowed)).tolist(), len(raw)]
        done, row = 0, suspects[0]
        while True:
            self._spare = min(self._spare + (allowed[done:row] - volume[done:row]).sum(), self._most_spare)
            if row == len(raw):
                return self._summed(volume)
            own, done = np.nan_to_num(self._volume(raw[row], last[row])), row + 1
            volume[row], following = 0, suspects[bisect_left(suspects, done)]
            if 0 <= own <= allowed[row] + self._spare:
                volume[row], self._spare = own, min(self._spare + allowed[row] - own, self._most_spare)
            elif not -1e-3 < own < 0 or self.wire.counts:
                fault[row], missed[row] = SensorFault.COUNTER_JUMPED, 1
            elif done == len(raw):  # a totaliser trembles in its last digit, so its higher reading stands
                self._raw = last[row]
            elif not np.isnan(last[done]):
                last[done], following = last[row], done
            row = following


class Integrator(NoisySensor, TotalSensor):
    """A rate, such as rpm or flow, summed into a total."""

    def __init__(
        self, wire: Wire, hold: float, limit: float, max_gap: float, idle: float, *, signed: bool
    ) -> None:
        super().__init__(wire, hold, idle)
        self.limit, self._max_gap, self._signed = limit, max_gap, signed
        self._rate = nan

    def _read(self, readings: RawReadings, fault: Floats, missed: Floats) -> Floats:
        rate = super()._read(readings, fault, missed)
        rate = _failing(rate, fault, np.abs(rate) > self.limit, SensorFault.SPIKED)
        # A meter at rest still reads a little, either way.
        rate = np.abs(rate) if self._signed else np.where(rate < self.limit / 200, 0.0, rate)
        seconds = np.where(self._seconds <= self._max_gap, self._seconds, nan)
        gained = (rate + _after(self._rate, rate[:-1])) / 2 * seconds
        missed[np.isnan(gained) & (self._seconds < inf)] = 1
        self._rate = rate[-1]
        return np.where(np.isnan(rate), nan, self._summed(gained))
