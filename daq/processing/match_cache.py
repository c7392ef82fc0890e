"""Matches kept between runs, in the user's cache folder. Losing it costs only time."""

import base64
import hashlib
import json
import sqlite3
from contextlib import suppress
from dataclasses import asdict
from functools import cache

from analysis.driving.blow_record import BlowRecord
from analysis.driving.match_result import Match
from daq.storage.cache import cache_folder, source_digest

_BYTES = ("friction", "unknowns")


@cache
def method_digest() -> bytes:
    return source_digest("analysis/driving/**/*.py")


class MatchCache:
    def __init__(self) -> None:
        self._database = sqlite3.connect(":memory:")
        with suppress(OSError, sqlite3.Error):
            cache_folder().mkdir(parents=True, exist_ok=True)
            on_disk = sqlite3.connect(cache_folder() / "matches.sqlite", isolation_level=None)
            self._database.close()
            self._database = on_disk
            on_disk.execute("PRAGMA synchronous = OFF")
            on_disk.execute("CREATE TABLE IF NOT EXISTS matches (key BLOB PRIMARY KEY, match TEXT)")

    def get(self, blow: BlowRecord) -> Match | None:
        with suppress(sqlite3.Error, ValueError, TypeError, KeyError):
            (text,) = self._database.execute(
                "SELECT match FROM matches WHERE key = ?", (_key(blow),)
            ).fetchone()
            fields = json.loads(text)
            fields |= {name: base64.b64decode(fields[name]) for name in _BYTES}
            return Match(**fields | {"damage": fields["damage"] and tuple(fields["damage"])})
        return None

    def put(self, blow: BlowRecord, match: Match) -> None:
        text = json.dumps(asdict(match), default=lambda data: base64.b64encode(data).decode())
        with suppress(sqlite3.Error):
            self._database.execute("INSERT OR REPLACE INTO matches VALUES (?, ?)", (_key(blow), text))

    def close(self) -> None:
        self._database.close()


def _key(blow: BlowRecord) -> bytes:
    setup = repr((blow.setup.pile, sorted(blow.setup.off))).encode()
    return hashlib.sha256(method_digest() + blow.waveform.digest + setup).digest()
