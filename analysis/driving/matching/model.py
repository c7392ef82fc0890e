"""A pile in Smith's soil, by the method of characteristics.

The pile is cut into segments that a wave crosses in one step, so waves travel with no numerical
dispersion. Soil acts at the foot of each segment. Compression and downward motion are positive.
"""

from enum import IntEnum

import numpy as np

from analysis.arrays import Floats
from analysis.compiled import compiled


class SoilParameter(IntEnum):
    """The places of the soil's constants in their array."""

    TOE = 0
    SHAFT_QUAKE = 1
    TOE_QUAKE = 2
    SHAFT_DAMPING = 3
    TOE_DAMPING = 4
    GAP = 5
    PLUG_MASS = 6
    UNLOADING = 7
    """The share of its resistance that the shaft gives on the way up."""
    VISCOUS = 8
    """The share of damping that goes with the ultimate resistance. The rest goes with what is mobilised."""
    SATURATION = 9
    """The share of damping that levels off with velocity, as it does in clay."""


_KNEE = 0.25  # m/s, at which saturating damping has half its greatest value


@compiled
def simulate(
    down: Floats, step: float, impedance: Floats, shaft: Floats, laws: Floats, up: Floats, reached: Floats
) -> float:
    """Return the toe's plastic movement (m) under the wave `down` (N), in Smith's (1960) soil.

    It fills `up` at the gauges, which reflect nothing, and `reached` with the static resistance
    mobilised at each node and at the toe.

    """
    toe, shaft_quake, toe_quake = laws[0], laws[1], laws[2]
    shaft_damping, toe_damping, gap, plug = laws[3], laws[4], laws[5], laws[6]
    unloading, viscous, saturation = laws[7], laws[8], laws[9]
    last = len(shaft) - 1
    # What arrives at each node, from above and from below, now and at the next step.
    arriving, rising = np.zeros(last + 2), np.zeros(last + 2)
    next_arriving, next_rising = np.zeros(last + 2), np.zeros(last + 2)
    v, static, most = np.zeros(last + 1), np.zeros(last + 1), np.zeros(last + 1)
    below = np.append(impedance[1:], 0.0)
    half = step / (2 * shaft_quake)
    toe_x, slip, most_bearing = 0.0, gap, 0.0
    for n in range(len(down)):
        up[n] = rising[0]
        for i in range(last):
            ultimate, old = shaft[i], v[i]
            rate = 1 - saturation + saturation * (1 + _KNEE) / (abs(old) + _KNEE)
            drag = shaft_damping * rate * (viscous * ultimate + (1 - viscous) * abs(static[i]))
            push, passing = 2 * (arriving[i] - rising[i + 1]), impedance[i] + below[i] + drag
            # The spring by the trapezoidal rule, solved together with the velocity, and then capped.
            spring = ultimate * half
            trial = static[i] + spring * (old + (push - static[i] - spring * old) / (passing + spring))
            force = min(max(trial, -unloading * ultimate), ultimate)
            new = (push - force) / passing
            static[i], v[i], most[i] = force, new, max(most[i], force)
            next_arriving[i + 1] = rising[i + 1] + below[i] * new
            next_rising[i] = arriving[i] - impedance[i] * new

        ultimate, old = shaft[last], v[last]
        rate = 1 - saturation + saturation * (1 + _KNEE) / (abs(old) + _KNEE)
        drag = shaft_damping * rate * (viscous * ultimate + (1 - viscous) * abs(static[last]))
        push, passing = 2 * arriving[last] + plug / step * old, impedance[last] + drag + plug / step
        force = min(max(static[last] + 2 * half * ultimate * old, -unloading * ultimate), ultimate)
        spring = toe * step / (2 * toe_quake)
        start = toe * (toe_x - slip) / toe_quake + spring * old
        # Damping sets in over the first tenth of the quake, so that the fit has no jump to trip on.
        touch = min(max(start + spring * old, 0.0) / (toe + 1.0), 1.0)
        toe_drag = toe * toe_damping * rate * (viscous * min(10 * touch, 1.0) + (1 - viscous) * touch)
        trial = start + spring * (push - force - start) / (passing + toe_drag + spring)
        bearing = min(max(trial, 0.0), toe)
        new = (push - force - bearing) / (passing + toe_drag)
        if bearing + toe_drag * new < 0:  # soil cannot pull on the toe
            new = (push - force) / passing
        toe_x += step * (old + new) / 2
        slip = max(slip, toe_x - toe_quake)
        static[last] = min(max(static[last] + half * ultimate * (old + new), -unloading * ultimate), ultimate)
        v[last], most[last], most_bearing = new, max(most[last], force), max(most_bearing, bearing)
        next_rising[last] = arriving[last] - impedance[last] * new

        next_arriving[0] = down[n]
        for i in range(last + 1):
            arriving[i], rising[i] = next_arriving[i], next_rising[i]
    reached[: last + 1], reached[last + 1] = most, most_bearing
    return float(slip - gap)


@compiled
def simulate_many(
    down: Floats, step: float, impedances: Floats, shafts: Floats, laws: Floats, ups: Floats, reached: Floats
) -> None:
    """A row for each soil."""
    for k in range(len(laws)):
        simulate(down, step, impedances[k], shafts[k], laws[k], ups[k], reached[k])
