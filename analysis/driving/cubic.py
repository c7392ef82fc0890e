"""Satter's cubic-resistance method: a rigid pile with M x″ + C x′ + R x³ = S + F(t).

M. A. Satter, "Bearing Capacity Prediction from Pile Dynamics", equations 7a and 10.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_LONGEST_STEP = 1e-4  # s
_BRACKET_STEPS = 14  # doublings or halvings of R in search of the measured displacement


@dataclass(frozen=True, slots=True)
class Response:
    displacement: float
    """The model's greatest."""
    resistance: float
    """R x³ at the model's greatest velocity."""


@dataclass(frozen=True, slots=True)
class CubicCapacity:
    approximate: float | None
    improved: float | None


def respond(pile: DrivenPile, stiffness: float, force: list[float], step: float, after: int) -> Response:
    """Integrate from rest until the model first stops after sample `after`.

    Runge–Kutta with the force linear between samples takes the place of the paper's Taylor
    series, whose third differences of a measured force are mostly noise.
    """
    parts = math.ceil(step / _LONGEST_STEP - 1e-9)
    h = step / parts
    r, c = stiffness / pile.mass, pile.cubic_damping / pile.mass
    x = v = farthest = fastest = x_at_fastest = 0.0
    for n in range((len(force) - 1) * parts):
        sample, part = divmod(n, parts)
        change = (force[sample + 1] - force[sample]) / (parts * pile.mass)
        f0 = (pile.surcharge + force[sample]) / pile.mass + part * change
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
            if (peak := v + a1 * t / 2) > fastest:
                fastest, x_at_fastest = peak, x + v * t + a1 * t * t / 3
        x, v = x_next, v_next
        farthest = max(farthest, x)
        if v <= 0 and sample >= after:
            break
    return Response(farthest, stiffness * x_at_fastest**3)


def cubic_capacity(pile: DrivenPile, motion: Motion) -> CubicCapacity:
    v, x = motion.velocity, motion.displacement
    peak = int(v.argmax())
    stopped = np.flatnonzero(v[peak:] <= 0)
    if not len(stopped) or stopped[0] == 0:
        return CubicCapacity(None, None)
    # Velocity reaches zero between two samples, so the last step counts only in part.
    stop = peak + int(stopped[0])
    last = v[stop - 1] / (v[stop - 1] - v[stop])
    amplitude = float((np.trapezoid(x[peak:stop]) + last * x[stop - 1]) / (stop - 1 - peak + last))
    at = int(np.argmax(x >= amplitude))
    if amplitude <= 0 or at == 0:
        return CubicCapacity(None, None)
    force_there = float(np.interp(amplitude, x[at - 1 : at + 1], motion.force[at - 1 : at + 1]))
    if force_there <= 0:
        return CubicCapacity(None, None)

    # The model starts at impact: a surcharge would otherwise move it through the pre-trigger time.
    force = motion.force[motion.impact :].tolist()

    def response(log_stiffness: float) -> Response:
        return respond(pile, math.exp(log_stiffness), force, motion.step, peak - motion.impact)

    def overshoot(log_stiffness: float) -> float:
        return response(log_stiffness).displacement - float(x.max())

    near = math.log(4 * force_there / (3 * amplitude**3))
    try:
        approximate = response(near).resistance or None
        direction = math.copysign(math.log(2), overshoot(near))
        for _ in range(_BRACKET_STEPS):
            far = near + direction
            if overshoot(far) * direction <= 0:
                return CubicCapacity(
                    approximate, response(brentq(overshoot, near, far, xtol=1e-5)).resistance or None
                )
            near = far
    except OverflowError:  # far too stiff for the step, as with a wrongly scaled gauge
        return CubicCapacity(None, None)
    return CubicCapacity(approximate, None)
