"""How far a driven pile has come towards its criteria."""

from itertools import chain, groupby, islice, takewhile
from typing import NamedTuple

from analysis.driving.plan import Criteria
from analysis.driving.record import DrivenRecord
from analysis.driving.strike import Strike

_RESTRIKE_LENGTH = 30  # blows; after more, set-up is lost and it is plain driving again
_END_OF_DRIVING, _START_OF_RESTRIKE = 5, 3  # blows


class Progress(NamedTuple):
    run: int
    """Blows in a row at the required capacity."""
    needed: int
    deep_enough: bool | None
    """None where depth is required and unknown."""
    refusal: bool
    met: bool
    shortfall: float | None
    """The mean capacity of the last blows, where they are sound and it is too low."""


class SetUp(NamedTuple):
    after: int
    seconds: float | None
    end_of_driving: float | None
    restrike: float | None

    @property
    def ratio(self) -> float | None:
        return self.restrike / self.end_of_driving if self.restrike and self.end_of_driving else None


def capacity_of(strike: Strike, criteria: Criteria) -> float | None:
    """What may be held against a criterion."""
    blow = strike.blow
    if blow.flags or strike.excluded:
        return None
    if criteria.method == "match":
        match = strike.match
        # A wrong length, too, is matched as damage.
        return (
            None
            if not match or match.poor or (match.damage or (1,))[0] < criteria.min_bta
            else match.capacity
        )
    if criteria.method == "cubic":
        return blow.cubic.improved if blow.cubic.in_range else None
    return blow.rmx


def progress_of(record: DrivenRecord) -> Progress:
    criteria, first = record.plan.criteria, record.since("restrike")
    restrike = first > 0 and len(record.strikes) - first <= _RESTRIKE_LENGTH
    if restrike and first == len(record.strikes):  # it has not begun, so the end of driving stands
        first, restrike = 0, False
    needed = criteria.restrike_blows if restrike else criteria.blows
    strikes = list(islice(record.counted(first), (_RESTRIKE_LENGTH if restrike else needed) + 1))
    # The latest blow's match is a moment away, and the instruction must not flicker meanwhile.
    waiting = (
        criteria.method == "match"
        and len(strikes) > 1
        and strikes[0].awaits_match
        and not strikes[0].blow.flags
    )
    strikes = strikes[waiting:][: _RESTRIKE_LENGTH if restrike else needed]
    capacities = [capacity_of(strike, criteria) for strike in strikes] or _logged(record, needed)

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
    if criteria.capacity:
        bearing = run >= needed
    else:
        sound = not any(strike.blow.flags for strike in islice(record.counted(), 1))
        bearing = refusal if criteria.refusal_blows else sound and criteria.min_depth is not None
    return Progress(min(run, needed), needed, deep_enough, refusal, bearing and bool(deep_enough), shortfall)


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
    if record.imported:
        row = record.imported[-1]
        return row.blows >= count and row.set is not None and row.set <= least_set
    last = record.strikes[max(len(record.strikes) - count, first) :]
    if len(last) < count or any(
        strike.blow.dfn is None or strike.blow.flags or strike.excluded for strike in last
    ):
        return False
    if record.plan.has_depth_channel:
        start, end = record.depths[-count - 1] if len(record.depths) > count else None, record.depths[-1]
        return start is not None and end is not None and end - start <= least_set * count
    blows, length = record.last_closed()
    if not record.open_blows and length is not None:  # a measured set is better than an integrated one
        return length <= least_set * blows
    return sum(strike.blow.dfn or 0.0 for strike in last) <= least_set * count


def set_ups(record: DrivenRecord) -> list[SetUp]:
    """For each restrike, the mean capacities on either side of it."""

    def mean(strikes: list[Strike]) -> float | None:
        known = [c for strike in strikes if (c := capacity_of(strike, record.plan.criteria))]
        return sum(known) / len(known) if known else None

    strikes = record.strikes
    return [
        SetUp(
            b.after,
            b.seconds,
            mean(strikes[max(b.after - _END_OF_DRIVING, 0) : b.after]),
            mean(strikes[b.after : b.after + _START_OF_RESTRIKE]),
        )
        for b in record.breaks
        if b.kind == "restrike"
    ]


def judged_strikes(record: DrivenRecord) -> list[Strike]:
    """All whose capacity a criterion or a set-up can depend on."""
    around = [
        record.strikes[max(b.after - _END_OF_DRIVING, 0) : b.after + _START_OF_RESTRIKE]
        for b in record.breaks
    ]
    return [*islice(record.counted(), max(record.plan.criteria.blows, _RESTRIKE_LENGTH)), *chain(*around)]
