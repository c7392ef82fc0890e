"""The session file: append-only SQLite tables of what arrived, and of what the office corrected."""

import sqlite3
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Literal, Self

from daq.storage.chain import START, flaw, head_of, is_unbroken, linked, missing_end
from daq.storage.entries import Entry
from drivers.errors import InputError
from drivers.files.text import read_bytes

FORMAT_VERSION = 1
SQLITE_MAGIC = b"SQLite format 3\0"
HEADER_SIZE = 100
_APPLICATION_ID = 0x50494C45  # "PILE"
_BATCH = 1000
_Table = Literal["entries", "corrections"]
_TABLE = """
CREATE TABLE {0} (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    clock REAL NOT NULL,
    data BLOB NOT NULL,
    source INTEGER,
    topic TEXT,
    wall REAL,
    hash BLOB NOT NULL
);
CREATE TRIGGER {0}_stay BEFORE UPDATE ON {0} BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER {0}_remain BEFORE DELETE ON {0} BEGIN SELECT RAISE(ABORT, 'append only'); END;
"""
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
{_TABLE.format("entries")}
{_TABLE.format("corrections")}
"""
_SELECT = "SELECT kind, clock, CAST(data AS BLOB), source, topic, wall, id, CAST(hash AS BLOB) FROM"


def check_header(header: bytes, path: Path) -> None:
    """Refuses another program's file, or a newer one, before SQLite can touch it."""
    if not header.startswith(SQLITE_MAGIC) or int.from_bytes(header[68:72]) != _APPLICATION_ID:
        raise InputError(f"{path}: is not a Pilewatch session")
    if (version := int.from_bytes(header[60:64])) > FORMAT_VERSION:
        raise InputError(f"{path}: has session format {version}, from a newer Pilewatch. Upgrade to open it")


def check_file(path: Path) -> None:
    """Check the header. Never call it on a session that this process writes: closing it drops the locks."""
    check_header(read_bytes(path, HEADER_SIZE, head_only=True), path)


def _meta(database: sqlite3.Connection, key: str) -> str:
    row = database.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
    return str(row[0]) if row else ""


def _last(database: sqlite3.Connection, table: _Table, kind: str = "%") -> Entry:
    query = f"{_SELECT} {table} WHERE kind LIKE ? ORDER BY id DESC LIMIT 1"
    row = database.execute(query, (kind,)).fetchone()
    return Entry._make(row) if row else START


def _insert(database: sqlite3.Connection, table: _Table, session_id: str, entries: Sequence[Entry]) -> None:
    columns = "kind, clock, data, source, topic, wall, id, hash"
    database.executemany(f"INSERT INTO {table} ({columns}) VALUES (?,?,?,?,?,?,?,?)", entries)
    database.execute("REPLACE INTO meta VALUES (?, ?)", (table, head_of(session_id, entries[-1])))


def _end_to_extend(database: sqlite3.Connection, table: _Table) -> Entry:
    """Return a chain's last entry. Raises if its end was cut off, since extending it would hide the cut."""
    last = _last(database, table)
    if _meta(database, table) != head_of(_meta(database, "id"), last):
        raise sqlite3.DatabaseError("its end was altered")
    return last


class _Texts(dict[bytes, str]):
    """Decodes what need not be UTF-8 any more. Kinds and topics repeat, so the short ones are remembered."""

    def __missing__(self, data: bytes) -> str:
        text = data.decode(errors="replace")
        if len(self) < 1000:
            self[data] = text
        return text


class SessionReader:
    """Reads a session, even while it is being recorded, and checks its chain on the way."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.last = START
        """The latest entry that was read. Set it to go on from elsewhere."""
        with ExitStack() as on_failure, self._reporting_damage():
            self._database = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
            on_failure.callback(self.close)
            self._database.text_factory = _Texts().__getitem__
            self.id = _meta(self._database, "id")
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def read(self, limit: int = _BATCH) -> list[Entry]:
        """Return the next entries, checked against the chain. It is empty once all have been read."""
        entries, self.last = _checked(self.last, self.rows(self.last.number, limit))
        return entries

    def rewind(self) -> None:
        self.last = START

    def __iter__(self) -> Iterator[Entry]:
        yield from self.cut_end()
        while entries := self.read():
            yield from entries

    def corrections(self) -> list[Entry]:
        return [*self.cut_end("corrections"), *_checked(START, self.rows(0, -1, "corrections"))[0]]

    def rows(self, after: int, limit: int, table: _Table = "entries") -> list[Entry]:
        """Return up to `limit` rows that follow number `after`, as they are stored and unchecked."""
        least = after + 1 if after else -(1 << 63)
        rows = self._query(f"{_SELECT} {table} WHERE id >= ? ORDER BY id LIMIT ?", least, limit)
        return list(map(partial(tuple.__new__, Entry), rows))

    def sizes(self, after: int, limit: int) -> list[int]:
        """Return the bytes of data and topic in each entry that follows `after`, without reading them."""
        size = "length(data) + coalesce(length(CAST(topic AS BLOB)), 0)"
        rows = self._query(f"SELECT {size} FROM entries WHERE id > ? ORDER BY id LIMIT ?", after, limit)
        return [int(str(row[0] or 0)) for row in rows]

    def job(self, *, latest: bool = False) -> Entry:
        rows = self._query(f"{_SELECT} entries WHERE kind = 'job' ORDER BY id {'DESC' * latest} LIMIT 1")
        if not rows:
            raise InputError(f"{self._path}: nothing was recorded in this session")
        return Entry._make(rows[0])

    @property
    def count(self) -> int:
        return int(str(self._query("SELECT coalesce(max(id), 0) FROM entries")[0][0]))

    def is_intact(self) -> bool:
        """Return whether SQLite finds the file's own structure sound."""
        return self._query("PRAGMA integrity_check(1)") == [("ok",)]

    def cut_end(self, table: _Table = "entries") -> list[Entry]:
        """Return one "altered" entry if the chain does not end where it should, and otherwise none."""
        with self._reporting_damage(), self._database:
            self._database.execute("BEGIN")
            head, last = _meta(self._database, table), _last(self._database, table)
        if head == head_of(self.id, last._replace(hash=last.hash or b"")):
            return []
        noun = "entry" if table == "entries" else "correction"
        words = missing_end(noun, head, last.number) or f"the last {noun} is not as it was"
        return [Entry("altered", 0.0, words.encode())]

    def _query(self, query: str, *values: object) -> list[tuple[object, ...]]:
        with self._reporting_damage():
            return self._database.execute(query, values).fetchall()

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeDecodeError) as error:
            hint = "Save what is left with pilewatch recover"
            raise InputError(f"{self._path}: cannot be read as a session: {error}. {hint}") from error


