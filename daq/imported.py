"""Other makers' logs, turned into device bytes and a job, so that they take the same path as live data."""

from collections.abc import Iterator
from itertools import pairwise
from math import isnan
from pathlib import Path
from typing import Any

from analysis.naming import free_id
from daq.entries import Entry
from daq.job.files import job_from
from daq.job.job import SAMPLE_FIELD, AcipJob, DrivenJob, Job
from daq.job.wiring import GAUGE_CHANNELS, RIG_CHANNELS
from daq.recordings import Recording, job_entry
from daq.units import unit_size
from drivers.errors import InputError
from drivers.files.logs import Column, GaugeLog, Hole, RigLog
from drivers.formats import blocks, lines

_SI_UNITS = {"length": "m", "rotation speed": "turn/s", "volume": "m^3", "flow": "m^3/s", "pressure": "Pa"}
_SOURCE = {"name": "file", "url": "loop://"}
_BLOCK_LENGTH = 200
_FULL_SCALE = 32_000  # counts


def from_log(log: RigLog | GaugeLog, path: Path, job: Job | None) -> Recording:
    if isinstance(log, GaugeLog):
        if not isinstance(job, DrivenJob):
            raise InputError(
                f'{path}: blows need --job, with a [pile] of kind "driven" that gives '
                "length_below_gauges, area, modulus and density"
            )
        return _from_gauges(log, path, job)
    if job and not isinstance(job, AcipJob):
        raise InputError(f"{path}: is a rig's log, so the job's [pile] must be of kind \"acip\"")
    return _from_rig(log, path, job)


def _from_rig(log: RigLog, path: Path, job: Job | None) -> Recording:
    warnings, entries, jobs = list(log.warnings), list[Entry](), list[Job]()
    given = job.document if job else {}
    ids: set[str] = set()
    for hole in log.holes:
        series = _usable_columns(hole, path, warnings)
        channels = [channel for channel in RIG_CHANNELS if any(channel in columns for columns in series)]
        name = given.get("pile", {}).get("id", hole.id) if len(log.holes) == 1 else hole.id
        ids.add(name := free_id(str(name)[:70], ids))
        document = given | {
            "pile": given.get("pile", {}) | {"id": name, "kind": "acip", "one_hole": True},
            "source": [
                _SOURCE | {"format": "lines", "checksum": "nmea", "fields": ["row", "time", *channels]}
            ],
            "channels": {"sequence": {"field": "row"}, "time": {"field": "time", "unit": "s"}}
            | {channel: {"field": channel, "unit": _SI_UNITS[RIG_CHANNELS[channel]]} for channel in channels},
        }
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
            cells = ["" if value is None or isnan(value) else f"{value:.9g}" for value in values]
            line = lines.encode([str(number), f"{clock:.3f}", *cells])
            yield Entry("bytes", clock, line, 0, wall=time if hole.dated else None)


def _from_gauges(log: GaugeLog, path: Path, job: DrivenJob) -> Recording:
    import numpy as np

    def in_si(column: Column, kind: str) -> Any:
        try:
            return np.array(column.values) * unit_size(column.unit, kind)
        except ValueError as error:
            example = {"time": "time (ms)", "strain": "strain_1 (microstrain)"}.get(kind, "accel_1 (g)")
            problem = f'"{column.unit}" is not a unit of {kind}' if column.unit else "it has no unit"
            raise InputError(
                f"{path}: column {column.label!r}: {problem}. Head it like '{example}'"
            ) from error

    if extra := [column.label for channel, column in log.columns.items() if channel not in GAUGE_CHANNELS]:
        raise InputError(f"{path}: column {extra[0]!r}: gauges of each kind are numbered from 1 to 4")
    times = in_si(log.time, "time")
    signals = np.column_stack([in_si(column, GAUGE_CHANNELS[name]) for name, column in log.columns.items()])
    for column, signal in zip((log.time, *log.columns.values()), (times, *signals.T), strict=True):
        if np.isnan(signal).sum() > len(signal) / 2:
            raise InputError(f"{path}: column {column.label!r} is mostly empty. Fill it or remove it")
    whole = ~(np.isnan(times) | np.isnan(signals).any(axis=1))
    times, signals = times[whole], signals[whole]
    warnings = [f"{(~whole).sum()} rows have an empty cell, and count as lost"] if not whole.all() else []

    steps = np.diff(times)
    usual = np.median(steps) if len(steps) else 0.0
    if usual <= 0:
        raise InputError(f"{path}: column {log.time.label!r}: time must increase from row to row")
    # Printed times are rounded, so the step is a mean, and only a clear jump is a hole.
    regular = (steps >= 0) & (steps < 1.6 * usual)
    rate = round(1 / steps[regular].mean())
    if not 0 < rate <= blocks.MAX_RATE:
        raise InputError(f"{path}: column {log.time.label!r}: samples {usual:g} s apart. Check its unit")
    # Time that starts again is the next blow's record.
    skips = np.where(regular, 1, np.where(steps > 0, np.rint(np.minimum(steps, 1e6) * rate), rate))
    indexes = np.concatenate([[0], np.cumsum(skips)]).astype(int)

    scales = np.maximum(np.abs(signals).max(axis=0) / _FULL_SCALE, 1e-12)
    counts = np.rint(signals / scales).astype("<i2")
    units = {"strain": "strain", "acceleration": "m/s^2"}
    document = job.document | {
        "source": [_SOURCE | {"format": "blocks", "fields": list(log.columns)}],
        "channels": {
            name: {"field": name, "per_count": f"{scale:.9g} {units[GAUGE_CHANNELS[name]]}"}
            for name, scale in zip(log.columns, scales, strict=True)
        },
    }
    wired = job_from(document, str(path))

    def entries() -> Iterator[Entry]:
        yield job_entry(wired)
        edges = [0, *(np.flatnonzero(skips != 1) + 1), len(counts)]
        for start, end in pairwise(edges):
            for at in range(start, end, _BLOCK_LENGTH):
                samples, first = counts[at : min(at + _BLOCK_LENGTH, end)].tobytes(), int(indexes[at])
                block = blocks.Block(counts.shape[1], rate, 1, first, samples)
                yield Entry("bytes", first / rate, blocks.encode(block), 0)

    return Recording(str(path), wired, entries, log.warnings + warnings)
