"""A column's numbers. Whether 1,234 is a thousand or one is settled by the other cells, or is asked."""

import re
from collections.abc import Iterable
from math import isfinite, nan

from drivers.files.tables.table import Table, TableColumn
from drivers.files.text import BLANKS

_OTHER = {".": ",", ",": "."}
_SPACES = " \u00a0\u202f'’"
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,:+-].*)")


def _shows_decimal(mark: str) -> re.Pattern[str]:
    point, group = re.escape(mark), re.escape(_OTHER[mark])
    forms = (
        rf"(?:0?|\d{{4,}}){point}\d+",
        rf"\d+{point}(?:\d\d?|\d{{4,}}|\d+[eE][-+]?\d+)",
        rf"\d{{1,3}}(?:[{group}{_SPACES}]\d{{3}})+{point}\d+",
        rf"\d{{1,3}}(?:{group}\d{{3}}){{2,}}",
    )
    return re.compile(rf"^ *[-+−]?(?:{'|'.join(forms)})(?![\d.,:/])", re.MULTILINE)


_SHOWS_DECIMAL = {mark: _shows_decimal(mark) for mark in _OTHER}
_GROUPED = {
    mark: re.compile(
        rf"[-+]?[1-9]\d{{0,2}}(?:[{re.escape(group)}{_SPACES}]\d{{3}})+(?:{re.escape(mark)}\d*)?"
    )
    for mark, group in _OTHER.items()
}


def _marks_shown(columns: Iterable[TableColumn]) -> set[str]:
    texts = ("\n".join(cell for cell in column.cells if isinstance(cell, str)) for column in columns)
    return {
        mark
        for text in texts
        for mark, shows in _SHOWS_DECIMAL.items()
        if mark in text and shows.search(text)
    }


def decimal_mark(table: Table, column: TableColumn) -> str | None:
    """None if nothing shows it."""
    if table.settings.decimal:
        return table.settings.decimal
    marks = _marks_shown([column]) or _marks_shown(table.columns)
    return marks.pop() if len(marks) == 1 else None


def number_at(table: Table, column: TableColumn, row: int, mark: str | None) -> tuple[float, str]:
    """One cell's value, and the unit written after it."""
    cell = str(column.cells[row])
    text, unit = cell.strip().lstrip("'").replace("−", "-"), ""
    if text.lower() in BLANKS:
        return nan, ""
    if not text[-1].isdigit() and (found := _WITH_UNIT.fullmatch(text)) and not _GROUPED["."].fullmatch(text):
        text, unit = found.groups()
    if mark is None and _EITHER_WAY.fullmatch(text) and ("," in text or table.delimiter == ";"):
        problem = f'the mark in {cell!r} could group thousands. Set [import] decimal = "." or "," in the job'
        raise table.error(problem, column, row)
    for point in mark or ".,":
        if _GROUPED[point].fullmatch(text):
            text = re.sub(f"[{_SPACES}{_OTHER[point]}]", "", text)
            break
    try:
        value = float(text.replace(",", ".").replace("_", "?"))
    except ValueError:
        raise table.error(f"{cell[:30]!r} is not a number", column, row) from None
    return value if isfinite(value) else nan, unit
