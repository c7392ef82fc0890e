"""A recognised column's cells as numbers: in which unit, by which scale, and which of them cannot be true."""

import re
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, Mask
from daq.config.sources import ChannelTable
from daq.config.wiring import wire_of
from daq.importers.columns import VOCABULARY
from daq.importers.log_table import LogTable
from daq.processing.bounds import is_impossible
from daq.quantities.channels import CHANNELS
from daq.quantities.headings import NUMBER, check_unit, fits, plain, text_at
from daq.quantities.units import ELECTRICAL, FOOT, SI_UNITS, TONS, parse_quantity, spelled_size, unit_size
from drivers.errors import InputError
from drivers.files.logs import LogColumn
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Table, TableColumn
from drivers.protocols.decoder import is_true, number_parser

MARKED_BAD = -np.inf
"""In a column, where the device says that it has no reading. An impossible one is infinite the other way."""
_SCALES = ("unit", "per_count", "range")
_WIRING = {*_SCALES, "field", "counter_bits", "raw", "gain", "offset", "reverse", "serial"}
_TOTALS = ("time", "grout_volume", "rotation", "strokes")
_FAULT = re.compile(
    r"[-+#]?(err(or)?( ?\d+)?|over(range|flow|load)?|under(range)?|ov[fr]|ol|bad|fault|fail|invalid|open)"
    r"|burnout|[-*#?]{3,}",
    re.IGNORECASE,
)
"""What a logger writes in place of a reading."""
_IN_FEET = re.compile(r"-?\d+ ?(ft|feet|['’′])[ .-]*\d", re.IGNORECASE)


def has_unit(log: LogTable, key: str) -> bool:
    found = log.found[key]
    return bool(found.mapping or found.unit or _numbers(log, key)[1])


def in_si(log: LogTable, key: str) -> Floats:
    """Return a column's values in SI, with NaN for those that are blank or cannot be true."""
    column, kind = column_of(log, key), VOCABULARY.kinds[key]
    size = 1.0 if kind == NUMBER else unit_size(column.unit, kind)
    if count := np.isinf(column.values).sum():
        log.warnings.append(f"Cells of {column.label!r} that cannot be true were left out: {count}")
    return np.where(np.isinf(column.values), np.nan, column.values * size)


def column_of(log: LogTable, key: str, *, counters: bool = False) -> LogColumn:
    """Return a column's values and their unit. With `counters`, one that the job scales stays raw."""
    found, kind = log.found[key], VOCABULARY.kinds[key]
    as_written, unit_in_cells = _numbers(log, key)
    unit, label = unit_in_cells or found.unit, found.column.label
    mapping = None if kind == NUMBER else _scaling(log, key, unit)
    if mapping is None:
        unit = "" if kind == NUMBER else _checked_unit(log, key, unit)
        raw, column = as_written, LogColumn(unit, as_written, label)
        values = raw * (unit_size(unit, kind) if unit else 1.0)
    else:
        raw = as_written * _electrical_size(log, key, unit, mapping, as_written)
        scale, offset = _scale(log, key, mapping)
        values = raw * scale + offset
        wiring = mapping.model_dump(exclude_defaults=True, include=_WIRING)
        column = LogColumn("", raw, label, wiring) if counters else LogColumn(SI_UNITS[kind], values, label)
    has_no_zero = key == "depth" and mapping is not None and mapping.per_count is not None
    if key in CHANNELS and not has_no_zero:
        column.values = np.where(is_impossible(CHANNELS[key], raw, values), np.inf, column.values)
    column.values = np.where(_marked_bad(log, key, as_written), MARKED_BAD, column.values)
    return column


def is_in_feet_and_inches(column: TableColumn) -> bool:
    cells = set(column.cells) if column.numbers is None else ()
    return any(isinstance(cell, str) and _IN_FEET.match(cell.strip()) for cell in cells)


def feet_in(table: Table, column: TableColumn) -> Floats:
    """Return cells such as 26'-6" in feet. A bare number among them is in feet."""
    values = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells):
        text = str(cell).strip()
        try:
            is_bare = re.fullmatch(r"[-\d.,]+", text)
            values[row] = parse_quantity(f"{text} ft" if is_bare else text, "length") if text else np.nan
        except ValueError as error:
            raise table.error(str(error), column, row) from error
    return np.asarray(values / FOOT)


def _numbers(log: LogTable, key: str) -> tuple[Floats, str]:
    """Return the numbers as they are written, and the unit that their cells carry, if any."""
    column, _, mapping = log.found[key]
    if mapping and mapping.radix:
        parse = number_parser(mapping.radix, signed=mapping.signed)
        texts = (text_at(log.table, column, row) for row in range(len(column.cells)))
        try:
            return np.array([parse(text) if text else np.nan for text in texts]), ""
        except ValueError as error:
            raise log.table.error(f"a cell is not a number in radix {mapping.radix}", column) from error
    if VOCABULARY.kinds[key] == "length" and is_in_feet_and_inches(column):
        return feet_in(log.table, column), "ft"
    try:
        return numbers_of(log.table, column)
    except InputError:
        is_fault = np.array([_FAULT.fullmatch(str(cell).strip()) is not None for cell in column.cells])
        if not is_fault.any():
            raise
    cells = ["" if fault else cell for cell, fault in zip(column.cells, is_fault, strict=True)]
    numbers, unit = numbers_of(log.table, replace(column, cells=cells))
    return np.where(is_fault, MARKED_BAD, numbers), unit


