"""One pile's blows in each row, from a log's counts, rates, running totals or sets, alone or together."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, held, median
from daq.quantities.units import FOOT

_SETTLE = 'To settle it, set [import] blows = "total" or "each row"'
_VERY_HIGH = 100  # blows in a row, or in a foot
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
    # The first row's length is unknown, and is taken to be that of the next.
    by_rate = rate * np.where(np.isnan(lengths), np.append(lengths[1:], np.nan), lengths)
    warning = doubt = ""
    if np.isnan(counts).all() and not _is_running(total):
        counts = total  # "Total blows" may be those of each row
    elif np.isnan(counts).all():
        counts = _differences(total)
    elif said == "total" or (said is None and _is_running(counts)):
        if said or not np.isnan(by_rate).all() or _is_running(total):
            others = _differences(total) if np.isnan(by_rate).all() else by_rate
            is_total = bool(said) or _misfit(_differences(counts), others) < _misfit(counts, others)
        else:
            is_total, warning, doubt = _by_shape(counts, lengths)
        counts = _differences(counts) if is_total else counts

    counts = np.where(np.isnan(counts), by_rate, counts)
    if by_rate[-1] > (1 + _AGREES) * counts[-1] + 1 and not np.isnan(lengths[-1]):
        doubt = "The last row's blows per length are more than its count of blows bears out"
    whole = np.diff(np.floor(np.nancumsum(counts) + 0.5), prepend=0)
    # A rate that only repeats the count, as rounded for print, is the less exact of the two.
    is_stated = "blows" not in columns or np.isnan(columns["blows"]) | (counts != columns["blows"])
    return BlowCounts(
        np.where(np.isnan(counts), np.nan, whole), np.where(is_stated, rate, np.nan), warning, doubt
    )


def _is_running(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 1 and bool((np.diff(known) >= 0).all() and known[-1] > known[0])


def _differences(total: Floats) -> Floats:
    return np.asarray(total - np.append(0, np.nan_to_num(held(total))[:-1]))


def _misfit(counts: Floats, others: Floats) -> float:
    return float(np.nansum(np.abs(counts - others)[1:]))


def _by_shape(counts: Floats, lengths: Floats) -> tuple[bool, str, str]:
    """Return whether counts that never fall are a running total, with a warning and a doubt.

    A total starts at about one step, and ends very high. So may the counts of a pile that meets rock,
    but most of their rise is in the last rows.
    """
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
