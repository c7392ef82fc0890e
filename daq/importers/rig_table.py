"""Any logger's table, as the log of a rig."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, first, median, steps, zero_for_nan
from analysis.findings import Code
from daq.config.acip import AcipTables
from daq.config.job import AcipJob
from daq.importers.column_values import column_of, has_unit, in_si
from daq.importers.log_table import LogTable, Rows, taken
from daq.importers.time_column import mended, times_in
from daq.importers.titles import ground_level_in
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.units import unit_size
from drivers.files.logs import LAPSES, HoleLog, LogColumn, LogSeries, PileMetadata, RigLog

_LIM_MARKS = {"EVP", "EVR"}
_FASTEST = 1.25  # m/s
_SOURCES = {"depth": ("z", "elevation"), "grout_volume": ("grout_per_row", "strokes")}
"""What stands in for a channel that a table lacks."""


def rig_log(log: LogTable) -> RigLog:
    found, table = log.found, log.table
    log.need(("depth", *_SOURCES["depth"]), "depth (m)")
    log.drop_remarks(next(key for key in ("depth", *_SOURCES["depth"], "depth_from") if key in found))
    unitless = {key for key in _spare_channels(log) & found.keys() if not has_unit(log, key)}
    log.warnings += [
        f"Column {found[key].column.label!r} has no unit, and was left out" for key in sorted(unitless)
    ]
    times, dated = times_in(log)
    columns = {
        key: column_of(log, key, counters=True) for key in found if key in RIG_CHANNELS.keys() - unitless
    }
    stand_ins = _stand_ins(log, columns)
    log.note_unused({*RIG_CHANNELS, *LAPSES, *stand_ins, "time", "date", "pile", "group", "faults"})
    if not (timed := ~np.isnan(times)).all():
        if not timed.any():
            raise table.error("no row has a time")
        log.warnings.append(f"Rows with no time were left out: {(~timed).sum()}")

    counts = {key: in_si(log, key) for key in LAPSES if key in found}
    texts, lengths = zip(*log.texts("faults"), strict=True) if "faults" in found else ([""], len(times))
    faults = np.repeat(np.array([text if text != "0" else "" for text in texts], object), lengths)
    piles, holes = log.piles(timed), []
    for name, listed in piles.items():
        rows = _in_time_order(log, listed, times, dated=dated)
        own, lapses = taken(columns, rows), {key: values[rows] for key, values in counts.items()}
        own["depth"] = _downward(log, own["depth"], name, is_elevation="elevation" in stand_ins)
        if "grout_volume" in own and _is_per_row(log, own["grout_volume"], "grout_per_row" in stand_ins):
            own["grout_volume"], lapses["unmetered"] = _summed(own["grout_volume"])
        series = LogSeries(mended(log, times[rows], dated=dated), own, lapses)
        _check_pace(log, series)
        holes.append(HoleLog(name, [series], dated))
        if "faults" in found and (row := first(faults[rows].astype(bool))) is not None:
            holes[-1].metadata = PileMetadata(
                findings=[{"code": Code.SENSOR_FAULT, "message": faults[rows[row]]}]
            )
    if dated:
        holes.sort(key=lambda hole: hole.series[0].times[0])
    # With grout and no ids, piles are found as they are live.
    shift = list(piles) == [""] and any(key in columns for key in ("grout_volume", "grout_flow"))
    by_depth = {column.name.upper() for column in table.columns} >= _LIM_MARKS
    return RigLog(holes, log.warnings, whole_shift=shift, by_depth=by_depth)


def _spare_channels(log: LogTable) -> set[str]:
    """Return the rig's channels on which no verdict of this job can rest."""
    job = log.job
    rows = job.schedule.unlike_rows if job else []
    plans = [job.plan, *(job.plan.for_pile(row.id) for row in rows)] if isinstance(job, AcipJob) else []
    spare = {name for name, each in RIG_CHANNELS.items() if each.logged_as or each.summed_into in log.found}
    if not any(plan.auger_pitch or plan.rig.section_length for plan in plans):
        spare |= {"rotation", "rotation_speed"}
    if not any(plan.ground or plan.criteria.refusal_rate for plan in plans):
        spare.add("kdk_pressure")
    return spare


