"""The frames that a device would have sent each period, where it sends a field only when it changes."""

import numpy as np

from analysis.arrays import Floats, held
from daq.processing.timeline import ARRIVED, TimedFrames, on_tick, signed_step

_LONGEST_REST = 7200  # periods; a longer silence is a gap


class HeldFields:
    def __init__(self, period: float, sequence: tuple[int, int | None] | None) -> None:
        """`sequence` is the column of the sequence number and its modulus, if the device has one."""
        self._period, self._sequence = period, sequence
        self._last: Floats | None = None  # the latest frame, and then its time
        self.was_down = False
        """The link broke after the latest frame, so the silence since then proves nothing."""

    def filled(self, timed: TimedFrames) -> TimedFrames:
        """Return the frames with each field held, and repeated through each silence with no loss."""
        if not len(timed.time):
            return timed
        rows = np.column_stack([timed.frames, timed.time])
        rows = np.vstack([rows[:1] if self._last is None else self._last, rows])
        rests = np.rint(np.diff(rows[:, -1]) / self._period).astype(int) - 1
        is_whole = (timed.restarted == 0) & (rests > 0) & (rests <= _LONGEST_REST)
        if self._sequence:
            numbers = held(rows[:, self._sequence[0]])
            is_whole &= signed_step(numbers[1:], numbers[:-1], self._sequence[1]) == 1
        is_whole[0] &= not self.was_down
        rows[:, : ARRIVED - 1] = np.column_stack([held(column) for column in rows.T[: ARRIVED - 1]])
        self._last, self.was_down = rows[-1], False

        counts = rests * is_whole + 1
        own = np.repeat(np.arange(len(counts)), counts)
        into = np.arange(len(own)) - np.repeat(counts.cumsum() - counts, counts) + 1
        is_sent = into == counts[own]
        filled = rows[own + is_sent]
        filled[~is_sent, ARRIVED - 1 :] += on_tick(into[~is_sent, None] * self._period)
        return TimedFrames(filled[:, :-1], filled[:, -1], timed.places[own], timed.restarted[own])
