"""A Rigol oscilloscope's CSV, which numbers its rows and gives their start and spacing beside the units."""

import re
from pathlib import Path

from drivers.files.readers.loggers import even_times, lines_of, with_headings
from drivers.files.tables.body import with_lines
from drivers.files.tables.table import Settings, Table


def detect(head: str) -> bool:
    return re.match(r"(?i)\W*x\W.*\Wstart\W+increment\W*\n", head) is not None


def read(path: Path, settings: Settings) -> Table:
    head, lines = lines_of(path, settings)
    head = with_headings(head, lines, 0, 1)
    *head.columns, _, increment = head.columns
    table = with_lines(head, [], lines[2:], 3)
    table.columns[0] = even_times(table, increment.unit)
    return table
