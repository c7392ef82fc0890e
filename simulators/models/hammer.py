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
    """Of velocity, in the damping."""
    softening: float = 0.0
    """The share of the resistance that yields at three times the quake, and not at once."""
    plug_mass: float = 0.0

    @property
    def capacity(self) -> float:
        return self.shaft + self.toe


class Damage(NamedTuple):
    depth: float
    """Below the gauges."""
    ratio: float
    """Of the impedance that is left."""
    length: float = math.inf


class SimulatedBlow(NamedTuple):
    """At the gauges, from the moment that the ram touches."""

    force: Floats
    velocity: Floats
    acceleration: Floats
    displacement: Floats
    toe_force: Floats
    tension: Floats
    """The greatest anywhere below the gauges."""


def strike(
    pile: DrivenPile,
    hammer: HammerModel,
    soil: SoilModel,
    rate: int,
    seconds: float,
    damage: Damage | None = None,
) -> SimulatedBlow:
    """One blow on a pile at rest."""
    below = max(8, round(pile.length / _SEGMENT))
    length = pile.length / below
    middles = (np.arange(-_ABOVE, below) + 0.5) * length
    areas = pile.area * pile.relative_impedance(middles)
    if damage:
        areas[(middles > damage.depth) & (middles < damage.depth + damage.length)] *= damage.ratio
    masses = np.convolve(pile.density * areas * length, [0.5, 0.5])
    masses[0] += hammer.helmet_mass
    masses[-1] += soil.plug_mass
    shares = np.interp(middles / pile.length, np.linspace(0, 1, len(soil.profile)), soil.profile)
    shares[:_ABOVE] = 0
    shaft = np.r_[0.0, shares] * soil.shaft / shares.sum()

    parts = math.ceil(pile.wave_speed / (0.4 * length * rate))
    blow = (hammer.ram_mass, math.sqrt(2 * GRAVITY * hammer.drop), hammer.cushion, hammer.restitution)
    laws = (
        soil.shaft_quake,
        soil.toe_quake,
        soil.shaft_damping,
        soil.toe_damping,
        soil.exponent,
        soil.softening,
    )
    out = np.zeros((6, round(seconds * rate)))
    ground = (shaft, float(soil.toe), np.array(laws, float), soil.viscous)
    _run(
        out, parts, 1 / (rate * parts), masses, pile.modulus * areas / length, np.array(blow, float), *ground
    )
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
        gauge_v, gauge_x, under_toe = v[_ABOVE], x[_ABOVE], 0.0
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
            after = (v[i] * (1 - drag) + step * push / masses[i]) / (1 + drag)
            under_toe = toe * bearing + toe_dashpot * secant * (v[i] + after) / 2
            v[i] = after
            x[i] += step * after
        if n % parts == 0:
            at = n // parts
            out[0, at] = (forces[_ABOVE] + forces[_ABOVE + 1]) / 2
            out[1, at], out[2, at] = (gauge_v + v[_ABOVE]) / 2, (v[_ABOVE] - gauge_v) / step
            out[3, at], out[4, at], out[5, at] = gauge_x, under_toe, -forces[_ABOVE:].min()
