"""Satter's cubic-resistance method: a rigid pile with M x″ + C x′ + R x³ = S + F(t).

M. A. Satter, "Bearing Capacity Prediction from Pile Dynamics", equations 7a and 10.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.compiled import compiled
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_LONGEST_STEP = 1e-4  # s
_BRACKET_STEPS = 14  # doublings or halvings of R in search of the measured displacement
_BISECTIONS = 15
_PAPER_AGREES, _ELASTIC_AGREES = 0.17, 0.22


class CubicResponse(NamedTuple):
    displacement: float
    """The model's greatest."""
    resistance: float
    """R x³ at the model's greatest velocity."""
    path: Floats
    """Its displacement and velocity, a row a sample."""


@dataclass(frozen=True, slots=True)
class CubicCapacity:
    approximate: float | None = None
    improved: float | None = None
    stiffness: float | None = None
    """The improved R."""
    elastic: float | None = None
    """Ru of the same law on an elastic pile."""

    def agrees_with(self, capacity: float) -> bool:
        """Return whether the paper's value and the elastic form are both near this capacity (N)."""
        both = ((self.improved, _PAPER_AGREES), (self.elastic, _ELASTIC_AGREES))
        return all(value is not None and abs(value - capacity) <= share * capacity for value, share in both)


def respond(pile: DrivenPile, stiffness: float, force: Floats, step: float, after: int) -> CubicResponse:
    """Return the model's motion under `force` (N), from rest until it first stops after sample `after`."""
    parts, path = math.ceil(step / _LONGEST_STEP - 1e-9), np.empty((len(force), 2))
    push = (force + pile.surcharge) / pile.mass
    rows, farthest, x = _runge_kutta(
        stiffness / pile.mass, pile.cubic_damping / pile.mass, push, step / parts, parts, after, path
    )
    return CubicResponse(farthest, stiffness * x * x * x, path[:rows])


@compiled
def _runge_kutta(
    r: float, c: float, push: Floats, h: float, parts: int, after: int, path: Floats
) -> tuple[int, float, float]:
    """Replaces the paper's Taylor series, whose third differences of a measured force are mostly noise."""
    x = v = farthest = fastest = x_at_fastest = 0.0
    sample = 0
    for n in range((len(push) - 1) * parts):
        sample, part = divmod(n, parts)
        if part == 0:
            path[sample, 0], path[sample, 1] = x, v
        change = (push[sample + 1] - push[sample]) / parts
        f0 = push[sample] + part * change
        a1 = f0 - c * v - r * x**3
        v2 = v + h / 2 * a1
        a2 = f0 + change / 2 - c * v2 - r * (x + h / 2 * v) ** 3
        v3 = v + h / 2 * a2
        a3 = f0 + change / 2 - c * v3 - r * (x + h / 2 * v2) ** 3
        v4 = v + h * a3
        a4 = f0 + change - c * v4 - r * (x + h * v3) ** 3
        x_next, v_next = x + h / 6 * (v + 2 * v2 + 2 * v3 + v4), v + h / 6 * (a1 + 2 * a2 + 2 * a3 + a4)
        a_next = f0 + change - c * v_next - r * x_next**3
        if a1 > 0 >= a_next:
            # R x³ changes by several percent a sample here, so find the peak between samples.
            t = h * a1 / (a1 - a_next)
            if v + a1 * t / 2 > fastest:
                fastest, x_at_fastest = v + a1 * t / 2, x + v * t + a1 * t * t / 3
        x, v = x_next, v_next
        farthest = max(farthest, x)
        if not v > 0 and sample >= after:
            break
    return sample + 1, farthest, x_at_fastest


def model_of(pile: DrivenPile, motion: Motion, stiffness: float) -> CubicResponse:
    """Return the model's motion for this R (N/m³). It starts at impact, so a surcharge has no lead."""
    after = int(motion.velocity.argmax()) - motion.impact
    return respond(pile, stiffness, motion.force[motion.impact :], motion.step, after)


def cubic_capacity(pile: DrivenPile, motion: Motion) -> CubicCapacity:
    """Return the approximate capacity (N), and the improved one, whose R gives the measured DMX."""
    near = _first_stiffness(motion)
    if near is None:
        return CubicCapacity()
    measured, first = float(motion.displacement.max()), model_of(pile, motion, near)
    too_soft = first.displacement > measured

    def has_crossed(stiffness: float) -> bool:
        return (model_of(pile, motion, stiffness).displacement > measured) != too_soft

    for _ in range(_BRACKET_STEPS):
        far = near * (2 if too_soft else 0.5)
        if has_crossed(far):
            break
        near = far
    else:
        return CubicCapacity(_positive(first.resistance))
    for _ in range(_BISECTIONS):
        middle = math.sqrt(near * far)
        near, far = (near, middle) if has_crossed(middle) else (middle, far)
    return CubicCapacity(
        _positive(first.resistance), _positive(model_of(pile, motion, near).resistance), near
    )


def _first_stiffness(motion: Motion) -> float | None:
    """Equation 7a, with inertia neglected."""
    x, peak, stop = motion.displacement, int(motion.velocity.argmax()), motion.stop
    if stop is None:
        return None
    whole = int(stop)  # velocity reaches zero between two samples, so the last step counts only in part
    amplitude = float(np.trapezoid(x[peak : whole + 1]) + (stop - whole) * x[whole]) / (stop - peak)
    at = int(np.argmax(x >= amplitude))
    if amplitude <= 0 or at == 0:
        return None
    force = float(np.interp(amplitude, x[at - 1 : at + 1], motion.force[at - 1 : at + 1]))
    return _positive(4 * force / (3 * amplitude**3))


def _positive(value: float) -> float | None:
    return value if 0 < value < math.inf else None
