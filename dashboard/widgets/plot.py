"""A chart, in braille dots."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from analysis.arrays import Floats
from daq.quantities.display import Display, System
from dashboard.formatting.charts import Chart
from dashboard.widgets.drawing import Drawing, round_up

_AXIS = 7  # cells wide


@dataclass(frozen=True, slots=True)
class PlotPicture:
    key: object
    """All that the chart depends on. It is made only when this changes."""
    system: System
    make: Callable[[], Chart] = field(compare=False)


class Plot(Drawing[PlotPicture]):
    def paint(self, picture: PlotPicture) -> None:
        chart, display = picture.make(), Display(picture.system)
        width, rows = self.size.width - _AXIS - 1, self.size.height - 2
        if not chart.series or width < 4:
            self.put(_AXIS + 1, rows // 2 + 1, chart.empty, "secondary")
            return
        x_unit, y_unit = display.unit(chart.x_kind), display.unit(chart.y_kind)
        xs = np.concatenate([series.x for series in chart.series]) / x_unit.size
        ys = np.concatenate([*(s.y for s in chart.series), [chart.y_mark[0] if chart.y_mark else 0]])
        left, high, least = float(np.nanmin(xs)), float(np.nanmax(ys)), float(np.nanmin(ys))
        right = float(np.nanmax(xs)) if np.nanmax(xs) > left else left + 1
        high, least = round_up(high / y_unit.size) if high > 0 or least == 0 else 0.0, least / y_unit.size
        low = -round_up(-least) if least < -0.02 * high else 0.0

        def across(x: Floats | float) -> Floats:
            return np.asarray(_AXIS + (x - left) / (right - left) * (width - 0.01))

        def down(y: Floats | float) -> Floats:
            return np.asarray(1 + np.clip((high - y) / (high - low), 0, 1) * (rows - 0.01))

        self._legend(chart, y_unit.name)
        self.put(_AXIS, int(down(0)), "─" * width, "panel")
        for value in (low, (low or high) / 2 * (not low), high, 0):
            self.put(0, int(down(value)), f"{value:z.5g}".rjust(_AXIS - 1), "secondary")
        step = round_up((right - left) / max(width // 9, 1), (1, 2, 5, 10))
        step = max(step, 1) if chart.x_kind == "blow" else step
        for tick in np.arange(math.ceil(left / step) * step, right + step / 100, step):
            if across(tick) + len(label := f"{tick:z.5g}") < _AXIS + width + 1:
                self.put(int(across(tick)), rows + 1, label, "secondary")
        self.put(0, rows + 1, x_unit.name.rjust(_AXIS - 1), "secondary")
        if chart.y_mark:
            label = f" {chart.y_mark[1]} ".ljust(width, "┈")
            self.put(_AXIS, int(down(chart.y_mark[0] / y_unit.size)), label, "warning")
        if chart.x_mark and left <= (mark := chart.x_mark[0] / x_unit.size) <= right:
            for row in range(1, rows + 1):
                self.put(int(across(mark)), row, "┊", "secondary")
            self.put(int(across(mark)) + 1, rows, chart.x_mark[1], "secondary")

        pixels: dict[tuple[int, int], tuple[int, str]] = {}
        for series in reversed(chart.series):
            x, y = _dots(across(series.x / x_unit.size) * 2, down(series.y / y_unit.size) * 4, series.dotted)
            for cell, bits in _cells(x, y):
                pixels[cell] = (bits | pixels.get(cell, (0, ""))[0], self.colour(series.colour))
        for (column, row), (bits, colour) in pixels.items():
            self.set_pixel(column, row, chr(0x2800 + bits), colour)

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
