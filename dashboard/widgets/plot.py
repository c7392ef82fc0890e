"""A chart, in braille dots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from daq.quantities.display import Display, System
from dashboard.formatting.charts import Chart
from dashboard.widgets.drawing import Drawing, round_up

_AXIS = 8  # cells wide


@dataclass(frozen=True, slots=True)
class PlotPicture:
    key: object
    """All that the chart depends on. It is made only when this changes."""
    system: System
    make: Callable[[], Chart] = field(compare=False)


class _Axis(NamedTuple):
    """In the reader's unit, from the left or the top to the other end."""

    unit: str
    size: float
    """Of the unit, in SI."""
    first: float
    last: float
    ticks: Sequence[float]
    mark: tuple[float, str] | None

    def cell(self, value: Floats | float, cells: int) -> Floats:
        share = (value / self.size - self.first) / (self.last - self.first)
        return np.asarray(np.clip(share, 0, 1) * (cells - 0.01))


def _base_axis(chart: Chart, display: Display, most_ticks: int) -> _Axis:
    """Return the axis of time, blows or depth, which spans the data exactly."""
    unit = display.unit(chart.x_kind)
    values = np.concatenate([series.x for series in chart.series]) / unit.size
    first, last = float(np.nanmin(values)), float(np.nanmax(values))
    last = last if last > first else first + 1
    step = round_up((last - first) / max(most_ticks, 1), (1, 2, 5, 10))
    step = max(step, 1) if chart.x_kind == "blow" else step
    ticks = np.arange(math.ceil(first / step) * step, last + step / 100, step).tolist()
    mark = chart.x_mark if chart.x_mark and first <= chart.x_mark[0] / unit.size <= last else None
    return _Axis(unit.name, unit.size, first, last, ticks, mark)


def _value_axis(chart: Chart, display: Display) -> _Axis:
    """Return the axis of what is plotted, which takes in zero and ends on round numbers."""
    unit = display.unit(chart.y_kind)
    values = np.concatenate([*(s.y for s in chart.series), [chart.y_mark[0] if chart.y_mark else 0]])
    high, least = float(np.nanmax(values)) / unit.size, float(np.nanmin(values)) / unit.size
    high = round_up(high) if high > 0 or least == 0 else 0.0
    low = -round_up(-least) if least < -0.02 * high else 0.0
    return _Axis(unit.name, unit.size, low, high, (low, high / 2 * (not low), high, 0), chart.y_mark)


class Plot(Drawing[PlotPicture]):
    def paint(self, picture: PlotPicture) -> None:
        chart, display = picture.make(), Display(picture.system)
        width, rows = self.size.width - _AXIS - 1, self.size.height - 2
        if not chart.series or width < 4:
            self.put(_AXIS + 1, rows // 2 + 1, chart.empty, "secondary")
            return
        values, by_depth = _value_axis(chart, display), chart.x_kind == "length"
        if by_depth:  # it runs down the screen
            across, down = values, _base_axis(chart, display, rows // 2)
        else:
            across = _base_axis(chart, display, width // 9)
            down = values._replace(first=values.last, last=values.first)
            self.put(_AXIS, 1 + int(down.cell(0, rows)), "─" * width, "panel")
        self._legend(chart, down.unit)
        self._axes(across, down, width, rows)

        pixels: dict[tuple[int, int], tuple[int, str]] = {}
        for series in reversed(chart.series):
            x, y = (series.y, series.x) if by_depth else (series.x, series.y)
            dots = _dots((_AXIS + across.cell(x, width)) * 2, (1 + down.cell(y, rows)) * 4, series.dotted)
            for cell, bits in _cells(*dots):
                pixels[cell] = (bits | pixels.get(cell, (0, ""))[0], self.colour(series.colour))
        for (column, row), (bits, colour) in pixels.items():
            self.set_pixel(column, row, chr(0x2800 + bits), colour)

    def _axes(self, across: _Axis, down: _Axis, width: int, rows: int) -> None:
        for tick in down.ticks:
            row = 1 + int(down.cell(tick * down.size, rows))
            self.put(0, row, f"{tick:z.5g}".rjust(_AXIS - 1), "secondary")
        for tick in across.ticks:
            label = f"{tick:z.5g}"
            column = min(int(across.cell(tick * across.size, width)), width - len(label))
            self.put(_AXIS + column, rows + 1, label, "secondary")
        self.put(0, rows + 1, across.unit.rjust(_AXIS - 1), "secondary")
        if down.mark:
            row = 1 + int(down.cell(down.mark[0], rows))
            self.put(_AXIS, row, f" {down.mark[1]} ".ljust(width, "┈"), "warning")
        if across.mark:
            column, label = _AXIS + int(across.cell(across.mark[0], width)), across.mark[1]
            for row in range(1, rows + 1):
                self.put(column, row, "┊", "secondary")
            fits = column + len(label) < _AXIS + width
            self.put(column + 1 if fits else column - len(label), rows, label, "secondary")

    def _legend(self, chart: Chart, unit: str) -> None:
        self.put(0, 0, unit.rjust(_AXIS - 1), "secondary")
        x = _AXIS + 1
        for series in chart.series:
            if series.name:
                legend = f"{'··' if series.dotted else '──'} {series.name}"
                self.put(x, 0, legend, series.colour, "bold")
                x += len(legend) + 2


def _dots(x: Floats, y: Floats, dotted: bool) -> tuple[Floats, Floats]:
    """Return dots evenly spaced along the line, in pixels. Nothing is drawn across a gap."""
    along = np.concatenate([[0], np.cumsum(np.nan_to_num(np.hypot(np.diff(x), np.diff(y)), nan=0.01))])
    at = np.arange(0, along[-1], 2.2 if dotted else 0.7)
    known = ~np.isnan(x + y)
    alone = known & ~np.r_[False, known[:-1]]
    xs, ys = np.r_[np.interp(at, along, x), x[alone]], np.r_[np.interp(at, along, y), y[alone]]
    return xs[~np.isnan(xs + ys)], ys[~np.isnan(xs + ys)]


_BITS = np.array([[1, 2, 4, 64], [8, 16, 32, 128]])


def _cells(x: Floats, y: Floats) -> list[tuple[tuple[int, int], int]]:
    """Return each cell that holds a dot, with its braille bits."""
    if not len(x):
        return []
    across, down = x.astype(int), y.astype(int)
    grid = np.zeros((across.max() // 2 + 1, down.max() // 4 + 1), int)
    np.bitwise_or.at(grid, (across // 2, down // 4), _BITS[across % 2, down % 4])
    return [((column, row), int(grid[column, row])) for column, row in np.argwhere(grid).tolist()]
