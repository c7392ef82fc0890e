"""The bearing graph, and reading it both ways."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from analysis.driving.wave_equation.blow import SmithBlow, strike_each, strike_pile
from analysis.driving.wave_equation.inputs import MOST_BLOWS, SmithModel

_ROWS = 20
_ROWS_FOR_READING = 32
_STRAIGHT = 0.001  # of the resistance, by which a chord may miss the graph
_STROKE_STEP = 0.01  # m
_ABOVE_WEIGHT = 1.2


def bearing_graph(model: SmithModel, resistances: Iterable[float] | None = None) -> list[SmithBlow]:
    """Return a blow for each resistance (N), from the least. Smith (1960).

    By default there are 20 in round steps up to refusal, without any under which the pile would run.
    There are none if the hammer cannot drive the pile at all.
    """
    if resistances is not None:
        return strike_each(model, resistances)
    if (hardest := refusal_resistance(model)) is None:
        return []
    digit = 10.0 ** (math.floor(math.log10(hardest / _ROWS)) - 1)
    step = math.floor(hardest / _ROWS / digit) * digit
    return strike_each(model, (n * step for n in range(1, _ROWS + 1) if n * step > model.weight))


@lru_cache(maxsize=16)
def refusal_resistance(model: SmithModel) -> float | None:
    """Return the resistance (N) at which the count reaches 800 blows a metre, less up to 0.5 %.

    It is None if the count is higher even in soil that barely carries the pile and the hammer.
    """
    low = _ABOVE_WEIGHT * model.weight
    high = 2 * low + model.hammer.impact_energy * MOST_BLOWS  # the soil cannot take more work than there is
    least = low
    while high > 1.005 * low:
        middle = math.sqrt(low * high)
        moves = strike_pile(model, middle).blows_per_metre <= MOST_BLOWS
        low, high = (middle, high) if moves else (low, middle)
    return low if low > least else None


def resistance_at(model: SmithModel, blows_per_metre: float, stroke: float | None) -> float | None:
    """Return the least resistance (N) that this count shows at this stroke (m).

    It is None if either is unknown, or if the count is below the graph. Above the graph it is the graph's
    last resistance, a lower bound. The stroke is rounded down to a centimetre, and earns nothing beyond
    the hammer's longest.
    """
    counts, resistances = _points(model, stroke)
    if not counts or not blows_per_metre >= counts[0]:
        return None
    return float(np.interp(blows_per_metre, counts, resistances))


def blows_needed(model: SmithModel, resistance: float, stroke: float | None) -> float | None:
    """Return the blows a metre at which `resistance_at` gives this resistance (N) at this stroke (m).

    It is None if the stroke is unknown, or if the pile refuses first.
    """
    counts, resistances = _points(model, stroke)
    if not counts or not resistance <= resistances[-1]:
        return None
    return float(np.interp(resistance, resistances, counts))


def _points(model: SmithModel, stroke: float | None) -> tuple[list[float], list[float]]:
    if stroke is None or not _STROKE_STEP <= stroke < math.inf:
        return [], []
    own = (each for each in (model.hammer.stroke, model.hammer.longest_stroke) if each <= stroke + 1e-9)
    rounded = math.floor(stroke / _STROKE_STEP + 1e-6) * _STROKE_STEP
    return _rising_graph(model, min(max([rounded, *own]), model.hammer.longest_stroke))


@lru_cache(maxsize=1024)
def _rising_graph(model: SmithModel, stroke: float) -> tuple[list[float], list[float]]:
    """Return rising counts and their resistances. They are close enough to be joined by chords."""
    model = model.at_stroke(stroke)
    if (hardest := refusal_resistance(model)) is None:
        return [], []
    counts: list[float] = []
    resistances: list[float] = []
    least = max(_ABOVE_WEIGHT * model.weight, hardest / 50)
    coarse = strike_each(model, np.linspace(least, hardest, _ROWS_FOR_READING).tolist())
    for blow in [coarse[0], *(each for ends in pairwise(coarse) for each in _refined(model, *ends))]:
        if blow.blows_per_metre > MOST_BLOWS:
            break
        # Where the count dips, only a count above the earlier peak shows the higher resistance.
        counts.append(max(blow.blows_per_metre, counts[-1] * (1 + 1e-6) if counts else 0.0))
        resistances.append(blow.resistance)
    return counts, resistances


def _refined(model: SmithModel, low: SmithBlow, high: SmithBlow, splits: int = 4) -> list[SmithBlow]:
    """Return the blows after `low` up to `high`, with more of them where the graph has a kink."""
    middle = strike_pile(model, (low.resistance + high.resistance) / 2)
    ends = [low.blows_per_metre, high.blows_per_metre], [low.resistance, high.resistance]
    if not splits or abs(np.interp(middle.blows_per_metre, *ends) / middle.resistance - 1) < _STRAIGHT:
        return [middle, high]
    return _refined(model, low, middle, splits - 1) + _refined(model, middle, high, splits - 1)
