"""The time steps of the lumped-mass model. Compression and downward motion are positive."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.compiled import compiled

ABOVE = 2  # segments between the head and the gauges
PORTS = 0.4  # m above the anvil, where a diesel's ram shuts in its charge
CHAMBER = 0.03  # m of the cylinder that are left at impact
GAS = 1.35
_BURNING = 0.002  # s
_FIRED = 2.5  # times the pressure before it burns
_FILTER = 5e-5  # s: the accelerometer's time constant
_STILLING = 250.0  # 1/s


class LumpedHammer(NamedTuple):
    ram_mass: float
    speed: float
    cushion: float
    restitution: float
    helmet_mass: float
    """Of one that lies loose on a pile cushion, or else 0."""
    pile_cushion: float
    precompression: float
    gravity: float


class LumpedSoil(NamedTuple):
    shaft: Floats
    toe: float
    shaft_quake: float
    toe_quake: float
    shaft_damping: float
    toe_damping: float
    exponent: float
    softening: float
    viscous: bool
    shaft_spring: float
    """Of each node in the ground. It is 0 in Smith's soil."""
    shaft_dashpot: float
    toe_dashpot: float
    shaft_rate: float
    toe_rate: float


class LumpedPile(NamedTuple):
    """What one blow leaves for the next is in `x`, `slips` and `ground`."""

    masses: Floats
    springs: Floats
    x: Floats
    slips: Floats
    """Of two sliders for each node, and last for the toe."""
    ground: Floats
    """The soil's own displacement beside each node, and last under the toe."""


