"""Places a source's frames in time, and tells a duplicate, a loss and a restart apart."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Sequence
from math import inf, nan
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from analysis.arrays import Floats, last
from daq.config.sources import SourceTable
from daq.config.wiring import Wire
from daq.processing.device_clock import JUST_BOOTED, DeviceClock
from daq.processing.intake import REMEMBERED, Reorder, SourceLink

ARRIVED, WALL = -2, -1
"""The columns of a frame after its readings: the session's clock and the computer's, when it came."""

_FIRST_NUMBERS = 16  # a sequence number below this may be counting from a restart
_LATEST = 10.0  # s by which an unnumbered frame may be overtaken
_PATIENCE = 1.5  # s for which a message waits for those before it
_TICK = 2.0**-24  # s


def on_tick(seconds: Any) -> Any:
    """Return times that subtract exactly, so that a wait of just a limit is never taken to break it."""
    return np.rint(seconds / _TICK) * _TICK


def signed_step(new: Any, old: Any, modulus: int | None) -> Any:
    """Return how far a counter moved, by the shorter way round."""
    step = new - old
    return step if modulus is None else step - np.floor(step / modulus + 0.5) * modulus


class TimedFrames(NamedTuple):
    frames: Floats
    time: Floats
    places: Floats
    """Of the entry at which each frame could be used."""
    restarted: Floats
    """1 for the first frame after a restart of the device, and else 0."""


class FrameTimeline:
    """Frames that simply follow each other are placed at once. Any other is looked at singly."""

    def __init__(
        self, link: SourceLink, wires: Sequence[Wire], width: int, table: SourceTable, max_gap: float
    ) -> None:
        self.time = nan
        """Of the latest frame: the session's clock at the first, and the device's steps from there."""
        self.arrived = nan
        self._link, self._tally, self._max_gap = link, link.tally, max_gap
        own = {wire.channel: (column, wire) for column, wire in enumerate(wires)}
        self._sequence, self._clock = own.get("sequence"), own.get("time")
        self._modulus = self._sequence[1].modulus if self._sequence else None
        self._stated_period, self._steps = table.period, deque[float](maxlen=20)
        self._check = DeviceClock(table.period, link.remarks, is_stated="period" in table.model_fields_set)
        self._on_change = table.holds_fields
        self._number = self._reading = self._start = nan
        self._nanoseconds = 0.0  # whole, so that their sum does not depend on how the frames are batched
        self._seen = np.empty((0, width + 3))  # a key and its frame, which is all NaN if it has not arrived
        self._reorder = Reorder[Floats](self._ahead, _PATIENCE)
        self._placed: list[Floats] = []

    def follow(self, earlier: "FrameTimeline") -> None:
        self.time, self._start, self.arrived = earlier.time, earlier.time, earlier.arrived

    def place(self, frames: Floats, places: Sequence[int], *, may_wait: bool) -> TimedFrames:
        """Return those that are neither stale nor, with `may_wait`, waiting for the frames before them."""
        follows, seconds = self._following(frames)
        breaks, row = [*(np.flatnonzero(~follows) + 1).tolist(), len(frames)], 0
        while row < len(frames):
            frame = frames[row]
            due = self._reorder.in_order(frame[ARRIVED], frame) if may_wait else [frame]
            was_last = self._place_each(due, places[row]) is frame
            row += 1
            if self._check.is_wrong and self._clock:  # the rest follow by their arrival
                self._clock = None
                follows, seconds = self._following(frames)
                breaks = [*(np.flatnonzero(~follows) + 1).tolist(), len(frames)]
            is_plain = was_last and not self._reorder.held and (not self._clock or self._check.is_steady)
            if is_plain and (stop := breaks[bisect_left(breaks, row)]) > row:
                self._accept(frames[row:stop], seconds[row - 1 : stop - 1], places[row:stop])
                row = stop
        return self._taken()

    def settle(self, clock: float) -> TimedFrames:
        self._place_each(self._reorder.release(clock), 0)
        return self._taken()

    def _taken(self) -> TimedFrames:
        rows, self._placed = np.concatenate([np.empty((0, self._seen.shape[1] + 2)), *self._placed]), []
        return TimedFrames(rows[:, :-3], *rows.T[-3:])

    def _readings(self, frames: Floats) -> tuple[Any, Any]:
        """Return the sequence number and the device's clock, of one frame or of each."""
        unknown = frames[..., 0] * nan
        number, reading = (
            frames[..., each[0]] if each else unknown for each in (self._sequence, self._clock)
        )
        return number, reading

    def _elapsed(self, reading: Any, before: Any) -> Any:
        if self._clock:
            return signed_step(reading, before, self._clock[1].modulus) * self._clock[1].scale
        return reading

    def _following(self, frames: Floats) -> tuple[Any, Floats]:
        """Return whether each frame after the first simply follows the one before, and by how long (s)."""
        numbers, readings = self._readings(frames)
        elapsed, waited = self._elapsed(readings[1:], readings[:-1]), np.diff(frames[:, ARRIVED])
        if self._sequence:
            follows = (signed_step(numbers[1:], numbers[:-1], self._modulus) == 1) & ~(elapsed <= 0)
        else:
            follows = (elapsed > 0) | (self._clock is None)
        return follows & ~(elapsed >= waited + 3), np.where(np.isnan(elapsed), waited, elapsed)

    def _accept(self, frames: Floats, seconds: Any, places: Any, *, restarted: bool = False) -> None:
        numbers, readings = self._readings(frames)
        if self._sequence and self._clock:  # the period is learnt from frames with none lost between
            steps = self._elapsed(readings, np.append(self._reading, readings[:-1]))
            next_one = signed_step(numbers, np.append(self._number, numbers[:-1]), self._modulus) == 1
            self._steps.extend(steps[next_one & (steps > 0) & (steps <= self._max_gap)][-20:].tolist())
        nanoseconds = self._nanoseconds + np.cumsum(np.rint(seconds * 1e9))
        time = self._start + on_tick(nanoseconds / 1e9)
        self._placed.append(np.column_stack([frames, time, places, np.full(len(time), restarted)]))
        self._remember(np.where(np.isnan(numbers), readings, numbers), frames)
        self._tally.frames += len(frames)
        waited = frames[-1, ARRIVED] - (frames[-2, ARRIVED] if len(frames) > 1 else self.arrived)
        self._check.was_on_time = bool(abs(waited - seconds[-1]) < seconds[-1] / 2)
        if len(frames) > 1 or readings[-1] != self._reading:
            self._check.moved(frames[-1, ARRIVED])
        self.time = float(time[-1])
        self.arrived = float(frames[-1, ARRIVED])
        self._nanoseconds = nanoseconds[-1]
        self._number, self._reading = self._number if np.isnan(numbers[-1]) else numbers[-1], readings[-1]

    def _remember(self, keys: Any, frames: Floats) -> None:
        self._seen = np.concatenate([self._seen, np.column_stack([keys, frames])[-REMEMBERED:]])[-REMEMBERED:]

    def _recall(self, key: float) -> Floats | None:
        index = last(self._seen[:, 0] == key)
        return None if index is None else self._seen[index, 1:]

    def _has_frame_near(self, reading: float, period: float) -> bool:
        """A frame that was overtaken leaves a hole. With none there, the clock has been set back."""
        return bool((np.abs(self._elapsed(self._seen[-64:, 0], reading)) < 0.6 * period).any())

    def _ahead(self, frame: Floats) -> float:
        skipped = signed_step(self._readings(frame)[0], self._number, self._modulus) - 1
        return float(skipped) if skipped == skipped else 0

    def _place_each(self, frames: Iterable[Floats], place: int) -> Floats | None:
        """Return the last that was of use."""
        return [None, *(frame for frame in frames if self._place_one(frame, place))][-1]

    def _place_one(self, frame: Floats, place: int) -> bool:
        number, reading = map(float, self._readings(frame))
        count = signed_step(number, self._number, self._modulus)
        elapsed = self._elapsed(reading, self._reading)
        period, waited = fmean(self._steps or [self._stated_period]), frame[ARRIVED] - self.arrived
        live, now = not np.isnan(frame[WALL]), reading * self._clock[1].scale if self._clock else nan
        is_stuck = elapsed == 0 and not count <= 0 and self._check.is_stuck(frame[ARRIVED], live=live)
        key = number if count == count else reading
        if not is_stuck and self._is_stale(frame, place, key, count, elapsed, period):
            return False
        restarted = count != count and elapsed < 0 and self._check.is_restart(now, elapsed, waited, live=live)
        if is_stuck:
            seconds, elapsed = self._check.stood_for(frame[ARRIVED]), nan
        elif elapsed == 0 or elapsed != elapsed or restarted or not (count == 1 or count != count):
            seconds = elapsed if elapsed >= 0 else period if elapsed < 0 else waited
        else:
            seconds = self._check.seconds(now, elapsed, waited, period, live=live, may_rest=self._on_change)
            self._seen = self._seen[:0] if elapsed < 0 and count != count else self._seen
        if count == count and count != 1:
            sent = self._frames_sent(number, count, reading, elapsed, waited, period)
            restarted = sent is None
            if sent:
                self._link.count_lost(place, sent - 1)
                missing = number - np.arange(min(sent - 1, REMEMBERED // 2), 0, -1)
                self._remember(missing % (self._modulus or inf), np.full((len(missing), len(frame)), nan))
                if (
                    elapsed != elapsed
                ):  # a backlog arrives faster than it was sent, and must still show its gap
                    seconds = max(waited, (sent - 1) * period)
        if self.time != self.time:
            self._start, seconds = frame[ARRIVED] - frame[ARRIVED] % _TICK, 0.0
        elif restarted:
            self._tally.restarts += 1
            self._seen, seconds = self._seen[:0], max(waited, period)
        self._accept(frame[None], np.array([seconds]), [place], restarted=restarted)
        return True

    def _is_stale(
        self, frame: Floats, place: int, key: float, count: float, elapsed: float, period: float
    ) -> bool:
        """Whether this frame is a duplicate, or has been overtaken. Either is counted."""
        if count > 0 or elapsed > 0 or key != key:
            return False
        earlier = self._recall(key)
        was_missed = earlier is not None and bool(np.isnan(earlier[ARRIVED]))
        if earlier is not None and np.array_equal(earlier[:ARRIVED], frame[:ARRIVED], equal_nan=True):
            self._tally.duplicates += 1
            return True
        overtaken = -_LATEST <= elapsed < 0 and not self._has_frame_near(key, period)
        if count == count:
            at_start = earlier is None and self._tally.frames < -count + 1 <= 4
            overtaken = (was_missed or at_start) and not abs(elapsed) > 3 * period * (1 - count)
        if overtaken:
            self._tally.frames += 1
            self._link.count_lost(place, -was_missed)
            self._remember([key], frame[None])
        return overtaken

    def _frames_sent(
        self, number: float, count: float, reading: float, elapsed: float, waited: float, period: float
    ) -> int | None:
        """Return how many since the last one that arrived, or None if the device restarted.

        Counters that restart from near their end seem merely to have wrapped, so the
        sequence is checked against the clock.
        """
        if elapsed == elapsed and self._clock:
            expected = elapsed / period
            if self._modulus:
                count += max(round((expected - count) / self._modulus), 0) * self._modulus
            agree = elapsed > 0 and abs(count - expected) <= 0.1 * expected + 2
            restarted = not agree and reading * self._clock[1].scale < JUST_BOOTED
        else:
            restarted = number < _FIRST_NUMBERS < count and waited < count * period / 2
        return None if restarted or count <= 0 else round(count)
