"""A hard layer that is not where the neighbours found it: a boulder, a hollow, or a wrong depth."""

from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import median

import numpy as np

from analysis.arrays import Floats
from analysis.findings import Message
from analysis.site.piles import Observation, PlacedPile

_FEWEST, _MOST = 3, 6  # neighbours
_PROOF = 1.5  # m of drilling into a layer, after which it would have shown


def _neighbours(number: int, piles: Sequence[PlacedPile], places: Floats) -> list[PlacedPile]:
    """Return the nearest piles or, for one with no position, those that its rig built around that time."""
    pile, numbers = piles[number], np.arange(len(piles))
    if pile.position:
        apart = np.hypot(*(places - pile.position).T)
        numbers = numbers[apart <= pile.limits.neighbour_distance]
    else:
        apart = np.abs(numbers - number)
    nearest = (piles[n] for n in numbers[apart[numbers].argsort(kind="stable")])
    others = (other for other in nearest if other.id != pile.id and (pile.position or other.rig == pile.rig))
    return list(islice(others, _MOST))


def _depth_below(pile: PlacedPile, other: PlacedPile, depth: float) -> float:
    """Return a depth in `other` as one below the ground at `pile`."""
    if pile.ground_level is None or other.ground_level is None:
        return depth
    return depth + pile.ground_level - other.ground_level


def _is_an_upper_stratum(pile: PlacedPile, top: float, near: Sequence[PlacedPile]) -> bool:
    """Return whether most neighbours met harder ground at `top` too, on their way down to the hard layer."""
    met = sum(
        any(
            abs(_depth_below(pile, each, own) - top) <= pile.limits.hard_layer_tolerance
            for own in each.upper_tops
        )
        for each in near
    )
    return met > len(near) / 2


def odd_hard_layers(piles: Sequence[PlacedPile]) -> Iterator[Observation]:
    """Yield an observation for each pile whose hard layer is beyond the range that its neighbours found.

    The range, and not their mean, so that a layer which dips is no surprise.
    """
    if sum(pile.hard_top is not None for pile in piles) < _FEWEST:
        return
    places = np.array([pile.position or (np.nan, np.nan) for pile in piles])
    for number, pile in enumerate(piles):
        near, tolerance = _neighbours(number, piles, places), pile.limits.hard_layer_tolerance
        levels = sorted(_depth_below(pile, each, each.hard_top) for each in near if each.hard_top is not None)
        if len(levels) < max(_FEWEST, len(near) * 2 / 3):
            continue
        usual, count = median(levels), len(levels)
        if count > _FEWEST + 1:  # one odd neighbour must not hide a second odd pile
            levels.remove(max(levels, key=lambda level: abs(level - usual)))
        if pile.hard_top is None or _is_an_upper_stratum(pile, pile.hard_top, near):
            if pile.depth > levels[-1] + tolerance + _PROOF:
                words = (
                    "No hard layer showed down to {:length}, and {} neighbours found one at about {:length}"
                )
                yield Observation(number, "hard_layer_level", Message(words, pile.depth, count, usual))
        elif not levels[0] - tolerance <= pile.hard_top <= levels[-1] + tolerance:
            words = "Hard drilling starts at {:length}, {:length} {} where {} neighbours found it"
            side = "below" if pile.hard_top > usual else "above"
            detail = Message(words, pile.hard_top, abs(pile.hard_top - usual), side, count)
            yield Observation(number, "hard_layer_level", detail)
