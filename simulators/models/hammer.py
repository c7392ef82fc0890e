"""A ram, a helmet and a pile in soil, as lumped masses and springs: E. A. L. Smith's wave-equation scheme.

It shares no numerics with the analysis, and has soil laws that signal matching lacks, so it can test both.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile
from daq.quantities.units import GRAVITY
from simulators.models.lumps import ABOVE, CHAMBER, GAS, PORTS, LumpedHammer, LumpedPile, LumpedSoil, run_blow

_SEGMENT = 0.3  # m
_EARLIER_BLOW, _STILLING = 0.07, 0.06  # s
_SOIL_DENSITY = 1900.0  # kg/m³
_POISSON = 0.35


@dataclass(frozen=True, slots=True)
class HammerModel:
    ram_mass: float = 3000.0
    drop: float = 0.9
    cushion: float = 2.5e8
    """N/m."""
    helmet_mass: float = 0.0
    restitution: float = 1.0
    pile_cushion: float | None = None
    """N/m. With one, the helmet lies loose on it. Otherwise it is part of the pile's head."""
    precompression: float = 0.0
    """A diesel's gas force (N) at impact."""
    bounces: bool = False
    """The ram falls back after it rebounds."""


class Radiation(NamedTuple):
    """Soil that carries waves away and is viscous. It takes the place of Smith's damping and shaft quake."""

    shear_modulus: float
    shaft_rate: float
    toe_rate: float
    """Each is α in: strength = static × (1 + α v^0.2), with v the slip in m/s."""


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
    radiation: Radiation | None = None
    toe_gap: float = 0.0

    @property
    def capacity(self) -> float:
        return self.shaft + self.toe


class Damage(NamedTuple):
    depth: float
    """Metres below the gauges."""
    ratio: float
    """The share of the impedance that is left, over `length` or to the toe."""
    length: float = math.inf


class SimulatedBlow(NamedTuple):
    """The arrays are at the gauges, from when the ram touches or a diesel's ports close."""

    force: Floats
    velocity: Floats
    displacement: Floats
    acceleration: Floats
    tension: float
    compression: float
    """The greatest stresses below the gauges."""
    static: float
    """The resistance that a slow push to the same depth would meet."""
    set: float


def strike(
    pile: DrivenPile,
    hammer: HammerModel,
    soil: SoilModel,
    rate: int,
    seconds: float,
    damage: Damage | None = None,
    earlier: int = 0,
) -> SimulatedBlow:
    """Return `seconds` of one blow, in SI, sampled at `rate` (Hz). `earlier` blows lock stresses in."""
    below = max(8, round(pile.length / _SEGMENT))
    length = pile.length / below
    middles = (np.arange(-ABOVE, below) + 0.5) * length
    areas = pile.area * pile.relative_impedance(middles)
    if damage:
        areas[(middles > damage.depth) & (middles < damage.depth + damage.length)] *= damage.ratio
    masses = np.convolve(pile.density * areas * length, [0.5, 0.5])
    masses[0] += 0 if hammer.pile_cushion else hammer.helmet_mass
    masses[-1] += soil.plug_mass
    shares = np.interp(middles / pile.length, np.linspace(0, 1, len(soil.profile)), soil.profile)
    shares[:ABOVE] = 0
    nodes, parts = len(masses), math.ceil(pile.wave_speed / (0.4 * length * rate))
    springs = pile.modulus * areas / length
    lumps = LumpedPile(masses, springs, np.zeros(nodes), np.zeros((nodes + 1, 2)), np.zeros(nodes + 1))
    lumps.slips[-1] = soil.toe_gap
    ram, ground = _lumped_hammer(hammer), _lumped_soil(soil, np.r_[0.0, shares] / shares.sum(), pile, length)
    model = (lumps, ram, ground, 1 / (rate * parts), parts)

    ends = _EARLIER_BLOW + PORTS / ram.speed * bool(hammer.precompression)
    for _ in range(earlier):
        run_blow(*model, ends, np.zeros((4, round((ends + _STILLING) * rate))))
    if ground.shaft_spring:
        unloaded = np.r_[lumps.x - lumps.ground[:-1], lumps.slips[-1, 0]]
        stiffness = np.r_[np.full(nodes, ground.shaft_spring), soil.toe / soil.toe_quake]
    else:
        unloaded = lumps.slips[:, 0].copy()
        stiffness = np.r_[ground.shaft / soil.shaft_quake, soil.toe / soil.toe_quake]
    out = np.zeros((4, round(seconds * rate)))
    least, most, farthest = run_blow(*model, math.inf, out)
    pushed = stiffness * (np.r_[farthest, farthest[-1]] - unloaded)
    static = float(np.clip(pushed, 0, np.r_[ground.shaft, soil.toe]).sum())
    tension, compression = (float((each / areas)[ABOVE:].max()) for each in (-least, most))
    taper = np.hanning(out.shape[1] // 3)
    rest = float(taper @ out[2, -len(taper) :] / taper.sum())
    return SimulatedBlow(out[0], out[1], out[2], out[3], tension, compression, static, rest)


def _lumped_hammer(hammer: HammerModel) -> LumpedHammer:
    # A diesel's ram starts at the ports, with the energy to squeeze the charge as well.
    squeezing = hammer.precompression * CHAMBER / (GAS - 1) * (1 - (1 + PORTS / CHAMBER) ** (1 - GAS))
    speed = math.sqrt(2 * GRAVITY * hammer.drop + 2 * squeezing / hammer.ram_mass)
    return LumpedHammer(
        ram_mass=float(hammer.ram_mass),
        speed=speed,
        cushion=float(hammer.cushion),
        restitution=float(hammer.restitution),
        helmet_mass=float(hammer.helmet_mass if hammer.pile_cushion else 0),
        pile_cushion=float(hammer.pile_cushion or 0),
        precompression=float(hammer.precompression),
        gravity=GRAVITY * hammer.bounces,
    )


def _lumped_soil(soil: SoilModel, shares: Floats, pile: DrivenPile, length: float) -> LumpedSoil:
    (shear, shaft_rate, toe_rate), width = soil.radiation or (0, 0, 0), pile.width or 0.4
    # The toe's spring is 2 G d ÷ (1 − ν), and its dashpot Lysmer's, for the G that gives its quake.
    toe_shear = soil.toe / soil.toe_quake * (1 - _POISSON) / (2 * width)
    return LumpedSoil(
        shaft=shares * soil.shaft,
        toe=float(soil.toe),
        shaft_quake=float(soil.shaft_quake),
        toe_quake=float(soil.toe_quake),
        shaft_damping=float(soil.shaft_damping),
        toe_damping=float(soil.toe_damping),
        exponent=float(soil.exponent),
        softening=float(soil.softening),
        viscous=bool(soil.viscous),
        shaft_spring=2.75 * shear * length,
        shaft_dashpot=math.pi * width * math.sqrt(shear * _SOIL_DENSITY) * length,
        toe_dashpot=0.85 * width**2 * math.sqrt(toe_shear * _SOIL_DENSITY) / (1 - _POISSON) + 1,
        shaft_rate=float(shaft_rate),
        toe_rate=float(toe_rate),
    )
