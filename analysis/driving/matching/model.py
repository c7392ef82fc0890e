"""A pile in soil, by the method of characteristics.

The pile is cut into segments that a wave crosses in one step, so waves travel with no numerical
dispersion. Friction acts at the joints between segments. Compression and downward motion are positive.

The soil is Smith's (1960), or it radiates: after Randolph and Simons, a slider in series with a spring and a
dashpot that lie side by side. The slider's strength is static × (1 + α v^0.2), with v its slip in m/s.
"""

from enum import IntEnum

import numpy as np
from numpy import float32

from analysis.arrays import Floats
from analysis.compiled import compiled


class SoilParameter(IntEnum):
    """The places of the soil's constants in their array."""

    TOE = 0
    TOE_QUAKE = 1
    GAP = 2
    PLUG_MASS = 3
    LOCKED = 4
    """The share of the toe's resistance that earlier blows left on it."""
    SHAFT_DAMPING = 5
    TOE_DAMPING = 6
    UNLOADING = 7
    """The share of its resistance that the shaft gives on the way up."""
    VISCOUS = 8
    """The share of damping that goes with the ultimate resistance. The rest goes with what is mobilised."""
    SATURATION = 9
    """The share of damping that levels off with velocity."""
    TOE_DASHPOT = 10
    """With one, the soil radiates, and the five constants above give way to these."""
    SHAFT_RATE = 11
    TOE_RATE = 12
    VISCOSITY = 13
    """Of the pile itself. Each segment smears a wave, and so delays it, by this share of a step."""
    TOE_MASS = 14
    """Of radiating soil, beyond the toe's slider (Deeks and Randolph)."""


class JointRow(IntEnum):
    """The rows of the shaft's array, which has a column for each joint."""

    ULTIMATE = 0
    SPRING = 1
    DASHPOT = 2
    LOCKED = 3
    """The friction that earlier blows left."""


MOST_JOINTS = 64
# The state is rows of one array, in single precision, which lets the compiler work on eight joints at a time.
_ROW, _ROWS = MOST_JOINTS + 8, 17
_ABOVE, _BELOW, _ULTIMATE, _SPRING, _DASHPOT, _LOCKED, _STUCK, _FREE, _GIVE = range(0, 9 * _ROW, _ROW)
_HELD, _MOVED, _MOST, _SPEED = range(9 * _ROW, 13 * _ROW, _ROW)
_FALLING, _RISING, _FALLEN, _RISEN = range(13 * _ROW, _ROWS * _ROW, _ROW)
_KNEE = 0.25  # m/s, at which saturating damping has half its greatest value


