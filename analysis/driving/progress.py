"""How far a driven pile has come towards its criteria."""

from dataclasses import replace
from itertools import accumulate, chain, groupby, islice, takewhile
from statistics import fmean
from typing import NamedTuple

from analysis.driving.blow_record import BlowRecord
from analysis.driving.count_criteria import (
    CountInLength,
    count_in_length,
    final_blows,
    final_capacity,
    has_stroke,
)
from analysis.driving.log import LogRow
from analysis.driving.plan import DrivingCriteria
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import checked_blows

_RESTRIKE_LENGTH = 30  # blows; after more, set-up is lost and it is plain driving again
_RUN_ON = 5  # blows after the last mark
_END_OF_DRIVING, _START_OF_RESTRIKE = 5, 3  # blows


class DrivingProgress(NamedTuple):
    run: int
    """Blows in a row at the required capacity."""
    needed: int
    deep_enough: bool | None
    """None where depth is required and unknown."""
    refusal: bool
    met: bool
    shortfall: float | None
    """The mean capacity of the last blows, where they are sound and it is too low."""
    in_length: CountInLength | None = None
    """Where the job has a least count."""


class SetUpGain(NamedTuple):
    after: int
    seconds: float | None
    end_of_driving: float | None
    restrike: float | None

    @property
    def ratio(self) -> float | None:
        return self.restrike / self.end_of_driving if self.restrike and self.end_of_driving else None


def capacity_of(blow: BlowRecord, criteria: DrivingCriteria) -> float | None:
    """Return this blow's capacity (N) by the job's method, or None if blow or method is in doubt."""
    result = blow.result
    if result.faulty or blow.excluded:
        return None
    if criteria.method == "match":
        match = blow.fitting_match
        if not match or (match.damage or (1,))[0] < criteria.min_bta:
            return None
        return match.low if criteria.low_end else match.capacity
    if criteria.method == "cubic":
        return result.cubic.improved if blow.cubic_in_range else None
    return 0.0 if result.negative_rmx else result.rmx


def progress_of(record: DrivenRecord, criteria: DrivingCriteria | None = None) -> DrivingProgress:
    """Return how the latest blows stand against the capacity, depth and refusal criteria."""
    criteria, first = criteria or record.plan.criteria, record.since("restrike")
    restrike = first > 0 and bool(record.blows) and len(record.blows) - first <= _RESTRIKE_LENGTH
    if restrike and first == len(record.blows):  # it has not begun, so the end of driving stands
        first, restrike = 0, False
    needed = criteria.restrike_blows if restrike else criteria.blows
    blows = list(islice(record.counted(first), (_RESTRIKE_LENGTH if restrike else needed) + 1))
    # The latest blow's match is a moment away, and the instruction must not flicker meanwhile.
    waiting = criteria.is_matched and len(blows) > 1 and blows[0].awaits_match and not blows[0].result.faulty
    blows = blows[waiting:][: _RESTRIKE_LENGTH if restrike else needed]
    capacities = [capacity_of(blow, criteria) for blow in blows] or _logged(record, needed)
    rows = final_rows(record) if criteria.reads_the_count or criteria.min_blows else []
    if criteria.reads_the_count:
        capacities = [final_capacity(rows, record.plan)] * needed

    run, shortfall = 0, None
    if required := criteria.capacity:
        enough = [capacity is not None and capacity >= required for capacity in capacities]
        # Each blow of a restrike undoes some of the set-up, so its best run counts, and not its last.
        runs = [len(list(run)) for ok, run in groupby(enough) if ok] if restrike else []
        run = max(runs, default=len(list(takewhile(bool, enough))))
        known = [capacity for capacity in capacities if capacity is not None]
        if run < needed and known and len(known) == len(capacities) and max(known) < required:
            shortfall = sum(known) / len(known)

    deep_enough: bool | None = True
    if criteria.min_depth is not None:
        deep_enough = None if record.depth is None else record.depth >= criteria.min_depth - 1e-6
    refusal = _at_refusal(record, first)
    count = count_in_length(rows, record.plan) if criteria.min_blows else None
    has_count = count is None or count.at_stroke >= (criteria.min_blows or 0)
    if criteria.capacity:
        bearing = run >= needed and has_count
    elif count:
        bearing = has_count or refusal
    else:
        sound = not any(blow.result.faulty for blow in islice(record.counted(), 1))
        bearing = refusal if criteria.refusal_blows else sound and criteria.min_depth is not None
    met = bearing and bool(deep_enough)
    return DrivingProgress(min(run, needed), needed, deep_enough, refusal, met, shortfall, count)


