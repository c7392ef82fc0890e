"""Any logger's table, as the log of a rig, of gauges, or of driving."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Mask, first
from analysis.findings import Code
from daq.config.job import AcipJob, DrivenJob, Job
from daq.config.wiring import wire_of
from daq.importers.columns import VOCABULARY, ColumnFinder, FoundColumn
from daq.quantities.channels import GAUGE_CHANNELS, LOG_CHANNELS, RIG_CHANNELS
from daq.quantities.headings import check_unit, fits, text_at
from daq.quantities.units import SI_UNITS, unit_size
from drivers.files.logs import (
    LAPSES,
    DrivenPileLog,
    DrivingLog,
    Floats,
    GaugeLog,
    HoleLog,
    Log,
    LogColumn,
    LogSeries,
    PileMetadata,
    RigLog,
)
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.dates import holds_clock_times, times_of
from drivers.files.tables.table import Table, TableColumn

_EPOCH = 1e9  # s; a greater time counts from 1970
_LIM_MARKS = {"EVP", "EVR"}
_Rows = NDArray[np.int_]
_SCALES = ("unit", "per_count", "range")


def log_of(table: Table, job: Job | None) -> Log:
    found = ColumnFinder(job).find(table)
    period = job.tables.importing.period if job else None
    if "blows" in found and "depth" in found:
        return _driving_log(table, found)
    gauges = sum(channel in GAUGE_CHANNELS for channel in found)
    if isinstance(job, DrivenJob) or gauges > sum(channel in RIG_CHANNELS for channel in found):
        return _gauge_log(table, found, period)
    return _rig_log(table, found, period, job)


def _needs(table: Table, found: dict[str, FoundColumn], channels: tuple[str, ...], example: str) -> None:
    if not any(channel.startswith(channels) for channel in found):
        channel = example.split()[0]
        way = f'Rename one, or name it in the job: [channels] {channel} = {{ field = "…" }}'
        more = ". If the rows are evenly spaced, set [import] period" if channel == "time" else ""
        raise table.error(f"there is no column such as '{example}'. {way}{more}")


def _heading_unit(found: FoundColumn) -> str:
    return found.unit or ("rpm" if found.column.label.lower() == "rpm" else "")


def _column(table: Table, channel: str, found: FoundColumn, *, counters: bool = False) -> LogColumn:
    """With `counters`, a mapped column stays raw, since it may wrap."""
    kind, label = VOCABULARY.kinds[channel], found.column.label
    values, in_cells = numbers_of(table, found.column)
    if channel == "blows":
        return LogColumn("", values, label)
    unit, mapping = in_cells or _heading_unit(found), found.mapping
    if not (mapping and any(getattr(mapping, key) for key in _SCALES)):
        setting = f'[channels] {channel} = {{ field = "{found.column.name}", unit = "…" }} in the job'
        check_unit(table, found.column, unit, kind, setting)
        mapping = mapping and mapping.model_copy(update={"unit": unit})
    if mapping is None:
        return LogColumn(unit, values, label)
    try:
        if mapping.direction:
            raise ValueError("direction is for a live counter. Give a table a signed depth")
        wire = wire_of(channel, mapping, 0)
    except ValueError as error:
        raise table.error(f"[channels] {channel}: {error}", found.column) from error
    if counters:
        return LogColumn("", values, label, mapping.model_dump(exclude_defaults=True, exclude={"source"}))
    return LogColumn(SI_UNITS[kind], values * wire.scale + wire.offset, label)


def _times(table: Table, found: dict[str, FoundColumn], period: float | None) -> tuple[Floats, bool]:
    """In seconds, and whether they count from 1970."""
    if "time" not in found and "date" in found and holds_clock_times(found["date"].column):
        found["time"] = found.pop("date")
    if period and "time" not in found:
        return np.arange(len(table.lines)) * period, False
    _needs(table, found, ("time",), "time (s)")
    if holds_clock_times(found["time"].column):
        return times_of(table, found["time"].column, found["date"].column if "date" in found else None)
    column = _column(table, "time", found["time"])
    size, start = unit_size(column.unit, "time"), table.started or 0.0
    times = start + column.values * size
    return times, bool(times[first(~np.isnan(times)) or 0] > _EPOCH)


def _texts(table: Table, column: TableColumn) -> Iterator[tuple[str, int]]:
    """Yield the text of each run of equal cells, and the number of its rows."""
    row = 0
    for _, run in groupby(column.cells):
        yield text_at(table, column, row), (count := len(list(run)))
        row += count


def _groups(table: Table, found: dict[str, FoundColumn], used: Mask | None = None) -> dict[str, _Rows]:
    """Return each pile's rows, of those that are `used`. An empty id is that of the row above."""
    runs = list(_texts(table, found["pile"].column)) if "pile" in found else [("", len(table.lines))]
    name, start = next((name for name, _ in runs if name), table.hole or Path(table.file).stem), 0
    groups: dict[str, list[_Rows]] = {}
    for given, count in runs:
        name, rows, start = given or name, np.arange(start, start + count), start + count
        if len(rows := rows if used is None else rows[used[rows]]):
            groups.setdefault(name, []).append(rows)
    return {name: np.concatenate(parts) for name, parts in groups.items()}


