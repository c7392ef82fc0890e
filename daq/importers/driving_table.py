"""An inspector's or an instrument's table, as a driving log: a row for each length driven, from the top."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, median
from analysis.findings import Code
from daq.config.job import DrivenJob
from daq.importers.blow_counts import counts_of
from daq.importers.column_values import column_of, in_si
from daq.importers.columns import VOCABULARY, FoundColumn
from daq.importers.driving_cells import counts_in, split_ranges
from daq.importers.log_table import LogTable, Rows
from daq.importers.titles import ground_level_in
from daq.quantities.channels import LOG_CHANNELS
from daq.quantities.headings import fits
from daq.quantities.units import FOOT, SI_UNITS, spelled_size
from drivers.files.logs import DrivenPileLog, DrivingLog, LogColumn
from drivers.files.tables.table import Table, TableColumn

COUNTS = ("blows", "blows_per_length", "total_blows")
DEPTHS = ("depth", "z", "elevation", "depth_from", "advance")
_COUNTED = (*COUNTS, "set")
_LOGGED = [key for key in LOG_CHANNELS if key not in (*COUNTS, *DEPTHS)]
_OF_A_PILE = re.compile(
    r"(\S*\d\S*|\w+ \d\S*)[ _:-]+(blows.*|bpf)|(blows.*?|bpf)[ _:-]+(\S*\d\w*)", re.IGNORECASE
)
_NEAR = 0.005  # m
_Columns = dict[str, Floats]


def side_by_side(table: Table) -> list[Table]:
    """Return a table for each pile, where each has its column of blows beside one of depths."""
    own: dict[str, TableColumn] = {}
    for column in (each for each in table.columns if not VOCABULARY.knows(each)):
        if named := _OF_A_PILE.fullmatch(column.name):
            own[named[1] or named[4]] = replace(column, name=named[2] or named[3])
        elif spelled_size(column.unit, "blows per length") or column.unit.lower() == "blows":
            own[column.name] = replace(column, name="blows")
    shared = [column for column in table.columns if (VOCABULARY.identify(column) or [""])[0] in DEPTHS]
    if len(own) < 2:
        return [table]
    return [
        replace(table, hole=name, columns=[*map(replace, shared), column]) for name, column in own.items()
    ]


def driving_log(log: LogTable) -> DrivingLog:
    found = log.found
    log.need(DEPTHS, "depth (ft)")
    log.need(_COUNTED, "blows")
    log.drop_remarks(first := next(key for key in DEPTHS if key in found))
    if "blows" in found:
        _sort_out_blows(log)
    if "depth" in found:
        split_ranges(log)
    parts = [counts_in(log, key) for key in COUNTS if key in found]
    wanted = [key for key in (*DEPTHS, *_COUNTED, *_LOGGED) if key in found and (key != "z" or first == key)]
    columns = {key: in_si(log, key) for key in wanted}
    if parts:
        columns["part"] = np.fmax.reduce(parts)
        if "blows_per_length" in columns and not np.isnan(parts[-1 - ("total_blows" in found)]).all():
            _parts_are_counts(log, columns)

    unit = column_of(log, first).unit
    piles = [pile for name, rows in log.piles().items() for pile in _pile(log, name, columns, rows, unit)]
    return DrivingLog(piles, log.warnings, "us" if spelled_size(unit, "length") == FOOT else "si")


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
    if "z" in table and median(np.diff(columns["depth"])) < 0:
        doubts.append("Column z falls from row to row, so it may be an elevation. Head it depth or elevation")
    columns = _driven_rows(log, _top_down(columns))
    if not len(depth := columns["depth"]):
        log.warnings.append(f"No blows are logged for {name or 'the pile'}, so it is left out")
        return
    lengths, part = columns["advance"], columns.get("part", depth * np.nan)
    # A depth beside a part of an increment may be that of the mark which the pile never reached.
    depth[-1] -= max(np.nan_to_num(lengths[-1] - part[-1]), 0) * (part[-1] > 0)
    if part[-1] == 0 and not lengths[-1] < median(lengths) - _NEAR:
        doubts.append('The last row is a part of an increment, with no unit. Write it like 44/3" or 44/75 mm')
    lengths = np.where(part > 0, part, lengths)
    if (lengths < -_NEAR).any():
        doubts.append("The depth goes back up. Check it, or give each pile its id in a column headed pile")
    if lengths[-1] > max(10 * median(lengths), 3.0):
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
    values |= {key: columns[key] for key in _LOGGED if key in columns}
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
        level = ground_level_in(log.table.titles, unit)
        if (level := plan.ground_level if level is None and plan else level) is None:
            words = "gives elevations. Give [pile] ground_level, or a column of ground levels in the schedule"
            raise log.table.error(words, log.found["elevation"].column)
        return level - columns["elevation"]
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
    if "depth_from" in columns:  # a log that runs upward may give each range from its bottom
        tops = columns["depth_from"]
        columns["depth_from"], depth = np.minimum(tops, depth), np.where(tops > depth, tops, depth)
    return depth


def _top_down(columns: _Columns) -> _Columns:
    changes = np.diff(columns["depth"])
    falls, rises = int((changes < 0).sum()), int((changes > 0).sum())
    order = np.arange(len(changes) + 1)[:: -1 if falls > rises else 1]
    if min(falls, rises) > max(2, 0.2 * len(changes)) and len(np.unique(columns["depth"])) == len(order):
        order = np.argsort(columns["depth"], kind="stable")
    return {key: values[order] for key, values in columns.items()}


def _driven_rows(log: LogTable, columns: _Columns) -> _Columns:
    """Return the rows in which the pile was driven, each with its length (m) as `advance`."""
    depth, counts = columns["depth"], np.array([columns[key] for key in _COUNTED if key in columns])
    counted = ~np.isnan(counts).all(axis=0)
    rows = np.flatnonzero(counted)
    if len(rows) > 1 and np.isnan(depth[rows[-1]]) and not np.isnan(depth[rows[-2]]):
        sums, last = np.nansum(counts[:, rows[:-1]], axis=1), counts[:, rows[-1]]
        counted[rows[-1]] = not (
            np.isclose(sums, last) | (counts[:, rows[-2]] == last) & (last > sums / len(rows) * 1.5)
        ).any()
    struck = np.flatnonzero(counted & (counts > 0).any(axis=0))
    if not len(struck):
        return {key: values[:0] for key, values in columns.items()}
    # A form is printed with more depths than are driven, and a spreadsheet may fill them with zeros.
    if len(blank := np.flatnonzero(~np.isnan(depth[struck[-1] + 1 :]))):
        log.warnings.append(f"Rows with no blows below the tip were left out: {len(blank)}")
    has_more = ~np.isnan([depth * np.nan, *(columns[key] for key in _LOGGED if key in columns)]).all(axis=0)
    rows = np.flatnonzero(counted | has_more)
    rows = rows[(rows >= np.flatnonzero(counted)[0]) & (rows <= struck[-1])]
    if len(rows) <= rows[-1] - rows[0]:
        log.warnings.append(
            "Some blow counts are blank, and the next count was taken to cover those depths too"
        )
    own = {key: values[rows] for key, values in columns.items()}
    lengths = np.diff(own["depth"], prepend=depth[rows[0] - 1] if rows[0] else np.nan)
    stated = np.where(
        np.isnan(own.get("advance", np.nan)),
        own["depth"] - own.get("depth_from", np.nan),
        own.get("advance", np.nan),
    )
    return own | {"advance": np.where(np.isnan(stated), lengths, stated)}
