"""Storing a correction or a decision in a session, once it is known to make sense."""

import time
import tomllib
from copy import deepcopy
from math import isclose
from pathlib import Path
from typing import Any, Literal

from analysis.acip.record import AcipRecord
from analysis.naming import id_key
from analysis.schedule import ListedIds
from daq.config.acip import PlannedAcip
from daq.config.driven import PlannedDriven
from daq.config.files import job_from
from daq.config.job import Job
from daq.config.table import nearest
from daq.config.toml import checking
from daq.importers.opening import open_file
from daq.processing.recording import Recording
from daq.quantities.display import duration
from daq.results.job_files import is_being_written
from daq.results.pile import PileResult
from daq.results.recording_results import analyse
from daq.results.rig_monitor import RigMonitor
from daq.storage.corrections import DECISION, Correction, corrected_document, table_of
from daq.storage.entries import Entry
from daq.storage.store import append_correction
from drivers.errors import InputError

_SCALING = ("unit", "per_count", "raw", "range", "gain", "offset", "reverse")
_TABLES = ("pile", "criteria", "rig", "hammer", "project", "comparisons")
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

    # What the office said of one pile belongs to its hole, whatever that hole now counts as.
    starts = {pile.recorded_id: pile.period[0] for pile in piles}
    kept = [each for each in monitor.corrections if each.only_pile in starts]
    after = analyse(_session(path)).monitor.piles() if kept else []
    for each in kept:
        start, rejects = (
            starts[str(each.only_pile)],
            each.key == DECISION and each.new["status"] == "rejected",
        )
        # A rejection holds for a pile that the hole has become a part of, too.
        for now in (p for p in after if p.period[0] <= start <= p.period[rejects]):
            if each.key != "id":
                _store(path, each._replace(pile=now.recorded_id))
            elif each.new != now.recorded_id:
                _store(path, Correction("id", now.recorded_id, each.new, "Kept from an earlier correction"))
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


def is_per_pile(job: Job, key: str) -> bool:
    """Return whether a key can be corrected for one pile alone, as those of a schedule's row can."""
    table, _, name = key.partition(".")
    row = PlannedAcip if job.kind == "acip" else PlannedDriven
    if table not in ("pile", "criteria") or name in _FIXED or name not in row.known_keys():
        return False
    return name in type(getattr(job.tables, table)).known_keys()


def settings_of(path: Path, pile_id: str) -> dict[str, tuple[Any, bool]]:
    """Return each key that can be corrected: its value for this pile, and whether it changes it alone."""
    pile = _pile(path, analyse(_session(path)).monitor.piles(), pile_id)
    job, row = pile.job, pile.own_keys
    values = correctable(job) | {f"criteria.{k}": v for k, v in job.document.get("criteria", {}).items()}
    keys = (f"{table}.{name}" for name in row for table in ("pile", "criteria"))
    values |= {key: row[key.partition(".")[2]] for key in keys if is_per_pile(job, key)}
    return {key: (value, is_per_pile(job, key)) for key, value in values.items()}


def correct_setting(path: Path, key: str, value: Any, reason: str, pile_id: str | None = None) -> list[str]:
    """Store a corrected key of the job, and return the ids of the piles for which it holds.

    A size or a criterion is corrected for `pile_id` alone. Any other key, and any with no pile, is corrected
    wherever the session had the value that the pile's job, or else its last job, has.
    """
    monitor = analyse(_session(path)).monitor
    piles = monitor.piles()
    named = _pile(path, piles, pile_id) if pile_id else None
    job, parts = named.job if named else monitor.job, key.split(".")
    shape = 3 if parts[0] == "channels" else 2 if parts[0] in _TABLES else None
    if (
        len(parts) != shape
        or parts[-1] in _FIXED
        or (shape == 3 and parts[1] not in job.document["channels"])
    ):
        raise InputError(f"{path}: {key!r} cannot be corrected. {nearest(key, correctable(job))}")

    def of_job(job: Job) -> Any:
        return table_of({parts[0]: deepcopy(job.document.get(parts[0], {}))}, key).get(parts[-1])

    def of_pile(pile: PileResult[Any]) -> Any:
        return pile.own_keys.get(parts[-1], of_job(pile.job))

    if is_per_pile(job, key) and (named or any(parts[-1] in pile.own_keys for pile in piles)):
        held = [named] if named else _having_one_value(path, key, piles, job)
        corrections = [Correction(key, of_pile(pile), value, reason, pile=pile.recorded_id) for pile in held]
    else:
        held = [pile for pile in piles if of_job(pile.job) == of_job(job)]
        corrections = [Correction(key, of_job(job), value, reason)]
    if all(each.old == value for each in corrections):
        raise InputError(f"{path}: {key} is {value!r} already")
    try:
        trial = [Entry("correction", 0.0, each.encode()) for each in corrections]
    except TypeError:
        raise InputError(f"{path}: {key}: {value} is not a quantity or a number") from None
    for each in {id(each): each for each in (job, *(pile.job for pile in held))}.values():
        tried = job_from(corrected_document(each.document, trial), str(path))
        with checking(str(path)):
            for pile in held:
                tried.plan.for_pile(pile.recorded_id)
    for correction in corrections:
        _store(path, correction)
    return [pile.id for pile in held]


