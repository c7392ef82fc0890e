"""Small tools for whole arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Mask: TypeAlias = NDArray[np.bool_]

EPSILON = 1e-6  # Depths are sums of counts, so one that lies on a limit may miss it by rounding.
STILL = 0.02  # m by which the reading of a tip that stands still may tremble


def first(mask: Mask) -> int | None:
    """Return the index of the first true value, or None if there is none."""
    index = int(mask.argmax()) if len(mask) else 0
    return index if len(mask) and mask[index] else None


def last(mask: Mask) -> int | None:
    """Return the index of the last true value, or None if there is none."""
    back = first(mask[::-1])
    return None if back is None else len(mask) - 1 - back


def runs(mask: Mask) -> list[tuple[int, int]]:
    """Return the start and the stop of each stretch of true values, as for a slice."""
    if not mask.any():
        return []
    padded = np.concatenate(([False], mask, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def steps(values: Floats) -> Floats:
    """Return the change that leads to each value. The first is zero."""
    change = np.zeros(len(values))
    np.subtract(values[1:], values[:-1], out=change[1:])
    return change


def latest(values: Floats, where: Mask) -> Floats:
    """Return, at each place, the value at the latest place so far where `where` holds, or the first."""
    return values[np.maximum.accumulate(np.where(where, np.arange(len(values)), 0))]


def held(values: Floats) -> Floats:
    """Return the values with each NaN replaced by the reading before it."""
    missing = np.isnan(values)
    return latest(values, ~missing) if missing.any() else values


def zero_for_nan(values: Floats) -> Floats:
    """Return the values with 0 in place of each NaN."""
    return np.where(np.isnan(values), 0.0, values)


def median(values: Floats) -> float:
    """Return the median of the known values, or NaN if there is none."""
    known = np.sort(values[~np.isnan(values)])
    return float(known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2 if len(known) else np.nan


def read_at(places: Floats, positions: Floats, totals: Floats) -> Floats:
    """Return each row of `totals` at `places`, by linear interpolation along `positions`.

    The positions never fall. Where several are equal, the last counts.
    """
    after = np.minimum(positions.searchsorted(places, "right"), len(positions) - 1)
    before = np.maximum(after - 1, 0)
    span = positions[after] - positions[before]
    low, high = totals[:, before], totals[:, after]
    between = (high - low) / np.where(span > 0, span, 1) * np.maximum(places - positions[before], 0) + low
    return np.where(places >= positions[-1], high, between)


def reversals(depth: Floats, travel: float) -> list[tuple[int, int]]:
    """Return each time that the tip rose by more than `travel` (m) and then went down as far again.

    Each is two indices: where the tip reached its highest, and where it left that level.
    """
    found: list[tuple[int, int]] = []
    at = 0
    while (rise := first(np.fmax.accumulate(depth[at:]) - depth[at:] > travel)) is not None:
        rest = depth[at + rise :]
        if (fall := first(rest - np.fmin.accumulate(rest) > travel)) is None:
            break
        highest = np.flatnonzero(rest[:fall] <= rest[:fall].min() + STILL) + at + rise
        found.append((int(highest[0]), int(highest[-1])))
        at += rise + fall
    return found
