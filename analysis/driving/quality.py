"""Signs that a blow's signals cannot be trusted."""

from dataclasses import dataclass

import numpy as np

from analysis.driving.motion import Motion, integrate
from analysis.driving.trigger import Array

_LEAST_STRAIN = 10e-6
_LEAST_VELOCITY = 0.05  # m/s

ADVICE = {
    "clipped": "A gauge hit the end of its range: use a higher range or a softer blow",
    "dead_channel": "A gauge shows no blow: check its cable and bolts",
    "reversed_polarity": "A gauge reads backwards: check its mounting and the sign of its calibration",
    "not_proportional": "Force and Zv differ at impact: check the area, modulus and calibrations",
    "data_gap": "Samples were lost in the blow: check the link",
}


@dataclass(frozen=True, slots=True)
class Quality:
    flags: tuple[str, ...]
    """Codes from `ADVICE`."""
    force_ok: bool
    motion_ok: bool


def quality_of(motion: Motion, strain: Array, acceleration: Array, impedance: float, lost: bool) -> Quality:
    """The signals come with their offsets removed."""
    window = slice(motion.impact, motion.impact + round(0.010 / motion.step))
    velocity = np.column_stack([integrate(column, motion.step) for column in acceleration.T])
    of_force = _gauge_flags(strain, strain[window], _LEAST_STRAIN, motion.step)
    of_motion = _gauge_flags(acceleration, velocity[window], _LEAST_VELOCITY, motion.step)
    found = of_force | of_motion | ({"data_gap"} if lost else set())
    if not found and not _is_proportional(motion, impedance):
        found = {"not_proportional"}
    return Quality(tuple(code for code in ADVICE if code in found), not of_force, not (of_motion or lost))


def _gauge_flags(signals: Array, impact: Array, floor: float, step: float) -> set[str]:
    """Of the gauges of one kind. `impact` is their strain or velocity in the first pulse."""
    pulses = [_first_pulse(column) for column in impact.T]
    least = max(0.1 * max(map(abs, pulses)), floor)
    flags = set()
    for signal, pulse in zip(signals.T, pulses, strict=True):
        if abs(pulse) <= least:
            flags.add("dead_channel")
        elif pulse < 0:
            flags.add("reversed_polarity")
        elif _is_clipped(signal, step):
            flags.add("clipped")
    return flags


def _first_pulse(signal: Array) -> float:
    """The signal's greatest size, with the sign of its first large swing."""
    size = np.abs(signal)
    return float(size.max() * np.sign(signal[np.argmax(size >= 0.4 * size.max())]))


def _is_clipped(signal: Array, step: float) -> bool:
    """A flat top that is entered too steeply to be the crest of a smooth wave."""
    span = np.ptp(signal)
    for side in (signal, -signal):
        flat = np.flatnonzero(side >= side.max() - 1e-9 * span)
        runs = np.split(flat, np.flatnonzero(np.diff(flat) > 1) + 1)
        run = max(runs, key=len)
        if len(run) >= 3 and side.max() > 0.2 * span:
            shoulder = side[max(run[0] - max(len(run), round(0.0002 / step)), 0)]
            if side.max() - shoulder > 0.01 * span:
                return True
    return False


def _is_proportional(motion: Motion, impedance: float) -> bool:
    """Until anything reflects, F = Zv. Half way up the first rise, little has."""
    v = motion.velocity
    at = int(np.argmax(v >= 0.5 * v[motion.first_peak]))
    return bool(0.75 * impedance * v[at] <= motion.force[at] <= 1.33 * impedance * v[at])
