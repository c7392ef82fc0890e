"""Hatlapa .guh drilling logs: INI-like sections around a table, with depth negative downward."""

import re
from datetime import datetime
from itertools import pairwise
from math import isnan, nan
from pathlib import Path

import numpy as np

from drivers.errors import InputError
from drivers.files.logs import HoleLog, LogColumn, LogSeries, RigLog
from drivers.files.tables.table import Settings
from drivers.files.text import decode, number, read_bytes

# Flow and PressureFlush are flushing water, not grout. TorqueTach is the engine's load, not KDK pressure.
_CHANNELS = {"depth": "depth", "rotationtool": "rotation_speed", "pressurepulldown": "crowd_pressure"}
_TIME = r"[T ]+(\d\d?):(\d\d):(\d\d(?:\.\d+)?)"
_YEAR_FIRST = re.compile(r"0?(\d{4})[-/](\d\d?)[-/](\d\d?)" + _TIME, re.IGNORECASE)
_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})" + _TIME, re.IGNORECASE)

_Lines = list[tuple[int, str]]


def detect(head: str) -> bool:
    return "[parameter]" in head.lower() and "[header]" in head.lower()


def read(path: Path, settings: Settings) -> RigLog:
    text, warning = decode(read_bytes(path), settings.encoding)
    warnings = [warning] if warning else []
    sections = _sections(text)
    header, footer = (_settings(sections.get(name, [])) for name in ("header", "footer"))
    if len(sections.get("parameter", [])) < 2:
        raise InputError(f"{path}: [PARAMETER] needs a line of names and a line of units")
    delimiter = max(";\t,", key=sections["parameter"][0][1].count)
    names, units = (_cells(line, delimiter) for _, line in sections["parameter"][:2])
    places = {name.lower(): n for n, name in enumerate(names) if n < len(units)}
    if "depth" not in places:
        raise InputError(f"{path}: [PARAMETER] names no Depth column")
    wanted = {name: places[name] for name in (*_CHANNELS, "offsetdepth") if name in places}

    times: list[float] = []
    values: dict[str, list[float]] = {name: [] for name in wanted}
    skipped = []
    for line_number, line in sections.get("data", []):
        cells = _cells(line, delimiter)
        try:
            if len(cells) != len(names):
                raise ValueError(f"it has {len(cells)} cells, not {len(names)}")
            time, row = _timestamp(cells[0]), {name: number(cells[n]) for name, n in wanted.items()}
        except ValueError as error:
            skipped.append(f"line {line_number}: {error}")
            continue
        times.append(time)
        for name, value in row.items():
            values[name].append(value)
    if not times:
        raise InputError(f"{path}: [DATA] has no readable rows" + (f" ({skipped[0]})" if skipped else ""))
    if skipped:
        warnings.append(f"{len(skipped)} unreadable rows were skipped, the first at {skipped[0]}")

    values["depth"] = [0.0 - depth for depth in values["depth"]]
    warnings += _depth_warnings(values, footer, units[places["depth"]])
    columns = {
        channel: LogColumn(units[places[name]], np.array(values[name]), names[places[name]])
        for name, channel in _CHANNELS.items()
        if name in values
    }
    hole = footer.get("corrboreholeid") or header.get("boreholeid") or path.stem
    return RigLog([HoleLog(hole, [LogSeries(np.array(times), columns)], dated=True)], warnings)


def _sections(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    lines: _Lines = []
    for line_number, line in enumerate(text.split("\n"), 1):
        bare = line.strip(' \t;,"')
        if title := re.fullmatch(r"\[(\w+)\]", bare):
            lines = sections.setdefault(title[1].lower(), [])
        elif bare:
            lines.append((line_number, line))
    return sections


def _settings(lines: _Lines) -> dict[str, str]:
    pairs = (line.strip(' \t;,"').partition("=") for _, line in lines)
    return {key.strip().lower(): value.strip() for key, _, value in pairs}


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip(' "') for cell in line.strip(" ").split(delimiter)]


def _timestamp(text: str) -> float:
    """The logger's clock has no time zone, so it is taken as this computer's."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day, hour, minute, second = match.groups()
    elif match := _DAY_FIRST.fullmatch(text):
        day, month, year, hour, minute, second = match.groups()
    else:
        raise ValueError(f"{text[:30]!r} is not a time such as 2024-11-15T14:27:41 or 15.11.2024 14:27:41")
    try:
        return datetime(int(year), int(month), int(day), int(hour), int(minute)).timestamp() + float(second)
    except (OSError, OverflowError) as error:
        raise ValueError(f"{text!r} is out of range") from error


def _depth_warnings(values: dict[str, list[float]], footer: dict[str, str], unit: str) -> list[str]:
    warnings = []
    offsets = [offset for offset in values.get("offsetdepth", []) if not isnan(offset)]
    if changes := sum(a != b for a, b in pairwise(offsets)):
        warnings.append(f"The driller changed the depth offset {changes} times, so depth jumps there")
    deepest = max((depth for depth in values["depth"] if not isnan(depth)), default=nan)
    try:
        corrected = abs(number(footer.get(f"corrdepth({unit.lower()})", "")))
    except ValueError:
        corrected = nan
    if abs(corrected - deepest) > 0.015:
        warnings.append(
            f"The footer corrects the depth to {corrected:.2f} {unit}. The deepest reading, "
            f"{deepest:.2f} {unit}, is what is reported"
        )
    return warnings
