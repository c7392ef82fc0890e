"""The older rigid-body estimates that Satter's paper reviews: its equations 1 to 3."""

from typing import NamedTuple

import numpy as np

from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile


class RigidBody(NamedTuple):
    at_stop: float | None = None
    """Force less inertia, at the moment of zero velocity."""
    mean_deceleration: float | None = None
    """With the mean acceleration since the greatest force."""
    one_return: float | None = None
    """With means over the 2L/c that follows."""


def rigid_body(pile: DrivenPile, motion: Motion) -> RigidBody:
    """Return three estimates of resistance (N). All are None if the pile never stops."""
    v, stop = motion.velocity, motion.stop
    if stop is None:
        return RigidBody()
    force = float(motion.at(motion.force, stop))
    acceleration = float(np.diff(motion.at(v, stop + np.array([-1.0, 1.0])))[0]) / (2 * motion.step)
    peak, later = int(motion.force.argmax()), stop + pile.return_time / motion.step
    mean = one_return = None
    if abs(stop - peak) >= 1:
        mean = force - pile.mass * float(v[peak]) / ((peak - stop) * motion.step)
    if later < len(v):
        inertia = pile.mass / pile.return_time * float(motion.at(v, later))
        one_return = (force + float(motion.at(motion.force, later))) / 2 - inertia
    return RigidBody(force - pile.mass * acceleration, mean, one_return)
