"""What the text exports of data loggers share."""

from dataclasses import replace
from pathlib import Path

from drivers.files.tables.body import cells_in
from drivers.files.tables.rows import DELIMITERS, text_of
from drivers.files.tables.table import Settings, Table, TableColumn
from drivers.files.text import number, read_bytes


def lines_of(path: Path, settings: Settings) -> tuple[Table, list[str]]:
    """Return an empty table that says how the file was read, and its lines."""
    head, text = text_of(path, read_bytes(path), settings)
    return head, text.split("\n")


def with_headings(head: Table, lines: list[str], names: int, units: int) -> Table:
    """Return the table with the names in one line and the units in another. Lines count from 0."""
    if max(names, units) >= len(lines):
        raise head.error("it ends before its headings do")
    delimiter = max(DELIMITERS, key=lines[names].count)
    labels, own_units = (cells_in(lines[line].rstrip(delimiter), delimiter) for line in (names, units))
    columns = [
        TableColumn(label.strip(), label.strip(), unit.strip())
        for label, unit in zip(labels, [*own_units, *[""] * len(labels)], strict=False)
    ]
    return replace(head, columns=columns, header_line=names + 1, delimiter=delimiter)


def even_times(table: Table, step: str, size: float = 1.0) -> TableColumn:
    """Return a column of times for rows that are `step` apart, in units of `size` seconds."""
    try:
        seconds = number(step) * size
    except ValueError:
        raise table.error(f"{step[:30]!r} is not a time between samples") from None
    return TableColumn("time", "time", "s", [row * seconds for row in range(len(table.lines))])
