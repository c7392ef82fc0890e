"""A rig's log, as lines."""

from collections.abc import Iterator
from pathlib import Path

from analysis.naming import free_id
from daq.entries import Entry
from daq.imported.sentences import sentence, wiring_for
from daq.job.files import job_from
from daq.job.job import SAMPLE_FIELD, Job
from daq.job.wiring import RIG_CHANNELS
from daq.recordings import Recording, job_entry
from daq.units import unit_size
from drivers.errors import InputError
from drivers.files.logs import Hole, RigLog


def from_rig(log: RigLog, path: Path, job: Job | None) -> Recording:
    warnings, entries, jobs = list(log.warnings), list[Entry](), list[Job]()
    given = job.document if job else {}
    ids: set[str] = set()
    for hole in log.holes:
        series = _usable_columns(hole, path, warnings)
        channels = [channel for channel in RIG_CHANNELS if any(channel in columns for columns in series)]
        name = given.get("pile", {}).get("id", hole.id) if len(log.holes) == 1 else hole.id
        ids.add(name := free_id(str(name)[:70], ids))
        document = given | wiring_for(
            {"time": "time"} | {channel: RIG_CHANNELS[channel] for channel in channels}
        )
        document["pile"] = given.get("pile", {}) | {"id": name, "kind": "acip", "one_hole": True}
        jobs.append(job_from(document, str(path)))
        entries.append(job_entry(jobs[-1], entries[-1].clock if entries else 0.0))
        entries += _rows(hole, series, channels, len(entries), entries[-1].clock)
    return Recording(str(path), jobs[0], lambda: iter(entries), warnings)


def _usable_columns(hole: Hole, path: Path, warnings: list[str]) -> list[dict[str, list[float]]]:
    """Each series' columns in SI, without those whose unit does not fit."""
    usable = []
    for series in hole.series:
        columns = {}
        for channel, column in series.columns.items():
            try:
                size = unit_size(column.unit, RIG_CHANNELS[channel])
            except ValueError as error:
                if channel == "depth":
                    raise InputError(f"{path}: column {column.label!r}: {error}") from error
                kind, unit = RIG_CHANNELS[channel], column.unit or "nothing"
                warnings.append(
                    f"Column {column.label!r} is labelled {unit}, which is no {kind}, and was not used"
                )
            else:
                columns[channel] = [value * size for value in column.values]
        usable.append(columns)
    for rate, total in SAMPLE_FIELD.items():
        # A total is exact, and a rate is the fallback where some series has no total.
        if any(rate in columns for columns in usable):
            spare = rate if all(total in columns for columns in usable if rate in columns) else total
            for columns in usable:
                columns.pop(spare, None)
    return usable


def _rows(
    hole: Hole, usable: list[dict[str, list[float]]], channels: list[str], number: int, clock: float
) -> Iterator[Entry]:
    for series, columns in zip(hole.series, usable, strict=True):
        if series is hole.series[0] or not hole.dated:
            last = series.times[0] - 1
        for row, time in enumerate(series.times):
            clock += time - last if time >= last else 1.0  # the logger's clock was set back
            last, number = time, number + 1
            values = (columns[channel][row] if channel in columns else None for channel in channels)
            line = sentence(number, (round(clock, 3), *values))
            yield Entry("bytes", clock, line, 0, wall=time if hole.dated else None)
