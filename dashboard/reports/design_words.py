"""A calculation in the reader's units, for the terminal and for paper."""

import math
from collections.abc import Iterable

from analysis.findings import Message, Verdict
from daq.design.calculation import Calculation, CalculationTable, Cell, NamedValue
from daq.quantities.display import UNKNOWN, Display
from dashboard.formatting.text import MARKS, printable

_OUTCOMES: dict[bool | None, Verdict] = {True: "pass", None: "review", False: "fail"}


def cell_words(cell: Cell, kind: str, display: Display, *, unit: bool = False) -> str:
    if cell is None:
        return UNKNOWN
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str | Message):
        return printable(cell if isinstance(cell, str) else display.message(cell))
    if kind in ("blow_count", "least_blows") and cell == math.inf:
        return "refusal"
    if kind == "least_blows":  # rounded down, it would accept a pile that falls short
        cell = math.ceil(cell / display.unit(kind).size - 1e-9) * display.unit(kind).size
    if not kind:
        return f"{cell:z.4g}"
    return display.quantity(cell, kind) if unit else display.number(cell, kind)


def input_pairs(values: Iterable[NamedValue], display: Display) -> list[tuple[str, str]]:
    return [(each.label, _input_words(each, display)) for each in values]


def _input_words(given: NamedValue, display: Display) -> str:
    """Return the value to five figures, since an input that looks rounded cannot be checked."""
    if not given.kind or not isinstance(given.value, float):
        return "none" if given.value is None else cell_words(given.value, "", display)
    unit = display.unit(given.kind)
    return f"{float(f'{given.value / unit.size:.5g}'):.12g} {unit.name}"


def value_rows(values: Iterable[NamedValue], display: Display) -> list[tuple[str, str, str]]:
    return [
        (
            each.label,
            cell_words(each.value, each.kind, display, unit=True),
            cell_words(each.formula, "", display),
        )
        for each in values
    ]


def headings(table: CalculationTable, display: Display) -> list[str]:
    return [f"{label}\n{display.unit(kind or 'factor').name}".strip() for _, label, kind in table.columns]


def cells(table: CalculationTable, display: Display) -> list[list[str]]:
    return [
        [cell_words(cell, kind, display) for (_, _, kind), cell in zip(table.columns, row, strict=True)]
        for row in table.rows
    ]


def text_columns(table: CalculationTable) -> list[bool]:
    """Return for each column whether it holds text, and so stands to the left."""
    return [any(isinstance(row[n], str | Message) for row in table.rows) for n in range(len(table.columns))]


def remarks(calculation: Calculation, display: Display) -> list[tuple[str, Verdict]]:
    """Return a line and its tone for each check, and then for each flag."""
    lines = [(check.message, _OUTCOMES[check.passed]) for check in calculation.checks]
    lines += [(flag, "review") for flag in calculation.flags]
    worded = [(printable(display.message(message)), tone) for message, tone in lines]
    return [(f"{MARKS[tone]} {words}", tone) for words, tone in worded]
