"""Which of one pile's rows in a driving log were driven, and in what order."""

import numpy as np

from analysis.arrays import Floats
from daq.importers.blow_counts import counts_of
from daq.importers.columns import COUNTS
from daq.importers.log_table import LogTable
from daq.quantities.channels import LOGGED

Columns = dict[str, Floats]
_ADDED_BADLY = 0.1  # of a sum that was made by hand


def without_totals(log: LogTable, columns: Columns) -> Columns:
    """Leave out the rows that sum up the others with no word to say so. They have no depth of their own."""
    depth, counts = columns["depth"], _counts(columns)
    is_kept, start = np.ones(len(depth), bool), 0
    has_none = np.isnan(depth)
    repeats = np.append(False, np.diff(depth) == 0) & (np.arange(len(depth)) == len(depth) - 1)
    for row in np.flatnonzero((has_none | repeats) & ~np.isnan(counts).all(axis=0)) if len(depth) > 3 else ():
        own, others = counts[:, row], np.where(has_none | repeats, np.nan, counts)
        sums = np.array([np.nansum(others[:, start:row], axis=1), np.nansum(others, axis=1)])
        is_sum = (np.abs(sums - own) <= _ADDED_BADLY * own * has_none[row]) & (own > 0)
        if repeats[row]:  # a restrike has no depth of its own either
            is_kept[row] = not is_sum.any()
        else:
            is_last_total = (counts[:, row - 1] == own) & (own > 1.5 * sums[1] / len(depth))
            follows_one = row and not is_kept[row - 1]
            is_kept[row] = not (is_sum.any() or is_last_total.any() or follows_one)
            if is_sum.any() and not np.isclose(sums, own).any():
                log.warnings.append("A row with no depth was taken for a total, though it does not add up")
        start = start if is_kept[row] else int(row) + 1
    return _rows(columns, is_kept)


def top_down(columns: Columns) -> Columns:
    changes = np.diff(columns["depth"])
    falls, rises = int((changes < 0).sum()), int((changes > 0).sum())
    order = np.arange(len(changes) + 1)[:: -1 if falls > rises else 1]
    if min(falls, rises) > max(2, 0.2 * len(changes)) and len(np.unique(columns["depth"])) == len(order):
        order = np.argsort(columns["depth"], kind="stable")
    return _rows(columns, order)


def driven_rows(log: LogTable, columns: Columns) -> Columns:
    """Return the rows in which the pile was driven, each with its length (m) as `advance`."""
    depth, counts = columns["depth"], _counts(columns)
    counted = ~np.isnan(counts).all(axis=0)
    struck = np.flatnonzero((counts > 0).any(axis=0))
    if len(struck) > 1 and (counts[:, struck[-1]] == counts[:, struck[-2]]).any():  # as a total does at rest
        blows = counts_of(columns, np.diff(depth, prepend=np.nan), log.settings.blows)
        is_struck = (blows.blows > 0) | (blows.per_length > 0) | np.isnan(depth)
        struck = struck[is_struck[struck]] if is_struck[struck].any() else struck
    if not len(struck):
        return _rows(columns, struck)
    # A form is printed with more depths than are driven, and a spreadsheet may fill them with zeros.
    if not np.isnan(depth[struck[-1] + 1 :]).all():
        log.warnings.append("Rows with no blows below the tip were left out")
    logged = (values for key, values in columns.items() if key.partition("_")[0] in LOGGED)
    rows = np.flatnonzero(counted | ~np.isnan([depth * np.nan, *logged]).all(axis=0))
    rows = rows[(rows >= np.flatnonzero(counted)[0]) & (rows <= struck[-1])]
    if len(rows) <= rows[-1] - rows[0]:
        log.warnings.append(
            "Some blow counts are blank, and the next count was taken to cover those depths too"
        )
    own = _rows(columns, rows)
    lengths = np.diff(own["depth"], prepend=depth[rows[0] - 1] if rows[0] else np.nan)
    stated = np.where(
        np.isnan(own.get("advance", np.nan)),
        own["depth"] - own.get("depth_from", np.nan),
        own.get("advance", np.nan),
    )
    return own | {"advance": np.where(np.isnan(stated), lengths, stated)}


def by_increment(columns: Columns) -> Columns:
    """Where each blow has a row, and the depth is read only at each mark, join the blows between marks.

    Otherwise every blow but the first of an increment would seem to have no set, which is a refusal.
    """
    stands = columns["advance"] == 0
    if stands.mean() < 0.5 or np.median(np.nan_to_num(columns["blows"])) > 1:
        return columns
    starts = np.flatnonzero(np.append(True, ~stands[1:]))
    sums = {key: np.add.reduceat(np.nan_to_num(values), starts) for key, values in columns.items()}
    known = {key: np.add.reduceat(np.isfinite(values) * 1.0, starts) for key, values in columns.items()}
    means = {key: sums[key] / np.where(known[key], known[key], np.nan) for key in columns}
    for ending, extreme in (("_max", np.fmax), ("_min", np.fmin)):
        means |= {key: extreme.reduceat(columns[key], starts) for key in columns if key.endswith(ending)}
    return means | {key: columns[key][starts] for key in ("depth", "advance")} | {"blows": sums["blows"]}


def _counts(columns: Columns) -> Floats:
    return np.array([columns[key] for key in (*COUNTS, "set") if key in columns])


def _rows(columns: Columns, rows: np.ndarray) -> Columns:
    return {key: values[rows] for key, values in columns.items()}
