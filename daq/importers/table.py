"""A file's tables, as the log of a rig, of gauges, or of driving."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from analysis.naming import id_key
from daq.config.job import AcipJob, DrivenJob, Job
from daq.importers.columns import COUNTS, DEPTHS
from daq.importers.driving_piles import side_by_side
from daq.importers.driving_table import driving_log
from daq.importers.gauge_table import gauge_log
from daq.importers.log_table import LogTable
from daq.importers.rig_table import rig_log
from daq.quantities.channels import GAUGE_CHANNELS, RIG_CHANNELS
from drivers.errors import InputError
from drivers.files.logs import DrivenPileLog, DrivingLog, HoleLog, Log, RigLog
from drivers.files.tables.table import Table

LogKind = Literal["rig", "gauges", "driving"]
_FEWEST_SAMPLES = 200  # in the record of one blow
_NO_ID = re.compile(
    r"(sheet|tabelle|feuil|hoja|blad|rev|version|data|log|day|run)\W*\w{0,2}|.*\b(old|new|copy|draft|final|raw)\b.*"
    r"|.*\(\d\)|[a-z]|(.*\.)\d+(\..*)?",
    re.IGNORECASE,
)
"""Names of sheets, and places in a JSON file, that do not name a pile."""
_READERS: dict[LogKind, Callable[[LogTable], Log]]
_READERS = {"rig": rig_log, "gauges": gauge_log, "driving": driving_log}


def kind_of(log: LogTable) -> LogKind:
    keys = log.found.keys()
    gauges, of_a_rig = len(keys & GAUGE_CHANNELS.keys()), len(keys & RIG_CHANNELS.keys() - {"depth"})
    if keys & {"blows", "blows_per_length"} and gauges < 2:
        return "driving"
    if gauges > max(of_a_rig + ("depth" in keys), isinstance(log.job, AcipJob)):
        return "gauges"
    if isinstance(log.job, DrivenJob) and (gauges or not of_a_rig):
        is_sampled = len(log.table.lines) >= _FEWEST_SAMPLES and (gauges or not keys & {*DEPTHS, *COUNTS})
        return "gauges" if is_sampled or gauges > 1 else "driving"
    is_timed = bool(keys & {"time", "date"} or log.settings.period or log.job)
    is_counted = keys & {"total_blows", "set", "set_of_ten"} or (not is_timed and keys & {"stroke", "rate"})
    return "driving" if is_counted and not of_a_rig else "rig"


def log_of(tables: list[Table], job: Job | None) -> tuple[Log, list[str]]:
    """Return the piles of the first table and of the others of its kind, and the doubts about them."""
    logs, left_out = [LogTable(each, job) for each in side_by_side(tables[0])], list[str]()
    kind = kind_of(logs[0])
    for table in tables[1:]:
        try:
            alike = [LogTable(each, job) for each in side_by_side(table)]
        except InputError:
            alike = []
        if alike and kind_of(alike[0]) == kind and _is_a_log(alike[0], kind):
            logs += alike
        else:
            left_out.append(table.sheet)
    if len(logs) > 1 and not _is_a_log(logs[0], kind):
        left_out.append(logs.pop(0).table.sheet)
    if kind == "gauges" and len(logs) > 1:
        raise _ambiguous(logs[0].table, logs[1].table, "could each be meant")
    for each in (each for each in logs if len(logs) > 1 and list(each.piles()) == [""]):
        if _NO_ID.fullmatch(each.table.sheet):
            raise _ambiguous(logs[0].table, logs[1].table, "could each be meant")
        each.table.hole = each.table.sheet
    read = list(map(_READERS[kind], logs))
    whole = _joined(read, logs) if len(read) > 1 else read[0]
    if isinstance(whole, DrivingLog) and not whole.piles:
        raise logs[0].table.error("no row has any blows")
    unused = [f"Sheets or tables not used: {', '.join(left_out[:12])}"] * bool(left_out)
    warnings = list(dict.fromkeys([*(words for each in read for words in each.warnings), *unused]))
    return replace(whole, warnings=warnings), list(
        dict.fromkeys(words for each in logs for words in each.doubts)
    )


def _is_a_log(log: LogTable, kind: LogKind) -> bool:
    """A cover sheet lacks some column, and a summary has one row for each pile."""
    keys = log.found.keys()
    has_time = "time" in keys or "date" in keys or bool(log.settings.period)
    needs = {
        "rig": has_time and bool(keys & set(DEPTHS)),
        "gauges": has_time and len(keys & GAUGE_CHANNELS.keys()) > 1,
        "driving": bool(keys & set(DEPTHS) and keys & set(COUNTS)),
    }
    is_summary = any(column.name.lower() == "verdict" for column in log.table.columns)
    return needs[kind] and not is_summary and len(log.table.lines) > len(log.piles())


def _joined(read: list[Log], logs: list[LogTable]) -> Log:
    seen: dict[str, Table] = {}
    for own, log in zip(read, logs, strict=True):
        piles: list[HoleLog] | list[DrivenPileLog]
        piles = own.holes if isinstance(own, RigLog) else own.piles if isinstance(own, DrivingLog) else []
        for pile in piles:
            if (other := seen.setdefault(id_key(pile.id), log.table)) is not log.table:
                raise _ambiguous(other, log.table, f"both hold pile {pile.id!r}")
    if isinstance(first := read[0], DrivingLog):
        return replace(
            first, piles=[pile for each in read if isinstance(each, DrivingLog) for pile in each.piles]
        )
    holes = [hole for each in read if isinstance(each, RigLog) for hole in each.holes]
    return RigLog(holes)


def _ambiguous(one: Table, other: Table, why: str) -> InputError:
    key = "sheet" if one.header_line else "table"
    return InputError(
        f'{one.file}: {key}s {one.sheet!r}, {other.sheet!r} {why}. Set [import] {key} = "{one.sheet}"'
    )
