"""HBM catman's ASCII export: a block of names, units and settings for each channel, and then the rows."""

import re
from pathlib import Path

import numpy as np

from drivers.files.readers.loggers import even_times, lines_of, with_headings
from drivers.files.tables.body import cells_in, with_lines
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Settings, Table, is_blank, is_value

_STEP = re.compile(r"\bdt\s*=\s*([\d.,]*\d(?:e[-+]?\d+)?)\s*(m?)s", re.IGNORECASE)


def detect(head: str) -> bool:
    return head.lstrip('"').upper().startswith("HBM_CATMAN_DATAFILE")


def read(path: Path, settings: Settings) -> Table:
    head, lines = lines_of(path, settings)
    top = lines[:200]
    counts = [n for n, line in enumerate(top) if re.match(r'(?i)"?(channels|separator|maxlines):', line)]
    names = next(
        (n for n in range(max(counts, default=0) + 1, len(top)) if re.search(r"\w", top[n])), len(lines)
    )
    head = with_headings(head, lines, names, names + 1)
    rows = [cells_in(line, head.delimiter) for line in top]
    # Some of the settings are plain numbers too, so the rows begin after the last line of words.
    words = [n for n in range(names, len(rows)) if not is_blank(rows[n]) and not any(map(is_value, rows[n]))]
    blank = [n for n in range(max(words, default=names), len(rows) - 1) if is_blank(rows[n])]
    first = max([names + 1, *words, *blank[:1]]) + 1
    table = with_lines(head, [], lines[first:], first + 1)

    steps = set(_STEP.findall("\n".join(top[:first])))
    clocks = [column for column in table.columns if column.unit in ("s", "ms")]
    if len(steps) > 1:
        raise table.error("its channels are sampled at different rates. Export them at one rate")
    table.columns = [column for column in table.columns if column not in clocks]
    # Its time column may be rounded more coarsely than the samples are spaced.
    if steps and not (clocks and (np.diff(numbers_of(table, clocks[0])[0]) > 0).all()):
        ((step, milli),) = steps
        clocks = [even_times(table, step, 1e-3 if milli else 1.0)]
    for clock in clocks[:1]:
        clock.name = "time"
        table.columns.append(clock)
    return table
