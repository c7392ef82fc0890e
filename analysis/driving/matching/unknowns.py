"""What a match solves for, and what is known of it beforehand in each kind of soil."""

from enum import IntEnum
from functools import cache
from math import inf, log
from typing import Literal, NamedTuple

import numpy as np

from analysis.arrays import Floats

KNOTS = 9  # of shaft friction, evenly spaced from the gauges to the toe
_FRICTION_STEP = 0.025  # that is usual from one knot to the next
SoilLaw = Literal["smith", "sand", "silt", "clay"]


class Unknown(IntEnum):
    """The places after the knots. Forces are in units of the greatest wave down, and quakes in mm."""

    TOE = KNOTS
    TOE_QUAKE = KNOTS + 1
    GAP = KNOTS + 2
    PLUG_MASS = KNOTS + 3
    """In tenths of the pile's."""
    LOCKED = KNOTS + 4
    SHAFT_DAMPING = KNOTS + 5
    TOE_DAMPING = KNOTS + 6
    UNLOADING = KNOTS + 7
    VISCOUS = KNOTS + 8
    SATURATION = KNOTS + 9
    TOE_DASHPOT = KNOTS + 10
    """As a multiple of Lysmer's."""
    SHAFT_RATE = KNOTS + 11
    TOE_RATE = KNOTS + 12
    VISCOSITY = KNOTS + 13
    TOE_MASS = KNOTS + 14
    """In cubes of soil as wide as the pile."""
    SHAFT_QUAKE = KNOTS + 15
    SHEAR = KNOTS + 16
    """The logarithm of the soil's shear modulus in MPa."""
    WIDTH = KNOTS + 17
    """The logarithm of the pile's width ÷ the width that is given or guessed."""
    GROUND = KNOTS + 18
    """The share of the pile that stands free. Radiation begins sharply there, which the knots cannot."""
    LOCKED_SLOPE = KNOTS + 19
    """By how much more of its strength the friction is locked in at the toe than at the gauges."""
    SKEW = KNOTS + 20
    """Tenths of a ms by which the force gauges lag the accelerometers."""
    GAIN = KNOTS + 21
    """Percent by which force reads low against velocity."""
    OFFSET = KNOTS + 22
    """Of the velocity after impact, in cm/s."""
    SPEED = KNOTS + 23
    """Percent by which the wave speed is above the job's."""
    IMPEDANCE = KNOTS + 24
    """The share that damage leaves."""
    DAMAGE_TOP = KNOTS + 25
    DAMAGE_LENGTH = KNOTS + 26
    """Both as shares of the pile."""


class Prior(NamedTuple):
    low: float
    high: float
    usual: float
    spread: float = inf


class Priors(NamedTuple):
    """An element for each unknown. One whose bounds are equal is fixed."""

    low: Floats
    high: Floats
    usual: Floats
    scale: Floats
    """A fair step."""
    nudge: Floats
    """The step over which a slope is taken."""
    precision: Floats
    """The inverse of their covariance."""


_ALWAYS = {
    Unknown.TOE: Prior(0, 2.5, 0, 3),
    Unknown.TOE_QUAKE: Prior(0.5, 20, 4, 3),
    Unknown.GAP: Prior(0, 8, 0, 1),
    Unknown.PLUG_MASS: Prior(0, 2, 0, 0.5),
    Unknown.SKEW: Prior(-2, 2, 0, 1),
    Unknown.GAIN: Prior(-8, 8, 0, 2),
    Unknown.OFFSET: Prior(-8, 8, 0, 1),
}
_SMITH = {
    Unknown.LOCKED: Prior(0, 1, 0, 0.2),
    Unknown.LOCKED_SLOPE: Prior(0, 3, 0, 1),
    Unknown.SHAFT_QUAKE: Prior(0.5, 7, 2.5, 1),
    Unknown.SHAFT_DAMPING: Prior(0.02, 1.6, 0.35, 0.4),
    Unknown.TOE_DAMPING: Prior(0.02, 1.6, 0.5, 0.3),
    Unknown.UNLOADING: Prior(0.2, 1, 1, 0.1),
    Unknown.VISCOUS: Prior(0, 1, 0.5, 2),
    Unknown.SATURATION: Prior(0, 1, 0, 0.5),
}
_RADIATING = {
    Unknown.GROUND: Prior(0, 0.8, 0.06, 0.3),
    Unknown.LOCKED: Prior(0, 1, 0.4, 0.5),
    Unknown.LOCKED_SLOPE: Prior(0, 3, 0.3, 1),
    Unknown.TOE_MASS: Prior(0, 1.5, 0.25, 0.25),
    Unknown.TOE_DASHPOT: Prior(0.3, 4, 1.1, 0.4),
    Unknown.WIDTH: Prior(-1, 1.2, 0, 0.3),
}


