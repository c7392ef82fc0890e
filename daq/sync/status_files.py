"""Small JSON files in which a forwarder and a collector tell other processes how they are doing."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

NOTE_EVERY = 1.0  # s
_ABANDONED = 15.0  # s; longer than a connection takes to time out
_ROLL = ".collector.json"


class ForwardingProgress(NamedTuple):
    """Of a forwarder."""

    total: int = 0
    sent: int = 0
    held: int | None = None
    """By the office's last answer."""
    confirmed: bool = False
    problem: str = ""

    @property
    def behind(self) -> int:
        return max(self.total - (self.held or 0), 0)

    def __str__(self) -> str:
        held = "has confirmed none" if self.held is None else f"holds {self.held:,}"
        counts = f"of {self.total:,} entries, the broker has taken {self.sent:,} and the office {held}"
        return f"{counts}; {self.problem}" if self.problem else counts


class RigContact(NamedTuple):
    """What the collector knows of one session's rig."""

    heard: float = 0.0
    """When its latest message was sent, by the office's clock."""
    behind: int = 0
    skew: float = 0.0
    trouble: str = ""


class CollectorStatus(NamedTuple):
    """Of a collector."""

    time: float
    problem: str
    contacts: dict[str, RigContact]
    """By the copy's path within the folder."""


NOT_COLLECTING = "no collector is running"
_PROGRESS, _ROLL_CALL = TypeAdapter(tuple[float, ForwardingProgress]), TypeAdapter(CollectorStatus)


def _write(path: Path, note: object) -> None:
    """It is only a courtesy, so a full disk is no error here."""
    draft = path.with_name(f"{path.name}.new")
    with suppress(OSError):
        draft.write_text(json.dumps(note))
        draft.replace(path)


def progress_file(session: Path) -> Path:
    return Path(f"{session.resolve()}-forward")


def write_progress(session: Path, progress: ForwardingProgress) -> None:
    _write(progress_file(session), (time.time(), progress))


def read_progress(session: Path) -> ForwardingProgress | None:
    """None unless a recorder is forwarding it now."""
    with suppress(OSError, ValueError):
        written, progress = _PROGRESS.validate_json(progress_file(session).read_bytes())
        return progress if abs(time.time() - written) < _ABANDONED else None
    return None


def write_roll(folder: Path, problem: str, contacts: dict[str, RigContact]) -> None:
    _write(folder / _ROLL, CollectorStatus(time.time(), problem, contacts))


def read_roll(folder: Path) -> CollectorStatus:
    with suppress(OSError, ValueError):
        roll = _ROLL_CALL.validate_json((folder / _ROLL).read_bytes())
        return roll if abs(time.time() - roll.time) < _ABANDONED else roll._replace(problem=NOT_COLLECTING)
    return CollectorStatus(0.0, NOT_COLLECTING, {})