def _checked(before: Entry, rows: list[Entry]) -> tuple[list[Entry], Entry]:
    """Return the rows, with a notice for each unsound one, and the last row. An unsound job is kept too."""
    if is_unbroken(before, rows):
        return rows, rows[-1] if rows else before
    entries: list[Entry] = []
    for row in rows:
        if words := flaw(before, row):
            entries.append(Entry("altered", entries[-1].clock if entries else 0.0, words.encode()))
        if not words or (row.kind == "job" and isinstance(row.clock, float) and row.data):
            entries.append(row)
        before = row
    return entries, before


def append_correction(path: Path, data: bytes, wall: float) -> None:
    """Store a correction. They have their own chain, so a rig or a collector can go on adding entries."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)) as database, database:
            database.execute("BEGIN IMMEDIATE")
            entry = linked(_end_to_extend(database, "corrections"), Entry("correction", 0.0, data, wall=wall))
            _insert(database, "corrections", _meta(database, "id"), [entry])
    except sqlite3.Error as error:
        raise InputError(f"{path}: the correction cannot be stored: {error}") from error


class SessionWriter:
    """The one connection that adds entries. It creates the session, or continues it."""

    def __init__(self, path: Path, session_id: str | None = None) -> None:
        from filelock import FileLock, Timeout

        self.path = path
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}")
        self._lock = FileLock(f"{path.resolve()}-lock", thread_local=False)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            hint = "See it or stop it with pilewatch attach, or use another name"
            raise InputError(f"{path}: another recorder is writing it. {hint}") from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from error
        with ExitStack() as on_failure:
            on_failure.callback(self._unlock)
            try:
                if path.is_file() and path.stat().st_size:
                    check_file(path)
                self._database = sqlite3.connect(path, check_same_thread=False)
                on_failure.callback(self._database.close)
                self.is_new = self._prepare(session_id or uuid.uuid4().hex)
                self.id = _meta(self._database, "id")
                self.last = _end_to_extend(self._database, "entries")
            except InputError as error:
                raise InputError(f"{error}. Use another name to record") from error
            except sqlite3.Error as error:
                words = f"cannot be written as a session ({error})"
                raise InputError(f"{path}: {words}. Use another name") from error
            on_failure.pop_all()

    def _prepare(self, session_id: str) -> bool:
        database = self._database
        is_new: bool = database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0
        if is_new:
            database.executescript(_SCHEMA)
            head = head_of(session_id, START)
            meta = {"id": session_id, "entries": head, "corrections": head}
            database.executemany("INSERT INTO meta VALUES (?, ?)", meta.items())
            database.commit()
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        database.execute("PRAGMA fullfsync = ON")  # macOS's plain fsync leaves data in the drive's cache
        return is_new

    def last_job(self) -> bytes:
        return _last(self._database, "entries", "job").data

    def append(self, entries: Sequence[Entry]) -> None:
        """Store the entries, which are all on disk when this returns. Raises OSError, having stored none."""
        chained, last = [], self.last
        for entry in entries:
            last = entry if entry.hash and entry.number == last.number + 1 else linked(last, entry)
            chained.append(last)
        try:
            if chained:
                with self._database:
                    _insert(self._database, "entries", self.id, chained)
        except sqlite3.Error as error:
            with suppress(sqlite3.Error):  # a log that has been copied in can be written over
                self._database.execute("PRAGMA wal_checkpoint")
            raise OSError(str(error)) from error
        self.last = last

    def adopt_corrections(self, chain: Sequence[Entry]) -> int:
        """Store a chain of corrections if it extends ours. Return how many are shared. Raises OSError."""
        try:
            with self._database as database:
                database.execute("BEGIN IMMEDIATE")
                own_count = _end_to_extend(database, "corrections").number
                own = {row[-1] for row in database.execute(f"{_SELECT} corrections")}
                shared = sum(entry.hash in own for entry in chain)
                if shared == own_count < len(chain):
                    _insert(database, "corrections", self.id, chain[shared:])
                return len(chain) if shared == own_count else shared
        except sqlite3.Error as error:
            raise OSError(str(error)) from error

    def close(self) -> None:
        # Leaving WAL makes it one file, which opens on read-only media. A reader still attached prevents
        # that, and then the checkpoint at least leaves nothing in the log.
        with suppress(sqlite3.Error):
            self._database.execute("PRAGMA busy_timeout = 500")
            self._database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            self._database.execute("PRAGMA journal_mode = DELETE")
        self._database.close()
        self._unlock()

    def _unlock(self) -> None:
        with suppress(OSError):  # before the release, so that no other recorder holds the removed file
            Path(self._lock.lock_file).unlink()
        self._lock.release()