def _ground(shaft_rate: Prior, toe_rate: Prior, shear: float) -> dict[Unknown, Prior]:
    modulus = Prior(log(2), log(400), log(shear), 0.55)
    return _RADIATING | {Unknown.SHAFT_RATE: shaft_rate, Unknown.TOE_RATE: toe_rate, Unknown.SHEAR: modulus}


# α is about 0.1 to 0.4 along the shaft in sand and 0.6 to 1.4 in clay, and less under the toe.
_LAWS = {
    "smith": _SMITH,
    "sand": _ground(Prior(0, 0.5, 0.25, 0.1), Prior(0, 0.4, 0.03, 0.06), 55),
    "silt": _ground(Prior(0.1, 1.2, 0.55, 0.25), Prior(0, 0.7, 0.2, 0.15), 35),
    "clay": _ground(Prior(0.5, 1.7, 1.1, 0.2), Prior(0, 1.0, 0.4, 0.15), 20),
}
TOE_SHARES: dict[SoilLaw, tuple[float, float]] = {
    "smith": (0.4, inf),
    "sand": (0.5, 0.12),
    "silt": (0.35, 0.15),
    "clay": (0.18, 0.08),
}
"""The usual share of the capacity that is at the toe, and the spread of the toe's resistance about that."""
_DAMAGE = {
    Unknown.IMPEDANCE: Prior(0.1, 1, 0.7, 1),
    Unknown.DAMAGE_TOP: Prior(0.03, 0.93, 0.5),
    Unknown.DAMAGE_LENGTH: Prior(0.02, 1, 0.5, 2),
}


@cache
def priors_of(law: SoilLaw, *, steel: bool, damaged: bool) -> Priors:
    """Return the bounds, usual value and spread of each unknown, in the units that `Unknown` gives."""
    known = _ALWAYS | _LAWS[law]
    known[Unknown.SPEED] = Prior(-15, 15, 0, 0.7 if steel else 3)
    known[Unknown.VISCOSITY] = Prior(0, 0, 0) if steel else Prior(0, 0.4, 0.1, 0.2)
    known |= _DAMAGE if damaged else dict.fromkeys(_DAMAGE, Prior(1, 1, 1))
    rows = [*[Prior(0, 0.6, 0, 1)] * KNOTS, *(known.get(unknown, Prior(0, 0, 0)) for unknown in Unknown)]
    low, high, usual, spread = np.array(rows, float).T
    share, leeway = TOE_SHARES[law]
    at_toe = np.r_[np.full(KNOTS, -share), 1 - share, np.zeros(len(Unknown) - 1)] / leeway
    ties = np.vstack([np.diff(np.eye(len(rows))[:KNOTS], axis=0) / _FRICTION_STEP, at_toe])
    scale = np.minimum(spread, 0.1 * (high - low))
    nudge = 0.02 * scale
    # These two change the model's time step, which makes the errors ripple. A long step spans the ripples.
    nudge[[Unknown.SPEED, Unknown.VISCOSITY]] *= 10
    return Priors(low, high, usual, scale, nudge, np.diag(spread**-2) + ties.T @ ties)
