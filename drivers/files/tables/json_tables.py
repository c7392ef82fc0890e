"""The tables in a JSON file: arrays of records, objects of equal arrays, and rows under a list of columns."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from drivers.files.tables.heading_rows import column_headed
from drivers.files.tables.table import MAX_COLUMNS, Cell, Knows, Table, check_size

_START = re.compile(r'\s*(\{\s*"|\[\s*[{\[])')
_DEEPEST = 8
_Columns = dict[str, list[Any]]


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def json_tables(head: Table, text: str, knows: Knows) -> list[Table]:
    """Return the table that the settings point to, or else those with the most known headings."""
    document, wanted = _parsed(head, text), head.settings.table
    keys = wanted.split(".") if wanted else []
    tables = []
    for place, columns, beside in _places(document, [], {}, keys):
        if len(columns) > MAX_COLUMNS:
            raise head.error(f"is over the limit of {MAX_COLUMNS} columns")
        tables.append(
            _table(replace(head, sheet=".".join(place), warnings=[*head.warnings]), columns, beside)
        )
    if wanted and not tables:
        known = ", ".join(".".join(place) for place, _, _ in list(_places(document, [], {}, []))[:5])
        raise head.error(
            f'[import] table: "{wanted}" holds no table. The file has tables at: {known or "none"}'
        )
    scores = [sum(map(knows, table.columns)) for table in tables]
    if not wanted and not any(scores):
        hint = f'Set [import] table = "{tables[0].sheet}", and name' if tables and tables[0].sheet else "Name"
        raise head.error(f"no table in it has a known heading. {hint} its columns in the job's [channels]")
    ranked = sorted(zip(scores, tables, strict=True), key=lambda each: -each[0])
    return [table for score, table in ranked if score or wanted]


def _parsed(head: Table, text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if not error.msg.startswith("Extra data"):
                raise
            return json.loads("[" + ",\n".join(filter(str.strip, text.split("\n"))) + "]")  # a record a line
    except (ValueError, RecursionError) as error:
        raise head.error(f"is not valid JSON: {error}") from error


def _places(
    part: Any, place: list[str], beside: dict[str, Any], wanted: list[str]
) -> Iterator[tuple[list[str], _Columns, dict[str, Any]]]:
    """Yield each table in `part`, with its place and with the other members of the objects around it."""
    if len(place) > _DEEPEST + len(wanted) or not isinstance(part, dict | list):
        return
    beside = beside | part if isinstance(part, dict) else beside
    if not wanted and (columns := _columns(part, beside)):
        yield place, columns, beside
        return
    for key, member in part.items() if isinstance(part, dict) else enumerate(part):
        steps = str(key).split(".")  # a key may hold dots of its own
        if not wanted or wanted[: len(steps)] == steps:
            yield from _places(member, [*place, str(key)], beside, wanted[len(steps) :])


def _columns(part: dict[str, Any] | list[Any], beside: dict[str, Any]) -> _Columns | None:
    if isinstance(part, dict):
        arrays = {key: each for key, each in _flat(part).items() if _is_column(each)}
        most = max(map(len, arrays.values()), default=0)
        names = arrays.keys() & {"columns", "units"}
        arrays = {key: each for key, each in arrays.items() if len(each) == most}
        return arrays if len(arrays) > 1 and not names else None
    if part and all(isinstance(row, list) for row in part):
        names, rows = (beside["columns"], part) if _is_column(beside.get("columns")) else (part[0], part[1:])
        if rows and all(isinstance(name, str) for name in names):
            return {name: [row[n] if n < len(row) else None for row in rows] for n, name in enumerate(names)}
    if not part or not all(isinstance(row, dict) for row in part):
        return None
    records = list(map(_flat, part))
    if any(
        isinstance(each, list) and len(each) > 1 and (isinstance(each[0], dict | list) or len(each) > 8)
        for each in records[0].values()
    ):
        return None  # they are piles or blows, each with a table of its own
    keys = dict.fromkeys(key for record in records for key in record)
    check_size(Path("the JSON file"), len(keys) * len(records))
    return {key: [record.get(key) for record in records] for key in keys}


def _is_column(part: Any) -> bool:
    return isinstance(part, list) and len(part) > 1 and not isinstance(part[0], dict | list)


def _flat(record: dict[str, Any], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    """Return nested members by their dotted names. One that gives its unit and its values is one member."""
    flat = {}
    for key, member in record.items():
        if not isinstance(member, dict) or depth > _DEEPEST:
            flat[prefix + key] = member
        elif isinstance(member.get("unit"), str) and (held := member.keys() & {"value", "values", "data"}):
            flat[f"{prefix}{key} ({member['unit']})"] = member[min(held)]
        else:
            flat |= _flat(member, f"{prefix}{key}.", depth + 1)
    return flat


def _table(head: Table, columns: _Columns, beside: dict[str, Any]) -> Table:
    units = beside.get("units")
    units = dict(zip(columns, units, strict=False)) if isinstance(units, list) else units
    head.columns = [
        replace(column_headed(name), cells=list(map(_cell, cells))) for name, cells in columns.items()
    ]
    for column in head.columns:
        unit = units.get(column.label) if isinstance(units, dict) else None
        column.unit = column.unit or (unit if isinstance(unit, str) else "")
    titles = [
        [f"{key}:", _cell(value)] for key, value in beside.items() if isinstance(value, str | int | float)
    ]
    if isinstance(name := beside.get("id", beside.get("name")), str | int) and re.search(
        r"(^|\.)\d+\.", head.sheet
    ):
        titles.append(["pile id:", _cell(name)])  # it is one of a list of piles
    return replace(head, lines=range(1, len(head.columns[0].cells) + 1), titles=[*titles])


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 else ""
    return value if isinstance(value, str) else "" if value is None else json.dumps(value)[:40]
