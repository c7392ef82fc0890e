"""One driven pile: its blows, its depth, and its log."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from analysis.driving.blow_record import LANDING, QUANTITIES, BlowRecord
from analysis.driving.blow_result import BlowSetup
from analysis.driving.count_criteria import with_capacities, with_strokes
from analysis.driving.log import DrivingBreak, LogRow, Spread
from analysis.driving.plan import DrivingPlan
from analysis.driving.vibratory import Vibration
from analysis.forking import Forkable

_PAUSE = 60.0  # s
_NEAR = 1e-6  # m


class _RowSpan(NamedTuple):
    depth: float | None
    length: float | None
    first: int
    end: int


class DrivenRecord(Forkable):
    def __init__(self, pile_id: str, plan: DrivingPlan) -> None:
        self.id, self.plan = pile_id, plan
        self.pile = plan.pile
        """As it is now, with corrections and splices."""
        self.started: float | None = None
        self.blows: list[BlowRecord] = []
        self.depths: list[float | None] = []
        """After each blow. Between marks they are spread evenly."""
        self.depth = plan.start_depth
        """The latest that is known."""
        self.greatest_depth: float | None = None
        self.breaks: list[DrivingBreak] = []
        self.imported: list[LogRow] = []
        """From a log that came with no signals."""
        self.fuel_settings: list[tuple[int, str]] = []
        """Each with the number of blows before it was set."""
        self.vibrations: list[Vibration] = []
        self.damaged = 0
        """Blows whose echo gives a BTA under the limit."""
        self._spans: list[_RowSpan] = []
        self._rows: dict[_RowSpan, LogRow] = {}
        self._top = self.depth

    @property
    def begun(self) -> bool:
        return bool(self.blows or self.imported or self.vibrations)

    @property
    def blow_count(self) -> int:
        return len(self.blows) + sum(row.blows for row in self.imported)

    @property
    def last_rmx(self) -> float | None:
        if self.imported:
            return self.imported[-1].spread("rmx").mean
        return next((blow.result.rmx for blow in self.counted()), None)

    @property
    def open_blows(self) -> int:
        """Since the last mark."""
        return len(self.blows) - (self._spans[-1].end if self._spans else 0)

    @property
    def last_blow_at(self) -> float | None:
        return self.blows[-1].time if self.blows else None

    @property
    def next_mark(self) -> float | None:
        interval = self.plan.log_interval
        return None if self.depth is None else (math.floor(self.depth / interval + 0.01) + 1) * interval

    def since(self, kind: str) -> int:
        """Return the number of blows before the latest break of this kind, or 0."""
        return next((b.after for b in reversed(self.breaks) if b.kind == kind), 0)

    def counted(self, first: int = 0) -> Iterator[BlowRecord]:
        """Yield the blows from `first` on that are not excluded, the latest first."""
        latest_first = (self.blows[n] for n in range(len(self.blows) - 1, first - 1, -1))
        return (blow for blow in latest_first if not blow.excluded and blow.result is not LANDING)

    def is_damaged(self, blow: BlowRecord) -> bool:
        """Return whether this blow counts, and its echo gives a BTA under the job's limit."""
        bta = blow.result.bta
        return not blow.excluded and bta is not None and bta < self.plan.criteria.min_bta

    def log(self) -> list[LogRow]:
        """Return the driving log, with a row for each increment of depth."""
        rows = with_strokes(self._rows_so_far(), self.plan)
        restrike = next((each.after for each in self.breaks if each.kind == "restrike"), None)
        return with_capacities(rows, self.plan, restrike) if self.plan.criteria.reads_the_count else rows

    def _rows_so_far(self) -> list[LogRow]:
        spans = [*self._spans, self._open_span(self.depth if self.plan.has_depth_channel else None)]
        self._rows = {
            span: self._rows.get(span) or self._row(span) for span in spans if span.end > span.first
        }
        return [*self.imported, *self._rows.values()]

    def last_closed(self) -> tuple[int, float | None]:
        """Return the blows and the length (m) of the row that ends at the latest mark."""
        span = self._spans[-1] if self._spans else _RowSpan(None, None, 0, 0)
        return span.end - span.first, span.length

    def add(self, blow: BlowRecord) -> None:
        if blow.interval is not None:
            self._note_wait(blow.interval)
        self.blows.append(blow)
        self.depths.append(self.depth if self.plan.has_depth_channel else None)
        self.damaged += self.is_damaged(blow)

    def _note_wait(self, seconds: float) -> None:
        """A long wait for a blow is a pause or a restrike, and gives each break since the last its length."""
        if not self._at_break() and seconds >= _PAUSE:
            rested = seconds >= self.plan.criteria.restrike_after
            self.add_break(DrivingBreak("restrike" if rested else "pause", self.blow_count, self.depth))
        for n in range(len(self.breaks) - 1, -1, -1):
            if self.breaks[n].after < self.blow_count:
                break
            self.breaks[n] = self.breaks[n]._replace(seconds=seconds)

    def add_break(self, new: DrivingBreak) -> None:
        if self.last_blow_at is not None and not (self._at_break() and self.breaks[-1].kind == new.kind):
            self.breaks.append(new)
            if new.kind == "restrike" and self.open_blows:
                self._close(self.depth if self.plan.has_depth_channel else None)

    def add_row(self, row: LogRow) -> None:
        self.imported.append(row)
        self._reach(row.depth)

    def change(self, numbers: range, edit: Callable[[BlowRecord], BlowRecord]) -> None:
        for n in numbers:
            old, new = self.blows[n], edit(self.blows[n])
            self.blows[n] = new
            self.damaged += self.is_damaged(new) - self.is_damaged(old)
        stale = (span for span in self._rows if span.first < numbers.stop and numbers.start < span.end)
        for span in list(stale):
            del self._rows[span]

    def reanalyse(self, first: int, edit: Callable[[BlowSetup], BlowSetup]) -> None:
        def again(blow: BlowRecord) -> BlowRecord:
            setup = edit(blow.setup)
            return replace(blow, setup=setup, result=blow.waveform.result(setup))

        self.change(range(first, len(self.blows)), again)

    def change_plan(self, plan: DrivingPlan) -> None:
        if plan.pile != self.plan.pile:
            self.pile = plan.pile
        self.plan = plan
        self.damaged = sum(map(self.is_damaged, self.blows))

    def mark(self, depth: float) -> None:
        """The inspector says where the tip is. With no blow since the last mark, it mends that one."""
        if not self.open_blows and self._spans and self._top is not None and depth < self._top:
            undone = self._spans.pop()
            self._top = (
                None if undone.length is None or undone.depth is None else undone.depth - undone.length
            )
        if self.depth is not None and depth < self.depth:
            self.greatest_depth = None
        if (count := self.open_blows) and self._top is not None and not self.plan.has_depth_channel:
            self.depths[-count:] = [self._top + (depth - self._top) * (n + 1) / count for n in range(count)]
        self._reach(depth)
        self._close(depth)

    def read_depth(self, depth: float | None) -> None:
        """From the depth channel. None is a reading that cannot be used."""
        self._reach(depth)
        if self.blows and not self._at_break():
            self.depths[-1] = depth
        if depth is None:
            return
        interval = self.plan.log_interval
        passed = math.floor(depth / interval + _NEAR) * interval
        if self._top is None or self.last_blow_at is None:
            self._top = depth
        elif passed > self._top + _NEAR:
            self._close(passed)

    def _at_break(self) -> bool:
        return bool(self.breaks) and self.breaks[-1].after == self.blow_count

    def _reach(self, depth: float | None) -> None:
        self.depth = depth
        if depth is not None and self.begun:
            self.greatest_depth = max(depth, self.greatest_depth or depth)

    def _open_span(self, depth: float | None) -> _RowSpan:
        length = None if depth is None or self._top is None or depth < self._top else depth - self._top
        return _RowSpan(depth, length, len(self.blows) - self.open_blows, len(self.blows))

    def _close(self, depth: float | None) -> None:
        if self.open_blows:
            self._spans.append(self._open_span(depth))
        self._top = depth

    def _row(self, span: _RowSpan) -> LogRow:
        blows = [blow for blow in self.blows[span.first : span.end] if not blow.excluded]
        spreads = {
            name: Spread.of([value for blow in blows if (value := of(blow)) is not None])
            for name, of in QUANTITIES.items()
        }
        flagged = sum(blow.result.faulty for blow in blows)
        return LogRow(span.depth, span.length, span.end - span.first, spreads, flagged)
