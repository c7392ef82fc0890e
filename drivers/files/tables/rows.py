"""Finds the table in a text file or a workbook, under whatever titles stand above it."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from drivers.errors import InputError
from drivers.files.tables.table import Cell, Settings, Table, TableColumn
from drivers.files.tables.workbook import MAX_CELLS, is_workbook, sheets_of
from drivers.files.text import MAX_FILE, decode, read_bytes

MAX_COLUMNS = 512
_TITLE_ROWS = 100
_LONG = 20_000  # rows
_TABLE_NAMES = ("", ".csv", ".tsv", ".txt", ".dat")
_SURELY_A_UNIT = re.compile(
    r"([kmcµμu]?(m|s|l|g|n|pa|ε|e)|ft|feet|in|inch|metres|meters|bar|[pk]s[if]|tsf|pcf|kips?|gal|rpm|deg|°|%|"
    r"microstrain|blows)[23²³]?(/\S+)?",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"\s*(totals?|sum|summe)\s*:?\s*", re.IGNORECASE)
_Row = tuple[int, Sequence[Cell]]
Knows = Callable[[TableColumn], bool]


def read_table(path: Path, settings: Settings, knows: Knows, limit: int = MAX_FILE) -> Table | None:
    """The headings are the row of which most cells are known. None if no row has any."""
    data = read_bytes(path, limit)
    if is_workbook(data):
        return _from_workbook(path, data, settings, knows)
    text, assumed = decode(data, settings.encoding)
    text = text.replace("\0", "")  # the padding of fixed-width fields
    top = [line[:16_384] for line in text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]]
    scored = [
        (_score(_cells(line, delimiter), knows), -number, delimiter)
        for number, line in enumerate(top)
        for delimiter in ",;\t|"
        if delimiter in line or delimiter == ","
    ]
    (known, _), above, delimiter = max(scored)
    if known < (1 if path.suffix.lower() in _TABLE_NAMES else 2):  # any text may hold one known word
        return None
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"{path}: is over the limit of {MAX_CELLS:,} cells. Split it")
    if top[-above].count('"') % 2 == 0 and above and top[-above - 1].count('"') % 2:
        above += 1  # a heading wrapped inside its quotes
    table = _from_text(path, text.rstrip("\n").split("\n")[-above:], -above, delimiter, settings)
    table.delimiter, table.assumed_code_page = delimiter, assumed is not None
    return table


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _score(cells: Sequence[Cell], knows: Knows) -> tuple[int, int]:
    labels = [cell for cell in cells[:MAX_COLUMNS] if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
    return sum(knows(TableColumn.headed(label)) for label in labels), len(labels)


def _from_text(path: Path, lines: list[str], skipped: int, delimiter: str, settings: Settings) -> Table:
    """A long table's headings are found in its top, and its body is then read at once if it is plain."""
    if len(lines) > _LONG:
        from drivers.files.tables.long_tables import with_plain_body  # pandas, which is slow to load

        top = _table(path, _text_rows(path, lines[:_TITLE_ROWS], skipped, delimiter), settings)
        first = top.lines[0] - skipped - 1
        stop = len(lines) - bool(_TOTAL.fullmatch(lines[-1].split(delimiter)[0]))
        if table := with_plain_body(replace(top, delimiter=delimiter), lines[:first], lines[first:stop]):
            return table
    return _table(path, _text_rows(path, lines, skipped, delimiter), settings)


def _text_rows(path: Path, lines: list[str], skipped: int, delimiter: str) -> Iterator[_Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield skipped + reader.line_num, row
    except csv.Error as error:
        raise InputError(f"{path}: line {skipped + reader.line_num}: {error}") from error


def _from_workbook(path: Path, data: bytes, settings: Settings, knows: Knows) -> Table | None:
    found = []
    for name, rows in sheets_of(path, data, settings.sheet):
        scored = [(_score(row, knows), -number) for number, row in enumerate(rows[:_TITLE_ROWS])]
        (known, _), above = max(scored, default=((0, 0), 0))
        if known:
            found.append((known, name, islice(enumerate(rows, 1), -above, None)))
    if not found:
        return None
    most = max(known for known, _, _ in found)
    best = [(name, rows) for known, name, rows in found if known == most]
    if len(best) > 1:
        names = ", ".join(repr(name) for name, _ in best)
        raise InputError(f'{path}: sheets {names} could each be meant. Set [import] sheet = "{best[0][0]}"')
    return _table(path, best[0][1], settings)


def _table(path: Path, rows: Iterable[_Row], settings: Settings) -> Table:
    rows = iter(rows)
    header_line, header = next(rows)
    while header and header[-1] == "":
        header = header[:-1]
    width = len(header)
    if width > MAX_COLUMNS:
        raise InputError(f"{path}: line {header_line}: is over the limit of {MAX_COLUMNS} columns")
    columns = [TableColumn.headed(str(cell)) for cell in header]
    lines: list[int] = []
    body: list[Sequence[Cell]] = []
    repeated, units = [header], None
    for line, row in rows:
        if len(row) > width and not _is_blank(row[width:]) and not str(row[0]).startswith("#"):
            raise InputError(
                f"{path}: line {line} has {len(row)} cells under {width} headings. "
                "With decimal commas, separate the columns by semicolons"
            )
        row = row if len(row) == width else [*row[:width], *[""] * (width - len(row))]
        if row in repeated or _is_blank(row) or _is_comment(row):
            continue
        if not body and units is None and _is_units(row):
            repeated.append(units := row)
            for column, unit in zip(columns, units, strict=True):
                column.unit = column.unit or _bare(str(unit))
        else:
            lines.append(line)
            body.append(row)
    if body and _TOTAL.fullmatch(str(body[-1][0])):
        del body[-1], lines[-1]
    if not body:
        raise InputError(f"{path}: there are no rows under the headings at line {header_line}")
    for place, column in enumerate(columns):
        column.cells = [row[place] for row in body]
    return Table(str(path), columns, lines, header_line, settings)


def _is_blank(cells: Sequence[Cell]) -> bool:
    return not any(not isinstance(cell, str) or cell.strip() for cell in cells)


def _is_comment(row: Sequence[Cell]) -> bool:
    """An id may begin with # too, but has values beside it."""
    first = row[0] if isinstance(row[0], str) else ""
    return first.startswith(("# ", "```")) or (first[:1] == "#" and _is_blank(row[1:]))


def _bare(unit: str) -> str:
    unit = unit.strip()
    unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit
    return "" if unit in ("-", "–") else unit


def _is_units(row: Sequence[Cell]) -> bool:
    """No cell is a value, and one is surely a unit. The first is no witness, as it may be a pile's name."""
    if any(not isinstance(cell, str) or re.match(r"\s*[-+−.,]?\d(?!/[a-z])", cell) for cell in row):
        return False
    return any(_SURELY_A_UNIT.fullmatch(_bare(str(cell))) for cell in row[1:])
