"""What the blow count and the stroke show of a pile, in live counts and imported logs alike."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from analysis.driving.formulas import diesel_stroke, gates_capacity
from analysis.driving.log import LogRow, Spread
from analysis.driving.plan import DrivingPlan
from analysis.driving.wave_equation.inputs import MOST_BLOWS

_NEAR = 1e-6
_DIESEL_RATES = (0.5, 1.25)  # blows a second: 30 to 75 a minute


class FinalBlows(NamedTuple):
    """The last rows of a log, taken together."""

    blows: int
    length: float
    stroke: float | None
    """The shortest of those rows'."""

    @property
    def set(self) -> float:
        return self.length / self.blows


class CountInLength(NamedTuple):
    blows: float
    """In the criterion's length, at the end of driving."""
    at_stroke: float
    """Those of them that follow the last row whose stroke was short or unknown."""
    is_whole: bool
    """The log covers all of that length."""


def with_strokes(rows: list[LogRow], plan: DrivingPlan) -> list[LogRow]:
    """Return the rows, each with its stroke (m): as logged, or from a diesel's rate, or the hammer's own.

    Where other rows have a logged stroke, a blank one stays unknown, since it may have been short.
    """
    is_diesel, is_logged = plan.hammer.kind == "open-end-diesel", any(map(_logged_stroke, rows))
    if not is_diesel and (plan.hammer.stroke is None or (is_logged and not plan.counts_blows)):
        return rows

    def stroke(row: LogRow) -> float | None:
        rate = row.spread("rate").mean or 0.0
        if not is_diesel:
            return plan.hammer.stroke
        return diesel_stroke(rate) if _DIESEL_RATES[0] <= rate <= _DIESEL_RATES[1] else None

    return [
        row
        if _logged_stroke(row) or not (own := stroke(row))
        else replace(row, spreads={**row.spreads, "stroke": Spread(own)})
        for row in rows
    ]


def _logged_stroke(row: LogRow) -> bool:
    return row.spread("stroke").mean is not None


def stroke_of(row: LogRow) -> float | None:
    """Return a row's mean stroke (m), or None if it is unknown or disagrees with the row's extremes."""
    return stroke.mean if (stroke := row.spread("stroke")).in_order else None


def capacity_at(plan: DrivingPlan, blows_per_metre: float | None, stroke: float | None) -> float | None:
    """Return the ultimate resistance (N) that this count shows at this stroke (m), by the job's method."""
    if blows_per_metre is None or not stroke:
        return None
    if plan.criteria.method == "gates" and plan.hammer.ram_weight:
        return gates_capacity(plan.hammer.ram_weight, stroke, blows_per_metre)
    if plan.criteria.method == "wave-equation" and plan.wave_equation:
        from analysis.driving.wave_equation.graph import resistance_at

        return resistance_at(plan.wave_equation, blows_per_metre, stroke)
    return None


def with_capacities(rows: Sequence[LogRow], plan: DrivingPlan, restrike: int | None) -> list[LogRow]:
    """Return the rows, each with its capacity (N). Gates gives none after the first `restrike` blows."""
    rated, blows = [], 0
    for row in rows:
        applies = not row.flagged and (
            restrike is None or blows < restrike or plan.criteria.method != "gates"
        )
        capacity = capacity_at(plan, row.blows_per_metre, stroke_of(row)) if applies else None
        rated.append(replace(row, capacity=capacity))
        blows += row.blows
    return rated


def final_blows(rows: Sequence[LogRow], plan: DrivingPlan) -> FinalBlows | None:
    """Return the last rows that hold the job's number of blows, or None if they are too few or in doubt."""
    blows, length, strokes = 0, 0.0, list[float | None]()
    for row in reversed(rows):
        if (own := _length_of(row)) is None or row.flagged:
            return None
        blows, length = blows + row.blows, length + own
        strokes += [stroke_of(row)] * bool(row.blows)
        if blows >= plan.criteria.blows:
            return FinalBlows(
                blows, length, None if None in strokes else min(filter(None, strokes), default=0.0)
            )
    return None


def final_capacity(rows: Sequence[LogRow], plan: DrivingPlan) -> float | None:
    """Return the capacity (N) at the end of driving. A last row that is the softest governs."""
    if (final := final_blows(rows, plan)) is None or not has_stroke(final.stroke, plan):
        return None
    count = min(final.blows / final.length if final.length else MOST_BLOWS, rows[-1].blows_per_metre or 1e9)
    return capacity_at(plan, count, final.stroke)


def count_in_length(rows: Sequence[LogRow], plan: DrivingPlan) -> CountInLength:
    """Return the blows in the last `min_blows_length`. A row that reaches beyond it counts in proportion."""
    left, blows, at_stroke, is_strong = plan.criteria.min_blows_length, 0.0, 0.0, True
    for row in reversed(rows):
        if (length := _length_of(row)) is None or row.flagged or left <= _NEAR:
            break
        own = row.blows * min(left / length, 1) if length else row.blows
        is_strong &= has_stroke(stroke_of(row), plan)
        left, blows, at_stroke = left - length, blows + own, at_stroke + own * is_strong
    return CountInLength(blows + _NEAR, at_stroke + _NEAR, left <= _NEAR)


def has_stroke(stroke: float | None, plan: DrivingPlan) -> bool:
    """Return whether this stroke (m) is known to be as long as the job asks, if it asks at all."""
    least = plan.criteria.min_stroke
    return least is None or (stroke is not None and stroke >= least - _NEAR)


def _length_of(row: LogRow) -> float | None:
    return row.blows / row.stated_count if row.stated_count and row.blows else row.length