@compiled
def simulate(
    down: Floats,
    step: float,
    impedance: Floats,
    shaft: Floats,
    laws: Floats,
    up: Floats,
    reached: Floats,
    extremes: Floats,
) -> float:
    """Return the toe's plastic movement (m) under the wave `down` (N).

    It fills `up` at the gauges, which reflect nothing, and `reached` with the static resistance mobilised
    at each joint and at the toe. If `extremes` has columns, they get the least and the greatest change of
    force at the foot of each segment.

    """
    toe, toe_quake, gap, plug, locked = laws[0], laws[1], laws[2], laws[3] / step, laws[4] * laws[0]
    toe_damping, toe_dashpot, toe_rate = laws[6], laws[10], laws[12]
    damping, unloading, rate = float32(laws[5]), float32(laws[7]), float32(laws[11])
    viscous, saturation, knee = float32(laws[8]), float32(laws[9]), float32(_KNEE)
    one, two, half, tiny = float32(1), float32(2), float32(0.5), float32(1e-6)
    keen, leaving = float32(1 / (1 + laws[13])), 0.0
    joints, count = min(shaft.shape[1], MOST_JOINTS) // 8 * 8, len(down)
    s = np.zeros(_ROWS * _ROW, float32)
    for i in range(joints):
        s[_ABOVE + i], s[_BELOW + i], s[_ULTIMATE + i] = impedance[i], impedance[i + 1], shaft[0, i]
        s[_SPRING + i], s[_DASHPOT + i] = shaft[1, i] * step, shaft[2, i] + shaft[1, i] * step / 2
        s[_LOCKED + i] = s[_HELD + i] = shaft[3, i]
        s[_FREE + i], s[_GIVE + i] = 1 / (impedance[i] + impedance[i + 1]), 1 / (s[_DASHPOT + i] + 1e-3)
        s[_STUCK + i] = s[_DASHPOT + i] / (impedance[i] + impedance[i + 1] + s[_DASHPOT + i])
    stiffness, last = toe / toe_quake + 1e-3, impedance[joints]
    spring, held, toe_v, slipping = stiffness * step, locked, 0.0, 0.0
    toe_x, farthest, slip = 0.0, 0.0, gap - locked / stiffness
    mass, sinking = laws[14] / step, 0.0
    inertia, drag_t, soft, often = last + plug, toe_dashpot + spring / 2 + mass, 1 / stiffness, 1 / step
    stuck, yielding, free, each = drag_t / (inertia + drag_t), 1 / drag_t, 1 / inertia, 1 / (toe + 1)
    for n in range(count):
        up[n] = leaving = leaving + keen * (s[_RISEN] - leaving)
        if toe_dashpot:
            for i in range(joints):
                push = two * (s[_FALLING + i] - s[_RISING + i]) + s[_LOCKED + i]
                before = s[_HELD + i]
                trial = before + s[_STUCK + i] * (push - before)
                # The strength is what the slip that it allows makes it. `most` is the gain if all the excess
                # went into slip, by a mean of roots that is near the fifth root and far quicker. The last
                # line solves  f⁵ + f/r = 1  for the share f of that gain, to 2 %.
                excess = max(abs(trial) - s[_ULTIMATE + i], tiny)
                root = np.sqrt(np.sqrt(excess * (s[_FREE + i] + s[_GIVE + i])))
                most = s[_ULTIMATE + i] * rate * (float32(0.58) * root + float32(0.42) * np.sqrt(root))
                r = min(excess / (most + tiny), float32(100))
                extra = most * r / np.sqrt(np.sqrt(one + r * r * r * (one + r)))
                force = min(max(trial, -s[_ULTIMATE + i] - extra), s[_ULTIMATE + i] + extra)
                s[_SPEED + i] = v = (push - force) * s[_FREE + i]
                s[_HELD + i] = before + s[_SPRING + i] * (force - before) * s[_GIVE + i]
                s[_MOVED + i] += v
                s[_MOST + i] = max(s[_MOST + i], s[_MOVED + i])
        else:
            for i in range(joints):
                push = two * (s[_FALLING + i] - s[_RISING + i]) + s[_LOCKED + i]
                ultimate, before = s[_ULTIMATE + i], s[_HELD + i]
                old, part = s[_SPEED + i], half * s[_SPRING + i]
                level = one - saturation + saturation * (one + knee) / (abs(old) + knee)
                drag = damping * level * (viscous * ultimate + (one - viscous) * abs(before))
                passing = s[_ABOVE + i] + s[_BELOW + i] + drag
                # The spring by the trapezoidal rule, solved together with the velocity, and then capped.
                trial = before + part * (old + (push - before - part * old) / (passing + part))
                force = min(max(trial, -unloading * ultimate), ultimate)
                s[_HELD + i], s[_SPEED + i] = force, (push - force) / passing
                s[_MOST + i] = max(s[_MOST + i], force)

        incident = float(s[_FALLING + joints])
        shove = 2 * incident + locked + plug * toe_v
        if toe_dashpot:
            # A gap closes within the step, so that the fit has no jump to trip on.
            closing, fourth = max(slip + held * soft - toe_x, 0.0) * often, np.sqrt(np.sqrt(slipping))
            ahead = held - mass * sinking
            trial_t = ahead + stuck * (shove - ahead - inertia * closing)
            bearing = min(max(trial_t, 0.0), toe * (1 + toe_rate * (0.58 * fourth + 0.42 * np.sqrt(fourth))))
            new, sinking = (shove - bearing) * free, (bearing - ahead) * yielding
            held, toe_x = held + spring * sinking, toe_x + step * new
            slipping = (slipping + max(toe_x - held * soft - slip, 0.0) * often) / 2 + 1e-5
            slip = max(slip, toe_x - held * soft)
        else:
            start = stiffness * (toe_x - slip) + spring / 2 * toe_v
            # Damping sets in over the first tenth of the quake, for the same reason.
            touch = min(max(start + spring / 2 * toe_v, 0.0) * each, 1.0)
            drag_t = toe * toe_damping * (viscous * min(10 * touch, 1.0) + (1 - viscous) * touch)
            drag_t *= 1 - saturation + saturation * (1 + _KNEE) / (abs(toe_v) + _KNEE)
            trial_t = start + spring / 2 * (shove - start) / (inertia + drag_t + spring / 2)
            bearing = min(max(trial_t, 0.0), toe)
            new = (shove - bearing) / (inertia + drag_t)
            if bearing + drag_t * new < 0:  # soil cannot pull on the toe
                new = shove * free
            toe_x += step * (toe_v + new) / 2
            slip = max(slip, toe_x - toe_quake)
        toe_v, farthest = new, max(farthest, toe_x)
        s[_RISEN + joints] = incident - last * new
        for i in range(joints):
            s[_FALLEN + i] = s[_RISING + i] + s[_BELOW + i] * s[_SPEED + i]
            s[_RISEN + i] = s[_FALLING + i] - s[_ABOVE + i] * s[_SPEED + i]
        for i in range(extremes.shape[1]):
            total = s[_FALLING + i] + s[_RISEN + i]
            extremes[0, i], extremes[1, i] = min(extremes[0, i], total), max(extremes[1, i], total)
        for i in range(joints):
            s[_FALLING + i + 1] += keen * (s[_FALLEN + i] - s[_FALLING + i + 1])
            s[_RISING + i] += keen * (s[_RISEN + i + 1] - s[_RISING + i])
        s[_FALLING] += keen * (down[n] - s[_FALLING])
    for i in range(joints):
        pushed = shaft[3, i] + s[_SPRING + i] * s[_MOST + i] if toe_dashpot else s[_MOST + i]
        reached[i] = min(max(pushed, 0.0), shaft[0, i])
    reached[joints] = min(max(locked + stiffness * (farthest - gap), 0.0), toe)
    return float(slip - gap + locked / stiffness)


