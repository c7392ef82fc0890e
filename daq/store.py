"""The session file: one append-only SQLite table of what arrived."""

import sqlite3
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Self

from daq.entries import Entry
from drivers.errors import InputError

FORMAT_VERSION = 1
SQLITE_MAGIC = b"SQLite format 3\0"
_APPLICATION_ID = 0x50494C45  # "PILE"
_BATCH = 1000

_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    clock REAL NOT NULL,
    data BLOB NOT NULL,
    source INTEGER,
    topic TEXT,
    wall REAL
);
CREATE TRIGGER entries_stay BEFORE UPDATE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER entries_remain BEFORE DELETE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;
"""
_COLUMNS = "kind, clock, data, source, topic, wall"


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise InputError(f"{path}: is not a Pilewatch session")
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: has session format {version}, from a newer Pilewatch. Upgrade to open it")


class SessionReader:
    """Reads a session, even while it is being recorded."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._read_to = 0
        with ExitStack() as on_failure:
            try:
                self._database = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
                on_failure.callback(self.close)
                _check_format(self._database, path)
            except sqlite3.Error as error:
                raise self._damaged(error) from error
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def read(self, limit: int = _BATCH) -> list[Entry]:
        """The next entries: none, once it has caught up."""
        query = f"SELECT {_COLUMNS}, id FROM entries WHERE id > ? ORDER BY id LIMIT ?"
        try:
            rows = self._database.execute(query, (self._read_to, limit)).fetchall()
        except sqlite3.Error as error:
            raise self._damaged(error) from error
        if rows:
            self._read_to = rows[-1][-1]
        return [Entry._make(row[:-1]) for row in rows]

    def __iter__(self) -> Iterator[Entry]:
        while entries := self.read():
            yield from entries

    def _damaged(self, error: sqlite3.Error) -> InputError:
        return InputError(f"{self._path}: cannot be read as a session: {error}")


class SessionWriter:
    """The one connection that writes. It creates the session, or continues it."""

    def __init__(self, path: Path) -> None:
        from filelock import FileLock, Timeout

        self.path = path
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}")
        self._lock = FileLock(f"{path.resolve()}-lock", thread_local=False)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            raise InputError(
                f"{path}: another recorder is writing it. Stop that one, or use another name"
            ) from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from error
        with ExitStack() as on_failure:
            on_failure.callback(self._unlock)
            try:
                self._database = sqlite3.connect(path, check_same_thread=False)
                on_failure.callback(self._database.close)
                self.is_new = self._prepare()
                self.id: str = self._database.execute("SELECT value FROM meta WHERE key = 'id'").fetchone()[0]
            except sqlite3.Error as error:
                raise InputError(
                    f"{path}: cannot be written as a session ({error}). Use another name"
                ) from error
            on_failure.pop_all()

    def _prepare(self) -> bool:
        database = self._database
        is_new: bool = database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0
        if is_new:
            database.executescript(_SCHEMA)
            database.execute("INSERT INTO meta VALUES ('id', ?)", (uuid.uuid4().hex,))
            database.commit()
        _check_format(database, self.path)
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        return is_new

    def last(self, kind: str = "%") -> Entry | None:
        query = f"SELECT {_COLUMNS} FROM entries WHERE kind LIKE ? ORDER BY id DESC LIMIT 1"
        row = self._database.execute(query, (kind,)).fetchone()
        return Entry._make(row) if row else None

    def append(self, entries: Sequence[Entry]) -> None:
        """All are on disk when this returns. Raises OSError, having stored none."""
        try:
            with self._database:
                self._database.executemany(f"INSERT INTO entries ({_COLUMNS}) VALUES (?,?,?,?,?,?)", entries)
        except sqlite3.Error as error:
            raise OSError(str(error)) from error

    def close(self) -> None:
        # Leaving WAL makes it one file, which opens on read-only media. A reader still attached prevents it.
        with suppress(sqlite3.Error):
            self._database.execute("PRAGMA busy_timeout = 500")
            self._database.execute("PRAGMA journal_mode = DELETE")
        self._database.close()
        self._unlock()

    def _unlock(self) -> None:
        with suppress(OSError):  # before the release, so that no other recorder holds the removed file
            Path(self._lock.lock_file).unlink()
        self._lock.release()
