"""What a form says above its table, or between its piles: a pile's id, and the level of the ground."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from daq.quantities.units import parse_quantity
from drivers.files.tables.table import Cell, Table, TableColumn

_SUFFIX = r"(?:i\.?d|n[or°º]|num|number|name|ref|reference|mark|designation|label|tag|identifier|#)"
_PILE_KEY = re.compile(
    rf"(?:(?:test )?pile(?: ?/ ?[a-z]+)?|hole|borehole|element|pfahl|pieu)[ _-]?({_SUFFIX})?\.?",
    re.IGNORECASE,
)
# An id in a caption is sure if it is called a number, or if it has letters that are not those of a section.
_CALLED_A_PILE = re.compile(
    rf"\bpile(?: {_SUFFIX}\.?(?: -)? | ?# ?| (?=[a-z]{{1,3}}-?\d)(?!hp|pp|pz|u[bc]|dn?\d{{3}}))"
    r"((?:[a-z]{1,3}[- ]?)?\d+[a-z]?(?:[-./]\w+)*)(?=$| [-(])",
    re.IGNORECASE,
)
_PAIR = re.compile(
    r"(?:^|\s{2,}|[,;] *| - | (?=\w+:))([^\W\d][^:=,;]*?) ?[:=] ?(.*?)(?=\s{2,}|[;]|, | \w+:|$)"
)
_ENDS_IN_A_PILE = re.compile(
    rf"\bpile(?: {_SUFFIX}\.?)? ?#? ?([a-z]{{0,3}}[- ]?\d+[a-z]?(?:[-./]\w+)*)$", re.I
)
_GROUND = re.compile(
    r"(?:(?:existing|original) )?(?:(?:ground|grade|mudline|seabed|platform)(?: surface)?[ _](?:el|level|rl)"
    r"|[eo]?g\.?l\b)",
    re.IGNORECASE,
)


def pile_named_in(rows: Sequence[Sequence[Cell]], *, loosely: bool = True) -> str:
    """Return the id that these titles give a pile, or nothing. Only `loosely` does a caption count."""
    # A bare "Pile:" may go on to describe it, so it comes second, and needs a short answer with a digit.
    found = [(bool(key[1]), value) for name, value in _pairs(rows) if (key := _PILE_KEY.fullmatch(name))]
    names = [value for is_sure, value in found if is_sure]
    names += [value for _, value in found if re.search(r"\d", value) and len(value.split()) <= 2]
    texts = [cell[:300].strip() for row in rows for cell in row if isinstance(cell, str)]
    names += [called[1] for text in texts if (called := _CALLED_A_PILE.search(text))]
    names += [ending[1] for text in texts if loosely and (ending := _ENDS_IN_A_PILE.search(text))]
    return names[0] if names else ""


def ground_level_in(rows: Sequence[Sequence[Cell]], unit: str) -> float | None:
    """Return the elevation (m) of the ground, or None. A bare number is in `unit`."""
    for name, written in _pairs(rows):
        value = re.sub(r"(?i)^(el|elev|rl)\b\.? ?", "", written)
        for text in (
            (value, f"{value} {TableColumn.headed(name).unit or unit}") if _GROUND.match(name) else ()
        ):
            try:
                return parse_quantity(text, "length")
            except ValueError:
                continue
    return None


def add_scope_units(table: Table) -> None:
    """Give the columns the units that an oscilloscope lists among its titles."""
    listed = {
        str(row[0]).lower(): [str(cell) for cell in row[1:] if cell != ""] for row in table.titles if row
    }
    if time := listed.get("horizontal units"):
        channels = [unit for unit in listed.get("vertical units", []) if unit.lower() != "vertical units"]
        for column, unit in zip(table.columns, [time[0], *channels], strict=False):
            column.unit = column.unit or unit


def _pairs(rows: Sequence[Sequence[Cell]]) -> Iterator[tuple[str, str]]:
    """Yield each name with its value, which is in the same cell, the next one, or the one below."""
    texts = [
        [f"{c:.15g}" if isinstance(c, float) else c[:300].strip().lstrip("# ") for c in row[:40]]
        for row in rows
    ]
    for row, below in pairwise([*texts, []]):
        for place, cell in enumerate(row):
            yield from ((name.strip(), value.strip()) for name, value in _PAIR.findall(cell) if value.strip())
            beside, under = next(filter(None, row[place + 1 :]), ""), "".join(below[place : place + 1])
            is_value = re.search(r"\d", beside) or (cell.endswith(":") and not beside.endswith(":"))
            if cell and (value := beside if is_value else under if re.search(r"\d", under) else beside):
                yield cell.rstrip(" :="), value
