"""Storing a correction to a session, once it is known to make sense."""

import time
import tomllib
from pathlib import Path
from typing import Any

from analysis.acip.record import AcipRecord
from daq.config.files import parse_job
from daq.config.job import Job
from daq.config.table import nearest
from daq.importers.opening import open_file
from daq.processing.recording import Recording, job_entry
from daq.quantities.display import duration
from daq.results.pile import PileResult
from daq.results.recording_results import analyse
from daq.results.rig_monitor import RigMonitor
from daq.storage.corrections import Correction, corrected, table_of
from daq.storage.entries import Entry
from daq.storage.store import append_correction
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
    return _store(path, Correction("id", pile.recorded_id, new, reason))


def regroup(path: Path, key: str, pile_id: str, reason: str, descent: int | None = None) -> Correction:
    """Store a join, a split, a drop or a restoring of a pile. Those after it are then counted again.

    A split falls at the pile's `descent`, counted from 1 after the first drilling. It may be left out
    where there is only one.
    """
    monitor = analyse(_session(path)).monitor
    if not isinstance(monitor, RigMonitor):
        raise InputError(f"{path}: holds driven piles, and only augered ones can be regrouped")
    piles = monitor.piles()
    if key == "restore":
        holes = {
            each.record.id: each.record
            for each in monitor.workday.piles(ended=True).left_out
            if each.cause != "zero"
        }
        if pile_id not in holes:
            raise InputError(f"{path}: no hole was left out as {pile_id!r}. {nearest(pile_id, holes)}")
        record = holes[pile_id]
    else:
        pile = _pile(path, piles, pile_id)
        record = pile.record
        if key == "join" and pile is piles[0] and record.span.unconfirmed is None:
            raise InputError(f"{path}: {pile_id} is the first pile, so there is none before it to join")
    correction = _store(path, Correction(key, pile_id, _moment(path, key, record, descent), reason))

    # An id that the office gave belongs to its hole, whatever that hole now counts as.
    given = {pile.period[0]: pile.id for pile in piles if pile.id != pile.recorded_id}
    for pile in analyse(_session(path)).monitor.piles() if given else ():
        if given.get(pile.period[0], pile.id) != pile.id:
            _store(
                path,
                Correction("id", pile.recorded_id, given[pile.period[0]], "Kept from an earlier correction"),
            )
    return correction


def _moment(path: Path, key: str, record: AcipRecord, descent: int | None) -> float:
    """Return the time by which a regrouping finds its hole, however the piles are counted."""
    span = record.span
    if key != "split":
        # Where the pile may be two holes, joining it says that it is one.
        return span.ended if key != "join" else span.entered if span.unconfirmed is None else span.unconfirmed
    if not span.descents:
        raise InputError(f"{path}: the auger went down {record.id} only once, so it cannot be split")
    if not 1 <= (descent or (len(span.descents) == 1)) <= len(span.descents):
        choices = (f"{n} ({duration(time - span.began)} in)" for n, time in enumerate(span.descents, 1))
        raise InputError(
            f"{path}: say at which later descent {record.id} is to be split: {', '.join(choices)}"
        )
    return span.descents[(descent or 1) - 1]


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


def _pile(path: Path, piles: list[PileResult[Any]], pile_id: str) -> PileResult[Any]:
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
