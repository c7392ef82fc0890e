"""The rows under a table's headings."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from drivers.errors import InputError
from drivers.files.tables.table import MAX_COLUMNS, TITLE_ROWS, Cell, Table, TableColumn, is_blank

_LONG = 20_000  # rows
NumberedRow = tuple[int, Sequence[Cell]]


def cells_in(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def with_lines(head: Table, headings: list[str], lines: list[str], first: int) -> Table:
    """Return the table with these lines for its rows, from line `first`. A long one is read at once."""
    repeated = [cells_in(line, head.delimiter) for line in headings]
    if len(lines) > _LONG:
        from drivers.files.tables.long_tables import with_plain_body  # pandas, which is slow to load

        top = with_rows(head, repeated, text_rows(head, lines[:TITLE_ROWS], first))
        if table := with_plain_body(top, headings, lines[top.lines[0] - first :]):
            return table
    return with_rows(head, repeated, text_rows(head, lines, first))


def text_rows(head: Table, lines: list[str], first: int) -> Iterator[NumberedRow]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=head.delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield first - 1 + reader.line_num, row
    except csv.Error as error:
        raise InputError(f"{head.file}: line {first - 1 + reader.line_num}: {error}") from error


def with_rows(head: Table, headings: Iterable[Sequence[Cell]], rows: Iterable[NumberedRow]) -> Table:
    """Return the table with these rows, less blank ones, comments and repeats of its `headings`."""
    width = len(head.columns)
    if width > MAX_COLUMNS:
        raise head.error(f"is over the limit of {MAX_COLUMNS} columns")

    def fitted(row: Sequence[Cell]) -> Sequence[Cell]:
        return row if len(row) == width else [*row[:width], *[""] * (width - len(row))]

    lines, body, repeated = list[int](), list[Sequence[Cell]](), list(map(fitted, headings))
    for line, row in rows:
        if len(row) > width and not is_blank(row[width:]) and not _is_title(str(row[0])):
            raise replace(head, header_line=line).error(
                f"it has {len(row)} cells under {width} headings. "
                "With decimal commas, separate the columns by semicolons"
            )
        if not ((row := fitted(row)) in repeated or is_blank(row) or _is_comment(row)):
            lines.append(line)
            body.append(row)
    if not body:
        raise head.error("there are no rows under the headings")
    columns = [replace(each, cells=[row[place] for row in body]) for place, each in enumerate(head.columns)]
    return _unfolded(replace(head, columns=columns, lines=lines))


def _is_title(first: str) -> bool:
    return first.startswith("#") or first.rstrip().endswith(":")


def _is_comment(row: Sequence[Cell]) -> bool:
    """An id may begin with # too, but has values beside it."""
    first = row[0] if isinstance(row[0], str) else ""
    return first.startswith(("# ", "```")) or (first[:1] == "#" and is_blank(row[1:]))


def _unfolded(table: Table) -> Table:
    """A form saves paper by going on beside itself, under the same headings. Return it as one run of rows.

    If each part has a caption above it, such as a pile's id, a last column with no heading holds those.
    """
    columns = [column for column in table.columns if column.label and not column.hidden]
    labels = [(column.label, column.unit) for column in columns]
    shared = next((place for place, label in enumerate(labels) if labels.count(label) > 1), len(labels))
    width, count = len(set(labels[shared:])), len(labels) - shared
    if not width or labels[shared:] != labels[shared : shared + width] * (count // width):
        return table
    parts = [columns[start : start + width] for start in range(shared, len(columns), width)]
    captions = _captions(table, [table.columns.index(part[0]) for part in parts])
    if not captions and (shared or width == 1):
        return table
    rows = [
        (n, row)
        for n, part in enumerate(parts)
        for row, cells in enumerate(zip(*(column.cells for column in part), strict=True))
        if not is_blank(cells)
    ]
    wholes = [columns[:shared] + part for part in parts]
    stacked = [
        replace(column, cells=[wholes[n][place].cells[row] for n, row in rows])
        for place, column in enumerate(wholes[0])
    ]
    stacked += [TableColumn("", "", "", [captions[n] for n, _ in rows])] if captions else []
    return replace(table, columns=stacked, lines=[table.lines[row] for _, row in rows])


def _captions(table: Table, starts: list[int]) -> list[str]:
    """Return what the nearest row of titles says above each part, if that is a different number for each."""
    for title in reversed(table.titles[-4:]):
        texts = [f"{cell:g}" if isinstance(cell, float) else cell for cell in title]
        captions = [" ".join(texts[start:stop]).strip() for start, stop in pairwise([*starts, len(texts)])]
        if len(set(captions)) == len(starts) and all(re.search(r"\d", each) for each in captions):
            return captions
    return []
