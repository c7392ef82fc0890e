"""A draft job for a file."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from daq.guessing import meanings
from daq.guessing.draft import DataKind, Draft, Setting
from daq.guessing.meanings import Meaning, Meanings
from daq.guessing.payloads import Payload, lines_in
from daq.guessing.scales import channel_setting
from daq.guessing.signals import Signal
from daq.guessing.streams import draft_for_stream
from daq.importers.column_values import feet_in, is_in_feet_and_inches
from daq.importers.columns import COUNTS, DEPTHS, VOCABULARY, ColumnFinder
from daq.importers.driving_piles import side_by_side
from daq.importers.time_column import bare_dates
from daq.importers.titles import add_scope_units
from daq.quantities.channels import GAUGE_CHANNELS, RIG_CHANNELS
from daq.quantities.headings import NUMBER, TEXT, fits
from daq.quantities.units import FOOT, TONS, spelled_size
from daq.storage.store import SQLITE_MAGIC
from drivers.errors import InputError
from drivers.files.logs import DrivingLog, GaugeLog
from drivers.files.readers.registry import read_log
from drivers.files.tables.clock_spellings import in_usual_spelling
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.dates import holds_clock_times
from drivers.files.tables.rows import read_tables
from drivers.files.tables.table import Settings, Table, TableColumn, is_value
from drivers.files.text import decode, read_bytes

CAPTURE = ".stream"
_LOOKED_AT = 4 << 20  # bytes of a capture
_SLOWEST_GAUGES = 0.002  # s between samples
_FASTEST_RIG = 0.05
_JOB = re.compile(r"^\[pile]\s*(#.*)?$", re.MULTILINE)
_KINDS = {"rig": "a rig's log", "gauges": "the signals of a pile's gauges", "driving": "a driving log"}


def draft_for_file(path: Path) -> Draft:
    """Raises InputError if the file is nothing that a job could read."""
    head = read_bytes(path, _LOOKED_AT, head_only=True)
    if not head.strip():
        raise InputError(f"{path}: is empty")
    if head.startswith(SQLITE_MAGIC):
        raise InputError(f"{path}: is a session, which holds its own job. Give it to pilewatch analyze")
    if _JOB.search(decode(head[:65_536])[0]):
        raise InputError(f"{path}: is a job already. Give --from the data that it is to read")
    if path.suffix.lower() == CAPTURE:
        return draft_for_stream([Payload(head)], str(path))
    log = read_log(path, Settings()) or _first_table(path, head)
    if log is None:
        try:
            return draft_for_stream([Payload(head)], str(path))
        except InputError:
            words = "is neither a table with headings nor a capture of lines, JSON or blocks"
            raise InputError(f"{path}: {words}") from None
    if isinstance(log, Table):
        draft = _draft_for_table(log, path)
    else:
        kind: DataKind = "gauges" if isinstance(log, GaugeLog) else "rig"
        kind = "driving" if isinstance(log, DrivingLog) else kind
        draft = Draft(kind, f"{path.name}, which is {_KINDS[kind]} and names its own channels")
    return draft


def _first_table(path: Path, head: bytes) -> Table | None:
    """Return the table with most headings that are known, or else with most that are words."""
    with suppress(InputError):
        known = read_tables(path, Settings(), VOCABULARY.knows)
        if known and sum(map(VOCABULARY.knows, known[0].columns)) > 1:
            return known[0]
    if not head.startswith((b"PK", b"{", b"[")) and (b"\0" in head[:4096:2] and b"\0" in head[1:4096:2]):
        return None
    if (sent := lines_in(head)) and sent.is_framed:
        return None
    if not head.startswith(b"PK") and len(re.findall(rb"\d", head)) < 4:  # prose
        return None
    tables = read_tables(path, Settings(), lambda column: bool(column.name) and not is_value(column.label))
    has_numbers = (
        table for table in tables if any(is_value(cell) for cell in table.row(len(table.lines) // 2))
    )
    return next((table for table in has_numbers if len(table.columns) > 1), None)


def _draft_for_table(whole: Table, path: Path) -> Draft:
    table = side_by_side(whole)[0]
    add_scope_units(table)
    signals = {column: _signal_of(table, column) for column in table.columns if column.label}
    found = {
        key: Meaning(signals[each.column], signals[each.column].unit or each.unit)
        for key, each in ColumnFinder(None).find(table).items()
    }
    kind = _completed(found, list(signals.values()))
    draft = Draft(kind, f"{path.name}, which is read as {_KINDS[kind]}")
    draft.us = any(spelled_size(meaning.unit, "length") == FOOT for meaning in found.values())
    if kind != "gauges" and not found.keys() & set(DEPTHS):
        raise table.error(f"no column could be a depth, which {_KINDS[kind]} needs")
    if kind != "driving" and not found.keys() & {"time", "date"}:
        if "pile" in found and len({*map(str, _column_of(found["pile"], signals).cells)}) == len(table.lines):
            raise table.error(
                "it has a row for each pile, so it is a schedule. Name it in a job's [schedule]"
            )
        period = "1 s" if kind == "rig" else "0.1 ms"
        draft.importing.append(Setting("period", period, ("PLACEHOLDER: no column gives the time.",)))
    if table.sheet and not table.header_line and any(meaning.why for meaning in found.values()):
        draft.importing.append(Setting("table", table.sheet))

    plain = []
    for key, meaning in found.items():
        if meaning.why or not _reads_as_it_is(key, meaning):
            setting = channel_setting(key, meaning, us=draft.us)
            is_headed = meaning.signal.is_clock or fits(meaning.signal.unit, VOCABULARY.kinds[key])
            draft.channels.append(
                setting._replace(value={"field": meaning.signal.field}) if is_headed else setting
            )
        else:
            plain.append(f"{meaning.signal.field} as {key}")
    used = [meaning.signal for meaning in found.values()]
    unused = [each.field for each in signals.values() if each not in used]
    for words, names in (("Read by their headings", plain), ("Not used", unused)):
        draft.remarks += [f"{words}: {'; '.join(names[:40])}."] if names else []
    return draft


def _column_of(meaning: Meaning, signals: dict[TableColumn, Signal]) -> TableColumn:
    return next(column for column, signal in signals.items() if signal is meaning.signal)


def _completed(found: Meanings, signals: list[Signal]) -> DataKind:
    """Add what the headings alone do not show to `found`, and return the kind of table."""
    gauges = len(found.keys() & GAUGE_CHANNELS.keys())
    if not found.keys() & set(COUNTS):
        meanings.add_by_hints(found, signals, {"blows", "blows_per_length"})
    if (
        found.keys() & {*COUNTS, "set"}
        and gauges < 2
        and not found.keys() & (RIG_CHANNELS.keys() - {"depth"})
    ):
        if not found.keys() & set(DEPTHS):
            meanings.add_by_hints(found, signals, {"depth", "pile"})
        return "driving"
    meanings.add_by_hints(found, signals, {"time", "pile"})
    if "time" not in found:
        meanings.add_clock(found, signals[:2], {"time"})
    clock = found.get("time")
    step = clock.signal.step * (spelled_size(clock.unit, "time") or 1) if clock else np.nan
    is_fast = 0 < step <= _SLOWEST_GAUGES and not (
        clock and bare_dates(clock.signal.values, clock.unit) is not None
    )
    is_slow = bool(clock and step >= _FASTEST_RIG and (clock.unit or clock.signal.is_whole))
    if is_fast or (gauges > len(found.keys() & RIG_CHANNELS.keys()) and not is_slow):
        meanings.add_gauges(found, signals)
        return "gauges"
    for key in found.keys() & GAUGE_CHANNELS.keys():  # a rig's V is a volume, and no velocity
        del found[key]
    # What stands in for a channel leaves no room for another column as that channel.
    settled = {"depth"} if found.keys() & set(DEPTHS) else set()
    settled |= {"grout_volume", "grout_flow"} if "grout_per_row" in found else set()
    if "strokes" in found and "grout_volume" not in found:
        found["grout_volume"] = found.pop("strokes")._replace(why="as it counts the pump's strokes")
    meanings.add_by_hints(found, signals, RIG_CHANNELS.keys() - settled)
    if not settled - {"depth"} and ("depth" in found or not settled) and "time" in found:
        meanings.add_rig_by_shape(found, signals)
    return "rig"


def _reads_as_it_is(key: str, meaning: Meaning) -> bool:
    signal, unit, kind = meaning.signal, meaning.unit, VOCABULARY.kinds[key]
    if kind in (TEXT, NUMBER) or not len(signal.known) or fits(unit, kind) or unit.lower() in TONS:
        return True
    return key == "time" and (bool(unit) or bare_dates(signal.values, unit) is not None)


def _signal_of(table: Table, column: TableColumn) -> Signal:
    """Return the column's numbers. Words among them are passed over, and a doubtful mark is a point."""
    if column.numbers is None and holds_clock_times(in_usual_spelling(column)):
        return Signal(column.label, column.name, "", np.full(len(table.lines), np.nan), is_clock=True)
    if column.numbers is None:
        column = replace(column, cells=[cell if is_value(cell) else "" for cell in column.cells])
        if is_in_feet_and_inches(column):
            return Signal(column.label, column.name, "ft", feet_in(table, column))
    for settings in (table.settings, Settings(decimal=".")):
        with suppress(InputError):
            values, unit = numbers_of(replace(table, settings=settings), column)
            return Signal(column.label, column.name, unit or column.unit, values)
    return Signal(column.label, column.name, column.unit, np.full(len(table.lines), np.nan))
