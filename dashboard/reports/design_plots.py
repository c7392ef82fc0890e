"""A calculation's plots, laid out for paper and drawn for the terminal."""

import math
from itertools import cycle, pairwise
from typing import cast

from daq.design.calculation import Calculation, CalculationPlot
from daq.quantities.display import Display
from dashboard.reports.plots import Axis, Panel, Point, Trace, panel

_COLOURS = ("primary", "accent", "secondary")
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))  # of a braille letter, by row and column


def design_panels(calculation: Calculation, display: Display) -> list[Panel]:
    return [_panel(calculation, plot, display) for plot in calculation.plots]


def _panel(calculation: Calculation, plot: CalculationPlot, display: Display) -> Panel:
    table = next(each for each in (calculation.curve, *calculation.tables) if each and each.key == plot.table)
    keys, labels, kinds = zip(*table.columns, strict=True)
    is_curve = table is calculation.curve

    def numbers(index: int) -> list[float | None]:
        return [cell if isinstance(cell := row[index], int | float) else None for row in table.rows]

    end = calculation.curve_end if is_curve else math.inf
    places = [None if place is None or place > end else place for place in numbers(0)]
    plotted, traces = [keys.index(key) for key in plot.keys], []
    for index, colour in zip(reversed(plotted), cycle(_COLOURS)):
        traces.append(Trace(places, numbers(index), labels[index] if len(plotted) > 1 else "", colour))
    if calculation.curve_is_result:
        traces += [trace._replace(name="", style="marks") for trace in traces]
    if is_curve and (mark := calculation.curve_mark):
        most = max((value for trace in traces for value in trace.y if value is not None), default=0)
        traces.append(Trace([mark[0]] * 2, [0, most], mark[1], "secondary", "dashed"))
    along, values = Axis(labels[0], kinds[0], from_zero=is_curve), Axis(plot.title, kinds[plotted[0]])
    if keys[0] != "depth":
        return panel(traces, along, values, display, y_mark=plot.limit, empty="nothing to plot")
    turned = [trace._replace(x=trace.y, y=trace.x) for trace in traces]
    ticks = 4 if len(calculation.plots) > 2 else 6
    return panel(turned, values, along, display, downward=True, x_mark=plot.limit, ticks=ticks)


def panel_text(plot: Panel, width: int = 30, height: int = 11) -> str:
    """Return the plot as lines of text, with a frame of `width` by `height` letters."""
    if plot.empty:
        return f"{plot.y_title}\n{plot.empty}"
    beside = {round(at * (4 * height - 1)) // 4: label for at, label in plot.y_ticks}
    limits = "".join(f"  ⠂⠂ {trace['name']}" for trace in plot.traces if trace["style"] == "dashed")
    lines = [plot.y_title + limits]
    for row, letters in enumerate(_drawing(plot, width, height)):
        lines.append(f"{beside.get(row, ''):>5} {'┤' if row in beside else '│'}{letters}")
    rule, scale = ["─"] * width, ""
    for at, label in plot.x_ticks:
        column = round(at * (2 * width - 1)) // 2
        rule[column], start = "┬", 7 + column - len(label) // 2
        if start > len(scale):
            scale = scale.ljust(start) + label
    return "\n".join([*lines, f"{'└':>7}{''.join(rule)}", scale, f"{'':7}{plot.x_title:^{width}}"])


def _drawing(plot: Panel, width: int, height: int) -> list[str]:
    cells = [[0] * width for _ in range(height)]
    for trace in plot.traces:
        for run in cast(list[list[Point]], trace["runs"]):
            dots = [(x * (2 * width - 1), y * (4 * height - 1)) for x, y in run]
            for (x0, y0), (x1, y1) in pairwise([dots[0], *dots]):
                count = math.ceil(max(abs(x1 - x0), abs(y1 - y0), 1))
                for n in range(0, count + 1, 3 if trace["style"] == "dashed" else 1):
                    x, y = round(x0 + (x1 - x0) * n / count), round(y0 + (y1 - y0) * n / count)
                    cells[y // 4][x // 2] |= _DOTS[y % 4][x % 2]
    return ["".join(chr(0x2800 + cell) if cell else " " for cell in row) for row in cells]
