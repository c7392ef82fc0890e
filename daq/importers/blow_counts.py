"""One pile's blows in each row, from a log's counts, rates, running totals or sets, alone or together."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, median
from daq.quantities.units import FOOT

_SETTLE = 'To settle it, set [import] blows = "total" or "each row"'
_FALLS = "The running total of blows falls, so it has a slip or it began again. Check it"
_VERY_HIGH = 100  # blows in a row, or in a foot
_LONG = 20  # rows
_AGREES = 0.25


class BlowCounts(NamedTuple):
    blows: Floats
    per_length: Floats
    """In blows a metre, where the log states it, and else NaN."""
    warning: str = ""
    doubt: str = ""
    """Why the pile must not pass on them."""


def counts_of(columns: dict[str, Floats], lengths: Floats, said: str | None) -> BlowCounts:
    """Return the blows of rows of these lengths (m), in their order. `said` is the job's [import] blows."""
    blank = np.full(len(lengths), np.nan)
    counts, total, rate = (columns.get(key, blank) for key in ("blows", "total_blows", "blows_per_length"))
    if np.isnan(rate).all() and "set" in columns and np.isnan(counts).all():
        rate = 1 / np.where(columns["set"] > 0, columns["set"], np.nan)
    by_rate = rate * _counted_lengths(lengths, rate)
    others = by_rate if np.isnan(counts).all() or not _is_running(total) else _differences(total)
    is_headed_total = bool(np.isnan(counts).all())
    counts, warning, doubt = total if is_headed_total else counts, "", ""
    if said:
        is_total = said == "total"
    elif not np.isnan(others - counts)[1:].all():
        is_total = _mostly_rises(counts) and _misfit(_differences(counts), others) < _misfit(counts, others)
    elif is_headed_total:
        is_total = _is_running(counts)  # "Total blows" may be those of each row
    else:
        is_total, warning, doubt = _by_shape(counts, lengths)
    if is_total and _falls(counts):
        warning, doubt = (_FALLS, doubt) if not np.isnan(by_rate).all() else (warning, _FALLS)
    counts = _differences(counts) if is_total else counts

    counts = np.where(np.isnan(counts), by_rate, counts)
    # A total and a rate that often differ were resampled apart, and may differ more in the last row too.
    allowed = 2 if is_total and _is_scattered(by_rate, counts) else 1 + _AGREES
    if by_rate[-1] > allowed * counts[-1] + 1 and not np.isnan(lengths[-1]):
        doubt = "The last row's blows per length are more than its count of blows bears out"
    whole = np.diff(np.floor(np.nancumsum(counts) + 0.5), prepend=0)
    # A rate that only repeats the count, as rounded for print, is the less exact of the two.
    is_stated = "blows" not in columns or np.isnan(columns["blows"]) | (counts != columns["blows"])
    return BlowCounts(
        np.where(np.isnan(counts), np.nan, whole), np.where(is_stated, rate, np.nan), warning, doubt
    )


def _counted_lengths(lengths: Floats, rate: Floats) -> Floats:
    """Return the length (m) over which each rate holds. Where driving began, it is that of the next row."""
    following = np.append(lengths[1:], np.nan)
    is_first = np.nancumsum(rate) == rate
    return np.where(np.isnan(lengths) | (is_first & (lengths > 3 * following)), following, lengths)


def _is_scattered(by_rate: Floats, counts: Floats) -> bool:
    return bool((np.abs(by_rate - counts) > _AGREES / 2 * counts + 1)[1:-1].sum() > 0.15 * len(counts))


def _falls(values: Floats) -> int:
    return int((np.diff(values[~np.isnan(values)]) < 0).sum())


def _mostly_rises(values: Floats) -> bool:
    return bool((np.diff(values[~np.isnan(values)]) > 0).sum() > 2 * _falls(values))


def _is_running(values: Floats) -> bool:
    """A total may fall now and then, by a slip of the pen or because its count began again."""
    return _mostly_rises(values) and _falls(values) <= (int(np.isfinite(values).sum()) + 14) // 20


def _differences(total: Floats) -> Floats:
    """Return the blows in each row. Those up to a blank or a slip in the total are shared evenly."""
    rows = np.flatnonzero(~np.isnan(total))
    known, slips = total[rows], []
    for at in np.flatnonzero(np.diff(known) < 0) + 1:
        if at + 1 < len(known) and known[at + 1] >= known[at - 1]:
            slips.append(at)
        elif at > 1 and known[at] >= known[at - 2]:
            slips.append(at - 1)
    rows, known = np.delete(rows, slips), np.delete(known, slips)
    if not len(rows):
        return total
    rises = np.diff(known, prepend=0)
    rises = np.where(rises >= 0, rises, known * (2 * known < known - rises))  # most of a fall is a new start
    totals = np.interp(np.arange(len(total)), rows, rises.cumsum(), left=0, right=np.nan)
    return np.where(np.arange(len(total)) < rows[0], np.nan, np.diff(totals, prepend=0))


def _misfit(counts: Floats, others: Floats) -> float:
    return float(np.nansum(np.abs(counts - others)[1:]))


def _by_shape(counts: Floats, lengths: Floats) -> tuple[bool, str, str]:
    """Return whether counts that never fall are a running total, with a warning and a doubt.

    A total starts at about one step, and ends very high. So may the counts of a pile that meets rock,
    but most of their rise is in the last rows.
    """
    if not _is_running(counts) or (_falls(counts) and len(counts) < _LONG):
        return False, "", ""
    if _falls(counts):
        is_total = _by_shape(np.nancumsum(_differences(counts)), lengths)[0]
        return is_total, f"The blows seldom fall, and were read as a running total. {_SETTLE}" * is_total, ""
    known, length = counts[counts > 0], median(lengths)
    rises = np.diff(known)
    if len(known) < 3 or not (known[-1] >= _VERY_HIGH or known[-1] * FOOT >= _VERY_HIGH * length > 0):
        return False, "", ""
    starts_low, is_steady = (
        known[0] <= 2.5 * median(rises),
        known[-1] >= min(4, 0.75 * len(known)) * rises.max(),
    )
    never_easy = median(known) * FOOT > 2.5 * _VERY_HIGH * length and len(known) >= 5
    if (rises > 0).mean() >= 0.8 and (never_easy or (starts_low and is_steady)):
        return True, f"The blows never fall, and were read as a running total. {_SETTLE}", ""
    if starts_low and len(known) >= 8 and (rises > 0).all():
        return False, "", f"The blows never fall, so they may be a running total. {_SETTLE}"
    return False, "", ""
