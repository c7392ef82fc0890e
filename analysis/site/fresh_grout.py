"""Drilling too near a pile whose grout has not set, which can draw that grout into the new hole."""

from collections.abc import Iterable, Iterator, Sequence
from math import dist
from typing import NamedTuple

from analysis.findings import Message
from analysis.site.piles import Observation, PlacedPile


class FreshPile(NamedTuple):
    id: str
    distance: float
    age: float
    """Seconds since it was finished. It is 0 if it was still being built."""


def fresh_neighbours(pile: PlacedPile, others: Iterable[PlacedPile]) -> list[FreshPile]:
    """Return the piles that are too near and too fresh as `pile` is started, the nearest first."""
    if pile.position is None or pile.started is None:
        return []
    found = []
    for other in others:
        if other.started is None or other.ended is None or other.started > pile.started:
            continue
        age = max(pile.started - other.ended, 0.0)
        if age < pile.limits.fresh_time and other.position and other.grouted and other.id != pile.id:
            distance = dist(pile.position, other.position)
            if distance < pile.limits.clearance(pile.diameter, other.diameter) - 1e-9:
                found.append(FreshPile(other.id, distance, age))
    return sorted(found, key=lambda fresh: fresh.distance)


def drilled_near_fresh(piles: Sequence[PlacedPile]) -> Iterator[Observation]:
    """Yield an observation for each fresh pile that another was drilled too near.

    `piles` are in the order in which they were started.
    """
    words = "Drilled {:depth} from {}, whose grout was {:duration} old. Check {} for a drop in its grout"
    recent: list[PlacedPile] = []
    for number, pile in enumerate(piles):
        oldest = (pile.started or 0.0) - pile.limits.fresh_time
        recent = [other for other in (*recent, pile) if (other.ended or 0.0) > oldest]
        for fresh in fresh_neighbours(pile, recent):
            detail = Message(words, fresh.distance, fresh.id, fresh.age, fresh.id)
            yield Observation(number, "fresh_neighbour", detail)
