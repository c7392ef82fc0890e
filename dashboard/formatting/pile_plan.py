"""Where the piles stand, for the office screen."""

from collections.abc import Sequence
from math import dist
from typing import NamedTuple

from daq.results.job_summary import JobSummary
from daq.results.pile import RANK, PileSummary
from dashboard.formatting.text import MARKS

SIGNS = MARKS | {"to come": "○"}
_Span = tuple[float, float]


class PlanMarker(NamedTuple):
    id: str
    x: float
    y: float
    state: str
    """A verdict, or "to come"."""


def marks_of(job: JobSummary) -> list[PlanMarker]:
    """Return a marker for each planned position. A pile that is recorded twice shows its worse verdict."""
    shown = ((pile.listed_as, min(pile.verdict, pile.outcome, key=RANK.index)) for pile in job.piles)
    states: dict[str, str] = dict(sorted(shown, key=lambda each: -RANK.index(each[1])))
    return [PlanMarker(name, *at, states.get(name, "to come")) for name, at in job.planned.items() if at]


def extent(marks: Sequence[PlanMarker], aspect: float) -> tuple[_Span, _Span]:
    """Return x and y limits (m) around every pile, at one scale, in a frame of width/height `aspect`."""
    xs, ys = [mark.x for mark in marks], [mark.y for mark in marks]
    half = 0.6 * max((max(xs) - min(xs)) / aspect, max(ys) - min(ys), 1.0)
    x, y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    return (x - half * aspect, x + half * aspect), (y - half, y + half)


def neighbours(job: JobSummary, pile: PileSummary, count: int) -> list[PileSummary]:
    """Return the nearest piles of its kind or, if it has no position, those built just before and after."""
    alike = [other for other in job.piles if other.kind == pile.kind]
    if here := job.planned.get(pile.listed_as):
        apart = [
            (dist(here, at), n) for n, other in enumerate(alike) if (at := job.planned.get(other.listed_as))
        ]
    else:
        own = next(n for n, other in enumerate(alike) if other is pile)
        apart = [(abs(n - own), n) for n in range(len(alike))]
    return [alike[n] for _, n in sorted(apart)[: count + 1] if alike[n] is not pile][:count]
