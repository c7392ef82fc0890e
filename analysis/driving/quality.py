"""Signs that a blow's signals cannot be trusted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.motion import Motion

_LEAST_STRAIN = 10e-6
_LEAST_VELOCITY = 0.05  # m/s
_MOST_BENDING = 1.3  # the worst gauge's peak, over the mean's
_MOST_SHIFT = 15.0  # m/s²
_MOST_CREEP = 0.002  # m, in the last quarter of the record
_MOST_SLIP = 0.15  # of the peak strain, left at the end
_PROPORTIONAL = (0.82, 1.22)  # F ÷ Zv
_SLOW_RISE = 0.001  # s
_LEAST_SET = -0.002  # m; a pile does not end a blow higher than it began

ADVICE = {
    "clipped": "hit the end of its range: use a higher range or a softer blow",
    "dead_channel": "shows no blow: check its cable and bolts, or switch it off",
    "reversed_polarity": "reads backwards: check its mounting and the sign of its calibration",
    "not_proportional": "Force and Zv differ at impact: check the area, wave speed and calibrations",
    "bending": "The strain gauges differ: check the hammer's alignment and the cushion",
    "drift": "does not come back to rest: tighten its bolts, and check that the record is long enough",
    "impossible_set": "The pile seems to have risen: check the accelerometers, and lengthen the record",
    "data_gap": "Samples were lost in the blow: check the link",
}


class SignalFault(NamedTuple):
    flag: str
    gauge: str = ""
    """Such as strain_2."""

    @property
    def advice(self) -> str:
        return f"{self.gauge} {ADVICE[self.flag]}".strip()


class SignalQuality(NamedTuple):
    faults: tuple[SignalFault, ...]
    force_ok: bool
    motion_ok: bool

    def has(self, flag: str) -> bool:
        """Return whether any fault has this flag."""
        return any(fault.flag == flag for fault in self.faults)


def quality_of(motion: Motion, gauges: Sequence[str], lost: bool, return_time: float) -> SignalQuality:
    """Return the faults in a blow's signals. `gauges` names the strain and then the motion columns."""
    count = motion.strains.shape[1]
    of_strain, of_motion = gauges[:count], gauges[count:]
    window = slice(motion.impact, motion.impact + round(0.010 / motion.step))
    # Before its shift is taken off: that of a clipped gauge can be large enough to turn the pulse over.
    pulses = motion.velocities[window] + np.outer(motion.time[window], motion.shifts)
    force = list(_broken(of_strain, motion.strains, motion.strains[window], _LEAST_STRAIN, motion.step))
    moving = list(_broken(of_motion, motion.readings, pulses, _LEAST_VELOCITY, motion.step))
    faults = [*force, *moving, *([SignalFault("data_gap")] if lost else [])]
    if not faults:
        faults = [*_doubts(motion, return_time), *_drifting(motion, of_strain, of_motion)]
        if motion.set < _LEAST_SET and all(fault.flag != "drift" for fault in faults):
            faults.append(SignalFault("impossible_set"))
    return SignalQuality(tuple(faults), not force, not (moving or lost))


def _broken(
    names: Sequence[str], signals: Floats, impact: Floats, floor: float, step: float
) -> Iterator[SignalFault]:
    """Of the gauges of one kind. `impact` is their strain or velocity in the first pulse."""
    pulses = [_first_pulse(column) for column in impact.T]
    least = max(0.1 * max(map(abs, pulses)), floor)
    for name, signal, pulse in zip(names, signals.T, pulses, strict=True):
        if abs(pulse) <= least:
            yield SignalFault("dead_channel", name)
        elif pulse < 0:
            yield SignalFault("reversed_polarity", name)
        elif is_clipped(signal, step):
            yield SignalFault("clipped", name)


def _first_pulse(signal: Floats) -> float:
    """The signal's greatest size, with the sign of its first large swing."""
    size = np.abs(signal)
    return float(size.max() * np.sign(signal[np.argmax(size >= 0.4 * size.max())]))


def is_clipped(signal: Floats, step: float) -> bool:
    """Return whether the signal has a flat top, entered too steeply to be the crest of a wave."""
    span = float(signal.max() - signal.min())
    for side in (signal, -signal):
        top = side.max()
        flat = np.flatnonzero(side >= top - 1e-9 * span)
        if len(flat) >= 3 and top > 0.2 * span:
            run = max(np.split(flat, np.flatnonzero(np.diff(flat) > 1) + 1), key=len)
            shoulder = side[max(run[0] - max(len(run), round(0.0002 / step)), 0)]
            # Noise can make a few samples equal by chance, so a short run needs a steeper shoulder.
            if len(run) >= 3 and top - shoulder > {3: 0.08, 4: 0.03}.get(len(run), 0.01) * span:
                return True
    return False


def _doubts(motion: Motion, return_time: float) -> Iterator[SignalFault]:
    if not _is_proportional(motion, return_time):
        yield SignalFault("not_proportional")
    if motion.strains.max() > _MOST_BENDING * motion.strains.mean(axis=1).max():
        yield SignalFault("bending")


def _is_proportional(motion: Motion, return_time: float) -> bool:
    """Until anything reflects, F = Zv. Both count from impact, which leaves out a diesel's preload."""
    rise = slice(motion.impact, max(motion.first_peak, motion.impact + 1) + 1)
    force, zv = (each[rise] - each[rise.start] for each in (motion.force, motion.impedance * motion.velocity))
    if zv[-1] <= 0:
        return False
    at = min(int(np.argmax(zv >= 0.6 * zv[-1])), max(int(return_time / motion.step), 1))
    ratio = force[at] / zv[at]
    if ratio > _PROPORTIONAL[1] and at >= _SLOW_RISE / motion.step:
        # Under a soft cushion the upper shaft answers during the rise, with a force that grows with movement.
        terms = np.column_stack([zv, zv.cumsum()])[: at + 1]
        ratio = max(np.linalg.lstsq(terms, force[: at + 1], rcond=None)[0][0], 1.0)
    return bool(_PROPORTIONAL[0] <= ratio <= _PROPORTIONAL[1])


def _drifting(motion: Motion, of_strain: Sequence[str], of_motion: Sequence[str]) -> Iterator[SignalFault]:
    taper = np.hanning((len(motion.force) - motion.impact) // 4)
    taper /= taper.sum()
    slips = np.abs(taper @ motion.strains[-len(taper) :]) / motion.strains.max(axis=0)
    yield from (
        SignalFault("drift", name) for name, slip in zip(of_strain, slips, strict=True) if slip > _MOST_SLIP
    )
    # A pile that still rings moves both ways, and drift goes one way.
    tail = motion.velocities[-len(taper) :]
    creeps = np.abs(taper @ tail) * len(taper) * motion.step
    one_way = np.abs(taper @ tail) > 0.9 * (taper @ np.abs(tail))
    for name, shift, creep, steady in zip(of_motion, motion.shifts, creeps, one_way, strict=True):
        if abs(shift) > _MOST_SHIFT or (creep > _MOST_CREEP and steady):
            yield SignalFault("drift", name)
