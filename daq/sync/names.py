"""A rig's and a session's names, as they stand in topics and in the office's folder."""

import hashlib
import re
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import unquote

SUFFIX = ".pilewatch"
_LONGEST_RIG = 80  # letters, as in a job
_LONGEST_FILE = 120  # bytes, which leaves room for the id and SQLite's endings
_SESSION_ID = re.compile(r"[0-9a-f]{32}")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # Windows' own names


def _hex(letter: str) -> str:
    return "".join(f"%{byte:02X}" for byte in letter.encode(errors="replace"))


def _escaped(text: str, special: str) -> str:
    return "".join(c if c.isprintable() and c not in special else _hex(c) for c in text)


def topic_level(name: str) -> str:
    """Return `name` escaped for a topic. An ordinary one is unchanged, so it matches the rig's username."""
    return _escaped(name, "%/+#")


def file_name(name: str) -> str:
    """Return `name` escaped so that any system takes it as one file name. No two names give the same."""
    safe = _escaped(name, '%/\\:*?"<>|~')
    if safe.startswith((".", " ", "-")) or _DEVICE.match(safe):
        safe = _hex(safe[0]) + safe[1:]
    if safe.endswith((".", " ")):
        safe = safe[:-1] + _hex(safe[-1])
    if len(encoded := safe.encode()) > _LONGEST_FILE:
        start = encoded[: _LONGEST_FILE - 13].decode(errors="ignore")
        safe = f"{start}~{hashlib.sha256(encoded).hexdigest()[:12]}"
    return safe


def rig_of(folder: Path) -> str:
    return unquote(folder.name)


class SessionOrigin(NamedTuple):
    """Whose session a message is about."""

    rig: str
    session: str

    @classmethod
    def of_topic(cls, topic: str) -> "SessionOrigin":
        """Return the rig and session that a topic names. Raises ValueError."""
        level, session = ["", "", *topic.split("/")][-3:-1]
        rig = unquote(level)
        # With two spellings of a name, one user could write into another's folder.
        if not 0 < len(rig) <= _LONGEST_RIG or topic_level(rig) != level:
            raise ValueError("its topic names no rig")
        if not _SESSION_ID.fullmatch(session):
            raise ValueError("its topic names no session")
        return cls(rig, session)

    def topic(self, prefix: str, leaf: Literal["entries", "have"]) -> str:
        return f"{prefix}/{topic_level(self.rig)}/{topic_level(self.session)}/{leaf}"

    def path(self, folder: Path, stem: str) -> Path:
        """Return the replica's path. A session that was renamed on the rig keeps its first name here."""
        home, ending = folder / file_name(self.rig), f"-{self.session[:12]}{SUFFIX}"
        return min(home.glob(f"*{ending}"), default=home / f"{file_name(stem) or 'session'}{ending}")
