"""A rig's log, as a job and columns for each hole."""

from collections.abc import Iterator
from math import inf, nan
from pathlib import Path
from typing import Any

import numpy as np

from analysis.arrays import Floats, median, steps
from daq.config.job import Job
from daq.importers.metadata import PileJobs, wiring_for
from daq.processing.recording import Content, LogColumns, Recording
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.units import unit_size
from daq.storage.entries import Action, Entry
from drivers.errors import InputError
from drivers.files.logs import LAPSES, HoleLog, RigLog

_SLOWEST = 10.0  # s between rows, past which the log is all gaps
_BETWEEN_HOLES = 3600.0  # s; long enough that the next hole's first depth is no jump
_LARGEST_STROKE = 0.1  # m³
_Columns = dict[str, Floats]


def from_rig(log: RigLog, path: Path, job: Job | None) -> Recording:
    warnings, contents, jobs = list(log.warnings), list[Content](), PileJobs(job, str(path))
    waits = np.concatenate([np.diff(series.times) for hole in log.holes for series in hole.series])
    period = min(max(round(np.nan_to_num(median(waits[waits > 0])), 1), 1.0), _SLOWEST)
    totals, clock, lapses = dict[str, float](), 0.0, np.zeros((len(LAPSES), 1))
    for hole in log.holes:
        series = _usable_columns(hole, path, warnings)
        raw = _joined(hole, series, totals)
        document = jobs.document(hole.metadata) | _wiring(hole, list(raw), period)
        pile = document.setdefault("pile", {})
        name = jobs.name_for(hole.id)
        is_named = not log.whole_shift or (job and job.schedule.ids.spelling(name))
        pile |= {"kind": "acip"} | ({} if log.whole_shift else {"one_hole": True})
        if log.by_depth:
            document.setdefault("criteria", {}).setdefault("max_gap", "24 h")
        if stroke := _stroke(hole, series):
            document.setdefault("rig", {}).setdefault("stroke_volume", f"{stroke:.9g} m^3")
        contents.append(jobs.job(document, name if is_named else None))

        times = np.concatenate([each.times for each in hole.series])
        # A time that steps back is a clock that was set, or that counts each series from 0.
        clocks = np.round(clock + 1 + np.where(steps(times) >= 0, steps(times), 1.0).cumsum(), 3)
        lapses = lapses[:, -1:] + _lapses(hole)
        contents += _with_returns(
            hole, LogColumns(clocks, raw, times if hole.dated else times * nan, *lapses)
        )
        contents += jobs.remarks(hole.metadata, clocks[-1])
        clock = clocks[-1] + _BETWEEN_HOLES
    return Recording(
        str(path), jobs.first, lambda: iter(contents), list(dict.fromkeys(warnings)), length=len(contents)
    )


def _wiring(hole: HoleLog, channels: list[str], period: float) -> dict[str, Any]:
    tables = wiring_for(channels, period=f"{period} s")
    for channel, column in hole.series[0].columns.items():
        if column.wiring and channel in channels:
            tables["channels"][channel] = column.wiring | {"field": channel}
    return tables


def _stroke(hole: HoleLog, series: list[_Columns]) -> float | None:
    """A total that rises only by multiples of one step comes from a stroke counter, and is that coarse."""
    if any(column.wiring for each in hole.series for column in each.columns.values()):
        return None
    totals = [columns.get("grout_volume", np.zeros(1)) for columns in series]
    rises = np.concatenate([np.diff(total[~np.isinf(total)]) for total in totals])
    if len(rises := rises[rises > 1e-9]) <= 10 or (least := float(rises.min())) >= _LARGEST_STROKE:
        return None
    return least if (np.abs(rises / least - np.rint(rises / least)) < 0.02).all() else None


def _usable_columns(hole: HoleLog, path: Path, warnings: list[str]) -> list[_Columns]:
    """Return each series' columns in SI, without those whose unit does not fit."""
    usable: list[_Columns] = [{} for _ in hole.series]
    for series, columns in zip(hole.series, usable, strict=True):
        for channel in (channel for channel in series.columns if channel in RIG_CHANNELS):
            column, kind = series.columns[channel], RIG_CHANNELS[channel].quantity
            try:
                columns[channel] = column.values * (1.0 if column.wiring else unit_size(column.unit, kind))
            except ValueError as error:
                if channel == "depth":
                    raise InputError(f"{path}: column {column.label!r}: {error}") from error
                unit = column.unit or "nothing"
                warnings.append(
                    f"Column {column.label!r} is labelled {unit}, which is no {kind}, and was not used"
                )
    for rate, channel_table in RIG_CHANNELS.items():
        # A total is exact, and a rate is the fallback where some series has no total.
        if (total := channel_table.summed_into) and any(rate in columns for columns in usable):
            spare = rate if all(total in columns for columns in usable if rate in columns) else total
            for columns in usable:
                columns.pop(spare, None)
    return usable


def _joined(hole: HoleLog, series: list[_Columns], totals: dict[str, float]) -> _Columns:
    """Return one column for each channel of the hole. `totals` are where the hole before left off."""
    raw = {}
    for channel in (channel for channel in RIG_CHANNELS if any(channel in columns for columns in series)):
        sensor, parts = RIG_CHANNELS[channel].sensor, []
        for each, columns in zip(hole.series, series, strict=True):
            parts.append(columns[channel] if channel in columns else each.times * nan)
            if channel in columns and hole.metadata.settings and sensor in ("plain", "pressure", "tilt"):
                # In our own files a blank was a fault, and the last reading does not stand.
                parts[-1] = np.where(np.isnan(parts[-1]), inf, parts[-1])
        raw[channel] = values = np.concatenate(parts)
        if sensor in ("turns", "volume") and len(known := values[np.isfinite(values)]):
            # Totals that start again with each hole go on from the last, so that the fall is no fault.
            shift = totals.get(channel, known[0]) - known[0]
            raw[channel], totals[channel] = values + shift, known[-1] + shift
    return raw


def _lapses(hole: HoleLog) -> Floats:
    """Return running counts of restarts, and of times that grout went uncounted, restarts included."""
    if not any(each.lapses for each in hole.series):
        return np.zeros((len(LAPSES), sum(len(each.times) for each in hole.series)))
    counts = (
        np.concatenate([each.lapses.get(name, each.times * nan) for each in hole.series]) for name in LAPSES
    )
    restarts, unmetered = ((steps(np.fmax.accumulate(count)) > 0).cumsum() for count in counts)
    return np.array([restarts, restarts + unmetered], float)


def _with_returns(hole: HoleLog, columns: LogColumns) -> Iterator[Content]:
    """Yield the rows, with the operator's marks of grout at the surface between them."""
    times, start = hole.metadata.settings.get("grout_returns_s"), 0
    seconds = [time for time in times if isinstance(time, int | float)] if isinstance(times, list) else []
    for clock in sorted(columns.clock[0] + time + 1e-3 for time in seconds):
        stop = int(np.searchsorted(columns.clock, clock, "right"))
        yield columns.part(slice(start, stop))
        yield Entry("action", clock, Action("grout_return").encode())
        start = stop
    yield columns.part(slice(start, None))
