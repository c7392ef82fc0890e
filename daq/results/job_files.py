"""Which of a folder's files may hold piles, and which are Pilewatch's own exports."""

import os
import re
import tomllib
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Literal

from daq.results.job_summary import files_named_by
from daq.storage.store import SQLITE_MAGIC
from drivers.errors import InputError
from drivers.files.text import read_bytes

MAX_FILES = 50_000
WORKBOOK_MARK = "Exported by Pilewatch"
FileRole = Literal["session", "log", "exported log", "results", "job", "other"]
"""An exported log is ours, and can be read back. Results are ours too, and cannot."""

_LOGS = (
    *(".xml", ".guh", ".bor", ".tdms", ".stream"),
    *(".csv", ".tsv", ".xlsx", ".json", ".lvm", ".dat", ".asc", ".txt"),
)
_BESIDE_A_SESSION = ("-wal", "-shm", "-lock", "-link", "-forward", "-journal")
_EXPORTED_LOG = re.compile(
    rb"pile,time \(s\),timestamp,|pile,depth \((m|ft)\),length \(|<\?xml.*<gml:name>Pilewatch</gml:name>",
    re.S,
)
_RESULTS = re.compile(
    rb"pile,(top \(|code,|depth \((m|ft)\),text|blow,|frequency \(|status,)|id,kind,|day,rig,|pile\r?\n"
    rb'|\{\s*"stream":\s*\{\s*"frames"'
)


def files_under(paths: Sequence[Path]) -> list[Path]:
    """Return each file that is named, or is in or below a folder that is, once."""
    found: dict[Path, Path] = {}
    for path in paths:
        own = sorted(islice(_walk(path), MAX_FILES + 1)) if path.is_dir() else [path]
        if len(own) > MAX_FILES:
            raise InputError(f"{path}: is over the limit of {MAX_FILES:,} files. Name one job's folder")
        for each in own:
            found.setdefault(each.resolve(), each)
    return [path for path in found.values() if not path.name.endswith(_BESIDE_A_SESSION)]


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        yield from (Path(parent, name) for name in names if not name.startswith((".", "~$")))


def role_of(path: Path) -> FileRole:
    suffix, head = path.suffix.lower(), b""
    with suppress(InputError):
        head = read_bytes(path, 2048, head_only=True) if path.is_file() else b""
    if suffix == ".pilewatch" or head.startswith(SQLITE_MAGIC):
        return "session"
    if suffix not in _LOGS:
        return "job" if suffix == ".toml" else "other"
    if suffix == ".xlsx":
        return _workbook_role(path)
    head = head.removeprefix(b"\xef\xbb\xbf")
    return "exported log" if _EXPORTED_LOG.match(head) else "results" if _RESULTS.match(head) else "log"


def _workbook_role(path: Path) -> FileRole:
    def start_of(name: str) -> bytes:
        # Whatever is wrong with a damaged workbook, its reader says.
        with suppress(Exception), zipfile.ZipFile(path) as book, book.open(name) as part:
            return part.read(1 << 16)
        return b""

    sheets = set(re.findall(rb'<sheet name="(\w+)"', start_of("xl/workbook.xml")))
    if sheets >= {b"piles", b"findings", b"notes"} or WORKBOOK_MARK.encode() in start_of("docProps/core.xml"):
        return "exported log" if sheets & {b"samples", b"log"} and b"register" not in sheets else "results"
    return "log"


def tables_of_job(path: Path) -> list[str]:
    """Return the names of the schedule and the boring table that a job file refers to."""
    with suppress(InputError, ValueError, RecursionError):
        return files_named_by(tomllib.loads(read_bytes(path, 1 << 22).decode("utf-8-sig")))
    return []


def is_being_written(path: Path) -> bool:
    from filelock import FileLock, Timeout

    if not (lock := Path(f"{path.resolve()}-lock")).exists():
        return False
    try:
        with FileLock(lock, blocking=False):  # a recorder that was killed leaves its file behind
            return False
    except (Timeout, OSError):
        return True
