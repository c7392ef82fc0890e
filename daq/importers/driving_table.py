"""An inspector's or an instrument's table, as a driving log: a row for each length driven, from the top."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

import numpy as np

from analysis.arrays import Floats, median
from analysis.findings import Code
from daq.config.job import DrivenJob
from daq.importers.blow_counts import counts_of
from daq.importers.column_values import column_of, in_si
from daq.importers.columns import COUNTS, DEPTHS, VOCABULARY, FoundColumn
from daq.importers.driving_cells import counts_in, split_ranges
from daq.importers.driving_piles import find_unnamed_piles
from daq.importers.driving_rows import by_increment, driven_rows, top_down, without_totals
from daq.importers.log_table import LogTable, Rows
from daq.importers.titles import ground_level_in
from daq.quantities.channels import LOG_CHANNELS
from daq.quantities.headings import fits
from daq.quantities.units import FOOT, SI_UNITS, spelled_size, unit_size
from drivers.errors import InputError
from drivers.files.logs import DrivenPileLog, DrivingLog, LogColumn
from drivers.files.tables.columns import numbers_of

_COUNTED = (*COUNTS, "set", "set_of_ten")
_LOGGED = [key for key in LOG_CHANNELS if key not in (*COUNTS, *DEPTHS)]
_SPARE = ("stroke", "rate", "emx", "ground_level")
_NEAR = 0.005  # m
_Columns = dict[str, Floats]


def driving_log(log: LogTable) -> DrivingLog:
    found = log.found
    log.need(DEPTHS, "depth (ft)")
    log.need(_COUNTED, "blows")
    _drop_final_depth(log)
    log.drop_remarks(first := next(key for key in DEPTHS if key in found), is_typed=True)
    if "blows" in found:
        _sort_out_blows(log)
    if first in ("depth", "elevation"):
        split_ranges(log, first)
    parts = {key: counts_in(log, key) for key in COUNTS if key in found}
    wanted = (*DEPTHS, "elevation_from", "ground_level", *_COUNTED, *_LOGGED)
    columns = _numbers(log, [key for key in wanted if key in found and (key != "z" or first == key)])
    if parts:
        columns["part"] = np.fmax.reduce(list(parts.values()))
    if "blows_per_length" in parts:
        _add_other_rates(log, columns)
        if not np.isnan(parts["blows_per_length"]).all():
            _parts_are_counts(log, columns)
    if "set_of_ten" in columns:
        columns.setdefault("set", columns.pop("set_of_ten") / 10)
    find_unnamed_piles(log, columns[first])

    unit = column_of(log, first).unit
    piles = [pile for name, rows in log.piles().items() for pile in _pile(log, name, columns, rows, unit)]
    return DrivingLog(piles, log.warnings, "us" if spelled_size(unit, "length") == FOOT else "si")


def _drop_final_depth(log: LogTable) -> None:
    """Beside a column z, one headed depth or penetration may only repeat where each pile ended."""
    if log.found.keys() >= {"depth", "z"} and not log.found["depth"].mapping:
        runs = {key: sum(1 for _ in groupby(log.found[key].column.cells)) for key in ("depth", "z")}
        if 2 * runs["depth"] <= runs["z"] or VOCABULARY.is_reworded(log.found["depth"].column):
            del log.found["depth"]


def _numbers(log: LogTable, keys: list[str]) -> _Columns:
    """Return these columns in SI. A pile that is judged by one that is left out cannot pass."""
    columns = {}
    for key in keys:
        try:
            columns[key] = in_si(log, key)
        except InputError as error:
            if key not in _SPARE or log.found[key].mapping:
                raise
            log.warnings.append(f"A column was left out: {str(error).removeprefix(f'{log.table.file}: ')}")
    return columns


def _add_other_rates(log: LogTable, columns: _Columns) -> None:
    """A log may go over from its column of blows per foot to one of blows per inch."""
    for column in log.table.columns:
        key, unit = VOCABULARY.identify(column) or ("", "")
        if key == "blows_per_length" and column.label != log.found[key].column.label and not column.hidden:
            with suppress(InputError, ValueError):
                own = numbers_of(log.table, column)[0] * unit_size(unit, "blows per length")
                columns[key] = np.where(np.isnan(columns[key]), own, columns[key])


def _sort_out_blows(log: LogTable) -> None:
    """A column that the job calls blows may be a rate by its heading, or by the job's unit."""
    column, unit, mapping = log.found["blows"]
    unit = mapping.unit if mapping and mapping.unit and (mapping.overrule or not unit) else unit
    if fits(unit, "blows per length"):
        log.found["blows_per_length"] = FoundColumn(column, unit)
        del log.found["blows"]
    elif (VOCABULARY.identify(column) or [""])[0] == "total_blows":
        log.found["total_blows"] = log.found.pop("blows")
    elif re.search(r"(/|\bper\b)(?! ?(inc|int|row))", unit, re.IGNORECASE):
        raise log.table.error(
            f'"{unit}" is not blows in a length. Write it like (blows/ft) or (blows/250 mm)', column
        )


