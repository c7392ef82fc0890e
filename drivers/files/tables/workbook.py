"""The cells of a spreadsheet. Formulas give their saved values, and nothing is run."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from drivers.errors import InputError
from drivers.files.archives import ZIP_MAGIC, open_archive
from drivers.files.tables.table import Cell

MAX_CELLS = 20_000_000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, _OLD_EXCEL))


def sheets_of(path: Path, data: bytes, wanted: str | None) -> Iterator[tuple[str, list[list[Cell]]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    if data.startswith(ZIP_MAGIC):
        open_archive(path, data).close()
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if name.casefold() == (wanted or name).casefold()]
        if not names:
            raise InputError(f"{path}: has no sheet {wanted!r}. It has {', '.join(book.sheet_names)}")
        for name in names:
            sheet = book.get_sheet_by_name(name)
            if (sheet.total_height + 1) * (sheet.total_width + 1) > MAX_CELLS:
                raise InputError(f"{path}: sheet {name!r} is over the limit of {MAX_CELLS:,} cells")
            yield name, [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    except CalamineError as error:
        raise InputError(f"{path}: is not a workbook that can be read: {error}") from error


def _cell(value: str | float | date | time | timedelta) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.isoformat() if isinstance(value, datetime | date | time) else float(value)
