"""The session's SQLite tables, and the few statements that its reader and its writers share."""

import sqlite3
from collections.abc import Sequence
from typing import Literal

from daq.storage.chain import START, head_of
from daq.storage.entries import Entry

FORMAT_VERSION = 1
APPLICATION_ID = 0x50494C45  # "PILE"
ChainTable = Literal["entries", "corrections"]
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
SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
{_TABLE.format("entries")}
{_TABLE.format("corrections")}
"""
SELECT = "SELECT kind, clock, CAST(data AS BLOB), source, topic, wall, id, CAST(hash AS BLOB) FROM"


def meta_value(database: sqlite3.Connection, key: str) -> str:
    row = database.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
    return str(row[0]) if row else ""


def set_meta_value(database: sqlite3.Connection, key: str, value: str) -> None:
    database.execute("REPLACE INTO meta VALUES (?, ?)", (key, value))


def last_entry(database: sqlite3.Connection, table: ChainTable, kind: str = "%") -> Entry:
    query = f"{SELECT} {table} WHERE kind LIKE ? ORDER BY id DESC LIMIT 1"
    row = database.execute(query, (kind,)).fetchone()
    return Entry._make(row) if row else START


def insert_entries(
    database: sqlite3.Connection, table: ChainTable, session_id: str, entries: Sequence[Entry]
) -> None:
    columns = "kind, clock, data, source, topic, wall, id, hash"
    database.executemany(f"INSERT INTO {table} ({columns}) VALUES (?,?,?,?,?,?,?,?)", entries)
    set_meta_value(database, table, head_of(session_id, entries[-1]))


def end_to_extend(database: sqlite3.Connection, table: ChainTable) -> Entry:
    """Return a chain's last entry. Raises if its end was cut off, since extending it would hide the cut."""
    last = last_entry(database, table)
    if meta_value(database, table) != head_of(meta_value(database, "id"), last):
        raise sqlite3.DatabaseError("its end was altered")
    return last
