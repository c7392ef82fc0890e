"""Matched blows, kept between runs in the user's cache folder. Losing it costs only time."""

import base64
import hashlib
import json
import sqlite3
import weakref
from contextlib import suppress
from dataclasses import astuple
from functools import cache, lru_cache
from typing import Any

from analysis.driving.blow_record import BlowRecord
from analysis.driving.blow_result import BlowResult, BlowSetup
from analysis.driving.cubic import CubicCapacity
from analysis.driving.match_result import Match
from analysis.driving.quality import SignalFault
from analysis.driving.rigid_body import RigidBody
from daq.storage.cache import cache_folder, source_digest

_UNREADABLE = (sqlite3.Error, ValueError, TypeError)


@cache
def method_digest() -> bytes:
    return source_digest("analysis/driving/**/*.py")


class MatchCache:
    """A blow's other results are kept beside its match, so that neither is worked out again."""

    def __init__(self) -> None:
        self._path = cache_folder() / "matched-blows.sqlite"
        self._database: sqlite3.Connection | None = None

    def match(self, blow: BlowRecord) -> Match | None:
        with suppress(*_UNREADABLE):
            *figures, damage, friction, unknowns = self._read("match", blow.waveform.digest, blow.setup)
            figures += [damage and tuple(damage), *map(base64.b64decode, (friction, unknowns))]
            return Match(*figures)
        return None

    def result(self, digest: bytes, setup: BlowSetup) -> BlowResult | None:
        with suppress(*_UNREADABLE):
            *figures, cubic, rigid, waves, faults, problem, negative, friction = self._read(
                "result", digest, setup
            )
            figures += [CubicCapacity(*cubic), RigidBody(*rigid), base64.b64decode(waves)]
            figures += [tuple(SignalFault(*fault) for fault in faults), problem, negative, friction]
            return BlowResult(*figures)
        return None

    def put(self, blow: BlowRecord, match: Match) -> None:
        parts = (match, blow.waveform.result(blow.setup.without_damping))
        texts = [
            json.dumps(astuple(part), default=lambda data: base64.b64encode(data).decode()) for part in parts
        ]
        with suppress(OSError, sqlite3.Error):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            key = _key(blow.waveform.digest, blow.setup)
            self._open().execute("INSERT OR REPLACE INTO blows VALUES (?, ?, ?)", (key, *texts))

    def _read(self, column: str, digest: bytes, setup: BlowSetup) -> Any:
        """Raises one of `_UNREADABLE`, also if the blow is not there."""
        if self._database is None and not self._path.exists():
            raise ValueError
        (text,) = (
            self._open()
            .execute(f'SELECT "{column}" FROM blows WHERE key = ?', (_key(digest, setup),))
            .fetchone()
        )
        return json.loads(text)

    def _open(self) -> sqlite3.Connection:
        if self._database is None:
            self._database = sqlite3.connect(
                self._path, timeout=0.2, isolation_level=None, check_same_thread=False
            )
            weakref.finalize(self, self._database.close)
            self._database.execute("PRAGMA synchronous = OFF")
            self._database.execute(
                'CREATE TABLE IF NOT EXISTS blows (key BLOB PRIMARY KEY, "match" TEXT, result TEXT)'
            )
        return self._database


def _key(digest: bytes, setup: BlowSetup) -> bytes:
    return _setup_digest(setup.without_damping) + digest


@lru_cache(maxsize=64)
def _setup_digest(setup: BlowSetup) -> bytes:
    return hashlib.sha256(method_digest() + repr((setup.pile, sorted(setup.off))).encode()).digest()[:16]
