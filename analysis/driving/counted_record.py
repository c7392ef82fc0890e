"""A pile with no gauges, whose blows are counted as they fall."""

from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median

from analysis.driving.log import LogRow, Spread
from analysis.driving.plan import DrivingPlan
from analysis.driving.record import DrivenRecord

_FEWEST_INTERVALS = 3
_LONGEST_INTERVAL = 10.0  # s; after longer, the hammer had stopped
_STEADY = 0.25  # of the usual interval
_TOO_SOON, _MOST_TOO_SOON = 0.6, 0.2  # of the usual interval, and of the row's blows


class CountedRecord(DrivenRecord):
    """The rows that are closed are in `imported`, as those of any log with no signals."""

    def __init__(self, pile_id: str, plan: DrivingPlan) -> None:
        super().__init__(pile_id, plan)
        self.stroke: float | None = None
        """As the inspector last saw it."""
        self._open = 0
        self._times: list[float] = []  # of the open row's blows, after the last few of the row before
        self._row_stroke: float | None = None
        self._closed_blows = 0

    @property
    def begun(self) -> bool:
        return bool(self._times or self._open or self.imported)

    @property
    def blow_count(self) -> int:
        return self._closed_blows + self._open

    @property
    def open_blows(self) -> int:
        return self._open

    @property
    def last_blow_at(self) -> float | None:
        return self._times[-1] if self._times else None

    def count(self, time: float) -> None:
        if self._times:
            self._note_wait(time - self._times[-1])
        self._times.append(time)
        self._open += 1
        if self.stroke:  # a row is credited with its shortest stroke
            self._row_stroke = min(self.stroke, self._row_stroke or self.stroke)

    def mend(self, change: int) -> None:
        """Add blows that were missed, or take away some that were counted twice."""
        if self._open or not self.imported:
            self._open = max(self._open + change, 0)
            del self._times[len(self._times) + min(change, 0) :]
        else:
            self.recount(len(self.imported), max(self.imported[-1].blows + change, 0))

    def recount(self, number: int, blows: int) -> None:
        """Give closed row `number`, from 1, its right count. That settles any doubt of its blows."""
        if 0 < number <= len(self.imported):
            row = self.imported[number - 1]
            before = sum(each.blows for each in self.imported[:number])
            self.imported[number - 1] = replace(row, blows=blows, flagged=0)
            self._closed_blows += blows - row.blows
            moved = (
                each._replace(after=each.after + (blows - row.blows) * (each.after >= before))
                for each in self.breaks
            )
            self.breaks = list(moved)

    def mark(self, depth: float) -> None:
        """With no blow since the last mark, a depth above that mark mends it."""
        if self.depth is not None and depth < self.depth:
            self.greatest_depth = None
        if not self._open and self.imported and self._top is not None and depth < self._top:
            row = self.imported[-1]
            length = None if row.length is None else row.length + depth - self._top
            self.imported[-1] = replace(row, depth=depth, length=length if (length or 0) >= 0 else None)
        self._reach(depth)
        self._close(depth)

    def _rows_so_far(self) -> list[LogRow]:
        return [
            *self.imported,
            *([self._open_row(self.depth if self.plan.has_depth_channel else None)] * bool(self._open)),
        ]

    def _close(self, depth: float | None) -> None:
        if self._open:
            self.imported.append(self._open_row(depth))
            self._closed_blows, self._open, self._row_stroke = self._closed_blows + self._open, 0, None
            self._times = self._times[-_FEWEST_INTERVALS:]
        self._top = depth

    def _open_row(self, depth: float | None) -> LogRow:
        length = None if depth is None or self._top is None or depth < self._top else depth - self._top
        times = self._times[-max(self._open, _FEWEST_INTERVALS) - 1 :]
        intervals = [b - a for a, b in pairwise(times) if 0 < b - a <= _LONGEST_INTERVAL]
        usual = median(intervals) if len(intervals) >= _FEWEST_INTERVALS else 0.0
        # A blow that was missed doubles an interval, and would make a diesel's stroke four times as long.
        steady = [each for each in intervals if abs(each - usual) <= _STEADY * usual]
        is_timed = len(steady) >= max(_FEWEST_INTERVALS, len(intervals) / 2)
        longer = sorted(intervals)[3 * len(intervals) // 4] if usual else 0.0
        extra = sum(each < _TOO_SOON * min(longer, 1.5 * usual) for each in intervals)
        spreads = {
            "rate": Spread(1 / fmean(steady) if is_timed else None),
            "stroke": Spread(self._row_stroke),
        }
        is_doubtful = extra > max(_MOST_TOO_SOON * self._open, 2)
        return LogRow(depth, length, self._open, spreads, extra * is_doubtful)
