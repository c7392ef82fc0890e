"""What a file says of a pile besides its readings, and the job under which its columns are read."""

from collections.abc import Iterable
from copy import deepcopy
from pathlib import Path
from typing import Any

from analysis.findings import CODES, Finding, Message
from analysis.naming import free_id
from daq.config.files import job_from
from daq.config.job import Job
from daq.processing.recording import Content
from daq.quantities.channels import CHANNELS
from daq.quantities.units import SI_UNITS
from daq.storage.corrections import table_of
from daq.storage.entries import Action, Entry
from drivers.errors import InputError
from drivers.files.logs import PileMetadata

METADATA_KEYS = ("units", "synthetic", "project", "pile", "criteria", "rig", "hammer", "ground")
FILE_SOURCE = "file"
"""The name of an imported job's one source, whose fields are the file's columns."""


def wiring_for(channels: Iterable[str], **source: str) -> dict[str, Any]:
    """Return the tables of a job for columns that are in SI, and named as their channels are."""
    tables = {name: {"field": name, "unit": SI_UNITS[CHANNELS[name].quantity]} for name in channels}
    own = {"name": FILE_SOURCE, "url": "loop://", "format": "lines", "fields": list(tables)}
    return {"source": [own | source], "channels": tables}


class PileJobs:
    """The job of each pile in a file. Piles that are alike share one, and the schedule is read once."""

    def __init__(self, job: Job | None, name: str) -> None:
        self._job, self._name = job, name
        self._given = {key: part for key, part in (job.document if job else {}).items() if key != "schedule"}
        self._made: dict[str, Job] = {}
        self._ids: set[str] = set()

    @property
    def first(self) -> Job:
        return next(iter(self._made.values()))

    def name_for(self, own: str) -> str:
        """Return an unused id: the file's own, or else the file's name if that is listed, or the job's."""
        stem, job = Path(self._name).stem, self._job
        if not own and job and job.schedule.ids.spelling(stem) is None:
            own = str(job.document["pile"].get("id", ""))
        name = (own or stem)[:70]
        self._ids.add(name := free_id(f"{name}-2", self._ids) if name in self._ids else name)
        return name

    def document(self, metadata: PileMetadata) -> dict[str, Any]:
        """Return the job's tables with the file's settings. The job's come first."""
        document = deepcopy(self._given)
        for key, value in metadata.settings.items():
            if key.partition(".")[0] in METADATA_KEYS and _fits_a_job(value):
                table_of(document, key).setdefault(key.rpartition(".")[2], value)
        return document

    def job(self, document: dict[str, Any], pile_id: str | None) -> Job:
        if (key := repr(document)) not in self._made:
            whole = (self._job.document if self._job else {}) | document
            whole["pile"] = document["pile"] | ({"id": pile_id} if pile_id else {})
            self._made[key] = job_from(whole, self._name, self._job.schedule if self._job else None)
        return self._made[key].for_pile_named(pile_id) if pile_id else self._made[key]

    def remarks(self, metadata: PileMetadata, clock: float) -> list[Content]:
        """Return the file's notes on a pile, and the findings that its readings would not show again."""
        remarks: list[Content] = [
            Entry("action", clock, Action("note", text).encode()) for text in metadata.notes
        ]
        for found in metadata.findings:
            if found["code"] not in CODES:
                raise InputError(
                    f"{self._name}: has a finding {found['code'][:40]!r}, which this Pilewatch "
                    "does not know. Upgrade to open it"
                )
            words = Message("{}", found["message"])
            remarks.append(Finding(CODES[found["code"]], found.get("top_m"), found.get("bottom_m"), words))
        return remarks


def _fits_a_job(value: object) -> bool:
    """TOML has no null."""
    if isinstance(value, dict | list):
        return all(map(_fits_a_job, value.values() if isinstance(value, dict) else value))
    return value is not None