def _taken(columns: dict[str, LogColumn], rows: _Rows) -> dict[str, LogColumn]:
    return {name: LogColumn(c.unit, c.values[rows], c.label, c.wiring) for name, c in columns.items()}


def _spare_channels(found: dict[str, FoundColumn], job: Job | None) -> set[str]:
    """Return the rig's channels on which no verdict of this job can rest."""
    rows = job.schedule.unlike_rows if job else []
    plans = [job.plan, *(job.plan.for_pile(row.id) for row in rows)] if isinstance(job, AcipJob) else []
    spare = {name for name, each in RIG_CHANNELS.items() if each.logged_as or each.summed_into in found}
    if not any(plan.auger_pitch or plan.rig.section_length for plan in plans):
        spare |= {"rotation", "rotation_speed"}
    if not any(plan.ground or plan.criteria.refusal_rate for plan in plans):
        spare.add("kdk_pressure")
    return spare


def _rig_log(table: Table, found: dict[str, FoundColumn], period: float | None, job: Job | None) -> RigLog:
    _needs(table, found, ("depth",), "depth (m)")
    warnings = [*table.warnings]
    unitless = [
        found.pop(channel).column
        for channel in sorted(_spare_channels(found, job) & found.keys())
        if not (
            found[channel].mapping
            or _heading_unit(found[channel])
            or numbers_of(table, found[channel].column)[1]
        )
    ]
    warnings += [f"Column {column.label!r} has no unit, and was left out" for column in unitless]
    times, dated = _times(table, found, period)
    columns = {c: _column(table, c, each, counters=True) for c, each in found.items() if c in RIG_CHANNELS}
    timed = ~np.isnan(times)
    if not timed.any():
        raise table.error("no row has a time")
    if not timed.all():
        warnings.append(f"Rows with no time were left out: {(~timed).sum()}")
    used = [
        each.column
        for c, each in found.items()
        if c in (*RIG_CHANNELS, *LAPSES, "time", "date", "pile", "faults")
    ]
    if unused := [column.name for column in table.columns if column.name and column not in used + unitless]:
        warnings.append(f"Columns not used: {', '.join(unused[:12])}. The job's [channels] can name one")
    holes, counts = [], {c: numbers_of(table, found[c].column)[0] for c in LAPSES if c in found}
    texts, lengths = (
        zip(*_texts(table, found["faults"].column), strict=True) if "faults" in found else ([""], len(times))
    )
    faults = np.repeat(np.array(texts, object), lengths)
    is_faulty = np.repeat([text not in ("", "0") for text in texts], lengths)
    for name, own in _groups(table, found, timed).items():
        lapses = {c: values[own] for c, values in counts.items()}
        holes.append(HoleLog(name, [LogSeries(times[own], _taken(columns, own), lapses)], dated))
        if (row := first(is_faulty[own])) is not None:
            holes[-1].metadata = PileMetadata(
                findings=[{"code": Code.SENSOR_FAULT, "message": faults[own[row]]}]
            )
    # With grout and no ids, piles are found as they are live.
    shift = (
        "pile" not in found and not table.hole and any(c in columns for c in ("grout_volume", "grout_flow"))
    )
    by_depth = {column.name.upper() for column in table.columns} >= _LIM_MARKS
    return RigLog(holes, warnings, whole_shift=shift, by_depth=by_depth)


def _gauge_log(table: Table, found: dict[str, FoundColumn], period: float | None) -> GaugeLog:
    for whole, gauge in (("force", "strain"), ("velocity", "accel")):
        if any(channel.startswith(gauge) for channel in found):
            found.pop(whole, None)
    _needs(table, found, ("strain", "force"), "strain_1 (microstrain)")
    _needs(table, found, ("accel", "velocity"), "accel_1 (g)")
    if "pile" in found and len(_groups(table, found)) > 1:
        raise table.error("it holds several piles. Give each pile's blows a file", found["pile"].column)
    times, dated = _times(table, found, period)
    wanted = [
        c
        for c in found
        if c in GAUGE_CHANNELS or (c == "depth" and (found[c].mapping or fits(found[c].unit, "length")))
    ]
    label = found["time"].column.label if "time" in found else "time"
    time = LogColumn("s", times - times[0] if dated else times, label)
    return GaugeLog(time, {c: _column(table, c, found[c]) for c in sorted(wanted)}, table.warnings)


def _driving_log(table: Table, found: dict[str, FoundColumn]) -> DrivingLog:
    columns = {c: _column(table, c, each) for c, each in found.items() if c in LOG_CHANNELS}
    groups = _groups(table, found)
    return DrivingLog([DrivenPileLog(name, [_taken(columns, rows)], {}, "") for name, rows in groups.items()])