def final_rows(record: DrivenRecord) -> list[LogRow]:
    """Return the log up to the end of the driving that a count is judged by.

    A hammer gives a few more blows after it is told to stop, and Gates knows nothing of a restrike.
    """
    rows = record.log()
    if record.plan.criteria.method == "gates" and (
        end := next((b.after for b in record.breaks if b.kind == "restrike"), 0)
    ):
        return [
            row
            for row, blows in zip(rows, accumulate(row.blows for row in rows), strict=True)
            if blows <= end
        ]
    if rows and rows[-1].depth is None and 0 < record.open_blows <= _RUN_ON:
        return rows[:-1]
    return rows


def met_by_estimate_only(record: DrivenRecord) -> bool:
    """Return whether the match's best estimate meets the criteria while the low end of its interval fails."""
    criteria = record.plan.criteria
    if criteria.method != "match" or not criteria.capacity:
        return False
    best, low = (progress_of(record, replace(criteria, low_end=end)).met for end in (False, True))
    return best and not low


def _logged(record: DrivenRecord, count: int) -> list[float | None]:
    """From a log with no signals, each blow is taken at the least of its row."""
    capacities: list[float | None] = []
    for row in reversed(record.imported):
        rmx = row.spread("rmx")
        usable = rmx.in_order and record.plan.criteria.method == "case"
        capacities += [rmx.least if usable else None] * min(row.blows, count - len(capacities))
    return capacities


def _at_refusal(record: DrivenRecord, first: int) -> bool:
    criteria = record.plan.criteria
    if not (count := criteria.refusal_blows):
        return False
    least_set = criteria.refusal_length / count * (1 + 1e-6)
    if not record.blows:
        final = final_blows(final_rows(record), replace(record.plan, criteria=replace(criteria, blows=count)))
        return final is not None and final.set <= least_set and has_stroke(final.stroke, record.plan)
    last = record.blows[max(len(record.blows) - count, first) :]
    if len(last) < count or any(
        blow.result.dfn is None or blow.result.faulty or blow.excluded for blow in last
    ):
        return False
    strokes = [blow.stroke or record.plan.hammer.stroke for blow in last[1:] or last]
    if not has_stroke(None if None in strokes else fmean(filter(None, strokes)), record.plan):
        return False
    if record.plan.has_depth_channel:
        start, end = record.depths[-count - 1] if len(record.depths) > count else None, record.depths[-1]
        return start is not None and end is not None and end - start <= least_set * count
    counted, length = record.last_closed()
    if not record.open_blows and length is not None:  # a measured set is better than an integrated one
        return length <= least_set * counted
    return sum(blow.result.dfn or 0.0 for blow in last) <= least_set * count


def set_ups(record: DrivenRecord) -> list[SetUpGain]:
    """Return, for each restrike, the mean capacities (N) just before and just after it."""

    def mean(blows: list[BlowRecord]) -> float | None:
        known = [c for blow in blows if (c := capacity_of(blow, record.plan.criteria))]
        return sum(known) / len(known) if known else None

    blows = record.blows
    return [
        SetUpGain(
            b.after,
            b.seconds,
            mean(blows[max(b.after - _END_OF_DRIVING, 0) : b.after]),
            mean(blows[b.after : b.after + _START_OF_RESTRIKE]),
        )
        for b in record.breaks
        if b.kind == "restrike"
    ]


def judged_blows(record: DrivenRecord) -> list[BlowRecord]:
    """Return every blow whose match the verdict or a set-up can depend on."""
    if not record.plan.criteria.is_matched:
        return checked_blows(record)
    around = [
        record.blows[max(b.after - _END_OF_DRIVING, 0) : b.after + _START_OF_RESTRIKE] for b in record.breaks
    ]
    last = islice(record.counted(), max(record.plan.criteria.blows, _RESTRIKE_LENGTH))
    return [*last, *checked_blows(record), *chain(*around)]
