"""A calculation as a printed sheet."""

from pathlib import Path

from daq.design.calculation import CalculationTable, NamedValue
from daq.design.files import CalculatedDesign
from daq.quantities.display import Display
from dashboard.formatting.text import verdict_words
from dashboard.reports import design_words as words
from dashboard.reports.design_plots import design_panels
from dashboard.reports.paper import Block, Facts, Grid, Heading, Lines, Plots, Sheet, Signatures, write_pdf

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
        panels = design_panels(calculation, display)
        blocks += [Heading(curve.title), Plots(panels, height=62, columns=len(panels))]
        blocks += [_grid(curve, display)] if calculation.curve_is_result else []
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
