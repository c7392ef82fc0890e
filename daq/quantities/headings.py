"""Which quantity a table's column holds, by its name and its unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from daq.quantities.units import KINDS, TONS, spelled_size, unit_size
from drivers.files.tables.table import Table, TableColumn
from drivers.files.text import reads_as_western

TEXT, NUMBER = "text", "number"
WITH_UNIT = "text with unit"
"""Text, such as 1:6, in which a bare number takes the heading's unit."""
_NAMES_THAT_ARE_UNITS = ("rpm", "bpm", "bpf", "bpi")
_NO_UNITS = ("", "-", "no", "no.", "n", "blows")
_WORD = re.compile(r"[^\W_]+")
_Rival = tuple[TableColumn, str]


class KnownColumn(NamedTuple):
    kind: str
    """TEXT, NUMBER, WITH_UNIT, or a kind of quantity."""
    names: tuple[str, ...] = ()
    """What else than its key a file may call it."""


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """Without case, spaces and signs."""
    return "".join(_WORD.findall(unicodedata.normalize("NFKC", name).casefold()))


def fits(unit: str, kind: str) -> bool:
    try:
        return bool(unit_size(unit, kind)) if kind in KINDS else unit.lower() in _NO_UNITS
    except ValueError:
        return False


class Vocabulary:
    def __init__(self, columns: Mapping[str, KnownColumn]) -> None:
        self.kinds = {key: named.kind for key, named in columns.items()}
        self._keys: dict[str, list[str]] = {}
        for key, named in columns.items():
            for name in (key, *named.names):
                self._keys.setdefault(plain(name), []).append(key)

    def knows(self, column: TableColumn) -> bool:
        return self.identify(column) is not None

    def identify(self, column: TableColumn) -> tuple[str, str] | None:
        """The column's key and unit. Where a name has several meanings, the unit chooses."""
        if keys := self._keys.get(plain(column.name)):
            unit = column.unit or (column.name if plain(column.name) in _NAMES_THAT_ARE_UNITS else "")
            fitting = (key for key in keys if len(keys) > 1 and fits(unit, self.kinds[key]))
            return next(fitting, keys[0]), unit
        for word in reversed(list(_WORD.finditer(column.name))):  # as in depth_m, or Lift ft/min
            rest = column.name[word.end() :].strip(" _,:").removeprefix("in ")
            units = (rest.replace("_", " "), rest.strip("/ ").replace("_", "/").replace("pct", "%"))
            for key in self._keys.get(plain(column.name[: word.end()]), ()):
                unit = next((unit for unit in units if spelled_size(unit, self.kinds[key])), "")
                if unit and column.unit.lower() in _NO_UNITS:
                    return key, unit
        return None

    def columns_of(self, table: Table, columns: Iterable[TableColumn]) -> dict[str, tuple[TableColumn, str]]:
        """Each known column and its unit, by key."""
        found: dict[str, list[tuple[TableColumn, str]]] = {}
        for column in columns:
            if known := self.identify(column):
                found.setdefault(known[0], []).append((column, known[1]))
        return {key: self._chosen(table, key, rivals) for key, rivals in found.items()}

    def _chosen(self, table: Table, key: str, rivals: list[_Rival]) -> _Rival:
        """Each preference narrows the columns with one meaning, if any of them meets it."""
        preferences: tuple[Callable[[TableColumn, str], bool], ...] = (
            lambda column, _: not column.hidden,
            lambda _, unit: fits(unit, self.kinds[key]) or (key == "time" and (not unit or ":" in unit)),
            lambda column, unit: plain(column.name) in (plain(key), plain(key + unit)),
            lambda column, _: len(plain(column.name)) > 2,
        )
        for prefers in preferences if len(rivals) > 1 else ():
            rivals = [rival for rival in rivals if prefers(*rival)] or rivals
        # One quantity in two units, or a time of day beside the time elapsed, says the same thing twice.
        names, units = {plain(column.name) for column, _ in rivals}, {unit for _, unit in rivals}
        if len(rivals) > 1 and not (len(units) == len(rivals) and (len(names) == 1 or key == "time")):
            first, second = (column.label for column, _ in rivals[:2])
            raise table.error(f"columns {first!r} and {second!r} are both {key}. Rename one")
        return rivals[0]


def check_unit(table: Table, column: TableColumn, unit: str, kind: str, setting: str = "") -> None:
    """Raises InputError. `setting` is another way to give the unit."""
    if not fits(unit, kind):
        example = {"time": "s", "speed": "m/s", "length": "m"}.get(kind) or KINDS[kind][1].split()[1]
        problem = f'"{unit}" is not a unit of {kind}' if unit else "it has no unit"
        if unit.lower() in TONS:
            problem, example = "a ton may be a short ton, a long ton or a tonne (tonf)", "short ton"
        other = f", or set {setting}" if setting else ""
        raise table.error(f"{problem}. Put one in its heading, such as ({example}){other}", column)


def text_at(table: Table, column: TableColumn, row: int) -> str:
    """A spreadsheet keeps the id 101 as 101.0."""
    cell = column.cells[row]
    text = f"{cell:.15g}" if isinstance(cell, float) else re.sub(r"^'(?=[-=+@])", "", cell.strip())
    if table.assumed_code_page and not reads_as_western(text):
        problem = "the file is not UTF-8, so its letters are in doubt. Save it as UTF-8, or set"
        raise table.error(f'{problem} [import] encoding, such as "cp1250", in the job', column, row)
    return text
