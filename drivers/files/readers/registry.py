"""Chooses a reader by what a file holds, not by its name."""

from pathlib import Path

from drivers.files.logs import Log
from drivers.files.readers import catman, diggs, hatlapa, lim, lvm, rigol, tdms, toa5
from drivers.files.tables.table import Settings, Table
from drivers.files.text import decode, read_bytes

READERS = (lim, tdms, diggs, lvm, toa5, catman, rigol, hatlapa)
KNOWN = (
    "DIGGS, Hatlapa .guh, LIM .bor, TDMS, LVM, TOA5, catman's ASCII export, "
    "a CSV, TSV, XLSX or JSON table with headings such as 'depth (m)'"
)


def read_log(path: Path, settings: Settings) -> Log | Table | None:
    """Return None if no reader knows the file, which may still be a plain table."""
    data = read_bytes(path, 16_384, head_only=True)
    head = data.decode("latin-1") if data.startswith((b"PK", b"TDSm")) else decode(data)[0]
    for reader in READERS:
        if reader.detect(head):
            log: Log | Table = reader.read(path, settings)
            return log
    return None
