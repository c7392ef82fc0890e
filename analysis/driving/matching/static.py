"""A simulated static load test on the matched pile and soil."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile

_POINTS = 80
_DAVISSON = 0.00381  # m, which is 0.15 in


class LoadTest(NamedTuple):
    load: Floats
    settlement: Floats
    """At the gauges."""
    davisson: float
    """The load at which settlement passes Davisson's offset line."""
    offset: float


def load_test(
    pile: DrivenPile, ratios: Floats, resistances: Floats, shaft_quake: float, toe_quake: float
) -> LoadTest:
    """Return load (N) against settlement (m), and the failure load by Davisson's offset limit.

    `ratios` is each segment's stiffness ÷ that at the gauges. The last resistance is the toe's.

    """
    # With no width given, the least that this area can have gives the lowest load.
    offset = _DAVISSON + (pile.width or 2 * (pile.area / np.pi) ** 0.5) / 120
    flexibility = pile.length / len(ratios) / (pile.modulus * pile.area * ratios)
    farthest = max(shaft_quake, toe_quake, offset + float(resistances.sum() * flexibility.sum())) * 1.05
    # From the toe's movement up to the gauges, which needs no iteration.
    moved = farthest * np.linspace(0, 1, _POINTS) ** 2
    load = resistances[-1] * np.minimum(moved / toe_quake, 1)
    for resistance, give in zip(resistances[-2::-1], flexibility[::-1], strict=True):
        load = load + resistance * np.minimum(moved / shaft_quake, 1)
        moved = moved + load * give
    beyond = moved - load * flexibility.sum() - offset
    past = int(np.argmax(beyond >= 0))
    return LoadTest(
        load, moved, float(np.interp(0, beyond[past - 1 : past + 1], load[past - 1 : past + 1])), offset
    )
