"""Reading and writing job files, with errors that name the place."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w

from daq.config.acip import AcipTables, PlannedAcip, acip_job
from daq.config.borings import with_boring
from daq.config.driven import DrivenTables, PlannedDriven, driven_job
from daq.config.job import DrivenJob, Job, JobTables
from daq.config.schedule import PlannedPile, ScheduleTable, read_schedule
from daq.config.sources import LoginTable
from daq.config.table import nearest
from daq.config.toml import checking, load_text, parse_toml
from drivers.errors import InputError
from drivers.transports.mqtt_address import Login

_KINDS: dict[str, tuple[type[JobTables], type[PlannedPile], Callable[[dict[str, Any], Any], Job]]] = {
    "acip": (AcipTables, PlannedAcip, acip_job),
    "driven": (DrivenTables, PlannedDriven, driven_job),
}
_WRITTEN_SCHEDULE = re.compile(r"^\[schedule]\n(?:(?!\[(?!\[?schedule\.)).*\n)*", re.MULTILINE)


def load_job(path: Path) -> Job:
    """Its schedule and its boring table are read into it, so that a session holds them."""
    return _with_files(parse_job(load_text(path), str(path)), path)


def job_of_tables(tables: dict[str, Any]) -> Job:
    """Return the job that a program gives as a dict. The files that it names are in the working folder."""
    try:
        text = tomli_w.dumps(tables)
    except TypeError as error:
        raise InputError(f"job: it may hold only what a TOML file can: {error}") from error
    return _with_files(parse_job(text, "job"), Path("job"))


def _with_files(job: Job, path: Path) -> Job:
    settings = job.tables.importing.settings
    document = with_boring(job.document, path.parent, settings)
    if job.schedule.file and not job.schedule.piles:
        own = replace(settings, sheet=job.schedule.sheet or settings.sheet, table=None)
        file, row_type = path.parent / job.schedule.file, _KINDS[job.kind][1]
        rows = read_schedule(file, job.kind, row_type, own, job.plan.ground_level)
        document = document | {"schedule": document["schedule"] | rows}
    job = job if document is job.document else job_from(document, str(path))
    return replace(job, folder=path.parent)


def load_wired_job(path: Path) -> Job:
    job = load_job(path)
    if not job.sources and not (isinstance(job, DrivenJob) and job.counter):
        raise InputError(f"{path}: there is no [[source]] to read from. See one with pilewatch init")
    return job


def load_login(path: Path | None) -> Login:
    """From a file that has only the login keys of a source."""
    if path is None:
        return Login()
    with checking(str(path)):
        return LoginTable.model_validate(parse_toml(load_text(path), str(path))).login(path.parent)


@lru_cache(maxsize=8)  # a session's job is asked for several times, and a schedule makes it long
def parse_job(text: str, name: str) -> Job:
    # The sessions of one site share a schedule, which is most of their text, and is read once for them all.
    if found := _WRITTEN_SCHEDULE.search(text):
        with suppress(InputError, ValueError):
            rest = parse_toml(text[: found.start()] + text[found.end() :], name)
            if "schedule" not in rest:
                document, schedule = _read_section(found[0], _kind(rest))
                return replace(
                    _with_rows_checked(job_from(rest | document, name, schedule), name), written=text
                )
    return replace(job_from(parse_toml(text, name), name), written=text)


@lru_cache(maxsize=2)
def _read_section(text: str, kind: str) -> tuple[dict[str, Any], ScheduleTable[Any]]:
    document = parse_toml(text, "")
    return document, _KINDS[kind][0].model_fields["schedule"].default.model_validate(document["schedule"])


def job_from(document: dict[str, Any], name: str, checked: ScheduleTable[Any] | None = None) -> Job:
    """`checked` is the document's schedule, where another job has read it already."""
    with checking(name):
        tables, _, make = _KINDS[_kind(document)]
        job = make(document, tables.model_validate(document | ({"schedule": checked} if checked else {})))
    return job if checked else _with_rows_checked(job, name)


def _with_rows_checked(job: Job, name: str) -> Job:
    with checking(name):
        for row in job.schedule.unlike_rows:
            job.plan.for_pile(row.id)
    return job


def _kind(document: dict[str, Any]) -> str:
    pile = document.get("pile")
    if not isinstance(pile, dict):
        tables = {*AcipTables.known_keys(), *DrivenTables.known_keys()}
        stray = next((key for key in document if key not in tables), None)
        hint = f' Unknown key "{stray}". {nearest(stray, sorted(tables))}' if stray else ""
        raise ValueError(f'a job needs a [pile] table, with kind = "acip" or "driven".{hint}')
    if "kind" not in pile:
        typo = next((key for key in pile if nearest(key, ["kind"]).startswith("Did") and key != "id"), None)
        if typo:
            raise ValueError(f'[pile]: unknown key "{typo}". Did you mean "kind"?')
    kind = str(pile.get("kind", "")).strip().lower()
    if kind not in _KINDS:
        raise ValueError('[pile] kind: it must be "acip" or "driven"')
    return kind
