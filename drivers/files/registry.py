"""Chooses a reader by what a file holds, not by its name."""

from pathlib import Path

from drivers.files import diggs, gauge_table, hatlapa
from drivers.files.logs import Log
from drivers.files.text import decode, read_bytes

READERS = (diggs, hatlapa, gauge_table)
KNOWN = "a DIGGS grouting, drilling or pile-driving record, a Hatlapa .guh log, a CSV of blows"


def read_log(path: Path) -> Log | None:
    """None if no reader knows the file."""
    head, _ = decode(read_bytes(path, 16_384, head_only=True))
    for reader in READERS:
        if reader.detect(head):
            log: Log = reader.read(path)
            return log
    return None
