"""Where the piles stand, for screens and print alike."""

from collections.abc import Sequence
from math import dist
from typing import NamedTuple

from analysis.findings import Verdict
from daq.results.pile import PileSummary
from daq.results.register import JobSummary

RANK: tuple[Verdict, ...] = ("fail", "review", "pass")
TO_COME = "○"
_Span = tuple[float, float]


class PlanMarker(NamedTuple):
    id: str
    x: float
    y: float
    state: str
    """A verdict, or "to come"."""


def marks_of(summary: JobSummary) -> list[PlanMarker]:
    """A pile that is recorded twice shows its worse verdict."""
    worst_last = sorted(summary.piles, key=lambda pile: -RANK.index(pile.verdict))
    states: dict[str, str] = {pile.id: pile.verdict for pile in worst_last}
    return [PlanMarker(name, *at, states.get(name, "to come")) for name, at in summary.planned.items() if at]


def extent(marks: Sequence[PlanMarker], aspect: float) -> tuple[_Span, _Span]:
    """Limits that hold every pile, at one scale both ways, in a frame this many times as wide as high."""
    xs, ys = [mark.x for mark in marks], [mark.y for mark in marks]
    half = 0.6 * max((max(xs) - min(xs)) / aspect, max(ys) - min(ys), 1.0)
    x, y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    return (x - half * aspect, x + half * aspect), (y - half, y + half)


def neighbours(summary: JobSummary, pile: PileSummary, count: int) -> list[PileSummary]:
    """The nearest on the plan, or, where it has no position, those built just before and after."""
    alike = [other for other in summary.piles if other.kind == pile.kind]
    if here := summary.planned.get(pile.id):
        apart = [
            (dist(here, at), n) for n, other in enumerate(alike) if (at := summary.planned.get(other.id))
        ]
    else:
        own = next(n for n, other in enumerate(alike) if other is pile)
        apart = [(abs(n - own), n) for n in range(len(alike))]
    return [alike[n] for _, n in sorted(apart)[: count + 1] if alike[n] is not pile][:count]
