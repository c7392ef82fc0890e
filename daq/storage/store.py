"""The session file: append-only SQLite tables of what arrived, and of what the office corrected."""

import sqlite3
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from math import inf
from pathlib import Path
from typing import Self

from daq.storage import wal
from daq.storage.chain import START, head_of, linked, missing_end, with_notices
from daq.storage.entries import Entry
from daq.storage.locations import sqlite_uri
from daq.storage.tables import (
    APPLICATION_ID,
    FORMAT_VERSION,
    SCHEMA,
    SELECT,
    ChainTable,
    end_to_extend,
    insert_entries,
    last_entry,
    meta_value,
    set_meta_value,
)
from drivers.errors import InputError
from drivers.files.text import read_bytes

SQLITE_MAGIC = b"SQLite format 3\0"
HEADER_SIZE = 100
_BATCH = 1000
_CHECKPOINT_EVERY = 5.0  # s of the session, which is the most that the file alone may lack


def check_header(header: bytes, path: Path) -> None:
    """Refuses another program's file, or a newer one, before SQLite can touch it."""
    if not header.startswith(SQLITE_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise InputError(f"{path}: is not a Pilewatch session")
    if (version := int.from_bytes(header[60:64])) > FORMAT_VERSION:
        raise InputError(f"{path}: has session format {version}, from a newer Pilewatch. Upgrade to open it")


def check_file(path: Path) -> bytes:
    """Return the checked header. Never call it on a session that this process writes: it drops the locks."""
    check_header(header := read_bytes(path, HEADER_SIZE, head_only=True), path)
    return header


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
            self._database, self._in_wal_mode = wal.connect_to_read(path)
            on_failure.callback(self.close)
            self._database.text_factory = _Texts().__getitem__
            self.id = meta_value(self._database, "id")
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def read(self, limit: int = _BATCH) -> list[Entry]:
        """Return the next entries, checked against the chain. It is empty once all have been read."""
        entries, self.last = with_notices(self.last, self.rows(self.last.number, limit))
        return entries

    def rewind(self) -> None:
        self.last = START

    def __iter__(self) -> Iterator[Entry]:
        yield from self.cut_end()
        while entries := self.read():
            yield from entries

    def corrections(self) -> list[Entry]:
        return [*self.cut_end("corrections"), *with_notices(START, self.rows(0, -1, "corrections"))[0]]

    def rows(self, after: int, limit: int, table: ChainTable = "entries") -> list[Entry]:
        """Return up to `limit` rows that follow number `after`, as they are stored and unchecked."""
        least = after + 1 if after else -(1 << 63)
        rows = self._query(f"{SELECT} {table} WHERE id >= ? ORDER BY id LIMIT ?", least, limit)
        return list(map(partial(tuple.__new__, Entry), rows))

    def sizes(self, after: int, limit: int) -> list[int]:
        """Return the bytes of data and topic in each entry that follows `after`, without reading them."""
        size = "length(data) + coalesce(length(CAST(topic AS BLOB)), 0)"
        rows = self._query(f"SELECT {size} FROM entries WHERE id > ? ORDER BY id LIMIT ?", after, limit)
        return [int(str(row[0] or 0)) for row in rows]

    def job(self, *, latest: bool = False) -> Entry:
        rows = self._query(f"{SELECT} entries WHERE kind = 'job' ORDER BY id {'DESC' * latest} LIMIT 1")
        if not rows:
            _refuse_incomplete(self, self._path)
            raise InputError(f"{self._path}: nothing was recorded in this session")
        return Entry._make(rows[0])

    @property
    def count(self) -> int:
        return int(str(self._query("SELECT coalesce(max(id), 0) FROM entries")[0][0]))

    def is_intact(self) -> bool:
        """Return whether SQLite finds the file's own structure sound."""
        return self._query("PRAGMA integrity_check(1)") == [("ok",)]

    def lacks_its_log(self) -> bool:
        """Return whether the file was parted from the -wal file that holds its latest entries."""
        if not self._in_wal_mode or wal.has_log(self._path):
            return False
        with self._reporting_damage():
            state, last = meta_value(self._database, "writer"), last_entry(self._database, "entries")
        return wal.was_left_open(state, last) and not wal.has_log(self._path)  # a writer may just have begun

    def cut_end(self, table: ChainTable = "entries") -> list[Entry]:
        """Return one "altered" entry if the chain does not end where it should, and otherwise none."""
        if table == "entries":
            wal.refuse_stray_log(self._path)
            if self.lacks_its_log():
                return [Entry("altered", 0.0, f"{wal.INCOMPLETE}. {wal.FIND_THE_LOG}".encode())]
        with self._reporting_damage(), self._database:
            self._database.execute("BEGIN")
            head, last = meta_value(self._database, table), last_entry(self._database, table)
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
            wal.refuse_stray_log(self._path)
            hint = "Save what is left with pilewatch recover"
            raise InputError(f"{self._path}: cannot be read as a session: {error}. {hint}") from error


def _refuse_incomplete(reader: SessionReader, path: Path) -> None:
    if reader.lacks_its_log():
        raise InputError(f"{path}: {wal.INCOMPLETE}. {wal.FIND_THE_LOG}")


def append_correction(path: Path, data: bytes, wall: float) -> None:
    """Store a correction. They have their own chain, so a rig or a collector can go on adding entries."""
    wal.refuse_stray_log(path)
    uri, correction = f"{sqlite_uri(path.resolve())}?mode=rw", Entry("correction", 0.0, data, wall=wall)
    try:
        # The reader closes last. A writer that did would remove a crashed session's log, as if it were lost.
        with SessionReader(path) as reader, closing(sqlite3.connect(uri, uri=True)) as database:
            _refuse_incomplete(reader, path)  # a new log would hide that the old one is missing
            with database:
                database.execute("BEGIN IMMEDIATE")
                entry = linked(end_to_extend(database, "corrections"), correction)
                insert_entries(database, "corrections", reader.id, [entry])
            wal.checkpoint(database)
    except sqlite3.Error as error:
        raise InputError(f"{path}: the correction cannot be stored: {error}") from error


class SessionWriter:
    """The one connection that adds entries. It creates the session, or continues it."""

    def __init__(self, path: Path, session_id: str | None = None, *, replica: bool = False) -> None:
        """A `replica` may go on without its log, because its rig sends again whatever it lacks."""
        from filelock import FileLock, Timeout

        self.path, self._checkpointed_at = path, -inf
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
                self._claim_file(replica)
                self._database = sqlite3.connect(path, check_same_thread=False)
                on_failure.callback(self._database.close)
                self.is_new = self._prepare(session_id or uuid.uuid4().hex)
                self.id = meta_value(self._database, "id")
                self.last = end_to_extend(self._database, "entries")
            except InputError as error:
                raise InputError(f"{error}. Use another name to record") from error
            except (sqlite3.Error, OSError) as error:
                words = f"cannot be written as a session ({error})"
                raise InputError(f"{path}: {words}. Use another name") from error
            on_failure.pop_all()

    def _claim_file(self, replica: bool) -> None:
        """Make the file, or refuse one that writing would harm."""
        path = self.path
        header = check_file(path) if path.is_file() and path.stat().st_size else b""
        wal.refuse_stray_log(path, header)
        if wal.header_wants_log(header) and not replica:
            with SessionReader(path) as reader:
                _refuse_incomplete(reader, path)
        if not path.exists():
            path.touch()  # by the umask alone: SQLite never lets the group write, and attach needs that

    def _prepare(self, session_id: str) -> bool:
        database = self._database
        is_new: bool = database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0
        if is_new:
            database.executescript(SCHEMA)
            head = head_of(session_id, START)
            meta = {"id": session_id, "entries": head, "corrections": head, "writer": "closed"}
            database.executemany("INSERT INTO meta VALUES (?, ?)", meta.items())
            database.commit()
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        database.execute("PRAGMA fullfsync = ON")  # macOS's plain fsync leaves data in the drive's cache
        return is_new

    def last_job(self) -> bytes:
        return last_entry(self._database, "entries", "job").data

    def append(self, entries: Sequence[Entry]) -> None:
        """Store the entries, which are all on disk when this returns. Raises OSError, having stored none."""
        chained, last = [], self.last
        for entry in entries:
            last = entry if entry.hash and entry.number == last.number + 1 else linked(last, entry)
            chained.append(last)
        try:
            if chained:
                with self._database:
                    insert_entries(self._database, "entries", self.id, chained)
                    if self._checkpointed_at == -inf:
                        set_meta_value(self._database, "writer", "open")
        except sqlite3.Error as error:
            wal.checkpoint(self._database)  # a log that has been copied in can be written over
            raise OSError(str(error)) from error
        self.last = last
        if chained and last.clock - self._checkpointed_at >= _CHECKPOINT_EVERY:
            self._checkpointed_at = last.clock
            wal.checkpoint(self._database)

    def adopt_corrections(self, chain: Sequence[Entry]) -> int:
        """Store a chain of corrections if it extends ours. Return how many are shared. Raises OSError."""
        try:
            with self._database as database:
                database.execute("BEGIN IMMEDIATE")
                own_count = end_to_extend(database, "corrections").number
                own = {row[-1] for row in database.execute(f"{SELECT} corrections")}
                shared = sum(entry.hash in own for entry in chain)
                if shared == own_count < len(chain):
                    insert_entries(database, "corrections", self.id, chain[shared:])
                return len(chain) if shared == own_count else shared
        except sqlite3.Error as error:
            raise OSError(str(error)) from error

    def close(self) -> None:
        if not self._lock.is_locked:  # closed already, and the lock file may be another recorder's by now
            return
        with suppress(sqlite3.Error), self._database:
            self._database.execute("PRAGMA busy_timeout = 500")
            set_meta_value(self._database, "writer", "closed")
        # Leaving WAL makes it one file, which opens on read-only media. A reader still attached prevents
        # that, and then the checkpoint at least leaves nothing in the log.
        with suppress(sqlite3.Error):
            self._database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            self._database.execute("PRAGMA journal_mode = DELETE")
        self._database.close()
        self._unlock()

    def _unlock(self) -> None:
        with suppress(OSError):  # before the release, so that no other recorder holds the removed file
            Path(self._lock.lock_file).unlink()
        self._lock.release()
