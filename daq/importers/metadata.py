"""What an exported file says of a pile besides its readings, put back into a job and entries."""

import json
from copy import deepcopy
from typing import Any

from daq.config.job import Job
from daq.storage.corrections import table_of
from daq.storage.entries import Action, Entry
from drivers.files.logs import PileMetadata

METADATA_KEYS = ("units", "synthetic", "project", "pile", "criteria", "rig", "hammer", "ground")


def document_for(metadata: PileMetadata, job: Job | None) -> dict[str, Any]:
    """The job's keys come before the file's."""
    document = deepcopy(job.document) if job else {}
    for key, value in metadata.settings.items():
        if key.partition(".")[0] in METADATA_KEYS and _fits_a_job(value):
            table_of(document, key).setdefault(key.rpartition(".")[2], value)
    return document


def _fits_a_job(value: object) -> bool:
    """TOML has no null."""
    if isinstance(value, dict | list):
        return all(map(_fits_a_job, value.values() if isinstance(value, dict) else value))
    return value is not None


def remarks(metadata: PileMetadata, clock: float) -> list[Entry]:
    notes = [Entry("action", clock, Action("note", text).encode()) for text in metadata.notes]
    return notes + [Entry("finding", clock, json.dumps(finding).encode()) for finding in metadata.findings]


def grout_returns(metadata: PileMetadata, first_row: float) -> list[Entry]:
    """Return the operator's marks of grout at the surface. `first_row` is the clock at the pile's start."""
    times = metadata.settings.get("grout_returns_s")
    seconds = [time for time in times if isinstance(time, int | float)] if isinstance(times, list) else []
    return [Entry("action", first_row + time + 1e-3, Action("grout_return").encode()) for time in seconds]
