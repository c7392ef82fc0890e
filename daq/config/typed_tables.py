"""A table that people type, such as a pile schedule: each row as the keys that a job file would hold."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from daq.quantities.headings import (
    BLOW_COUNT,
    FACTOR,
    NUMBER,
    RANGE,
    TEXT,
    WITH_UNIT,
    KnownColumn,
    Vocabulary,
    check_unit,
    text_at,
)
from daq.quantities.units import parse_quantity
from drivers.errors import InputError
from drivers.files.tables.numbers import decimal_mark, number_at
from drivers.files.tables.rows import read_tables
from drivers.files.tables.table import Cell, Settings, Table, TableColumn, is_total, without_dittos
from drivers.files.text import SPREADSHEET_ERRORS

MAX_TYPED_TABLE = 8 << 20  # bytes
MAX_ROWS = 5000
_SURELY_PERCENT = 10
_ABOUT_A_VALUE = re.compile(
    r"^(?:[≥Øø⌀]|>=|min\.?) ?(?=\d)|(?<=[\d%m\"]) ?(?:min\.?|dia\.?|[xØ])$", re.IGNORECASE
)
_ENDS = re.compile(r"([\d.,]+) ?([a-z']*?) ?(?:-|–|—|to) ?([\d.,]+) ?([a-z']*)", re.IGNORECASE)
_STOPPED = re.compile(r"r|ref\.?|refusal|> ?\d+|\d+\+|\d+ ?(/|for) ?[\d.]+ ?\D*", re.IGNORECASE)


class TypedRow(NamedTuple):
    values: dict[str, str | float]
    """Without its blank cells. A quantity is text with its unit."""
    place: str
    """Its line, and its sheet if there are several."""
    hidden: bool


class TypedTable(NamedTuple):
    rows: list[TypedRow]
    unused: list[str]
    """Headings that mean nothing here."""
    warnings: list[str]


def read_typed_tables(
    path: Path, columns: Mapping[str, KnownColumn], required: Sequence[str], settings: Settings
) -> list[tuple[str, TypedTable]]:
    """Return each sheet that has one of the `required` columns and some other, with its name."""
    vocabulary = Vocabulary(columns)
    tables = read_tables(path, settings, vocabulary.knows, MAX_TYPED_TABLE)
    if not tables:
        raise InputError(f"{path}: has no row of headings, such as {', '.join(list(columns)[:5])}")
    if sum(len(table.lines) for table in tables) > MAX_ROWS:
        raise InputError(f"{path}: is over the limit of {MAX_ROWS:,} rows")

    def is_whole(table: Table) -> bool:
        keys = {known[0] for column in table.columns if (known := vocabulary.identify(column))}
        return bool(keys & set(required)) and len(keys) > 1

    tables = [table for table in tables if is_whole(table)] or tables[:1]
    return [(table.sheet, _typed(table, vocabulary, required, len(tables) > 1)) for table in tables]


def _typed(table: Table, vocabulary: Vocabulary, required: Sequence[str], names_sheet: bool) -> TypedTable:
    found = vocabulary.columns_of(table, table.columns)
    if not (needed := next((key for key in required if key in found), None)):
        raise table.error(f"there is no column {required[0]!r}")
    found = {key: each for key, each in found.items() if key == needed or key not in required}
    rows = {row: dict[str, str | float]() for row in range(len(table.lines)) if not _is_remark(table, row)}
    for key, (column, unit) in found.items():
        kind, column = vocabulary.kinds[key], replace(column, cells=without_dittos(column.cells))
        mark = None if kind in (TEXT, WITH_UNIT) else decimal_mark(table, column)
        for row, values in rows.items():
            value = _value(table, column, row, unit, kind, mark)
            if value != "":
                values[key] = value
            elif key == needed:
                raise table.error("it is empty", column, row)
    used, sheet = [column for column, _ in found.values()], f"{table.sheet!r}, " * names_sheet
    warnings = [f"{Path(table.file).name}: {words}" for words in table.warnings]
    warnings += [f"{Path(table.file).name}: the hidden column {c.label!r} was used" for c in used if c.hidden]
    return TypedTable(
        [
            TypedRow(own, f"{sheet}line {table.lines[n]}", table.lines[n] in table.hidden_lines)
            for n, own in rows.items()
        ],
        [column.label for column in table.columns if column.label and column not in used],
        warnings,
    )


def _is_remark(table: Table, row: int) -> bool:
    """A row of totals, or a note or a subheading on its own."""
    cells = table.row(row)
    words = [str(cell).strip() for cell in cells if cell != ""]
    is_note = len(words) == 1 < len(cells) and re.match(
        r"\*|(notes?|remarks?|zone|area|phase|building)\b|(\S+ ){4}", words[0], re.IGNORECASE
    )
    return is_total(cells) or bool(is_note)


def _value(
    table: Table, column: TableColumn, row: int, unit: str, kind: str, mark: str | None
) -> str | float:
    if column.cells[row] in SPREADSHEET_ERRORS and kind != TEXT:
        raise table.error(
            f"its formula has no value ({column.cells[row]}). Mend it, and save again", column, row
        )
    if kind in (TEXT, WITH_UNIT):
        text = text_at(table, column, row)
        return f"{text} {unit}".strip() if kind == WITH_UNIT and re.fullmatch(r"[\d.,]+", text) else text
    cell = column.cells[row]

    def read(part: Cell, its_kind: str) -> str | float:
        return _value(table, replace(column, cells=[part] * (row + 1)), row, unit, its_kind, mark)

    if kind == RANGE:
        if not (ends := _ENDS.fullmatch(str(cell).strip())):
            return read(cell, "length")
        return f"{read(ends[1] + (ends[2] or ends[4]), 'length')} to {read(ends[3] + ends[4], 'length')}"
    if kind == BLOW_COUNT:
        if _STOPPED.fullmatch(str(cell).strip()):
            raise table.error(f"{cell!r} is a test that was stopped. Write the N to design with", column, row)
        return read(_spt_count(cell), NUMBER)
    if isinstance(cell, str) and (bare := _ABOUT_A_VALUE.sub("", cell.strip())) != cell.strip():
        return read(bare, kind)
    if (
        isinstance(cell, str)
        and kind not in (NUMBER, FACTOR)
        and "%" not in cell
        and not cell.strip()[-1:].isdigit()
    ) or ":" in str(cell):
        try:
            parse_quantity(cell, kind)  # such as 49 ft 6 in
            return str(cell).strip()
        except (ValueError, KeyError):
            pass
    value, own = (cell, "") if isinstance(cell, float) else number_at(table, column, row, mark)
    if value != value:
        return ""
    if kind in (NUMBER, FACTOR):
        if own not in ("", "%"):
            raise table.error(f"{cell!r} is not a plain number", column, row)
        return value / 100 if kind == FACTOR and (own or value >= _SURELY_PERCENT) else value
    if own == "%" and kind != "tilt":
        raise table.error(f"{cell!r} is a percentage, and a {kind} is needed", column, row)
    if not own:
        check_unit(table, column, unit, kind)
    try:
        parse_quantity(text := f"{value:.12g} {own or unit}", kind)
    except ValueError as error:
        raise table.error(str(error), column, row) from error
    return text


def _spt_count(cell: Cell) -> Cell:
    """Return N, of a cell that may say WOH, or give the three drives. The first only seats the sampler."""
    text = str(cell).strip().lower()
    if drives := re.fullmatch(r"\d+-(\d+)-(\d+)", text):
        return float(drives[1]) + float(drives[2])
    return 0.0 if re.fullmatch(r"w\.?o?\.?[hr]\.?", text) else cell
