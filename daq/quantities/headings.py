"""Which quantity a table's column holds, by its name and its unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from daq.quantities.heading_words import spaced, words_of
from daq.quantities.units import KINDS, TONS, spelled_size, unit_size
from drivers.files.tables.table import Table, TableColumn
from drivers.files.text import reads_as_western

TEXT, NUMBER = "text", "number"
WITH_UNIT = "text with unit"
"""Text, such as 1:6, in which a bare number takes the heading's unit."""
FACTOR = "factor"
"""A number that may be written as 1.2 or as 120 %."""
RANGE = "range"
"""A length, or two as in 0-5."""
BLOW_COUNT = "SPT count"
"""A number that may be written as a boring log has it, such as WOH or 50/3"."""
_NAMES_THAT_ARE_UNITS = ("rpm", "bpm", "bpf", "bpi", "ft", "feet", "seconds")
_NO_UNITS = ("", "-", "no", "no.", "nr", "n", "#", "count", "blows")
_ANY_UNIT = (FACTOR, RANGE, BLOW_COUNT)
_LETTER = re.compile(r"[^\W\d_]|⌀")
_UNIT_INSIDE = re.compile(r"([^(\[]+?) ?[(\[]([^)\]]+)[)\]] ?([^(\[]+)")
_WORD = re.compile(r"[^\W_]+")
_Rival = tuple[TableColumn, str]


class KnownColumn(NamedTuple):
    kind: str
    """One of the kinds above, or a kind of quantity."""
    names: tuple[str, ...] = ()
    """What else than its key a file may call it."""
    qualifiers: str = ""
    """Words that may stand beside a name, in any order, and leave its meaning as it is."""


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
        self._wordings: list[tuple[str, frozenset[str], frozenset[str]]] = []
        for key, named in columns.items():
            for name in (key, *named.names):
                self._keys.setdefault(plain(name), []).append(key)
                if named.qualifiers and len(name) > 1:
                    self._wordings.append((key, words_of(name), words_of(f"{name} {named.qualifiers}")))
        self._meaning = lru_cache(maxsize=1024)(self._meaning_of)

    def knows(self, column: TableColumn) -> bool:
        return self.identify(column) is not None

    def identify(self, column: TableColumn) -> tuple[str, str] | None:
        """Return the column's key and unit. Where a name has several meanings, the unit chooses."""
        meaning = self._meaning(column.name, column.unit) if _LETTER.search(column.name) else None
        return meaning[:2] if meaning else None

    def is_reworded(self, column: TableColumn) -> bool:
        """Return whether it is known only by its words, and has none of the names as they are listed."""
        return bool((meaning := self._meaning(column.name, column.unit)) and meaning[2])

    def _meaning_of(self, name: str, unit: str) -> tuple[str, str, bool] | None:
        if inside := _UNIT_INSIDE.fullmatch(name):  # as in Depth (ft) from
            name, unit = f"{inside[1]} {inside[3]}", unit or inside[2]
        unit = unit or (name if plain(name) in _NAMES_THAT_ARE_UNITS else "")
        listed = self._listed(name)
        if key := next((key for key in listed if len(listed) > 1 and fits(unit, self.kinds[key])), None):
            return key, unit, False
        if listed and (not unit or spelled_size(unit, self.kinds[listed[0]])):
            return listed[0], unit, False
        for is_reworded, keys_of in ((False, self._listed), (True, self._reworded)):
            if unit and (keys := keys_of(f"{name} {unit}")) and self.kinds[keys[0]] in (NUMBER, BLOW_COUNT):
                return keys[0], "", is_reworded  # as in Blows (cumulative), or N (60)
            if listed and is_reworded:
                return listed[0], unit, False
            for start, ending in _endings(name) if unit.lower() in _NO_UNITS and not listed else ():
                for key in keys_of(start):
                    if spelled_size(ending, self.kinds[key]):
                        return key, ending, is_reworded
        keys = self._reworded(name)
        key = next((key for key in keys if fits(unit, self.kinds[key])), None)
        key = key or next(
            (key for key in keys if not unit or key == "time" or self.kinds[key] in _ANY_UNIT), None
        )
        return (key, unit, True) if key else None

    def _listed(self, name: str) -> list[str]:
        return self._keys.get(plain(name), [])

    def _reworded(self, name: str) -> list[str]:
        """Return the keys of the names whose words are all here, with no other but their qualifiers."""
        words = words_of(name)
        fitting = [(key, needed) for key, needed, allowed in self._wordings if needed <= words <= allowed]
        return [key for key, _ in sorted(fitting, key=lambda each: -len(each[1]))]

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
            lambda column, _: key == "grout_volume" and "total" in words_of(column.name),
            lambda column, _: not self.is_reworded(column),
            lambda column, _: self.kinds[key] == TEXT and not _numbers_its_rows(column),
            lambda column, unit: plain(column.name) in (plain(key), plain(key + unit)),
            lambda column, _: len(plain(column.name)) > 2,
        )
        for prefers in preferences if len(rivals) > 1 else ():
            rivals = [rival for rival in rivals if prefers(*rival)] or rivals
        # One quantity in two units, or a time of day beside the time elapsed, says the same thing twice.
        names = {plain(column.name).removesuffix(plain(unit)) for column, unit in rivals}
        units = {unit for _, unit in rivals}
        if len(rivals) > 1 and not (len(units) == len(rivals) and (len(names) == 1 or key == "time")):
            first, second = (column.label for column, _ in rivals[:2])
            raise table.error(f"columns {first!r} and {second!r} are both {key}. Rename one")
        return rivals[0]


def _endings(name: str) -> Iterator[tuple[str, str]]:
    """Yield each way to part a name from a unit that may end it, as in depth_m or Lift ft/min."""
    for text in dict.fromkeys((name, spaced(name))):
        for word in reversed(list(_WORD.finditer(text))):
            start, rest = text[: word.end()], text[word.end() :].strip(" _,:").removeprefix("in ")
            yield start, rest.removeprefix("- ").replace("_", " ")
            yield start, rest.strip("/ ").replace("_", "/").replace("pct", "%")
    if re.match(r"(?i)b(ls?)? ?/", name):  # as in bl/ft
        yield "blows", name


def _numbers_its_rows(column: TableColumn) -> bool:
    cells = (str(cell).strip().removesuffix(".0") for cell in column.cells[:20])
    return all(cell == str(row) for row, cell in enumerate(cells, 1))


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
