"""A ram, a cushion and a pile in Smith's soil, as lumped masses and springs.

E. A. L. Smith's wave-equation scheme. Many blows are stepped side by side.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Array
from daq.units import GRAVITY

PIPE = DrivenPile("D-21", length=14.5, area=0.0095, modulus=207e9, density=7850.0, case_damping=0.6)
_SEGMENT = 0.5  # m


@dataclass(frozen=True, slots=True)
class Hammer:
    ram_mass: float = 3000.0
    drop: float = 0.9
    cushion: float = 2.5e8
    """N/m."""


@dataclass(frozen=True, slots=True)
class Soil:
    toe_share: float = 0.5
    quake: float = 0.0025
    shaft_damping: float = 0.3
    """Smith's, in s/m."""
    toe_damping: float = 0.5


@dataclass(frozen=True, slots=True)
class Strikes:
    """At the gauges: a row a blow, from the moment that the ram touches."""

    force: Array
    velocity: Array
    acceleration: Array
    displacement: Array


def strike(
    pile: DrivenPile, hammer: Hammer, soil: Soil, resistances: Array, rate: int, seconds: float
) -> Strikes:
    """One blow for each static resistance, each from a pile at rest."""
    below = max(4, round(pile.length / _SEGMENT))
    length = pile.length / below
    spring, mass = pile.modulus * pile.area / length, pile.density * pile.area * length
    parts = math.ceil(pile.wave_speed / (0.5 * length * rate))
    step = 1 / (rate * parts)

    # Node 0 takes the blow, node 1 has the gauges, and the last is the toe. The end nodes are half masses.
    nodes, blows = below + 2, len(resistances)
    masses = np.full(nodes, mass)
    masses[[0, -1]] = mass / 2
    shares = np.r_[0.0, 0.0, np.arange(1.0, below + 1)]
    shaft = np.outer(resistances * (1 - soil.toe_share), shares / shares.sum())
    toe = resistances * soil.toe_share
    x, v, slip = np.zeros((3, blows, nodes))
    ram_x, toe_slip = np.zeros((2, blows))
    ram_v = np.full(blows, math.sqrt(2 * GRAVITY * hammer.drop))
    springs = np.zeros((blows, nodes + 1))
    out = np.zeros((4, blows, round(seconds * rate)))

    for n in range(out.shape[2] * parts):
        springs[:, 0] = hammer.cushion * np.maximum(ram_x - x[:, 0], 0)
        # A little viscosity in the pile stills the chatter of the lumps.
        springs[:, 1:-1] = -spring * (np.diff(x) + 0.2 * step * np.diff(v))
        slip = np.clip(slip, x - soil.quake, x + soil.quake)
        toe_slip = np.maximum(toe_slip, x[:, -1] - soil.quake)
        toe_static = toe * np.maximum(x[:, -1] - toe_slip, 0) / soil.quake
        springs[:, -1] = np.maximum(toe_static * (1 + soil.toe_damping * v[:, -1]), 0)
        friction = shaft * ((x - slip) / soil.quake + soil.shaft_damping * v)
        a = (-np.diff(springs) - friction) / masses
        if n % parts == 0:
            force = (springs[:, 1] + springs[:, 2]) / 2
            out[:, :, n // parts] = force, v[:, 1] + a[:, 1] * step / 2, a[:, 1], x[:, 1]
        ram_v -= step * springs[:, 0] / hammer.ram_mass
        ram_x += step * ram_v
        v += step * a
        x += step * v
    return Strikes(*out)