def _having_one_value(path: Path, key: str, piles: list[PileResult[Any]], job: Job) -> list[PileResult[Any]]:
    """Return the piles that have the job's own value of `key`, or all of them if they share another."""
    table, _, name = key.partition(".")

    def in_si(pile: PileResult[Any]) -> Any:
        schedule, place = pile.job.schedule, pile.job.schedule.places.get(pile.listed_as)
        rows = [schedule.overrides.get(pile.recorded_id), None if place is None else schedule.piles[place]]
        values = (getattr(row, name, None) for row in (*rows, getattr(pile.job.tables, table)))
        return next((value for value in values if value is not None), None)

    def alike(wanted: Any) -> list[PileResult[Any]]:
        if isinstance(wanted, float):
            return [pile for pile in piles if isclose(in_si(pile) or 0.0, wanted)]
        return [pile for pile in piles if in_si(pile) == wanted]

    if held := alike(getattr(getattr(job.tables, table), name)):
        return held
    if len(alike(in_si(piles[0]))) < len(piles):
        raise InputError(f"{path}: the schedule gives each pile its own {name}. Name one with --pile")
    return piles


def decide(
    path: Path,
    pile_id: str,
    status: Literal["accepted", "rejected"],
    by: str,
    reason: str,
    replaced_by: str | None = None,
) -> str:
    """Store an engineer's decision, with the findings that it was made on, and return the pile's id."""
    monitor = analyse(_session(path)).monitor
    pile = _pile(path, monitor.piles(final=not is_being_written(path)), pile_id)
    if pile.under_way:
        raise InputError(f"{path}: {pile.id} is still under way. Decide once it is finished")
    if not 0 < len(by.strip()) <= 200:
        raise InputError("a decision needs the engineer's name, of 200 letters or fewer")
    if replaced_by is not None:
        if status != "rejected":
            raise InputError("only a rejected pile can be replaced")
        if not 0 < len(replaced_by := replaced_by.strip()) <= 80 or id_key(replaced_by) == id_key(pile.id):
            raise InputError("the replacement needs an id of its own, of 80 letters or fewer")
    decision = {"status": status, "by": by.strip(), "at": time.time(), "replaced_by": replaced_by}
    seen = {"id": pile.id, "findings": [[each.code, each.top, each.bottom] for each in pile.findings]}
    _store(path, Correction(DECISION, seen, decision, reason, pile=pile.recorded_id))
    return pile.id


def _pile(path: Path, piles: list[PileResult[Any]], pile_id: str) -> PileResult[Any]:
    by_id = {pile.id: pile for pile in piles}
    if found := ListedIds(by_id).spelling(pile_id):
        return by_id[found]
    raise InputError(f"{path}: has no pile {pile_id!r}. {nearest(pile_id, [pile.id for pile in piles])}")


def _session(path: Path) -> Recording:
    if not (recording := open_file(path)).is_session:
        raise InputError(
            f"{path}: is not a session. Only a session holds corrections and decisions. Use --job"
        )
    return recording


def _store(path: Path, correction: Correction) -> Correction:
    if not 0 < len(reason := correction.reason.strip()) <= 500:
        what = "decision" if correction.key == DECISION else "correction"
        raise InputError(f"a {what} needs a reason, of 500 letters or fewer")
    append_correction(path, correction._replace(reason=reason).encode(), time.time())
    return correction
