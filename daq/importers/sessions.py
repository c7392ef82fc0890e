"""Opens a session: with its corrections, and perhaps under another job than it was recorded with."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

from daq.config.files import job_from, parse_job
from daq.config.job import Job
from daq.processing.recording import Recording
from daq.storage.corrections import Correction, corrected, corrected_document
from daq.storage.entries import Entry
from daq.storage.store import SessionReader
from drivers.errors import InputError

_JUDGING = ("pile", "criteria", "schedule", "ground")
_OF_THE_RIG = ("source", "channels", "rig", "hammer", "trigger", "counter", "forward")
_OF_THE_CREW = ("rig", "operator", "inspector")
_SIZES = ("diameter", "design_depth", "auger_pitch", "feed", "one_hole")


@dataclass(frozen=True, slots=True, kw_only=True)
class RejudgedSession(Recording):
    """A session whose criteria were changed after it was recorded."""

    as_recorded: Recording


def open_session(path: Path, job: Job | None, *, shared: bool = False) -> Recording:
    """Return the session. A `job` changes how its piles are judged, and not which piles they are."""
    name = str(path)
    with SessionReader(path) as reader:
        corrections, length, first = reader.corrections(), reader.count, reader.job()
    decoded = {each: Correction.decode(each) for each in corrections if each.kind == "correction"}

    def parsed(entry: Entry) -> Job:
        return parse_job(entry.data.decode(errors="replace"), name)

    def recording(applied: list[Entry], job_text: Callable[[Entry], bytes]) -> Recording:
        def entries() -> Iterator[Entry]:
            yield from applied
            with SessionReader(path) as reader:
                for entry in reader:
                    yield entry._replace(data=job_text(entry)) if entry.kind == "job" else entry

        used = parsed(first._replace(data=job_text(first)))
        return Recording(name, used, entries, is_session=True, length=length)

    def with_own_job(applied: list[Entry]) -> Recording:
        return recording(applied, lambda entry: corrected(entry, applied, name).data)

    own = session = with_own_job(corrections)
    if job and job.kind != own.job.kind:
        if not shared:
            raise InputError(f"{path}: holds another kind of pile than the job's")
        own.warnings.append("It holds another kind of pile than the job's, so it is judged by its own job")
    elif job:
        # A correction that names a pile would fall on another hole if the piles were counted afresh.
        renames = "id" in job.document["pile"] and not (shared or any(c.only_pile for c in decoded.values()))

        @cache
        def revised(stored: bytes) -> bytes:
            document = _revised(job, parsed(first._replace(data=stored)), shared=shared, renames=renames)
            return job_from(corrected_document(document, corrections), name).text.encode()

        session = recording(corrections, lambda entry: revised(entry.data))
        if _tables(session.job) != _tables(own.job):
            session.warnings.append("Analysed with another job than the one it was recorded with")

    measured = [each for each in corrections if each not in decoded or not decoded[each].is_criterion]
    now, before = _tables(session.job), _tables(own.job)
    if measured == corrections and all(now.get(table) == before.get(table) for table in _JUDGING):
        return session
    parts = {each.name: getattr(session, each.name) for each in fields(Recording)}
    return RejudgedSession(**parts, as_recorded=with_own_job(measured))


def _tables(job: Job) -> dict[str, Any]:
    """Return a job's tables, less what a revision adds only to keep the piles' ids."""
    schedule = {k: v for k, v in job.document.get("schedule", {}).items() if k != "recorded_order"}
    return job.document | {"pile": job.document["pile"] | {"id": job.plan.id}, "schedule": schedule}


def _revised(job: Job, stored: Job, *, shared: bool, renames: bool) -> dict[str, Any]:
    """Return the tables of `job`, with what it must take from the job that a session was recorded with."""
    new, old = dict(job.document), stored.document
    if not job.sources:
        new |= {
            "source": old.get("source", []),
            "channels": old.get("channels", {}) | new.get("channels", {}),
        }
        if "counter" in old:  # the empty one that calibrate writes must not hide the session's own
            new["counter"] = old["counter"] | new.get("counter", {})
    if shared:  # one rig's wiring would misread another's bytes
        for table in _OF_THE_RIG:
            if job.sources or table not in new:
                new.pop(table, None)
                new |= {table: old[table]} if table in old else {}
    crew = {key: value for key, value in old.get("project", {}).items() if shared and key in _OF_THE_CREW}
    given = {
        key: value for key, value in new.get("project", {}).items() if not shared or key not in _OF_THE_CREW
    }
    if project := old.get("project", {}) | given | crew:
        new["project"] = project
    if stored.synthetic:
        new["synthetic"] = True

    if not job.schedule.piles and stored.schedule.piles:
        # The session's schedule stays, but for the values that this job sets out to change.
        tried = {
            key
            for table in ("pile", "criteria")
            for key, value in new.get(table, {}).items()
            if key != "id" and old.get(table, {}).get(key, value) != value
        }
        rows = [{key: row[key] for key in row if key not in tried} for row in old["schedule"]["piles"]]
        new["schedule"] = old["schedule"] | {"piles": rows}
        new |= {"ground": old["ground"]} if "ground" in old and "ground" not in new else {}
    kept = _SIZES if job.kind == "acip" else ("start_depth",)
    new["pile"] = {key: old["pile"][key] for key in kept if key in old["pile"]} | new["pile"]
    if not renames:
        new["pile"] = new["pile"] | {"id": stored.plan.id}
    if "schedule" in new and not (renames and job.plan.id != stored.plan.id):
        new["schedule"] = new["schedule"] | {"recorded_order": list(stored.schedule.places)}
    return new
