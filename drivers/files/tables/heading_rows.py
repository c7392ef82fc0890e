"""Finds a table's headings among its titles. They may run over three rows, with the units in the last."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from drivers.files.tables.table import MAX_COLUMNS, Cell, Knows, TableColumn, is_blank, is_value

_SURELY_A_UNIT = re.compile(
    r"(([kmcµμu]?(m|s|l|g|n|pa|ε|e|v)|ma|ft|feet|in|inch|inches|met(re|er)s|bar|[pk]s[if]|tsf|pcf|kips?|gal|rpm|"
    r"cy|cf|yd|deg|°|%|sec|seconds?|volts?|lit(re|er)s|microstrain|blows|bpf)[23²³]?\.?)?(/\S+)?|per \S+",
    re.IGNORECASE,
)
_MOST_ROWS = 3


class HeadingRows(NamedTuple):
    score: tuple[int, ...]
    """It starts with the number of known columns."""
    start: int
    stop: int
    columns: list[TableColumn]


def find_headings(rows: Sequence[Sequence[Cell]], knows: Knows) -> HeadingRows | None:
    """Return the rows in which most headings are known, or None if none is."""
    found = (headings_at(rows, start, knows) for start, row in enumerate(rows) if _has_words(row))
    return max((each for each in found if each.score[0] > 0), key=lambda each: each.score, default=None)


def headings_at(rows: Sequence[Sequence[Cell]], start: int, knows: Knows) -> HeadingRows:
    """Return the headings that begin in this row."""
    columns, stop = [column_headed(cell) for cell in rows[start][: MAX_COLUMNS + 1]], start + 1
    below = [n for n in range(stop, min(start + _MOST_ROWS + 1, len(rows))) if not is_blank(rows[n])]
    for place in below[: _MOST_ROWS - 1]:
        if any(map(is_value, rows[place])):
            break
        is_units = _is_units(rows[place])
        joined = _joined(columns, rows[place], knows, is_units=is_units)
        tells_more = _known(joined, knows) > _known(columns, knows) or _subdivides(columns, rows[place])
        if not is_units and (place > stop or not tells_more):
            break
        columns, stop = joined, place + 1
    while columns and not columns[-1].label:
        del columns[-1]
    # Names with values between them are a block of titles.
    values = sum(is_value(column.label) and not knows(column) for column in columns)
    known, with_units = _known(columns, knows)
    score = (max(known - values, min(known, 1)), with_units, -values, start - stop, len(columns), -start)
    return HeadingRows(score, start, stop, columns)


def column_headed(cell: Cell) -> TableColumn:
    return TableColumn.headed(cell if isinstance(cell, str) else f"{cell:g}")


def bare_unit(cell: Cell) -> str:
    unit = str(cell).strip()
    unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit
    return "" if unit in ("-", "–") else unit


def _has_words(row: Sequence[Cell]) -> bool:
    return any(not is_value(cell) and str(cell).strip() for cell in row[:MAX_COLUMNS])


def _known(columns: list[TableColumn], knows: Knows) -> tuple[int, int]:
    """Return how many different headings are known, and how many of those have a unit."""
    known = {(each.name, each.unit) for each in columns if not each.label.endswith(":") and knows(each)}
    return len(known), sum(bool(unit) for _, unit in known)


def _subdivides(columns: list[TableColumn], row: Sequence[Cell]) -> bool:
    """One heading, such as Blows, stands over several that are not known, such as the ids of piles."""
    labels = [(bool(column.label), cell != "") for column, cell in zip(columns, row, strict=False)]
    return labels[:1] == [(True, False)] and ((True, True), (False, True)) in pairwise(labels)


def _is_units(row: Sequence[Cell]) -> bool:
    """One cell is surely a unit. The first may be a pile's name, unless it is in brackets."""
    witnesses = row if str(row[0]).strip()[:1] in ("(", "[") else row[1:]
    return any((unit := bare_unit(cell)) and _SURELY_A_UNIT.fullmatch(unit) for cell in witnesses)


def _joined(
    upper: list[TableColumn], row: Sequence[Cell], knows: Knows, *, is_units: bool
) -> list[TableColumn]:
    """Return the headings with a further row. One with blanks to its right stands over those columns too."""
    joined, group = [], TableColumn("", "", "")
    for own, cell in zip_longest(upper, row[: MAX_COLUMNS + 1], fillvalue=""):
        above = own if isinstance(own, TableColumn) else TableColumn("", "", "")
        group, below = above if above.label else group, column_headed(cell if isinstance(cell, str) else "")
        label, unit = f"{group.label} {below.label}".strip(), below.unit or group.unit
        named = TableColumn(label, f"{group.name} {below.name}".strip(), unit)
        is_bare = bare_unit(below.label) != below.label or _SURELY_A_UNIT.fullmatch(below.label)
        if below.label in ("", above.label):  # the second is a heading that is merged downward
            joined.append(above)
        elif is_bare or (is_units and above.label and not below.unit and not knows(named)):
            joined.append(replace(group, unit=group.unit or bare_unit(below.label)))
        else:
            choices = (named, replace(below, unit=unit), replace(above, unit=unit, label=label))
            joined.append(next((each for each in choices if knows(each)), named if above.label else below))
    return joined
