"""Small JSON files in which a forwarder and a collector tell other processes how they are doing."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

NOTE_EVERY = 1.0  # s
_ABANDONED = 15.0  # s; longer than a connection takes to time out
_COLLECTOR_FILE = ".collector.json"


class ForwardingProgress(NamedTuple):
    """How many of a session's entries have reached the broker and the office."""

    total: int = 0
    sent: int = 0
    acknowledged: int | None = None
    """The entries that the office has, or None if it has not answered."""
    confirmed: bool = False
    problem: str = ""

    @property
    def behind(self) -> int:
        return max(self.total - (self.acknowledged or 0), 0)

    def __str__(self) -> str:
        office = "has confirmed none" if self.acknowledged is None else f"holds {self.acknowledged:,}"
        counts = f"of {self.total:,} entries, the broker has taken {self.sent:,} and the office {office}"
        return f"{counts}; {self.problem}" if self.problem else counts


class RigContact(NamedTuple):
    """What the collector knows of one session's rig."""

    heard: float = 0.0
    """When its latest message was sent, by the office's clock."""
    behind: int = 0
    skew: float = 0.0
    trouble: str = ""


class CollectorStatus(NamedTuple):
    """What a collector last wrote about itself and its rigs."""

    time: float
    problem: str
    contacts: dict[str, RigContact]
    """By the `contact_key` of each replica."""


NOT_COLLECTING = "no collector is running"
_PROGRESS, _COLLECTOR = TypeAdapter(tuple[float, ForwardingProgress]), TypeAdapter(CollectorStatus)


def contact_key(replica: Path) -> str:
    return f"{replica.parent.name}/{replica.name}"


def _write(path: Path, status: object) -> None:
    """Replace a status file. Nothing depends on it, so a full disk is no error here."""
    draft = path.with_name(f"{path.name}.new")
    with suppress(OSError):
        draft.write_text(json.dumps(status))
        draft.replace(path)


def progress_file(session: Path) -> Path:
    return Path(f"{session.resolve()}-forward")


def write_progress(session: Path, progress: ForwardingProgress) -> None:
    _write(progress_file(session), (time.time(), progress))


def read_progress(session: Path) -> ForwardingProgress | None:
    """Return how far forwarding has come, or None unless a recorder is forwarding the session now."""
    with suppress(OSError, ValueError):
        written, progress = _PROGRESS.validate_json(progress_file(session).read_bytes())
        return progress if abs(time.time() - written) < _ABANDONED else None
    return None


def write_roll(folder: Path, problem: str, contacts: dict[str, RigContact]) -> None:
    _write(folder / _COLLECTOR_FILE, CollectorStatus(time.time(), problem, contacts))


def read_roll(folder: Path) -> CollectorStatus:
    with suppress(OSError, ValueError):
        status = _COLLECTOR.validate_json((folder / _COLLECTOR_FILE).read_bytes())
        is_fresh = abs(time.time() - status.time) < _ABANDONED
        return status if is_fresh else status._replace(problem=NOT_COLLECTING)
    return CollectorStatus(0.0, NOT_COLLECTING, {})
