"""From gauge signals to force, velocity, displacement and the two waves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile
from analysis.driving.rest import remaining_error, zero_shifts
from analysis.driving.trigger import Capture
from analysis.driving.zeros import Onset, onset_of, velocity_zero, zero_of

_LEAST_LEAD = 0.001  # s from which the zeros are found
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
    def set(self) -> float:
        """Where the pile comes to rest. A long one still rings, so it is a mean over the last quarter."""
        taper = np.hanning((len(self.force) - self.impact) // 4)
        return float(taper @ self.displacement[-len(taper) :] / taper.sum())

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
    onset = onset_of(strains, capture.trigger, capture.rate)
    _check_length(onset, len(strains), capture.rate)
    first = onset.lead.start
    impact, strains = onset.impact - first, strains[first:] - zero_of(strains, onset)
    readings, velocities = _zeroed(readings, onset, step, integrated=capture.integrated)
    force = pile.modulus * pile.area * strains.mean(axis=1)
    shifts: Floats = np.zeros(readings.shape[1])
    if not capture.integrated:
        shifts = zero_shifts(velocities, impact, step)
        velocities -= np.outer(shifts, np.maximum(np.arange(len(force)) - impact, 0) * step).T
    if not (capture.integrated or capture.lost):
        velocities -= remaining_error(force, velocities.mean(axis=1), impact, step)[:, None]
    return Motion(
        step, impact, pile.impedance, force, velocities.mean(axis=1), strains, readings, velocities, shifts
    )


def _check_length(onset: Onset, samples: int, rate: float) -> None:
    if onset.lead.stop < _LEAST_LEAD * rate:
        raise UnusableBlowError("it has under 1.5 ms before the impact, too little to find the gauges' zeros")
    if (after := (samples - onset.impact) / rate) < _LEAST_RECORD:
        raise UnusableBlowError(
            f"it is too short: it ends {after * 1e3:.0f} ms after the impact, before the pile can be at rest"
        )


def _zeroed(readings: Floats, onset: Onset, step: float, *, integrated: bool) -> tuple[Floats, Floats]:
    """The motion gauges' readings and velocities from the start of the lead, less their offsets."""
    first = onset.lead.start
    if onset.squeeze is None:
        readings = readings[first:] - zero_of(readings, onset)
        return readings, readings if integrated else integrate(readings, step)
    raw = readings if integrated else integrate(readings, step)
    start, gain = velocity_zero(raw, onset, drifting=not integrated)
    velocities = raw[first:] - start - np.outer(np.arange(len(raw) - first), gain)
    return velocities if integrated else readings[first:] - gain / step, velocities


def _bridged(channels: Floats) -> Floats:
    """Lost samples filled in, so that the blow can be drawn. Its `data_gap` flag says so."""
    seen = np.flatnonzero(~np.isnan(channels[:, 0]))
    if len(seen) == len(channels):
        return channels
    rows = np.arange(len(channels))
    return np.column_stack([np.interp(rows, seen, column[seen]) for column in channels.T])
