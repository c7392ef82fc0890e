"""Stresses below the gauges, from adding the two waves at each depth."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.compiled import compiled
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_DEPTHS = 80  # at most
_LIGHT_FRICTION = 0.05  # of the greatest wave down
_FOOT = 0.0003  # s by which the pulse begins before it is seen


class Tension(NamedTuple):
    stress: float | None
    depth: float | None = None
    """Below the gauges."""


def tension(pile: DrivenPile, motion: Motion) -> Tension:
    """Return the greatest tensile stress (Pa) at any time, and its depth (m) below the gauges."""
    travel = int(pile.return_time / motion.step)
    # At depth x the force is D(t − x/c) + U(t + x/c), so the two are 2x/c apart.
    delays = np.unique(np.linspace(0, min(travel, len(motion.up) - 1), _DEPTHS).astype(np.int64))
    depths = delays * motion.step * pile.wave_speed / 2
    stresses = -_least_sums(motion.down, motion.up, delays) / (pile.area * pile.relative_impedance(depths))
    worst = int(stresses.argmax())
    return Tension(float(stresses[worst]), float(depths[worst])) if stresses[worst] > 0 else Tension(0.0)


def shows_friction(pile: DrivenPile, motion: Motion) -> bool:
    """Return whether the shaft answers before the toe does. If not, adding the two waves is exact enough."""
    end = motion.impact + int((pile.return_time - _FOOT) / motion.step)
    return float(np.abs(motion.up[:end]).max(initial=0)) > _LIGHT_FRICTION / 2 * float(motion.down.max())


@compiled
def _least_sums(down: Floats, up: Floats, delays: NDArray[np.int64]) -> Floats:
    least = np.zeros(len(delays))
    for n, delay in enumerate(delays):
        for at in range(len(up) - delay):
            least[n] = min(least[n], down[at] + up[at + delay])
    return least


def toe_stress(pile: DrivenPile, motion: Motion) -> float | None:
    """Return the greatest compression (Pa) at the toe. It errs high, as late friction is in it."""
    delay = pile.return_time / motion.step
    at = np.arange(max(motion.impact - round(_FOOT / motion.step), 0), int(len(motion.up) - delay))
    if len(at) <= motion.first_peak - motion.impact:
        return None
    up = motion.at(motion.up, at + delay)
    force = float((motion.down[at] + up).max()) - 2 * max(float(up[0]), 0.0)
    return max(force, 0.0) / (pile.area * (pile.sections[-1].ratio if pile.sections else 1.0))
