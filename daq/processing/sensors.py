"""Calibration: each class turns one field's raw readings into an SI value, or into a fault."""

from math import inf, nan

from analysis.acip.sample import FROZEN
from daq.config.wiring import Wire
from daq.processing.timeline import signed_step
from drivers.protocols.decoder import Frame

_FROZEN_AFTER = 60  # equal readings
_LIVELY_AFTER = 10  # changing readings, which show that the sensor has noise to lose
_JUMP_CONFIRMED = 3  # readings
_IDLE_FLOW = 2e-4  # m³/s
_FALL = 20  # counts
_BUNCHED = 3  # strokes that may be counted early or late, and so land together
_MAX_DEPTH = 500.0  # m
_MAX_VALUE = 1e12


class Sensor:
    """A linear scale."""

    def __init__(self, wire: Wire, column: int) -> None:
        self.wire, self.column = wire, column
        self.value = nan
        self.fault: str | None = None
        self.read_at = -inf
        """When it last had a reading, good or bad, in its source's time."""
        self.unmetered = 0
        """For a total: the times that some of it may have gone uncounted."""
        self._scale, self._offset = wire.scale, wire.offset
        self._low, self._high = wire.live_range or (-_MAX_VALUE, _MAX_VALUE)

    def read(self, frame: Frame, time: float) -> float:
        raw = frame[self.column]
        if self._low <= raw <= self._high:
            self.fault = None
            return raw * self._scale + self._offset
        return self._fail(
            "is outside 4–20 mA: check its wiring" if self.wire.live_range else "is out of range"
        )

    def restart(self) -> None:
        """The device has restarted, and its counters with it."""

    def _fail(self, reason: str) -> float:
        self.fault = reason
        return nan


class NoisySensor(Sensor):
    """One that has frozen if its noise stops, unless it rests within `idle` of zero."""

    def __init__(self, wire: Wire, column: int, idle: float) -> None:
        super().__init__(wire, column)
        self._idle, self._last = idle, nan
        self._changing = self._same = 0

    def read(self, frame: Frame, time: float) -> float:
        value = Sensor.read(self, frame, time)  # super() is slow in Python 3.11
        if value != self._last:
            self._changing = 1 if self._same else self._changing + 1
            self._last, self._same = value, 0
            return value
        self._same += 1
        if self._same >= _FROZEN_AFTER and self._changing >= _LIVELY_AFTER and abs(value) > self._idle:
            return self._fail(FROZEN)
        return value


class DepthSensor(Sensor):
    """An up/down counter, a pulse count with a direction, or a plain reading."""

    def __init__(
        self, wire: Wire, column: int, direction: int | None, max_rate: float, period: float
    ) -> None:
        super().__init__(wire, column)
        self._direction, self._max_rate, self._period = direction, max_rate, period
        self._raw = nan
        self._counts = 0.0
        self._shift = 0.0
        self._last, self._jump, self._since_jump = nan, 0.0, 0

    def restart(self) -> None:
        self._raw = nan

    def start_from(self, depth: float) -> None:
        if self.wire.counts:
            self._shift = depth - self._offset

    def read(self, frame: Frame, time: float) -> float:
        depth = self._count(frame) if self.wire.counts else super().read(frame, time)
        if depth != depth:
            return nan
        depth += self._shift
        seconds = time - self.read_at
        reach = self._max_rate * (self._period if seconds < self._period else seconds)
        last, self._last = self._last, depth
        if abs(depth - last) > reach:
            self._jump += depth - last
            self._since_jump = 0
        if abs(self._jump) > reach:
            self._since_jump += 1
            if self._since_jump < _JUMP_CONFIRMED:
                return self._fail("jumped: check the sensor, and zero it at the ground")
            # It did not jump back. A counter has miscounted; a plain reading has been corrected.
            if self.wire.counts:
                self._shift -= self._jump
                self._last = depth = depth - self._jump
        self._jump = 0.0
        if abs(depth) > _MAX_DEPTH:
            return self._fail("is out of range")
        self.fault = None
        return depth

    def _count(self, frame: Frame) -> float:
        raw = frame[self.column]
        if self._raw == self._raw:
            step = signed_step(raw, self._raw, self.wire.modulus)
            if self._direction is not None and step:
                down = frame[self._direction]
                if down != down:
                    return self._fail("has no direction: check the direction field")
                step = step if down else -step
            self._counts += step
        self._raw = raw
        return self._counts * self._scale + self._offset


class Counter(Sensor):
    """A total."""

    def __init__(self, wire: Wire, column: int) -> None:
        super().__init__(wire, column)
        self._raw, self._total = nan, 0.0

    def restart(self) -> None:
        self._raw = nan

    def fell_back(self, frame: Frame) -> bool:
        """Most of the way to zero, and not by wrapping."""
        raw, last = frame[self.column], self._raw
        return self.wire.counts and 0 <= raw < last / 4 and signed_step(raw, last, self.wire.modulus) < -_FALL


class TurnCounter(Counter):
    def read(self, frame: Frame, time: float) -> float:
        raw = frame[self.column]
        if self._raw == self._raw:
            self._total += abs(signed_step(raw, self._raw, self.wire.modulus) * self._scale)
        self._raw, self.fault = raw, None
        return self._total


class VolumeCounter(Counter):
    """Pump strokes, or a flow meter's total."""

    def __init__(self, wire: Wire, column: int, max_flow: float, period: float, stroke: float) -> None:
        super().__init__(wire, column)
        self.limit, self._period = max_flow, period
        self._spare = self._most_spare = _BUNCHED * stroke
        """The volume that may still come on top of the greatest flow."""

    def restart(self) -> None:
        super().restart()
        self.unmetered += 1

    def read(self, frame: Frame, time: float) -> float:
        raw, last = frame[self.column], self._raw
        self._raw, self.fault = raw, None
        allowed = self.limit * max(time - self.read_at, self._period) + self._spare
        if raw == last or last != last:
            self._spare = min(allowed, self._most_spare)
            return self._total
        counts = raw - last if self._scale > 0 else last - raw
        volume = (counts % self.wire.modulus if self.wire.modulus else counts) * abs(self._scale)
        if 0 <= volume <= allowed:
            self._total, self._spare = self._total + volume, min(allowed - volume, self._most_spare)
        elif -1e-3 < volume < 0 and not self.wire.counts:
            self._raw = last  # a totaliser trembles in its last digit
        else:
            self.unmetered += 1
            self.fault = "jumped: check the pump counter"
        return self._total


class Integrator(NoisySensor):
    """A rate, such as rpm or flow, summed into a total."""

    def __init__(self, wire: Wire, column: int, limit: float, max_gap: float, *, signed: bool) -> None:
        super().__init__(wire, column, inf if signed else _IDLE_FLOW)  # a governor can hold rpm still
        self.limit, self._max_gap, self._signed = limit, max_gap, signed
        self._rate, self._total = nan, 0.0

    def read(self, frame: Frame, time: float) -> float:
        rate = super().read(frame, time)
        if abs(rate) > self.limit:
            rate = self._fail("spiked: check the sensor")
        elif self._signed:
            rate = abs(rate)
        elif rate < self.limit / 200:  # a meter at rest still reads a little, either way
            rate = 0.0
        seconds = time - self.read_at
        gained = (rate + self._rate) / 2 * seconds
        self._rate = rate
        if seconds <= self._max_gap and gained == gained:
            self._total += gained
        elif seconds < inf:
            self.unmetered += 1
        return self._total if rate == rate else nan
