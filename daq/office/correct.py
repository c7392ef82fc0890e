"""Storing a correction to a session, once it is known to make sense."""

import time
import tomllib
from pathlib import Path
from typing import Any

from daq.corrections import Correction, corrected, table_of
from daq.entries import Entry
from daq.job.files import parse_job
from daq.job.job import Job
from daq.job.table import nearest
from daq.piles import Pile
from daq.recordings import Recording, job_entry, open_file
from daq.results import analyse
from daq.session.store import append_correction
from drivers.errors import InputError

_SCALING = ("unit", "per_count", "raw", "range", "gain", "offset", "reverse")
_FIXED = ("field", "source", "id", "kind", "one_hole")


def correctable(job: Job) -> dict[str, Any]:
    """The calibrations and sizes that a job has, by their dotted keys."""
    keys: dict[str, Any] = {}
    for channel in dict.fromkeys(
        wire.channel for wire in job.wires if wire.channel not in ("sequence", "time")
    ):
        table = table_of(job.document, f"channels.{channel}.field")
        keys |= {f"channels.{channel}.{key}": table[key] for key in _SCALING if key in table}
        keys.setdefault(f"channels.{channel}.gain", 1.0)
    pile = job.document["pile"]
    return keys | {f"pile.{key}": value for key, value in pile.items() if key not in (*_FIXED, "sections")}


def parse_value(text: str) -> Any:
    """As TOML, or else as the words themselves, so that 14.2 L needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return text.strip()


def correct_id(path: Path, pile_id: str, new: str, reason: str) -> Correction:
    piles, new = analyse(_session(path)).monitor.piles(), new.strip()
    pile = _pile(path, piles, pile_id)
    if not 0 < len(new) <= 80:
        raise InputError("a pile's id has from 1 to 80 letters")
    if any(other.id == new for other in piles):
        raise InputError(f"{path}: has a pile {new!r} already. To swap two, give one a spare id first")
    return _store(path, Correction("id", pile.record.id, new, reason))


def correct_setting(path: Path, key: str, value: Any, reason: str, pile_id: str | None = None) -> Correction:
    """It holds wherever the session had the value that its last job, or `pile_id`'s, has."""
    job = job_of(path, pile_id)
    parts = key.split(".")
    shape = {"channels": 3, "pile": 2, "criteria": 2, "rig": 2, "hammer": 2, "project": 2}.get(parts[0])
    if (
        len(parts) != shape
        or parts[-1] in _FIXED
        or (shape == 3 and parts[1] not in job.document["channels"])
    ):
        raise InputError(f"{path}: {key!r} cannot be corrected. {nearest(key, correctable(job))}")
    old = table_of(tomllib.loads(job.text), key).get(parts[-1])
    if old == value:
        raise InputError(f"{path}: {key} is {value!r} already")
    correction = Correction(key, old, value, reason)
    try:
        trial = Entry("correction", 0.0, correction.encode())
    except TypeError:
        raise InputError(f"{path}: {key}: {value} is not a quantity or a number") from None
    parse_job(corrected(job_entry(job), [trial], str(path)).data.decode(), str(path))
    return _store(path, correction)


def job_of(path: Path, pile_id: str | None) -> Job:
    """As corrected so far: the pile's, or else the session's last."""
    monitor = analyse(_session(path)).monitor
    return _pile(path, monitor.piles(), pile_id).job if pile_id else monitor.job


def _pile(path: Path, piles: list[Pile], pile_id: str) -> Pile:
    if pile := next((pile for pile in piles if pile.id == pile_id), None):
        return pile
    raise InputError(f"{path}: has no pile {pile_id!r}. {nearest(pile_id, [pile.id for pile in piles])}")


def _session(path: Path) -> Recording:
    if not (recording := open_file(path)).is_session:
        raise InputError(f"{path}: is not a session. Correct another maker's file through --job")
    return recording


def _store(path: Path, correction: Correction) -> Correction:
    if not 0 < len(reason := correction.reason.strip()) <= 500:
        raise InputError("a correction needs a reason, of 500 letters or fewer")
    append_correction(path, correction._replace(reason=reason).encode(), time.time())
    return correction
