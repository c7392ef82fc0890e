"""What inspectors write in the cells of a driving log besides plain numbers."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from daq.importers.columns import FoundColumn
from daq.importers.log_table import LogTable
from daq.quantities.headings import plain
from daq.quantities.units import FOOT, INCH, parse_quantity, spelled_size
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Cell, TableColumn, without_dittos

_NO_BLOWS = re.compile(
    r"0?(wo?[hrp]|woh[a-z]*|w(eigh)?to?f?(hammer|rods?|ram|pile)|(hammer|self|own)w(eigh)?t|swp?|push(ed)?|"
    r"(pile)?r[ua]n|freefall|sank|drop(ped)?|pre(drill|auger|bore?)(ed)?|vib(ro|e|rated|ratory)?|jet(ted)?|set)"
    r"((for)?\d+[a-z]{0,2})?"
)
_NO_COUNT = re.compile(r"eoi?d|end(of\w+)?|stop(ped)?|r|ref(usal)?|x+|nr|notrecorded|missed")
_PART = re.compile(
    r"(\d+) ?(?:bl(?:ows?|s)? ?)?(?:/|for|per|in|@|\() ?(\d*[.,]?\d+(?:(?: \d+)?/\d+)?)? ?([^\d)]*)\)?", re.I
)
_REFUSAL_MARK = re.compile(
    r"^(?:>|r(?:ef|efusal)?\b) ?(?=\d)|(?<=\S) ?(?:[+*]|\(?(?<![a-z])r(?:ef|efusal)?\)?)$", re.I
)
_END = r"""[-+]?\d+(?:[.,]\d+)?(?: ?(?:'|’|ft)[ -]?\d+(?:[.,]\d+)? ?(?:"|”|in)| ?(?!to)[a-z'’"]+)?"""
_RANGE = re.compile(rf"({_END}) ?(?:-|–|—|~|to|\.\.) ?({_END})", re.IGNORECASE)


def counts_in(log: LogTable, key: str) -> Floats:
    """Leave only numbers under `key`. Return the length (m) that a cell such as 44/3" gives, and else NaN.

    That is infinite where the cell gives a part with no unit.
    """
    column, parts = log.found[key].column, np.full(len(log.table.lines), np.nan)
    if column.numbers is not None:
        return parts

    def count(row: int, text: str) -> Cell:
        if _NO_BLOWS.fullmatch(plain(text)):
            return 0.0
        if _NO_COUNT.fullmatch(plain(text)):
            return ""
        if not (part := _PART.fullmatch(bare := _REFUSAL_MARK.sub("", text))):
            return float(bare) if bare.isdecimal() else text
        try:
            parts[row] = parse_quantity(f"{part[2] or 1} {part[3]}", "length") if part[3] else np.inf
        except ValueError:
            return text
        return float(part[1])

    column = replace(column, cells=without_dittos(column.cells))
    log.found[key] = log.found[key]._replace(column=_with_cells(column, count))
    return parts


def split_ranges(log: LogTable, key: str) -> None:
    """Turn cells such as 25-26 into two columns, and a column of feet beside one of inches into one.

    `key` is depth or elevation.
    """
    found, table = log.found[key], log.table
    column, place = found.column, table.columns.index(found.column)
    beside = table.columns[place + 1 : place + 2]
    if beside and spelled_size(found.unit, "length") == FOOT and _is_inches(beside[0], column):
        feet, inches = (numbers_of(table, each)[0] for each in (column, beside[0]))
        if not (inches >= 12).any():
            feet = feet + np.copysign(np.nan_to_num(inches), feet) / 12
            log.found[key] = found._replace(column=replace(column, numbers=feet))
            return
    is_mixed = plain(found.unit) in ("ftin", "feetinches")

    def end(which: int) -> Callable[[int, str], Cell]:
        def read(row: int, text: str) -> Cell:
            if is_mixed:
                return re.sub(r"^(\d+)[- ]+(?=\d)", r"\1'", text)
            if part := re.fullmatch(r"(\d+) (\d+)/([1-9]\d*)", text):
                return int(part[1]) + int(part[2]) / int(part[3]) if which == 2 else ""
            ends = _RANGE.fullmatch(text)
            if not ends or (
                re.search(r"['’]$|ft$", ends[1]) and not re.search(r"['’]|ft", ends[2]) and "to" not in text
            ):
                return text if which == 2 else ""  # 26'-6" is one depth
            unit = re.sub(r"^[-+\d.,]+", "", ends[2])
            return ends[which] + unit * bool(re.fullmatch(r"[-+\d.,]+", ends[which]))

        return read

    if column.numbers is None:
        unit = "ft" if is_mixed else found.unit
        log.found[key] = FoundColumn(_with_cells(column, end(2)), unit, found.mapping)
        tops = _with_cells(column, end(1), "")
        if not is_mixed and any(cell != "" for cell in tops.cells):
            log.found[f"{key}_from"] = FoundColumn(tops, unit, found.mapping)


def _is_inches(column: TableColumn, feet: TableColumn) -> bool:
    if plain(column.label) in ("in", "inch", "inches"):
        return True
    return spelled_size(column.unit, "length") == INCH and plain(column.name) in ("", plain(feet.name))


def _with_cells(
    column: TableColumn, read: Callable[[int, str], Cell], number: Cell | None = None
) -> TableColumn:
    """Return the column with each text read anew, and with `number`, if given, in place of each number."""
    cells = [
        read(row, " ".join(cell.split())) if isinstance(cell, str) else cell if number is None else number
        for row, cell in enumerate(column.cells)
    ]
    return replace(column, cells=cells)