def _parts_are_counts(log: LogTable, columns: _Columns) -> None:
    """44/3" under a heading of blows per foot is still 44 blows."""
    is_part, rate = ~np.isnan(columns["part"]), columns["blows_per_length"]
    size = spelled_size(log.found["blows_per_length"].unit, "blows per length") or 1.0
    columns["blows"] = np.where(is_part, rate / size, columns.get("blows", np.nan))
    columns["blows_per_length"] = np.where(is_part, np.nan, rate)


def _pile(log: LogTable, name: str, table: _Columns, rows: Rows, unit: str) -> Iterator[DrivenPileLog]:
    doubts: list[str] = []
    columns = {key: values[rows] for key, values in table.items()}
    columns["depth"] = _depths(log, name, columns, unit)
    changes = np.diff(columns["depth"])
    if "z" in table and (changes < 0).sum() > 4 * (changes > 0).sum():
        doubts.append("Column z falls from row to row, so it may be an elevation. Head it depth or elevation")
    columns = driven_rows(log, top_down(without_totals(log, columns)))
    if not len(depth := columns["depth"]):
        log.warnings.append(f"No blows are logged for {name or 'the pile'}, so it is left out")
        return
    lengths, part = columns["advance"], columns.get("part", depth * np.nan)
    if np.isinf(part[-1]) and not lengths[-1] < median(lengths) - _NEAR:
        doubts.append('The last row is a part of an increment, with no unit. Write it like 44/3" or 44/75 mm')
    elif np.isnan(depth[-1]) and len(depth) > 1:
        depth[-1] = depth[-2] + part[-1]
    elif lengths[-1] > part[-1]:  # its depth is that of the mark which the pile never reached
        depth[-1] -= lengths[-1] - part[-1]
    lengths = np.where(np.isfinite(part), part, lengths)
    if (lengths < -_NEAR).any():
        doubts.append("The depth goes back up. Check it, or give each pile its id in a column headed pile")
    if len(depth) > 2 and (depth == depth[0]).all():
        doubts.append("The depth never changes. If it is the length of each row, head it Increment")
    usual = median(lengths[lengths > 0])
    if lengths[-1] > max(10 * usual, 3.0):
        doubts.append(f"The last row is {lengths[-1]:.1f} m long, far more than the others. Check its depth")
    lengths = np.where(lengths < -_NEAR, np.nan, lengths.clip(min=0))

    counts = counts_of(columns, lengths, log.settings.blows)
    log.warnings += [counts.warning] * bool(counts.warning)
    values = {
        "depth": depth,
        "advance": lengths,
        "blows": counts.blows,
        "blows_per_length": counts.per_length,
    }
    values = by_increment(values | {key: columns[key] for key in _LOGGED if key in columns})
    record = {key: LogColumn(SI_UNITS[LOG_CHANNELS[key].quantity], each, key) for key, each in values.items()}
    pile = DrivenPileLog(name, [record], {}, "")
    pile.metadata.findings = [
        {"code": Code.NOT_JUDGED, "message": each} for each in (*doubts, counts.doubt) if each
    ]
    log.warnings += [f"{name}: {each['message']}".removeprefix(": ") for each in pile.metadata.findings]
    yield pile


def _depths(log: LogTable, name: str, columns: _Columns, unit: str) -> Floats:
    """Return the depth (m) at the end of each row, and turn the depths at their starts downward too."""
    plan = log.job.plan.for_pile(name or log.job.plan.id) if isinstance(log.job, DrivenJob) else None
    depth = columns.get("depth", columns.get("z"))
    if depth is None and "elevation" in columns:
        own = median(columns.get("ground_level", np.empty(0)))
        level = ground_level_in(log.table.titles, unit) if np.isnan(own) else own
        if (level := plan.ground_level if level is None and plan else level) is None:
            words = "gives elevations. Give [pile] ground_level, or a column of ground levels in the schedule"
            raise log.table.error(words, log.found["elevation"].column)
        columns["depth_from"] = level - columns.get("elevation_from", columns["elevation"] * np.nan)
        return _lower_ends(columns, level - columns["elevation"])
    if depth is None:
        if "advance" not in columns:
            raise log.table.error(
                "it gives the depth at the start of each row, and none at the end. Add a column To"
            )
        start = np.nan if plan is None or plan.start_depth is None else plan.start_depth
        return columns["advance"] + columns.get(
            "depth_from", start + columns["advance"].cumsum() - columns["advance"]
        )
    if (depth < 0).any() and not (depth > 0).any():
        log.warnings.append("Depths are negative, and were read as below the ground")
        columns["depth_from"], depth = -columns.get("depth_from", depth * np.nan), -depth
    elif median(np.diff(depth)) < 0 and (depth < 0).any():
        raise log.table.error("its depths fall through zero. If they are elevations, head them so")
    return _lower_ends(columns, depth)


def _lower_ends(columns: _Columns, depth: Floats) -> Floats:
    """A log that runs upward may give each range from its bottom."""
    if "depth_from" in columns:
        tops = columns["depth_from"]
        columns["depth_from"], depth = np.minimum(tops, depth), np.where(tops > depth, tops, depth)
    return depth
