"""A table's columns, as they stand in the file."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any, Literal

from drivers.errors import InputError

MAX_CELLS = 20_000_000
MAX_COLUMNS = 512
TITLE_ROWS = 100

Cell = str | float
DateOrder = Literal["dmy", "mdy", "ymd"]
_VALUE = re.compile(r"\s*['<>]?[-+−]?[.,]?\d(?!/[a-z])")
_TOTAL = re.compile(
    r"(.* )?(sub-?)?totals?( [^\d]*)?:?|(sum|σ|summe|gesamt|average|avg|mean|max|maximum|min|minimum)\.?:?",
    re.IGNORECASE,
)
_DITTOS = frozenset({'"', "”", "〃", "''", '-"-', "ditto", "do."})
_NARROW = str.maketrans("（）［］", "()[]")
_IN_UNIT = re.compile(r"(.*?)\s*\bin ([mµu]?[sV]|mA)")  # as oscilloscopes write it
_BRACKETED = re.compile(r"(.*?)\s*(?:\(([^()]*(?:\(g\))?)\)|\[(.*)\]|\{([^{}]*)\})\s*", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Settings:
    """What settles a file that could be read in two ways: the job's [import] table."""

    date_order: DateOrder | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    table: str | None = None
    """Where in a JSON file its table is."""


@dataclass(slots=True, eq=False)
class TableColumn:
    label: str
    """The heading, as written."""
    name: str
    unit: str
    cells: Sequence[Cell] = ()
    numbers: Any = None
    """The cells as an array of floats, where the reader has had no doubt of them."""
    hidden: bool = False
    codes: tuple[float, ...] = ()
    """What the logger writes in place of a reading that is off its scale."""

    @classmethod
    def headed(cls, label: str) -> "TableColumn":
        label = " ".join(label.lstrip("#").translate(_NARROW).split())[:200]
        if found := _IN_UNIT.fullmatch(label):
            return cls(label, found[1], found[2])
        found = _BRACKETED.fullmatch(label)
        if not found or not found[1]:
            return cls(label, label, "")
        return cls(label, found[1], (found[2] or found[3] or found[4] or "").strip())


@dataclass(slots=True)
class Table:
    file: str
    columns: list[TableColumn]
    lines: Sequence[int]
    """Each row's place in the file."""
    header_line: int = 0
    settings: Settings = Settings()
    delimiter: str = ""
    assumed_code_page: bool = False
    hole: str = ""
    started: float | None = None
    """The hole's name and the moment of time zero, where the file gives them apart from its columns."""
    warnings: list[str] = field(default_factory=list)

    sheet: str = ""
    """Its sheet in a workbook, or its place in a JSON file."""
    titles: Sequence[Sequence[Cell]] = ()
    """The rows above its headings."""
    hidden_lines: Container[int] = ()

    def row(self, row: int) -> list[Cell]:
        return [column.cells[row] for column in self.columns]

    def error(self, problem: str, column: TableColumn | None = None, row: int | None = None) -> InputError:
        line = self.header_line if row is None else self.lines[row]
        places = [
            self.sheet and repr(self.sheet),
            line and f"line {line}",
            column and f"column {column.label!r}",
        ]
        place = ", ".join(str(each) for each in places if each)
        return InputError(": ".join(filter(None, (self.file, place, problem))))


Knows = Callable[[TableColumn], bool]
"""Whether a column's heading means anything to whoever reads the table."""


def is_blank(cells: Sequence[Cell]) -> bool:
    return not any(not isinstance(cell, str) or cell.strip() for cell in cells)


def is_value(cell: Cell) -> bool:
    """Return whether a cell holds a number, a date or a time, with or without a unit."""
    return not isinstance(cell, str) or _VALUE.match(cell) is not None


def is_total(cells: Sequence[Cell]) -> bool:
    """Return whether a row says, before its first number, that it sums up the rows above."""
    words = takewhile(lambda cell: not is_value(cell), cells)
    return any(_TOTAL.fullmatch(str(cell).strip()) for cell in words)


def without_dittos(cells: Sequence[Cell]) -> list[Cell]:
    """Return a typed column with the cell above in place of each ditto mark."""
    filled = list(cells)
    for row in range(1, len(filled)):
        if str(filled[row]).strip().lower() in _DITTOS:
            filled[row] = filled[row - 1]
    return filled


def check_size(path: Path, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{path}: is over the limit of {MAX_CELLS:,} cells. Split it")
