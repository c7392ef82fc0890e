"""Any logger's table, as the log of a rig, of gauges, or of driving."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan
from pathlib import Path

from daq.config.job import SAMPLE_FIELD, AcipJob, DrivenJob, Job
from daq.config.wiring import GAUGE_CHANNELS, LOG_CHANNELS, RIG_CHANNELS, wire_of
from daq.importers.columns import VOCABULARY, ColumnFinder, FoundColumn
from daq.importers.sentences import SI_UNITS
from daq.quantities.headings import check_unit, fits, text_at
from daq.quantities.units import unit_size
from drivers.files.logs import (
    LAPSES,
    DrivenPileLog,
    DrivingLog,
    GaugeLog,
    HoleLog,
    Log,
    LogColumn,
    LogSeries,
    PileMetadata,
    RigLog,
)
from drivers.files.tables.dates import holds_clock_times, times_of
from drivers.files.tables.numbers import numbers_of
from drivers.files.tables.table import Table

_EPOCH = 1e9  # s; a greater time counts from 1970
_LIM_MARKS = {"EVP", "EVR"}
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
        wire = wire_of(channel, mapping, 0, kind)
    except ValueError as error:
        raise table.error(f"[channels] {channel}: {error}", found.column) from error
    if counters:
        return LogColumn("", values, label, mapping.model_dump(exclude_defaults=True, exclude={"source"}))
    return LogColumn(SI_UNITS[kind], [value * wire.scale + wire.offset for value in values], label)


def _times(table: Table, found: dict[str, FoundColumn], period: float | None) -> tuple[list[float], bool]:
    """In seconds, and whether they count from 1970."""
    if "time" not in found and "date" in found and holds_clock_times(found["date"].column):
        found["time"] = found.pop("date")
    if period and "time" not in found:
        return [row * period for row in range(len(table.lines))], False
    _needs(table, found, ("time",), "time (s)")
    if holds_clock_times(found["time"].column):
        return times_of(table, found["time"].column, found["date"].column if "date" in found else None)
    column = _column(table, "time", found["time"])
    size, start = unit_size(column.unit, "time"), table.started or 0.0
    times = [start + value * size for value in column.values]
    return times, next((time for time in times if time == time), 0) > _EPOCH


def _groups(table: Table, found: dict[str, FoundColumn], rows: Sequence[int]) -> dict[str, list[int]]:
    """Each pile's rows. An empty id is that of the row above."""
    names = [text_at(table, found["pile"].column, row) for row in rows] if "pile" in found else []
    name = next(filter(None, names), table.hole or Path(table.file).stem)
    groups: dict[str, list[int]] = {}
    for place, row in enumerate(rows):
        name = (names and names[place]) or name
        groups.setdefault(name, []).append(row)
    return groups


def _taken(columns: dict[str, LogColumn], rows: list[int]) -> dict[str, LogColumn]:
    return {name: replace(c, values=[c.values[row] for row in rows]) for name, c in columns.items()}


def _spare_channels(found: dict[str, FoundColumn], job: Job | None) -> set[str]:
    """Return the rig's channels on which no verdict of this job can rest."""
    plans = [job.plan, *job.plan.schedule.plans.values()] if isinstance(job, AcipJob) else []
    spare = {"crowd_pressure", "crowd_force"} | {
        rate for rate, total in SAMPLE_FIELD.items() if total in found
    }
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
    rows = [row for row, time in enumerate(times) if not isnan(time)]
    if not rows:
        raise table.error("no row has a time")
    if len(rows) < len(times):
        warnings.append(f"Rows with no time were left out: {len(times) - len(rows)}")
    used = [
        each.column
        for c, each in found.items()
        if c in (*RIG_CHANNELS, *LAPSES, "time", "date", "pile", "faults")
    ]
    if unused := [column.name for column in table.columns if column.name and column not in used + unitless]:
        warnings.append(f"Columns not used: {', '.join(unused[:12])}. The job's [channels] can name one")
    holes, counts = [], {c: numbers_of(table, found[c].column)[0] for c in LAPSES if c in found}
    for name, own in _groups(table, found, rows).items():
        lapses = {c: [values[row] for row in own] for c, values in counts.items()}
        holes.append(
            HoleLog(name, [LogSeries([times[row] for row in own], _taken(columns, own), lapses)], dated)
        )
        faults = (text_at(table, found["faults"].column, row) for row in own) if "faults" in found else ()
        if fault := next((text for text in faults if text not in ("", "0")), None):
            holes[-1].metadata = PileMetadata(findings=[{"code": "sensor_fault", "message": fault}])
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
    if "pile" in found and len(_groups(table, found, range(len(table.lines)))) > 1:
        raise table.error("it holds several piles. Give each pile's blows a file", found["pile"].column)
    times, dated = _times(table, found, period)
    wanted = [
        c
        for c in found
        if c in GAUGE_CHANNELS or (c == "depth" and (found[c].mapping or fits(found[c].unit, "length")))
    ]
    label = found["time"].column.label if "time" in found else "time"
    time = LogColumn("s", [time - times[0] for time in times] if dated else times, label)
    return GaugeLog(time, {c: _column(table, c, found[c]) for c in sorted(wanted)}, table.warnings)


def _driving_log(table: Table, found: dict[str, FoundColumn]) -> DrivingLog:
    columns = {c: _column(table, c, each) for c, each in found.items() if c in LOG_CHANNELS}
    groups = _groups(table, found, range(len(table.lines)))
    return DrivingLog([DrivenPileLog(name, [_taken(columns, rows)], {}, "") for name, rows in groups.items()])