@compiled
def run_blow(
    pile: LumpedPile,
    hammer: LumpedHammer,
    soil: LumpedSoil,
    step: float,
    parts: int,
    ends: float,
    out: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Return each segment's least and greatest force (N), and each node's greatest displacement (m).

    It fills `out` with force, velocity, displacement and acceleration at the gauges, at every `parts` steps.
    After `ends` seconds the hammer is lifted off, and the pile is stilled for the next blow.

    """
    masses, springs, x, slips, ground = pile
    nodes = len(masses)
    v, forces, slipping = np.zeros(nodes), np.zeros(nodes + 1), np.zeros(nodes + 1)
    least, most, farthest, start = np.zeros(nodes + 1), np.zeros(nodes + 1), x.copy(), x[ABOVE]
    ram_x, ram_v = x[0] - PORTS * (hammer.precompression > 0), hammer.speed
    helmet_x, helmet_v, squeezed, burnt, sensed = x[0], 0.0, 0.0, 0.0, 0.0
    for n in range(out.shape[1] * parts):
        over = n * step > ends
        squeeze = ram_x - (helmet_x if hammer.helmet_mass else x[0])
        squeezed = max(squeezed, squeeze) if squeeze > 0 else 0.0
        blow = max(hammer.cushion * (squeezed - (squeezed - squeeze) / hammer.restitution**2), 0.0)
        if hammer.precompression and squeeze > -PORTS:
            burnt = min(burnt + step / _BURNING, 1.0) if burnt or squeeze > 0 else 0.0
            ratio = (CHAMBER / (CHAMBER - min(squeeze, 0.0))) ** GAS * (1 + (_FIRED - 1) * burnt)
            blow += hammer.precompression * (ratio - (CHAMBER / (CHAMBER + PORTS)) ** GAS)
        forces[0] = blow
        if hammer.helmet_mass:
            forces[0] = max(hammer.pile_cushion * (helmet_x - x[0] + 1e-4 * (helmet_v - v[0])), 0.0)
            forces[0] *= helmet_x > x[0]
            helmet_v += step * ((blow - forces[0]) / hammer.helmet_mass + hammer.gravity * (helmet_x < x[0]))
            helmet_x += step * helmet_v
        forces[0] *= not over
        ram_v += step * (hammer.gravity * (squeezed > 0 or ram_v < hammer.speed) - blow / hammer.ram_mass)
        ram_x += step * ram_v
        for i in range(nodes - 1):
            # A little viscosity in the pile stills the chatter of the lumps.
            forces[i + 1] = springs[i] * (x[i] - x[i + 1] + 0.2 * step * (v[i] - v[i + 1]))
            least[i + 1], most[i + 1] = min(least[i + 1], forces[i + 1]), max(most[i + 1], forces[i + 1])
        gauge_v, gauge_x = v[ABOVE], x[ABOVE] - start
        if soil.shaft_spring:
            _in_radiating_soil(soil, masses, forces, x, v, slips, ground, slipping, step)
        else:
            _in_smith_soil(soil, masses, forces, x, v, slips, step)
        for i in range(nodes):
            v[i] *= 1 - _STILLING * step * over
            x[i] += step * v[i]
            farthest[i] = max(farthest[i], x[i])
        sensed += ((v[ABOVE] - gauge_v) / step - sensed) * step / (step + _FILTER)
        if n % parts == 0:
            at = n // parts
            out[0, at] = (forces[ABOVE] + forces[ABOVE + 1]) / 2
            out[1, at], out[2, at], out[3, at] = (gauge_v + v[ABOVE]) / 2, gauge_x, sensed
    return least[1:-1], most[1:-1], farthest


@compiled
def _in_smith_soil(
    soil: LumpedSoil, masses: Floats, forces: Floats, x: Floats, v: Floats, slips: Floats, step: float
) -> None:
    nodes = len(masses)
    for i in range(nodes):
        # Two sliders side by side, the second with three times the quake, round off the yield.
        mobilised = bearing = 0.0
        for k in range(2):
            share, reach = (soil.softening, 3.0) if k else (1 - soil.softening, 1.0)
            quake = reach * soil.shaft_quake
            slips[i, k] = min(max(slips[i, k], x[i] - quake), x[i] + quake)
            mobilised += share * (x[i] - slips[i, k]) / quake
            if i == nodes - 1:
                slips[nodes, k] = max(slips[nodes, k], x[i] - reach * soil.toe_quake)
                bearing += share * max(x[i] - slips[nodes, k], 0.0) / (reach * soil.toe_quake)
        dashpot = soil.shaft[i] * soil.shaft_damping * (1.0 if soil.viscous else abs(mobilised))
        toe_dashpot = soil.toe * soil.toe_damping * (1.0 if soil.viscous and bearing > 0 else bearing)
        if soil.toe * bearing + toe_dashpot * v[i] < 0:  # soil cannot pull on the toe
            bearing = toe_dashpot = 0.0
        secant = 1.0 if soil.exponent == 1 else (abs(v[i]) + 0.02) ** (soil.exponent - 1)
        push = forces[i] - forces[i + 1] - soil.shaft[i] * mobilised - soil.toe * bearing
        drag = (dashpot + toe_dashpot) * secant * step / (2 * masses[i])  # centred, and so stable
        v[i] = (v[i] * (1 - drag) + step * push / masses[i]) / (1 + drag)


@compiled
def _in_radiating_soil(
    soil: LumpedSoil,
    masses: Floats,
    forces: Floats,
    x: Floats,
    v: Floats,
    slips: Floats,
    ground: Floats,
    slipping: Floats,
    step: float,
) -> None:
    """Randolph and Simons: a slider, in series with a spring and a dashpot that lie side by side."""
    nodes = len(masses)
    for i in range(nodes):
        give = step / masses[i]
        v[i] += give * (forces[i] - forces[i + 1])
        if soil.shaft[i]:
            held, dashpot = soil.shaft_spring * ground[i], soil.shaft_dashpot
            limit = soil.shaft[i] * (1 + soil.shaft_rate * slipping[i] ** 0.2)
            force = min(max((held + dashpot * v[i]) / (1 + dashpot * give), -limit), limit)
            v[i] -= give * force
            ground[i] += step * (force - held) / dashpot
            slipping[i] += 0.2 * (abs(v[i] - (force - held) / dashpot) - slipping[i])
    toe, dashpot = nodes - 1, soil.toe_dashpot
    held, closing = (
        soil.toe / soil.toe_quake * ground[nodes],
        (ground[nodes] + slips[nodes, 0] - x[toe]) / step,
    )
    limit = soil.toe * (1 + soil.toe_rate * slipping[nodes] ** 0.2)
    force = min(max((held + dashpot * (v[toe] - closing)) / (1 + dashpot * give), 0.0), limit)
    v[toe] -= give * force
    ground[nodes] += step * (force - held) / dashpot
    slip = max(x[toe] + step * v[toe] - ground[nodes] - slips[nodes, 0], 0.0)
    slips[nodes, 0] += slip
    slipping[nodes] += 0.2 * (slip / step - slipping[nodes])
