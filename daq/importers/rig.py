"""A rig's log, as lines."""

from collections.abc import Iterator
from itertools import pairwise
from math import isnan
from pathlib import Path
from statistics import median
from typing import Any

from analysis.naming import free_id
from daq.config.files import job_from
from daq.config.job import SAMPLE_FIELD, Job
from daq.config.wiring import RIG_CHANNELS
from daq.importers.metadata import document_for, grout_returns, remarks
from daq.importers.sentences import sentence, wiring_for
from daq.processing.recording import Recording, job_entry
from daq.quantities.units import unit_size
from daq.storage.entries import Entry
from drivers.errors import InputError
from drivers.files.logs import HoleLog, RigLog

_SLOWEST = 10.0  # s between rows, past which the log is all gaps
_BETWEEN_HOLES = 3600.0  # s; long enough that the next hole's first depth is no jump
_GAUGED = ("kdk_pressure", "crowd_pressure", "crowd_force", "grout_pressure", "tilt_x", "tilt_y")
_LARGEST_STROKE = 0.1  # m³
_FAULTY = 1e30
_Values = dict[str, list[float]]


def from_rig(log: RigLog, path: Path, job: Job | None) -> Recording:
    warnings, entries, jobs = list(log.warnings), list[Entry](), list[Job]()
    ids, rows = set[str](), 0
    steps = [
        b - a for hole in log.holes for series in hole.series for a, b in pairwise(series.times) if b > a
    ]
    period = min(max(round(median(steps or [1.0]), 1), 1.0), _SLOWEST)
    totals: dict[str, float] = {}
    for hole in log.holes:
        series = _usable_columns(hole, path, warnings)
        channels = [channel for channel in RIG_CHANNELS if any(channel in columns for columns in series)]
        document = document_for(hole.metadata, job) | _wiring(hole, channels, period)
        pile = document.setdefault("pile", {})
        name = pile.get("id", hole.id) if len(log.holes) == 1 else hole.id
        ids.add(name := free_id(str(name)[:70], ids))
        pile["kind"] = "acip"
        if not log.whole_shift:
            pile |= {"id": name, "one_hole": True}
        if log.by_depth:
            document.setdefault("criteria", {}).setdefault("max_gap", "24 h")
        if "unit" in document["channels"].get("grout_volume", ()) and (stroke := _stroke(hole, series)):
            document.setdefault("rig", {}).setdefault("stroke_volume", f"{stroke:.9g} m^3")
        _run_on(series, totals)
        jobs.append(job_from(document, str(path)))
        entries.append(job_entry(jobs[-1], entries[-1].clock + _BETWEEN_HOLES if entries else 0.0))
        own = list(_rows(hole, series, channels, rows, entries[-1].clock))
        entries += sorted([*own, *grout_returns(hole.metadata, own[0].clock)], key=lambda entry: entry.clock)
        rows += sum(len(each.times) for each in hole.series)
        entries += remarks(hole.metadata, entries[-1].clock)
    return Recording(
        str(path), jobs[0], lambda: iter(entries), list(dict.fromkeys(warnings)), length=len(entries)
    )


def _wiring(hole: HoleLog, channels: list[str], period: float) -> dict[str, Any]:
    tables = wiring_for({"time": "time"} | {channel: RIG_CHANNELS[channel] for channel in channels})
    tables["source"][0]["period"] = f"{period} s"
    for channel, column in hole.series[0].columns.items():
        if column.wiring and channel in channels:
            tables["channels"][channel] = column.wiring | {"field": channel}
    return tables


def _stroke(hole: HoleLog, series: list[_Values]) -> float | None:
    """A total that rises only by multiples of one step comes from a stroke counter, and is that coarse."""
    if any(column.wiring for each in hole.series for column in each.columns.values()):
        return None
    steps = [b - a for values in series for a, b in pairwise(values.get("grout_volume", ())) if b - a > 1e-9]
    least = min(steps, default=0.0)
    whole = all(abs(step / least - round(step / least)) < 0.02 for step in steps)
    return least if whole and len(steps) > 10 and least < _LARGEST_STROKE else None


def _run_on(series: list[_Values], totals: dict[str, float]) -> None:
    """Totals that start again with each hole go on from the last, so that the fall is no fault."""
    for channel in ("rotation", "grout_volume"):
        known = [value for values in series for value in values.get(channel, ()) if not isnan(value)]
        if known:
            shift = totals.get(channel, known[0]) - known[0]
            totals[channel] = known[-1] + shift
            for values in series:
                if shift and channel in values:
                    values[channel] = [value + shift for value in values[channel]]


def _usable_columns(hole: HoleLog, path: Path, warnings: list[str]) -> list[dict[str, list[float]]]:
    """Each series' columns in SI, without those whose unit does not fit."""
    usable = []
    for series in hole.series:
        columns = {}
        for channel, column in series.columns.items():
            try:
                size = 1.0 if column.wiring else unit_size(column.unit, RIG_CHANNELS[channel])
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
    hole: HoleLog, usable: list[dict[str, list[float]]], channels: list[str], number: int, clock: float
) -> Iterator[Entry]:
    last, lapses = hole.series[0].times[0] - 1, dict[str, float]()
    for series, columns in zip(hole.series, usable, strict=True):
        for row, time in enumerate(series.times):
            clock += (
                time - last if time >= last else 1.0
            )  # its clock was set back, or counts each series from 0
            last, number = time, number + 1
            for name, counts in series.lapses.items():
                if counts[row] > lapses.setdefault(name, counts[row]):
                    lapses[name] = counts[row]
                    yield Entry("lapse", clock, name.encode())
            values = (columns[channel][row] if channel in columns else None for channel in channels)
            if (
                hole.metadata.settings
            ):  # in our own files a blank was a fault, and the last reading does not stand
                values = (
                    _FAULTY if c in _GAUGED and v != v else v
                    for c, v in zip(channels, list(values), strict=True)
                )
            line = sentence(number, (round(clock, 3), *values))
            yield Entry("bytes", clock, line, 0, wall=time if hole.dated else None)
