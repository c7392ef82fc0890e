"""A calculation as a printed sheet."""

from itertools import cycle
from pathlib import Path

from daq.design.calculation import Calculation, CalculationPlot, CalculationTable, NamedValue
from daq.design.files import CalculatedDesign
from daq.quantities.display import Display
from dashboard.formatting.text import verdict_words
from dashboard.reports import design_words as words
from dashboard.reports.paper import Block, Facts, Grid, Heading, Lines, Plots, Sheet, Signatures, write_pdf
from dashboard.reports.plots import Axis, Panel, Trace, panel

_COLOURS = ("primary", "accent", "secondary")
_LONG = 28  # letters, for which a column is given the spare width


def write_design(designed: CalculatedDesign, path: Path) -> None:
    design, calculation, display = designed.design, designed.calculation, designed.display
    blocks: list[Block] = [
        Facts([("Method", design.method), ("Source", design.source), ("Range", design.scope)]),
        Heading("Result"),
        _values(calculation.results, display),
        Lines(words.remarks(calculation, display)),
        Heading("Inputs"),
        Facts(words.input_pairs(design.inputs(), display), columns=3),
    ]
    if strata := design.strata():
        blocks += [Heading(strata.title), _grid(strata, display)]
    if calculation.steps:
        blocks += [Heading("Steps"), _values(calculation.steps, display)]
    for table in calculation.tables:
        blocks += [Heading(table.title), _grid(table, display)] if table.rows else []
    if curve := calculation.curve:
        panels = [_panel(calculation, curve, plot, display) for plot in calculation.plots]
        blocks += [Heading(curve.title), Plots(panels, height=62, columns=len(panels))]
    blocks.append(Signatures(["Calculated by", "Checked by"]))
    verdict = calculation.verdict
    badge = (verdict_words(verdict), verdict) if verdict else None
    footer = f"{designed.file_name}. A calculation from the inputs shown, not a load test."
    sheet = Sheet(design.heading, design.title, blocks, badge, footer, one_page=True)
    write_pdf([sheet], path, display.system)


def _values(values: list[NamedValue], display: Display) -> Grid:
    return Grid(["quantity", "value", "from"], words.value_rows(values, display), align="lrw")


def _grid(table: CalculationTable, display: Display) -> Grid:
    cells = words.cells(table, display)
    align = "".join(
        "r" if not is_text else "w" if any(len(row[n]) > _LONG for row in cells) else "l"
        for n, is_text in enumerate(words.text_columns(table))
    )
    return Grid(words.headings(table, display), cells, align=align)


def _panel(
    calculation: Calculation, curve: CalculationTable, plot: CalculationPlot, display: Display
) -> Panel:
    keys, labels, kinds = zip(*curve.columns, strict=True)

    def numbers(index: int) -> list[float | None]:
        return [cell if isinstance(cell := row[index], int | float) else None for row in curve.rows]

    plotted, traces = [keys.index(key) for key in plot.keys], []
    for index, colour in zip(reversed(plotted), cycle(_COLOURS)):
        traces.append(Trace(numbers(0), numbers(index), labels[index] if len(plotted) > 1 else "", colour))
    if mark := calculation.curve_mark:
        most = max((value for trace in traces for value in trace.y if value is not None), default=0)
        traces.append(Trace([mark[0]] * 2, [0, most], mark[1], "secondary", "dashed"))
    along, values = Axis(labels[0], kinds[0]), Axis(plot.title, kinds[plotted[0]])
    if keys[0] != "depth":
        return panel(traces, along, values, display, y_mark=plot.limit)
    turned = [trace._replace(x=trace.y, y=trace.x) for trace in traces]
    ticks = 4 if len(calculation.plots) > 2 else 6
    return panel(turned, values, along, display, downward=True, x_mark=plot.limit, ticks=ticks)