@compiled
def waves_of(signals: Floats, reading: Floats, down: Floats, up: Floats) -> None:
    """Fills the two waves at the model's steps, from the force, Zv, and a unit step at impact.

    `reading` is the samples in a step, the force's lag in samples, its gain, and Zv's gain and offset.

    """
    stride, lag, force_gain, motion_gain, offset = reading
    end = signals.shape[1] - 1.001
    for n in range(len(down)):
        at = min(max(n * stride + lag, 0.0), end)
        k = int(at)
        force = force_gain * (signals[0, k] + (at - k) * (signals[0, k + 1] - signals[0, k]))
        at = min(n * stride, end)
        k = int(at)
        zv = motion_gain * (signals[1, k] + (at - k) * (signals[1, k + 1] - signals[1, k]))
        zv += offset * signals[2, k]
        down[n], up[n] = (force + zv) / 2, (force - zv) / 2


@compiled
def simulate_many(
    signals: Floats,
    spacing: float,
    readings: Floats,
    steps: Floats,
    impedances: Floats,
    shafts: Floats,
    laws: Floats,
    errors: Floats,
    reached: Floats,
) -> None:
    """A row for each soil. The errors in wave up are smoothed, and kept at every `spacing` seconds."""
    none = np.empty((2, 0))
    for k in range(len(laws)):
        stride = spacing / steps[k]
        count = int(stride * (errors.shape[1] + 1)) + 1
        down, measured, up = np.empty(count), np.empty(count), np.empty(count)
        waves_of(signals, readings[k], down, measured)
        simulate(down, steps[k], impedances[k], shafts[k], laws[k], up, reached[k], none)
        for n in range(errors.shape[1]):
            middle, total = (n + 1) * stride, 0.0
            for at in range(int(middle - stride) + 1, min(int(middle + stride) + 1, count)):
                total += (stride - abs(at - middle)) * (up[at] - measured[at])
            errors[k, n] = total / stride**2
