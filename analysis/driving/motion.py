"""From gauge signals to force, velocity, displacement and the two waves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture

_QUIET = 0.008  # s before impact from which the offsets are taken
_LEAST_QUIET = 0.001
_MARGIN = 0.0005  # s between that stretch and the first sign of the blow
_LEAST_RATE = 2000.0  # Hz
_LEAST_RECORD = 0.040  # s after impact


class UnusableBlowError(ValueError):
    """A record from which no result can be had. The message says why."""


@dataclass(frozen=True)
class Motion:
    step: float
    impact: int
    impedance: float
    force: Floats
    velocity: Floats
    strains: Floats
    """A column a gauge, less its offset."""
    readings: Floats
    """Likewise the accelerations, or the velocities of a processed file."""
    velocities: Floats
    """A column a gauge."""
    shifts: Floats
    """The zero shift that was taken off each accelerometer."""

    @cached_property
    def displacement(self) -> Floats:
        return integrate(self.velocity, self.step)

    @cached_property
    def energy(self) -> Floats:
        return integrate(self.force * self.velocity, self.step)

    @cached_property
    def down(self) -> Floats:
        return (self.force + self.impedance * self.velocity) / 2

    @cached_property
    def up(self) -> Floats:
        return self.force - self.down

    @cached_property
    def time(self) -> Floats:
        """From impact."""
        return (np.arange(len(self.force)) - self.impact) * self.step

    @cached_property
    def first_peak(self) -> int:
        """The top of the impact's velocity pulse. A toe reflection may later rise above it."""
        return first_peak(self.velocity)

    @cached_property
    def stop(self) -> float | None:
        """Where velocity first comes to zero after its greatest value, in samples."""
        v, peak = self.velocity, int(self.velocity.argmax())
        after = peak + int(np.argmax(v[peak:] <= 0))
        return None if after == peak else float(after - 1 + v[after - 1] / (v[after - 1] - v[after]))

    def at(self, signal: Floats, samples: "float | Floats") -> Floats:
        """Return `signal` at these sample numbers, which need not be whole."""
        return np.asarray(np.interp(samples, np.arange(len(signal)), signal))


def first_peak(signal: Floats) -> int:
    """Return the sample at the top of the first large pulse."""
    start = int(np.argmax(signal >= 0.4 * signal.max()))
    fallen = signal[start:] < 0.9 * np.maximum.accumulate(signal[start:])
    end = start + int(fallen.argmax()) if fallen.any() else len(signal)
    rise = signal[start : max(end, start + 1)]
    return start + int(rise.argmax())


def integrate(values: Floats, step: float) -> Floats:
    """Return the running trapezoidal integral down each column, for samples `step` seconds apart."""
    total = np.cumsum(values, axis=0)
    return np.asarray((total - (values + values[0]) / 2) * step)


def check_rate(rate: float) -> None:
    if rate < _LEAST_RATE:
        raise UnusableBlowError(f"it is sampled at {rate:g} Hz, and a blow needs {_LEAST_RATE:g} Hz or more")


def motion_of(pile: DrivenPile, capture: Capture) -> Motion:
    """Return force (N) and velocity (m/s) with the gauges' zeros taken off, or raise UnusableBlowError."""
    check_rate(capture.rate)
    step = 1 / capture.rate
    # Column by column in memory, which makes sums over a few gauges several times quicker.
    strains, readings = (np.asfortranarray(_bridged(signals)) for signals in (capture.strain, capture.motion))
    impact, quiet = _find_impact(strains, capture.trigger, capture.rate)
    strains, readings = (
        signals[quiet.start :] - signals[quiet].mean(axis=0) for signals in (strains, readings)
    )
    impact -= quiet.start
    velocities, shifts = readings, np.zeros(readings.shape[1])
    if not capture.integrated:
        velocities = integrate(readings, step)
        # An accelerometer's zero shifts at impact. Remove the constant that leaves the pile at rest.
        # A long pile still rings at the end, so rest is a tapered mean over the last half.
        ramp = np.maximum(np.arange(len(readings)) - impact, 0) * step
        taper = np.hanning((len(readings) - impact) // 2)
        shifts = (taper @ velocities[-len(taper) :]) / (taper @ ramp[-len(taper) :])
        velocities -= np.outer(shifts, ramp).T
    force = pile.modulus * pile.area * strains.mean(axis=1)
    return Motion(
        step, impact, pile.impedance, force, velocities.mean(axis=1), strains, readings, velocities, shifts
    )


def _find_impact(strains: Floats, trigger: int, rate: float) -> tuple[int, slice]:
    """The sample of impact, and the quiet stretch before it."""
    lead = strains[: trigger + 1]
    rise = np.abs(lead - np.median(lead[-round(_QUIET * rate) * 2 :], axis=0)).mean(axis=1)
    impact = int(np.flatnonzero(rise <= max(0.05 * rise[-1], float(np.median(rise))))[-1])
    end = impact - round(_MARGIN * rate)
    if end < _LEAST_QUIET * rate:
        raise UnusableBlowError("it has under 1.5 ms before the impact, too little to find the gauges' zeros")
    if (after := (len(strains) - impact) / rate) < _LEAST_RECORD:
        raise UnusableBlowError(
            f"it is too short: it ends {after * 1e3:.0f} ms after the impact, before the pile can be at rest"
        )
    return impact, slice(max(0, end - round(_QUIET * rate)), end)


def _bridged(channels: Floats) -> Floats:
    """Lost samples filled in, so that the blow can be drawn. Its `data_gap` flag says so."""
    seen = np.flatnonzero(~np.isnan(channels[:, 0]))
    if len(seen) == len(channels):
        return channels
    rows = np.arange(len(channels))
    return np.column_stack([np.interp(rows, seen, column[seen]) for column in channels.T])
