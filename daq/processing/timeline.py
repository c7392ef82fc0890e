"""Places a source's frames in time, and tells a duplicate, a loss and a restart apart."""

from collections import OrderedDict
from enum import Enum, auto
from math import nan

from daq.config.wiring import Wire
from daq.processing.stream import REMEMBERED, Tally
from drivers.protocols.decoder import Frame

_JUST_BOOTED = 600.0  # s; a clock below this may be counting from a restart
_FIRST_NUMBERS = 16  # and so may a sequence number below this
_LATEST = 10.0  # s by which an unnumbered frame may be overtaken
# Times are whole numbers of this many seconds, so that they subtract exactly. Otherwise a wait of just
# a limit would pass or break it by the instant at which the first frame came.
_TICK = 2.0**-24


def signed_step(new: float, old: float, modulus: int | None) -> float:
    """How far a counter moved, by the shorter way round."""
    step = new - old
    if modulus is None or abs(step) * 2 < modulus:
        return step
    return (step + modulus / 2) % modulus - modulus / 2


class Step(Enum):
    NEXT = auto()
    AFTER_RESTART = auto()
    STALE = auto()
    """A duplicate, or too late to use."""


class FrameTimeline:
    def __init__(
        self, sequence: tuple[int, Wire] | None, time: tuple[int, Wire] | None, period: float, max_gap: float
    ) -> None:
        """`sequence` and `time` are each a column of the frame with its wire."""
        self.tally = Tally()
        self.time = nan
        """Of the latest frame: the session's clock at the first, and the device's steps from there."""
        self.arrived = nan
        self._sequence, self._clock = sequence, time
        self._modulus = sequence[1].modulus if sequence else None
        self._period, self._max_gap = period, max_gap
        self._number = self._reading = nan
        self._part_tick = _TICK / 2  # carried from step to step; the half rounds to the nearest tick
        self._seen: OrderedDict[float, Frame | None] = OrderedDict()  # None: not arrived

    def ahead(self, frame: Frame) -> float:
        if self._sequence is None:
            return 0
        skipped = signed_step(frame[self._sequence[0]], self._number, self._modulus) - 1
        return skipped if skipped == skipped else 0

    def place(self, frame: Frame, arrived: float) -> Step:
        number = frame[self._sequence[0]] if self._sequence else nan
        reading = elapsed = nan
        if self._clock:
            column, wire = self._clock
            reading = frame[column]
            elapsed = signed_step(reading, self._reading, wire.modulus) * wire.scale
        count = signed_step(number, self._number, self._modulus)
        waited = arrived - self.arrived

        if count == 1:
            step = Step.NEXT
            if 0 < elapsed <= self._max_gap:
                frames = self.tally.frames or 1
                self._period += (elapsed - self._period) / (frames if frames < 20 else 20)
        elif count == count:
            step = self._after_jump(frame, number, count, reading, elapsed, waited)
        else:
            step = self._unnumbered(frame, reading, elapsed)
        if step is Step.STALE:
            return step

        if self.time != self.time:
            self.time, self._part_tick = arrived - arrived % _TICK, _TICK / 2
        elif step is Step.AFTER_RESTART:
            self.tally.restarts += 1
            self._seen.clear()
            self._advance(max(waited, self._period))
        else:
            self._advance(elapsed if elapsed >= 0 else self._period if elapsed < 0 else waited)
        self.tally.frames += 1
        self.arrived, self._reading = arrived, reading
        if number == number:
            self._number = number
        key = number if number == number else reading
        if key == key:
            self._remember(key, frame)
        return step

    def _advance(self, seconds: float) -> None:
        seconds += self._part_tick
        self._part_tick = seconds % _TICK
        self.time += seconds - self._part_tick

    def _remember(self, key: float, frame: Frame | None) -> None:
        seen = self._seen
        if key in seen:
            del seen[key]
        seen[key] = frame
        if len(seen) > REMEMBERED:
            seen.popitem(last=False)

    def _unnumbered(self, frame: Frame, reading: float, elapsed: float) -> Step:
        if self._seen.get(reading) == frame:
            self.tally.duplicates += 1
            return Step.STALE
        if -_LATEST <= elapsed < 0:
            self.tally.frames += 1
            self._remember(reading, frame)
            return Step.STALE
        return Step.AFTER_RESTART if elapsed < 0 else Step.NEXT

    def _after_jump(
        self, frame: Frame, number: float, count: float, reading: float, elapsed: float, waited: float
    ) -> Step:
        if count <= 0 and not elapsed > 0:
            earlier = self._seen.get(number, ())
            if earlier == frame:
                self.tally.duplicates += 1
                return Step.STALE
            overtaken_at_start = earlier == () and self.tally.frames < -count + 1 <= 4
            if (earlier is None or overtaken_at_start) and not abs(elapsed) > 3 * self._period * (1 - count):
                self.tally.frames += 1
                self.tally.lost -= earlier is None
                self._remember(number, frame)
                return Step.STALE

        frames = self._frames_sent(number, count, reading, elapsed, waited)
        if frames is None:
            return Step.AFTER_RESTART
        self.tally.lost += frames - 1
        for back in range(min(frames - 1, REMEMBERED // 2), 0, -1):
            self._remember((number - back) % self._modulus if self._modulus else number - back, None)
        if elapsed != elapsed:  # a backlog arrives faster than it was sent, and must still show its gap
            self._advance(max((frames - 1) * self._period - waited, 0.0))
        return Step.NEXT

    def _frames_sent(
        self, number: float, count: float, reading: float, elapsed: float, waited: float
    ) -> int | None:
        """Since the last one that arrived, or None if the device restarted.

        Counters that restart from near their end seem merely to have wrapped, so the
        sequence is checked against the clock.
        """
        if elapsed == elapsed and self._clock:
            expected = elapsed / self._period
            if self._modulus:
                count += max(round((expected - count) / self._modulus), 0) * self._modulus
            agree = elapsed > 0 and abs(count - expected) <= 0.1 * expected + 2
            restarted = not agree and reading * self._clock[1].scale < _JUST_BOOTED
        else:
            restarted = number < _FIRST_NUMBERS < count and waited < count * self._period / 2
        return None if restarted or count <= 0 else round(count)
