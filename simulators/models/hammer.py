"""A ram, a helmet and a pile in soil, as lumped masses and springs: E. A. L. Smith's wave-equation scheme.

It shares no numerics with the analysis, and has soil laws that signal matching lacks, so it can test both.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.compiled import compiled
from analysis.driving.pile import DrivenPile
from daq.quantities.units import GRAVITY

_SEGMENT = 0.3  # m
_ABOVE = 2  # segments between the head and the gauges


@dataclass(frozen=True, slots=True)
class HammerModel:
    ram_mass: float = 3000.0
    drop: float = 0.9
    cushion: float = 2.5e8
    """N/m."""
    helmet_mass: float = 0.0
    restitution: float = 1.0


@dataclass(frozen=True, slots=True)
class SoilModel:
    shaft: float
    toe: float
    """Static resistances, in N."""
    profile: tuple[float, ...] = (0.0, 1.0)
    """Relative friction, at even steps from the gauges to the toe."""
    shaft_quake: float = 0.0025
    toe_quake: float = 0.0025
    shaft_damping: float = 0.3
    toe_damping: float = 0.5
    """Smith's, in s/m."""
    viscous: bool = True
    """Damping goes with the ultimate resistance. Otherwise it goes with what is mobilised."""
    exponent: float = 1.0
    """The power of velocity that the damping goes with."""
    softening: float = 0.0
    """The share of the resistance that yields at three times the quake, and not at once."""
    plug_mass: float = 0.0

    @property
    def capacity(self) -> float:
        return self.shaft + self.toe


class Damage(NamedTuple):
    depth: float
    """Metres below the gauges."""
    ratio: float
    """The share of the impedance that is left, from there to the toe."""


class SimulatedBlow(NamedTuple):
    """At the gauges, from the moment that the ram touches."""

    force: Floats
    velocity: Floats
    displacement: Floats


def strike(
    pile: DrivenPile,
    hammer: HammerModel,
    soil: SoilModel,
    rate: int,
    seconds: float,
    damage: Damage | None = None,
) -> SimulatedBlow:
    """Return `seconds` of one blow on a pile at rest, in SI, sampled at `rate` (Hz)."""
    below = max(8, round(pile.length / _SEGMENT))
    length = pile.length / below
    middles = (np.arange(-_ABOVE, below) + 0.5) * length
    areas = pile.area * pile.relative_impedance(middles)
    if damage:
        areas[middles > damage.depth] *= damage.ratio
    masses = np.convolve(pile.density * areas * length, [0.5, 0.5])
    masses[0] += hammer.helmet_mass
    masses[-1] += soil.plug_mass
    shares = np.interp(middles / pile.length, np.linspace(0, 1, len(soil.profile)), soil.profile)
    shares[:_ABOVE] = 0
    shaft = np.r_[0.0, shares] * soil.shaft / shares.sum()

    parts = math.ceil(pile.wave_speed / (0.4 * length * rate))
    blow = (hammer.ram_mass, math.sqrt(2 * GRAVITY * hammer.drop), hammer.cushion, hammer.restitution)
    quakes, dampings = (soil.shaft_quake, soil.toe_quake), (soil.shaft_damping, soil.toe_damping)
    laws = np.array([*quakes, *dampings, soil.exponent, soil.softening], float)
    out, step = np.zeros((3, round(seconds * rate))), 1 / (rate * parts)
    springs = pile.modulus * areas / length
    _run(out, parts, step, masses, springs, np.array(blow, float), shaft, float(soil.toe), laws, soil.viscous)
    return SimulatedBlow(*out)


@compiled
def _run(
    out: Floats,
    parts: int,
    step: float,
    masses: Floats,
    springs: Floats,
    blow: Floats,
    shaft: Floats,
    toe: float,
    laws: Floats,
    viscous: bool,
) -> None:
    ram_mass, ram_v, cushion, restitution = blow
    shaft_quake, toe_quake, shaft_damping, toe_damping, exponent, softening = laws
    nodes = len(masses)
    x, v, forces = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes + 1)
    slips, toe_slips = np.zeros((nodes, 2)), np.zeros(2)
    ram_x = squeezed = 0.0
    for n in range(out.shape[1] * parts):
        squeezed = max(squeezed, ram_x - x[0])
        forces[0] = max(cushion * (squeezed - (squeezed - ram_x + x[0]) / restitution**2), 0.0)
        for i in range(nodes - 1):
            # A little viscosity in the pile stills the chatter of the lumps.
            forces[i + 1] = springs[i] * (x[i] - x[i + 1] + 0.2 * step * (v[i] - v[i + 1]))
        ram_v -= step * forces[0] / ram_mass
        ram_x += step * ram_v
        gauge_v, gauge_x = v[_ABOVE], x[_ABOVE]
        for i in range(nodes):
            # Two sliders side by side, the second with three times the quake, round off the yield.
            mobilised = bearing = 0.0
            for k in range(2):
                share, reach = (softening, 3.0) if k else (1 - softening, 1.0)
                quake = reach * shaft_quake
                slips[i, k] = min(max(slips[i, k], x[i] - quake), x[i] + quake)
                mobilised += share * (x[i] - slips[i, k]) / quake
                if i == nodes - 1:
                    toe_slips[k] = max(toe_slips[k], x[i] - reach * toe_quake)
                    bearing += share * max(x[i] - toe_slips[k], 0.0) / (reach * toe_quake)
            dashpot = shaft[i] * shaft_damping * (1.0 if viscous else abs(mobilised))
            toe_dashpot = toe * toe_damping * (1.0 if viscous and bearing > 0 else bearing)
            if toe * bearing + toe_dashpot * v[i] < 0:  # soil cannot pull on the toe
                bearing = toe_dashpot = 0.0
            secant = 1.0 if exponent == 1 else (abs(v[i]) + 0.02) ** (exponent - 1)
            push = forces[i] - forces[i + 1] - shaft[i] * mobilised - toe * bearing
            drag = (dashpot + toe_dashpot) * secant * step / (2 * masses[i])  # centred, and so stable
            v[i] = (v[i] * (1 - drag) + step * push / masses[i]) / (1 + drag)
            x[i] += step * v[i]
        if n % parts == 0:
            at = n // parts
            out[0, at] = (forces[_ABOVE] + forces[_ABOVE + 1]) / 2
            out[1, at], out[2, at] = (gauge_v + v[_ABOVE]) / 2, gauge_x
