"""A rig's grout factor that moves away from that of its first piles, as it does when a pump wears."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import sqrt
from statistics import mean, median

from analysis.findings import Message
from analysis.site.piles import Observation, PlacedPile

_FEWEST, _MOST = 3, 15  # piles in each of the two groups that are compared
_CLEAR = 3.0  # standard errors
_ADVICE = {
    "risen": "A worn pump delivers less than it counts, so check its volume per stroke",
    "fallen": "Check the pump's volume per stroke, and the rate of lifting",
}


def grout_drifts(piles: Sequence[PlacedPile]) -> Iterator[Observation]:
    """Yield an observation, on its last pile, for each rig and diameter whose grout factor has drifted.

    `piles` are in the order in which they were built.
    """
    series: dict[tuple[str, float], list[tuple[int, float]]] = {}
    for number, pile in enumerate(piles):
        if pile.grout_factor and pile.diameter:
            series.setdefault((pile.rig, round(pile.diameter, 3)), []).append((number, pile.grout_factor))
    for own in series.values():
        if len(own) < 2 * _FEWEST:
            continue
        factors, size = [factor for _, factor in own], min(max(len(own) // 3, _FEWEST), _MOST)
        first, last, number = median(factors[:size]), median(factors[-size:]), own[-1][0]
        # From one pile to the next a drift hardly shows, so those steps measure the scatter alone.
        steps = sorted(abs(after - before) for before, after in pairwise(factors))
        scatter = 1.1 * mean(steps[: len(steps) - max(len(steps) // 10, 1)])
        error = 1.25 * scatter * sqrt(2 / size)  # of the difference between two medians
        if abs(last - first) > max(piles[number].limits.max_grout_drift * first, _CLEAR * error):
            way = "risen" if last > first else "fallen"
            words = "This rig's grout factor has {} from {:factor} in its first {} piles to {:factor} "
            words += "in its last {}, from {} on. {}"
            since = piles[own[-size][0]].id
            yield Observation(
                number, "grout_drift", Message(words, way, first, size, last, size, since, _ADVICE[way])
            )
