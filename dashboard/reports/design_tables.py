"""A calculation as tables on the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.columns import Columns
from rich.console import Console
from rich.table import Table
from rich.text import Text

from daq.design.calculation import CalculationTable
from daq.design.files import CalculatedDesign
from daq.quantities.display import Display
from dashboard.formatting.text import TERMINAL_COLOURS, printable, verdict_words
from dashboard.reports import design_words as words
from dashboard.reports.design_plots import design_panels, panel_text

_MOST_COLUMNS = 9
_CURVE_ROWS = 12  # JSON and the sheet have every point


def print_design(designed: CalculatedDesign) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    design, calculation, display = designed.design, designed.calculation, designed.display
    console.print(Text(": ".join(filter(None, (printable(design.title), design.heading))), "bold"))
    console.print(_plain([("Method", design.method), ("Source", design.source), ("Range", design.scope)]))
    _section(console, "Inputs", _plain(words.input_pairs(design.inputs(), display)))
    if strata := design.strata():
        _section(console, strata.title, *(_ruled(part, display) for part in _narrow(strata)))
    for table in calculation.tables:
        if table.rows:
            _section(console, table.title, _ruled(table, display))
    if (curve := calculation.curve) and calculation.curve_is_result:
        _section(console, curve.title, _ruled(curve, display))
        plots = [Text(f"\n{panel_text(each)}", no_wrap=True) for each in design_panels(calculation, display)]
        console.print(Columns(plots))
    elif curve:
        picked = sorted({round(n * (len(curve.rows) - 1) / _CURVE_ROWS) for n in range(_CURVE_ROWS + 1)})
        _section(console, curve.title, _ruled(curve._replace(rows=[curve.rows[n] for n in picked]), display))
    if calculation.steps:
        _section(console, "Steps", _plain(words.value_rows(calculation.steps, display)))
    _section(console, "Result", _plain(words.value_rows(calculation.results, display)))
    if verdict := calculation.verdict:
        console.print(Text(f"\n{verdict_words(verdict)}", f"bold {TERMINAL_COLOURS[verdict]}"))
    for line, _ in words.remarks(calculation, display):
        console.print(f"  {line}")


def _section(console: Console, title: str, *tables: Table) -> None:
    console.print(Text(f"\n{title}", "bold"))
    for table in tables:
        console.print(table)


def _narrow(table: CalculationTable) -> list[CalculationTable]:
    """Return the table in parts that fit a terminal: words, then numbers, each led by the first column."""
    is_text = words.text_columns(table)
    if len(is_text) <= _MOST_COLUMNS:
        return [table]
    numbers = [n for n in range(2, len(is_text)) if not is_text[n]]
    parts = [[n for n in range(len(is_text)) if n not in numbers]]
    parts += [[0, *numbers[n : n + _MOST_COLUMNS]] for n in range(0, len(numbers), _MOST_COLUMNS)]
    narrow = []
    for part in parts:
        rows = [[row[n] for n in part] for row in table.rows]
        narrow.append(table._replace(columns=[table.columns[n] for n in part], rows=rows))
    return narrow


def _plain(rows: Iterable[Sequence[str]]) -> Table:
    table = Table(box=None, show_header=False)
    for row in rows:
        table.add_row(*map(Text, row))
    for column in table.columns:
        column.overflow = "fold"
    return table


def _ruled(rows: CalculationTable, display: Display) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for heading, is_text in zip(words.headings(rows, display), words.text_columns(rows), strict=True):
        table.add_column(heading, justify="left" if is_text else "right", overflow="fold")
    for row in words.cells(rows, display):
        table.add_row(*map(Text, row))
    return table
