"""The -wal file, SQLite's write-ahead log, which holds a session's latest entries until it is closed.

The session file itself is never opened here except by SQLite, since closing it would drop a writer's locks.
"""

import re
import sqlite3
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from daq.storage.entries import Entry
from daq.storage.locations import sqlite_uri
from drivers.errors import InputError

LOG_HEADER, FRAME_HEADER = 32, 24  # bytes
INCOMPLETE = (
    "this copy is incomplete: it was not closed, and its latest entries are in a -wal file "
    "that is not beside it"
)
FIND_THE_LOG = (
    "Fetch that file from where it was recorded, and name it as the session with -wal on the end. "
    "If it is gone, use pilewatch recover"
)
_META_PAGE = 2
_NO_LOCKS = "win32-none" if sys.platform == "win32" else "unix-none"


def log_file(session: Path) -> Path:
    return Path(f"{session.resolve()}-wal")


def has_log(session: Path) -> bool:
    """Return whether a log with anything in it is beside the session. A mere reader leaves an empty one."""
    try:
        return log_file(session).stat().st_size > 0
    except OSError:
        return False


def header_wants_log(header: bytes) -> bool:
    """Return whether a file with this header is in WAL mode. See sqlite.org/fileformat2.html."""
    return header[18:20] == b"\2\2"


def was_left_open(writer_state: str, last: Entry) -> bool:
    """Return whether a file in WAL mode needs its log, from `writer` in its meta table and its last entry.

    The mode alone does not tell, because a file that is being read as it closes stays in that mode.
    """
    return writer_state == "open" if writer_state else not (last.number and last.kind == "stop")


def connect_to_read(session: Path) -> tuple[sqlite3.Connection, bool]:
    """Return a read-only connection, and whether the file is in WAL mode. Raises sqlite3.Error."""
    uri = f"{sqlite_uri(session.resolve())}?mode=ro"
    try:
        database, mode = _connect(uri, "NORMAL")
    except sqlite3.OperationalError as error:
        read_only = error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
        if not read_only or Path(f"{session.resolve()}-journal").exists():
            raise
        # The folder takes no -shm file, so nobody is recording here, and the log's index can be in memory.
        alone = f"vfs={_NO_LOCKS}" if has_log(session) else "immutable=1"
        return _connect(f"{uri}&{alone}", "EXCLUSIVE")[0], True
    return database, mode == "wal"


def _connect(uri: str, locking: str) -> tuple[sqlite3.Connection, str]:
    with ExitStack() as on_failure:
        database = on_failure.enter_context(closing(sqlite3.connect(uri, uri=True)))
        database.execute(f"PRAGMA locking_mode = {locking}")
        (mode,) = database.execute("PRAGMA journal_mode").fetchone()
        on_failure.pop_all()
    return database, mode


def checkpoint(database: sqlite3.Connection) -> None:
    """Copy the log into the file, waiting for no reader. If that fails, the log still has it all."""
    with suppress(sqlite3.Error):
        database.execute("PRAGMA wal_checkpoint")


def refuse_stray_log(session: Path, header: bytes | None = None) -> None:
    """Refuse a log that was left by another file of this name. SQLite would delete it, or mix the two.

    `header` is the file's, or b"" if there is no file. Without it, only the sessions' ids are compared.
    """
    if not has_log(session):
        return
    logged, own = _id_in_log(session), _id_in_file(session)
    if (header is not None and not header_wants_log(header)) or (logged and own and logged != own):
        raise InputError(
            f"{log_file(session)}: holds the latest entries of another session that had this name. "
            "Move it to where that session is, and name it as that file with -wal on the end"
        )


def _id_in_file(session: Path) -> str | None:
    uri = f"{sqlite_uri(session.resolve())}?mode=ro&immutable=1"
    with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as database:
        for (session_id,) in database.execute("SELECT value FROM meta WHERE key = 'id'"):
            return str(session_id)
    return None


def _id_in_log(session: Path) -> str | None:
    """Return the id of the session that wrote the log. Each commit logs the page that holds it."""
    with suppress(OSError), log_file(session).open("rb") as log:
        page_size = min(int.from_bytes(log.read(LOG_HEADER)[8:12]), 65_536)
        while frame := log.read(FRAME_HEADER + page_size):
            if int.from_bytes(frame[:4]) == _META_PAGE and (found := re.search(rb"id([0-9a-f]{32})", frame)):
                return found[1].decode()
    return None
