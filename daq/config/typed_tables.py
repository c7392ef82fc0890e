"""A table that people type, such as a pile schedule: each row as the keys that a job file would hold."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from daq.quantities.headings import NUMBER, TEXT, WITH_UNIT, KnownColumn, Vocabulary, check_unit, text_at
from daq.quantities.units import parse_quantity
from drivers.errors import InputError
from drivers.files.tables.numbers import decimal_mark, number_at
from drivers.files.tables.rows import read_table
from drivers.files.tables.table import Settings, Table, TableColumn

MAX_TYPED_TABLE = 8 << 20  # bytes
MAX_ROWS = 5000


class TypedTable(NamedTuple):
    rows: list[dict[str, str | float]]
    """Without their blank cells. A quantity is text with its unit."""
    lines: Sequence[int]
    unused: list[str]
    """Headings that mean nothing here."""


def read_typed_table(
    path: Path, columns: Mapping[str, KnownColumn], required: Sequence[str], settings: Settings | None = None
) -> TypedTable:
    vocabulary = Vocabulary(columns)
    table = read_table(path, settings or Settings(), vocabulary.knows, MAX_TYPED_TABLE)
    if table is None:
        raise InputError(f"{path}: has no row of headings, such as {', '.join(list(columns)[:5])}")
    if len(table.lines) > MAX_ROWS:
        raise InputError(f"{path}: is over the limit of {MAX_ROWS:,} rows")
    found = vocabulary.columns_of(table, table.columns)
    if missing := [key for key in required if key not in found]:
        raise table.error(f"there is no column {missing[0]!r}")
    rows: list[dict[str, str | float]] = [{} for _ in table.lines]
    for key, (column, unit) in found.items():
        kind = columns[key].kind
        mark = None if kind in (TEXT, WITH_UNIT) else decimal_mark(table, column)
        for row, values in enumerate(rows):
            value = _value(table, column, row, unit, kind, mark)
            if value != "":
                values[key] = value
            elif key in required:
                raise table.error("it is empty", column, row)
    used = [column for column, _ in found.values()]
    return TypedTable(rows, table.lines, [c.label for c in table.columns if c.label and c not in used])


def _value(
    table: Table, column: TableColumn, row: int, unit: str, kind: str, mark: str | None
) -> str | float:
    if kind in (TEXT, WITH_UNIT):
        text = text_at(table, column, row)
        return f"{text} {unit}".strip() if kind == WITH_UNIT and re.fullmatch(r"[\d.,]+", text) else text
    cell = column.cells[row]
    if (isinstance(cell, str) and kind != NUMBER and not cell.strip()[-1:].isdigit()) or ":" in str(cell):
        try:
            parse_quantity(cell, kind)  # such as 49 ft 6 in
            return str(cell).strip()
        except (ValueError, KeyError):
            pass
    value, own = (cell, "") if isinstance(cell, float) else number_at(table, column, row, mark)
    if value != value:
        return ""
    if kind == NUMBER:
        if own not in ("", "%"):
            raise table.error(f"{cell!r} is not a plain number", column, row)
        return value
    if not own:
        check_unit(table, column, unit, kind)
    try:
        parse_quantity(text := f"{value:.12g} {own or unit}", kind)
    except ValueError as error:
        raise table.error(str(error), column, row) from error
    return text
