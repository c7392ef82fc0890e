"""What a job's lists and comparisons know of each pile, beyond the totals that its own screens show."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from analysis.acip.record import AcipRecord
from analysis.driving.count_criteria import final_blows, final_capacity
from analysis.driving.progress import capacity_of, final_rows
from analysis.driving.record import DrivenRecord
from analysis.ground.hard_layer import find_hard_top
from daq.quantities.result_columns import PILE_TOTALS, Columns, PileKind, ResultColumn
from daq.results.pile import PileResult, PileSummary


def _final_set(record: DrivenRecord) -> float | None:
    final = final_blows(final_rows(record), record.plan)
    return final.set if final else None


def _capacity(record: DrivenRecord) -> float | None:
    """Return the last capacity (N) by the job's method. The Case method's is the last RMX, so it has none."""
    criteria = record.plan.criteria
    if criteria.reads_the_count:
        return final_capacity(final_rows(record), record.plan)
    last = None if criteria.method == "case" else next(record.counted(), None)
    return capacity_of(last, criteria) if last else None


def _breaks(record: DrivenRecord) -> float | None:
    """Return the seconds of its pauses, splices and waits for a restrike. Two at one blow are one wait."""
    return sum({each.after: each.seconds or 0.0 for each in record.breaks}.values()) or None


_OF_A_RESULT = {
    "acip": [ResultColumn("ground_level", source="record.plan.ground_level")],
    "driven": [
        ResultColumn("diameter", "m", "diameter", "width", "job.tables.pile.width"),
        ResultColumn("final_set", "mm", "displacement", "final set", lambda pile: _final_set(pile.record)),
        ResultColumn("capacity", "kN", "force", "capacity", lambda pile: _capacity(pile.record)),
        ResultColumn("breaks", "s", source=lambda pile: _breaks(pile.record)),
    ],
}
JOB_TOTALS: dict[PileKind, Columns] = {
    kind: own | {column.name: column for column in _OF_A_RESULT[kind]} for kind, own in PILE_TOTALS.items()
}
"""The columns of a summary's `totals`. Lists show those that have a title."""


def summary_in_job(pile: PileResult[Any], file: str) -> PileSummary:
    totals = pile.totals | {column.name: column.value(pile) for column in _OF_A_RESULT[pile.kind]}
    tops = _hard_tops(pile.record) if isinstance(pile.record, AcipRecord) else ()
    return replace(pile.listed_in(file), totals=totals, hard_tops=tuple(tops))


def _hard_tops(record: AcipRecord) -> Iterator[float]:
    increments = list(record.increments)
    while (top := find_hard_top(increments)) is not None:
        yield top
        increments = [each for each in increments if each.bottom < top]
