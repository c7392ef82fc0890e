"""What the echoes of the impact say: damage above the toe, and the wave speed from the toe.

Soil answers gradually, while a change of section answers with a copy of the impact pulse. So damage
is sought in the curvature of the waves, where that copy stands out even under heavy friction.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats
from analysis.driving.motion import Motion, first_peak
from analysis.driving.pile import DrivenPile

_SMOOTHING = 0.15  # of the rise time
_BLIND = 0.6  # of the rise time: an echo nearer than this to the toe's cannot be told from it
_LEAST_ECHO = 0.025  # of the impact, which is a BTA of 95 %
_PLAIN_ECHO = 0.13  # one that needs no dip to confirm it
_LEAST_DIP = 0.01
_SPEED_RANGE = 0.2  # either side of the job's wave speed
_LONGEST_RISE = 0.35  # of 2L/c
_LEAST_CLARITY = 50.0
_NOISE = 0.001  # of the impact
SUSPECT = 0.85
"""The match tries damage at the depth of any echo with a BTA under this."""
SAME_PLACE = 0.12  # of the pile's length


class Integrity(NamedTuple):
    bta: float | None
    """The impedance that is left. None where the pulse is too long for the pile to show an echo."""
    depth: float | None = None
    """Below the gauges."""


def _curvature(signal: Floats, width: float) -> Floats:
    """Smoothed, and delayed so that no sample depends on a later one."""
    reach = np.arange(-int(2.5 * width), int(2.5 * width) + 1) / width
    return np.convolve(signal, np.convolve(np.exp(-(reach**2) / 2), [1, -2, 1]))[: len(signal)]


def integrity_of(pile: DrivenPile, motion: Motion) -> Integrity:
    """Return BTA, as a share of the pile's impedance, and the depth (m) of the damage that it shows."""
    peak, travel = first_peak(motion.down), int(pile.return_time / motion.step)
    rise, window = peak - motion.impact, slice(motion.impact, motion.impact + travel)
    delays = np.arange(max(2, int(0.3 * rise)), int(travel - _BLIND * rise))
    if not len(delays) or window.stop > len(motion.up) or rise < 2:
        return Integrity(None)
    down, up = motion.down[window] / motion.down[peak], motion.up[window] / motion.down[peak]
    up = up - _designed_echoes(pile, down)

    lead = np.zeros(rise)
    bend_down, bend_up = (_curvature(np.r_[lead, s - s[0]], max(_SMOOTHING * rise, 1)) for s in (down, up))
    overlap = np.correlate(bend_up, bend_down, "full")[len(bend_up) - 1 :][delays]
    power = np.cumsum(bend_down**2)[::-1][delays]
    best = int((overlap / np.sqrt(power)).argmin())
    delay, echo = int(delays[best]), -float(overlap[best] / power[best])

    near = up[delay : delay + 2 * rise]
    dip = float((np.maximum.accumulate(near) - near).max())
    plain = echo >= _PLAIN_ECHO and rise <= _LONGEST_RISE * travel and delay + 2 * rise <= travel
    if echo < _LEAST_ECHO or (not plain and dip < max(_LEAST_DIP, 0.15 * echo)):
        return Integrity(1.0)
    # BTA = (D₁ − R + Uₓ)/(D₁ − Uₓ), with R/2 what wave up would have been without the echo.
    at = min(delay + rise, travel - 1)
    half_shaft = min(max(float(up[at] + echo * down[at - delay]), 0.0), 0.6)
    bta = (1 - half_shaft - echo) / (1 - half_shaft + echo)
    return Integrity(max(bta, 0.0), delay * motion.step * pile.wave_speed / 2)


def _designed_echoes(pile: DrivenPile, down: Floats) -> Floats:
    """From the changes of section that the job lists, which are no damage."""
    echoes, above, passing = np.zeros(len(down)), 1.0, 1.0
    for height, ratio in pile.sections:
        share = (ratio - above) / (ratio + above)
        delay = round(max(1 - height / pile.length, 0) * len(down))
        echoes[delay:] += passing * share * down[: len(down) - delay]
        above, passing = ratio, passing * (1 - share**2)
    return echoes


def measured_wave_speed(pile: DrivenPile, motion: Motion) -> float | None:
    """Return the wave speed (m/s) from the delay of the toe's echo, or None if that is not plain."""
    rise, travel = first_peak(motion.down) - motion.impact, pile.return_time / motion.step
    before, after = min(max(rise, 4), motion.impact), max(rise // 2, 7)
    first, last = int(travel / (1 + _SPEED_RANGE)), int(travel / (1 - _SPEED_RANGE)) + 1
    start, end = motion.impact - before, motion.impact + after
    if not 2 <= rise <= _LONGEST_RISE * travel or end + last > len(motion.up):
        return None
    # Each stretch of wave up is fitted as a straight line, which is the shaft, and then with the echo
    # too: the pulse itself, and its integrals for the toe's spring and dashpot.
    foot, line = motion.down[start:end] / motion.down[motion.impact + rise], np.linspace(-1, 1, end - start)
    basis, _ = np.linalg.qr(np.column_stack([line**0, line, foot, foot.cumsum(), foot.cumsum().cumsum()]))
    up = motion.up[start + first : end + last] / motion.down[motion.impact + rise]
    stretches = sliding_window_view(up, end - start)
    explained = (stretches @ basis) ** 2
    misfit = (stretches**2).sum(axis=1) - explained.sum(axis=1) + _NOISE**2 * (end - start)
    clarity = explained[:, 2:].sum(axis=1) / misfit
    best = int(clarity.argmax())
    if clarity[best] < _LEAST_CLARITY or best in (0, len(clarity) - 1):
        return None
    early, least, late = 1 / clarity[best - 1 : best + 2]
    delay = first + best + (early - late) / (2 * (early - 2 * least + late))
    return float(2 * pile.length / (delay * motion.step))
