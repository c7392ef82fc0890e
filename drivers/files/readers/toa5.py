"""Campbell Scientific's TOA5: a line about the logger, then names, units, and how each column was sampled."""

import re
from pathlib import Path

from drivers.files.readers.loggers import lines_of, with_headings
from drivers.files.tables.body import with_lines
from drivers.files.tables.table import Settings, Table

_NO_READING = (7999.0, -7999.0, 6999.0, -6999.0)  # the ends of its two-byte floats


def detect(head: str) -> bool:
    return head.lstrip('"').upper().startswith("TOA5")


def read(path: Path, settings: Settings) -> Table:
    head, lines = lines_of(path, settings)
    head = with_headings(head, lines, 1, 2)
    for column in head.columns:
        # The logger adds how a value was found to its name. _Tot is the sum over the row's own interval.
        column.name = re.sub(
            "_tot$", " per row", re.sub("(?i)_(avg|smp)$", "", column.name), flags=re.IGNORECASE
        )
        column.unit = "" if column.unit.upper() in ("TS", "RN") else column.unit
        column.codes = _NO_READING
    return with_lines(head, lines[:4], lines[4:], 5)
