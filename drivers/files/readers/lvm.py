"""LabVIEW's .lvm text. Its segments follow one another, as a blow each or as the parts of one log."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from drivers.files.readers.loggers import even_times, lines_of
from drivers.files.tables.body import cells_in, with_lines
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Settings, Table, TableColumn

_Keys = dict[str, list[str]]


def detect(head: str) -> bool:
    return head.lstrip('"').lower().startswith("labview measurement")


def read(path: Path, settings: Settings) -> Table:
    head, lines = lines_of(path, settings)
    worded = [n for n, line in enumerate(lines) if line.lstrip('"')[:1].isalpha() or "***" in line[:4]]
    starts = [n for n in worded if lines[n].lstrip('"').lower().startswith("x_value")]
    if not starts:
        raise head.error("has no line of headings that starts with X_Value")
    head.delimiter = max("\t,;", key=lines[starts[0]].count)
    segments = list(_segments(head, lines, worded, starts))
    if not segments:
        raise head.error("there are no rows under the headings")
    first = segments[0][0]
    for table, _ in segments:
        if [(c.name, c.unit) for c in table.columns] != [(c.name, c.unit) for c in first.columns]:
            raise table.error("this segment has other channels or units than the first. Save it on its own")
    parts = [[numbers_of(table, column)[0] for column in table.columns] for table, _ in segments]
    for (before, own), (_, began) in zip(pairwise(parts), segments[1:], strict=True):
        # Where time starts again in each segment, their headers say how far apart they are.
        if own[0][0] <= before[0][-1] < (start := began - segments[0][1] + parts[0][0][0]):
            own[0] = own[0] - own[0][0] + start
    columns = [
        replace(
            column, numbers=(values := np.concatenate([part[n] for part in parts])), cells=values.tolist()
        )
        for n, column in enumerate(first.columns)
    ]
    return replace(first, columns=columns, lines=[line for table, _ in segments for line in table.lines])


def _segments(
    head: Table, lines: list[str], worded: list[int], starts: list[int]
) -> Iterator[tuple[Table, float]]:
    """Yield each segment with its time first, and the moment (s) at which it began, or NaN."""
    keys, is_start = _Keys(), set(starts)
    for at, stop in pairwise([*worded, len(lines)]):
        name, *cells = cells_in(lines[at], head.delimiter)
        keys[name.lower()] = cells
        if at in is_start and any(line.strip(" \t,;") for line in lines[at + 1 : stop]):
            units = ["s", *keys.get("y_unit_label", []), *[""] * len(cells)]
            columns = [
                TableColumn(label, label, unit) for label, unit in zip([name, *cells], units, strict=False)
            ]
            table = with_lines(
                replace(head, columns=columns, header_line=at + 1), [], lines[at + 1 : stop], at + 2
            )
            time = replace(table.columns[0], name="time")
            if not any(cell != "" for cell in time.cells):
                step = next(filter(None, keys.get("delta_x", [])), "nothing")
                time = replace(even_times(table, step), label=name)
            channels = [c for c in table.columns if c.name.lower() not in ("x_value", "comment", "")]
            yield replace(table, columns=[time, *channels]), _began(keys)


def _began(keys: _Keys) -> float:
    try:
        day, clock = (next(filter(None, keys[key])) for key in ("date", "time"))
        hours, minutes, seconds = map(float, clock.replace(",", ".").split(":"))
        year, month, date = map(int, re.findall(r"\d+", day))
        return datetime(year, month, date).toordinal() * 86_400 + hours * 3600 + minutes * 60 + seconds
    except (KeyError, StopIteration, ValueError):
        return np.nan
