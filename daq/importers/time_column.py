"""A table's time, however it is written, and checked against itself."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from analysis.arrays import Floats, first, median, steps
from daq.importers.column_values import column_of
from daq.importers.log_table import LogTable
from daq.quantities.units import unit_size
from drivers.files.tables.clock_spellings import in_usual_spelling
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.dates import holds_clock_times, times_of
from drivers.files.tables.table import TableColumn

_EPOCH = 1e9  # s; a greater time counts from 1970, and an earlier date is that of a clock that was never set
_DAY = 86_400
_TWO_PARTS = re.compile(r"\s*(\d{1,4}):(\d\d?(?:[.,]\d+)?)(?::00(?:\.0+)?)?\s*")
_MINUTES_FIRST = re.compile(r"(?<![h:])\b(mm?|min) ?: ?(ss?|sec)\b", re.IGNORECASE)
_LONG_LOG = 60  # rows
_STUCK = 5  # rows with one time


def times_in(log: LogTable) -> tuple[Floats, bool]:
    """Return each row's time (s), or NaN, and whether it counts from 1970."""
    found, table, period = log.found, log.table, log.settings.period
    if "time" not in found and "date" in found and holds_clock_times(in_usual_spelling(found["date"].column)):
        found["time"] = found.pop("date")
    if period and "time" not in found:
        return np.arange(len(table.lines)) * period, False
    log.need(("time",), "time (s)", ". If the rows are evenly spaced, set [import] period")
    column, unit, mapping = found["time"]
    dates = found["date"].column if "date" in found else None
    column = in_usual_spelling(column)
    if re.fullmatch(r"hhmmss(\.s+)?", unit, re.IGNORECASE):
        digits = numbers_of(table, column)[0].tolist()
        cells = ["" if n != n else f"{n // 1e4:.0f}:{n // 100 % 100:02.0f}:{n % 100:06.3f}" for n in digits]
        return times_of(table, replace(column, cells=cells), dates)
    if (minutes := _minutes_and_seconds(log, column, unit)) is not None:
        return minutes, False
    if holds_clock_times(column):
        return times_of(table, column, dates)
    if not (unit or mapping) and (dated := bare_dates(*numbers_of(table, column))) is not None:
        return dated, True
    read = column_of(log, "time")
    times = (table.started or 0.0) + read.values * unit_size(read.unit, "time")
    times[np.isinf(times)] = np.nan
    if median(times) > 100 * _EPOCH:
        raise table.error(
            f"these are dates, but not in {read.unit}. Correct its unit, or leave it out", column
        )
    return times, bool(times[first(~np.isnan(times)) or 0] > _EPOCH)


def _minutes_and_seconds(log: LogTable, column: TableColumn, unit: str) -> Floats | None:
    """Return the seconds of times such as 04:32, or None if they are hours and minutes, or something else."""
    said = log.settings.clock or ("mm:ss" if _MINUTES_FIRST.search(f"{column.label} {unit}") else None)
    if said == "hh:mm" or not _TWO_PARTS.fullmatch(
        str(next((cell for cell in column.cells if cell != ""), ""))
    ):
        return None
    parts = [_TWO_PARTS.fullmatch(str(cell)) for cell in column.cells]
    if any(each is None and cell != "" for each, cell in zip(parts, column.cells, strict=True)):
        return None
    seconds = np.array([int(p[1]) * 60 + float(p[2].replace(",", ".")) if p else np.nan for p in parts])
    if not said and not re.search(r"\bhh?:", f"{column.label} {unit}", re.IGNORECASE):
        # No logger writes a row a minute for hours, so a long run of different times has seconds in it.
        is_long = len(np.unique(seconds)) > max(_LONG_LOG, 0.9 * len(seconds))
        said = "mm:ss" if is_long or (seconds % 1 > 0).any() else None
        words = "minutes and seconds" if said else "hours and minutes"
        log.warnings.append(
            f'Times were read as {words}. To settle it, set [import] clock = "mm:ss" or "hh:mm"'
        )
    hours = np.cumsum(steps(seconds) < -1800)  # a clock of minutes starts again each hour
    return seconds + 3600 * hours * (np.nanmax(seconds) < 3600) if said else None


def bare_dates(numbers: Floats, unit: str) -> Floats | None:
    """Return seconds since 1970 if these numbers with no unit can only be dates, and else None."""
    middle, step = median(numbers), abs(median(np.diff(numbers)))
    if unit or not middle > 0:
        return None
    if 30_000 < middle < 80_000 and step < 1e-3:  # a spreadsheet's days, in local time
        start = (datetime(1899, 12, 30) + timedelta(days=int(middle))).timestamp()
        return np.round(start + (numbers - int(middle)) * _DAY, 2)
    size = next((size for size in (1, 1e3, 1e6, 1e9) if _EPOCH < middle / size < 4 * _EPOCH), None)
    return numbers / size if size else None


def mended(log: LogTable, times: Floats, *, dated: bool) -> Floats:
    """Return one pile's times (s), in their order, without what its clock did of its own accord."""
    if len(times) < 3:
        return times
    times, waits = times.copy(), np.diff(times)
    usual = median(waits[waits > 0])
    was_unset = dated & (times[:-1] < _EPOCH) & (times[1:] > _EPOCH)
    for row in np.flatnonzero(was_unset | (np.abs(waits - usual - 3600) < usual / 2)):
        times[: row + 1] += waits[row] - usual
        log.warnings.append(
            "The logger's clock was set forward, and the times before that were moved to suit"
        )
    starts = np.flatnonzero(np.append(True, waits != 0))
    lengths = np.diff(starts, append=len(times))
    if len(starts) > 2 and (each := median(lengths[1:-1] * 1.0)) > 1 and lengths.max() <= 1.2 * each + 1:
        # The clock is coarser than the rows, so they are spread evenly between its ticks.
        within = np.arange(len(times)) - np.repeat(starts, lengths)
        within[: lengths[0]] += max(int(each) - lengths[0], 0)
        return np.asarray(times + within * usual / np.maximum(np.repeat(lengths, lengths), each))
    if lengths.max() >= _STUCK:
        log.doubts.append(
            f"The logger's clock stood still for {lengths.max()} rows, so a pause may be hidden. "
            "If the rows are evenly spaced, delete the time column and set [import] period"
        )
        return np.asarray(
            times + np.append(0, waits == 0).cumsum() * (log.settings.period or np.nan_to_num(usual, nan=1))
        )
    return times
