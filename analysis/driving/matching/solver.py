"""The most probable unknowns within their bounds, by Levenberg–Marquardt.

The errors of a match are mostly the model's, so their size is unknown and neighbours are alike. They count as
a few independent readings whose scatter is the misfit itself: the worse the fit, the more the priors weigh.

scipy's least_squares asks for one point at a time, and its own work then costs more than the model's.
This asks for a whole Jacobian, or a few trial steps, in one call.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.matching.unknowns import Priors

READINGS = 20.0
LEAST_MISFIT = 0.001  # of the greatest wave down; no model of a pile is better than this
_DAMPINGS = np.array([0.03, 0.3, 3.0, 30.0])
_SETTLED = 0.4  # by which a step must lower the cost for another to be tried

Misfits = Callable[[Floats], tuple[Floats, Floats]]
"""From a row of unknowns for each trial, to a row of errors and a capacity for each."""


class SoilFit(NamedTuple):
    x: Floats
    cost: float
    """Twice the negative logarithm of its probability, less a constant."""
    misfit: float
    capacity: float
    scatter: float
    """The standard deviation of the capacity, with all else free to suit."""
    priors: Priors
    slopes: Floats
    """Of the errors, a row for each unknown that is not fixed."""


def _costs(errors: Floats, xs: Floats, priors: Priors) -> Floats:
    away = xs - priors.usual
    fit = READINGS * np.log((errors**2).sum(axis=1) / LEAST_MISFIT**2 + 1)
    return np.asarray(np.fmin(fit + ((away @ priors.precision) * away).sum(axis=1), np.inf))


def solve(misfits: Misfits, x: Floats, priors: Priors, steps: int, give_up: float = np.inf) -> SoilFit:
    """Return the best fit from the start `x`. It stops early if it will not reach the cost `give_up`."""
    loose = np.flatnonzero(priors.high > priors.low)
    low, high, scale = priors.low[loose], priors.high[loose], priors.scale[loose]
    nudge, precision = priors.nudge[loose], priors.precision[np.ix_(loose, loose)]
    x, damping, slow = np.clip(x, priors.low, priors.high), 10.0, 0
    for left in range(steps, 0, -1):
        nudges = np.where(x[loose] + nudge > high, -nudge, nudge)
        xs = np.tile(x, (len(loose) + 1, 1))
        xs[np.arange(1, len(xs)), loose] += nudges
        errors, capacities = misfits(xs)
        slopes, rises = (errors[1:] - errors[0]) / nudges[:, None], (capacities[1:] - capacities[0]) / nudges
        error, capacity, cost = errors[0], capacities[0], _costs(errors[:1], xs[:1], priors)[0]
        weight = READINGS / (error @ error + LEAST_MISFIT**2)
        normal = weight * slopes @ slopes.T + precision
        gradient = weight * slopes @ error + precision @ (x - priors.usual)[loose]

        trials = xs[:1].repeat(len(_DAMPINGS), axis=0)
        damped = normal + (damping * _DAMPINGS)[:, None, None] * np.diag(scale**-2)
        trials[:, loose] += _bounded_steps(damped, gradient, low - x[loose], high - x[loose])
        errors, capacities = misfits(trials)
        costs = _costs(errors, trials, priors)
        best = int(costs.argmin())
        gain = max(cost - costs[best], 0.0)
        damping = max(damping * _DAMPINGS[best], 0.3) if gain else damping * 300
        if gain:
            x, cost, error, capacity = trials[best], costs[best], errors[best], capacities[best]
        slow = slow + 1 if gain < _SETTLED else 0
        if slow > (damping > 10) or (steps - left >= 2 and cost - gain * min(left, 5) > give_up):
            break
    variance = rises @ np.linalg.solve(normal + np.diag(0.1 * scale**-2), rises)
    return SoilFit(
        x, float(cost), float(np.linalg.norm(error)), float(capacity), float(variance**0.5), priors, slopes
    )


def _bounded_steps(normals: Floats, gradient: Floats, least: Floats, most: Floats) -> Floats:
    """A step for each matrix. An unknown that would pass its bound is held there, and the rest redone."""
    held = np.tile(((least >= 0) & (gradient > 0)) | ((most <= 0) & (gradient < 0)), (len(normals), 1))
    steps, identity = np.zeros(held.shape), np.eye(len(gradient))
    for _ in range(2):
        matrices, sides = np.where(held[:, :, None], identity, normals), np.where(held, steps, -gradient)
        wanted = np.linalg.solve(matrices, sides[:, :, None])[:, :, 0]
        steps = np.minimum(np.maximum(wanted, least), most)
        held |= steps != wanted
    return steps
