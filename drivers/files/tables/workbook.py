"""The cells of a spreadsheet. Formulas give their saved values, and nothing is run."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from drivers.errors import InputError
from drivers.files.archives import ZIP_MAGIC
from drivers.files.tables.sheet_formats import SheetFormats, sheet_formats
from drivers.files.tables.table import Cell, check_size

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, _OLD_EXCEL))


class Worksheet(NamedTuple):
    name: str
    rows: list[list[Cell]]
    hidden: bool
    hidden_lines: set[int]
    hidden_columns: set[int]


def sheets_of(path: Path, data: bytes, wanted: str | None) -> Iterator[Worksheet]:
    """Yield each sheet as its reader sees it: a merged cell in every row that it spans, and 120 % as such."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    formats = sheet_formats(path, data) if data.startswith(ZIP_MAGIC) else {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            each for each in book.sheets_metadata if each.name.casefold() == (wanted or each.name).casefold()
        ]
        if not sheets:
            raise InputError(f"{path}: has no sheet {wanted!r}. It has {', '.join(book.sheet_names)}")
        for about in (each for each in sheets if each.typ == SheetTypeEnum.WorkSheet):
            sheet, own = book.get_sheet_by_name(about.name), formats.get(about.name) or SheetFormats()
            check_size(path, (sheet.total_height + 1) * (sheet.total_width + 1))
            rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
            for row, column in own.percentages:
                if (
                    row < len(rows)
                    and column < len(rows[row])
                    and isinstance(value := rows[row][column], float)
                ):
                    rows[row][column] = f"{100 * value:.12e} %"
            for (row, column), error in own.errors.items():
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = error
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                if top < len(rows) and left < len(rows[top]):
                    _fill_down(rows[top : bottom + 1], left)
            hidden = about.visible != SheetVisibleEnum.Visible
            yield Worksheet(about.name, rows, hidden, own.hidden_lines, own.hidden_columns)
    except CalamineError as error:
        raise InputError(f"{path}: is not a workbook that can be read: {error}") from error


def _fill_down(rows: list[list[Cell]], column: int) -> None:
    for row in rows[1:]:
        row[column] = rows[0][column]


def _cell(value: str | float | date | time | timedelta) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.isoformat() if isinstance(value, datetime | date | time) else float(value)
