"""Satter's cubic resistance on an elastic pile.

The waves give the motion of the pile's centre of mass and the soil's whole resistance, with no need to take
the pile as rigid. With T = L/c:  M x′(t) = ∫D over [t − T, t] − ∫U over [t, t + T],  W = D(t − T) + U(t + T).
The law that is fitted to them is  W = Ru (1 + J x′) [1 − (1 − min(x/q, 1))³].
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.motion import Motion, integrate
from analysis.driving.pile import DrivenPile

_QUAKES = np.geomspace(0.08, 1, 14)  # of the most that is tried
_POINTS = 100  # at most
# The most J (s/m). Left free, it takes radiation for damping that fades, and the capacity reads low.
_MOST_DAMPING = {"sand": 0.1, "silt": 0.25, "clay": 0.45, None: 0.35}


class ElasticFit(NamedTuple):
    capacity: float
    displacement: Floats
    """Of the centre of mass."""
    measured: Floats
    fitted: Floats
    """The whole resistance, static and dynamic."""


def elastic_fit(pile: DrivenPile, motion: Motion) -> ElasticFit | None:
    """Return the cubic law's Ru (N) with its curves, or None if the record shows no resistance."""
    x, v, whole = _centre_of_mass(pile, motion)
    if len(x) < 4 or x.max() <= 0:
        return None
    # No pile obeys the law throughout. A fit of the whole loading, which the shaft governs, and one of its
    # end, which the toe does, err differently, so their mean is taken.
    moving, most = np.maximum(v, 0), _MOST_DAMPING[pile.soil]
    whole_fit = _fit(x, v, whole, moving, 0.3 * x.max(), 0.7 * most)
    end_fit = _fit(x, v, whole, moving * (x / x.max()) ** 4, x.max(), most)
    capacity = (whole_fit[0] + end_fit[0]) / 2
    return ElasticFit(capacity, x, whole, (whole_fit[1] + end_fit[1]) / 2) if capacity > 0 else None


def _fit(
    x: Floats, v: Floats, whole: Floats, weights: Floats, most_quake: float, most_damping: float
) -> tuple[float, Floats]:
    """Ru and the law's curve, by least squares over a grid of q and J."""
    mobilised = 1 - (1 - np.clip(x / (most_quake * _QUAKES[:, None]), 0, 1)) ** 3
    shapes = (mobilised * (1 + np.linspace(0, most_damping, 8)[:, None, None] * v)).reshape(-1, len(x))
    overlap, power = shapes @ (weights * whole), shapes**2 @ weights + 1e-30
    best = int((overlap / np.sqrt(power)).argmax())
    capacity = float(overlap[best] / power[best])
    return capacity, capacity * shapes[best]


def _centre_of_mass(pile: DrivenPile, motion: Motion) -> tuple[Floats, Floats, Floats]:
    """Its displacement and velocity, and the resistance, until it stops."""
    travel = pile.return_time / 2 / motion.step
    at = np.arange(min(len(motion.up) - int(travel) - 1, motion.impact + round(0.08 / motion.step)))
    if not len(at):
        return np.empty(0), np.empty(0), np.empty(0)
    down, up = integrate(motion.down, motion.step), integrate(motion.up, motion.step)
    v = (down[at] - motion.at(down, at - travel) - motion.at(up, at + travel) + up[at]) / pile.mass
    x, peak = integrate(v, motion.step), int(v.argmax())
    end = peak + int(np.argmax(v[peak:] <= 0)) if v[peak:].min() <= 0 else len(v)
    start = int(np.argmax(x > 0.01 * x[: end + 1].max()))
    kept = at[start : end : (end - start) // _POINTS + 1]
    return x[kept], v[kept], motion.at(motion.down, kept - travel) + motion.at(motion.up, kept + travel)