def _stand_ins(log: LogTable, columns: dict[str, LogColumn]) -> set[str]:
    """Add the depth and the grout that other columns give to `columns`, and return the keys of those."""
    used = set()
    for channel, keys in _SOURCES.items():
        if channel not in columns and (key := next((key for key in keys if key in log.found), None)):
            column, tables = column_of(log, key), log.job and log.job.tables
            if key == "strokes":
                if not (stroke := isinstance(tables, AcipTables) and tables.rig.stroke_volume):
                    log.warnings.append(
                        f"Column {column.label!r} counts strokes: give [rig] stroke_volume to use it"
                    )
                    continue
                column = replace(column, unit="m^3", values=column.values * stroke)
            columns[channel] = column
            used.add(key)
    return used


def _in_time_order(log: LogTable, rows: Rows, times: Floats, *, dated: bool) -> Rows:
    """A clock steps back seldom. Where it mostly does, the newest row is first or the rows were sorted."""
    waits = np.diff(times[rows])
    back, forth = int((waits < 0).sum()), int((waits > 0).sum())
    if back > max(2, 0.1 * forth):
        if back > 10 * forth:
            return rows[::-1]
        if dated or len(np.unique(times[rows])) == len(rows):
            log.warnings.append("The rows were not in order of time, and were sorted")
            return rows[np.argsort(times[rows], kind="stable")]
    return rows


def _downward(log: LogTable, depth: LogColumn, name: str, *, is_elevation: bool) -> LogColumn:
    if depth.wiring or not len(known := depth.values[np.isfinite(depth.values)]):
        return depth
    size = unit_size(depth.unit, "length")
    if is_elevation:
        level = ground_level_in(log.table.titles, depth.unit)
        if level is None and log.job:
            level = log.job.plan.for_pile(name or log.job.plan.id).ground_level
        if level is None:
            words = "gives elevations. Give [pile] ground_level, or a column of ground levels in the schedule"
            raise log.table.error(words, log.found["elevation"].column)
        return replace(
            depth, values=np.where(np.isinf(depth.values), depth.values, level / size - depth.values)
        )
    if -known.min() * size > max(3 * known.max() * size, 1.5):
        log.warnings.append("Depths are negative, and were read as below the ground")
        return replace(depth, values=np.where(np.isinf(depth.values), depth.values, -depth.values))
    return depth


def _is_per_row(log: LogTable, volume: LogColumn, by_heading: bool) -> bool:
    """A total falls only when it is reset, and the volume of each row falls as often as it rises."""
    if log.settings.volume or by_heading:
        return log.settings.volume != "total"
    known = volume.values[np.isfinite(volume.values)]
    if len(known) < 3 or (volume.wiring or {}).get("counter_bits"):
        return False
    changes, least = np.diff(known), 0.05 * np.abs(known).max()
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    if not (changes < -least).any() or rises > 3 * falls or np.abs(changes).sum() < 1.9 * np.abs(known).max():
        return False
    log.warnings.append(
        f"Column {volume.label!r} does not add up, so it was read as the volume of each row. "
        'To settle it, set [import] volume = "each row" or "total"'
    )
    return True


def _summed(volume: LogColumn) -> tuple[LogColumn, Floats]:
    """Return the running total, and the count of rows so far whose volume is unknown."""
    unknown = ~np.isfinite(volume.values)
    total = np.where(unknown, 0, volume.values).cumsum()
    blank_is_zero = not (volume.values == 0).any()
    return replace(volume, values=total), (
        np.isinf(volume.values) if blank_is_zero else unknown
    ).cumsum() * 1.0


def _check_pace(log: LogTable, series: LogSeries) -> None:
    """A time in the wrong unit shows against the stated period, or as an auger that moves too fast."""
    waits, depth, period = np.diff(series.times), series.columns["depth"], log.settings.period
    if len(waits) < 10 or not (usual := median(waits[waits > 0])) > 0:
        return
    moves = np.abs(steps(zero_for_nan(np.where(np.isinf(depth.values), np.nan, depth.values))))[1:]
    travel = 0.0 if depth.wiring else float(np.median(moves)) * unit_size(depth.unit, "length")
    if travel > 3 * _FASTEST * usual or (period and not 1 / 3 < usual / period < 3):
        log.doubts.append(f"By the logger's clock, the rows are {usual:g} s apart. Check the unit of time")