def _checked_unit(log: LogTable, key: str, unit: str) -> str:
    column, kind = log.found[key].column, VOCABULARY.kinds[key]
    if unit.lower() in TONS and kind == "force":
        in_feet = any(spelled_size(each.unit, "length") == FOOT for each in log.found.values())
        if in_feet or (log.job and log.job.units == "us"):
            log.warnings.append(f"Column {column.label!r} was read in short tons, of 2,000 lb")
            return "short ton"
    is_electrical = any(spelled_size(unit, each) for each in ELECTRICAL)
    scale = 'raw = […, …], range = ["…", "…"]' if is_electrical else 'unit = "…"'
    setting = f'[channels] {key} = {{ field = "{column.name}", {scale} }} in the job'
    check_unit(log.table, column, unit, kind, setting)
    return unit


def _scaling(log: LogTable, key: str, unit: str) -> ChannelTable | None:
    """Return the job's entry for this column, with the heading's unit where that has the last word."""
    (column, _, mapping), kind = log.found[key], VOCABULARY.kinds[key]
    if mapping is None:
        return None
    if not any(getattr(mapping, scale) for scale in _SCALES):
        return mapping.model_copy(update={"unit": _checked_unit(log, key, unit)})
    if mapping.overrule or not fits(unit, kind):
        return mapping
    size_by_job, _ = _scale(log, key, mapping.model_copy(update={"gain": 1.0, "reverse": False}))
    if abs(abs(size_by_job) / unit_size(unit, kind) - 1) < 1e-3:
        return mapping
    log.doubts.append(
        f"Column {column.label!r} was read in {unit}, but the job's [channels] {key} scales it otherwise. "
        "Take the scale out of the job or, if the heading is wrong, add overrule = true to it"
    )
    return mapping.model_copy(update=dict.fromkeys((*_SCALES, "raw")) | {"unit": unit})


def _scale(log: LogTable, key: str, mapping: ChannelTable) -> tuple[float, float]:
    """Return the factor and the offset that turn the column into SI."""
    try:
        if mapping.direction:
            raise ValueError("direction is for a live counter. Give a table a signed depth")
        wire = wire_of(key, mapping, 0, VOCABULARY.kinds[key])
    except ValueError as error:
        raise log.table.error(f"[channels] {key}: {error}", log.found[key].column) from error
    return wire.scale, wire.offset


def _electrical_size(log: LogTable, key: str, unit: str, mapping: ChannelTable, numbers: Floats) -> float:
    """Return what turns the column into the unit of the job's `raw`. A scope picks V or mV itself."""
    kind = next((each for each in ELECTRICAL if spelled_size(unit, each)), None)
    if kind is None or mapping.raw is None:
        return 1.0
    size = unit_size(unit, kind)
    if mapping.raw_unit:
        if not (raw_size := spelled_size(mapping.raw_unit, kind)):
            words = f'it is in {unit}, and [channels] {key} has raw_unit = "{mapping.raw_unit}"'
            raise log.table.error(words, log.found[key].column)
        return size / raw_size
    full_scale = max(map(abs, mapping.raw))
    peak = np.sort(np.abs(np.nan_to_num(numbers, neginf=0)))[-3:].min()  # which two wild cells do not move
    if size == 1 or full_scale > 20 or full_scale / 200 < peak < 20 * full_scale:
        return 1.0
    base = "V" if kind == "voltage" else "mA"
    words = f"[channels] {key}: raw was taken to be in {base}, and the column is in {unit}"
    log.warnings.append(f'{words}. To settle it, add raw_unit = "{base}" or "{unit}"')
    return size


def _marked_bad(log: LogTable, key: str, numbers: Floats) -> Mask:
    """Return where the device says that it has no reading, by a code or by a flag in another column."""
    column, _, mapping = log.found[key]
    # A total passes every number on its way, the logger's codes among them.
    codes = [*(mapping.missing if mapping else ()), *(() if key in _TOTALS else column.codes)]
    marked = np.isin(numbers, [*codes, MARKED_BAD])
    if mapping and mapping.valid:
        name = plain(mapping.valid)
        flags = next((c for c in log.table.columns if name in (plain(c.name), plain(c.label))), None)
        if flags is None:
            raise log.table.error(f"[channels] {key}: there is no column {mapping.valid!r} for valid")
        marked |= [not is_true(str(cell)) for cell in flags.cells]
    return marked
