"""A table's columns, as they stand in the file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from drivers.errors import InputError

Cell = str | float
DateOrder = Literal["dmy", "mdy", "ymd"]
_NARROW = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[(.*)\]|\{([^{}]*)\})\s*", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Settings:
    """What settles a file that could be read in two ways: the job's [import] table."""

    date_order: DateOrder | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(slots=True, eq=False)
class TableColumn:
    label: str
    """The heading, as written."""
    name: str
    unit: str
    cells: Sequence[Cell] = ()
    numbers: Any = None
    """The cells as an array of floats, where the reader has had no doubt of them."""

    @classmethod
    def headed(cls, label: str) -> "TableColumn":
        label = " ".join(label.lstrip("#").translate(_NARROW).split())[:200]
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

    def error(self, problem: str, column: TableColumn | None = None, row: int | None = None) -> InputError:
        line = self.header_line if row is None else self.lines[row]
        places = [f"line {line}"] * bool(line) + ([f"column {column.label!r}"] if column else [])
        return InputError(": ".join(filter(None, (self.file, ", ".join(places), problem))))
