"""From gauge signals to force, velocity and displacement."""

from dataclasses import dataclass

import numpy as np

from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Array, Capture

_QUIET = 0.008  # s before impact from which the offsets are taken
_LEAST_QUIET = 0.001
_MARGIN = 0.0005  # s between that stretch and the first sign of the blow
_LEAST_RATE = 2000.0  # Hz
_LEAST_RECORD = 0.040  # s after impact


class UnusableBlowError(ValueError):
    """A record from which no result can be had. The message says why."""


@dataclass(frozen=True, slots=True)
class Motion:
    step: float
    impact: int
    force: Array
    velocity: Array
    displacement: Array

    @property
    def first_peak(self) -> int:
        """The top of the impact's velocity pulse. A toe reflection may later rise above it."""
        v = self.velocity
        start = int(np.argmax(v >= 0.4 * v.max()))
        fallen = v[start:] < 0.9 * np.maximum.accumulate(v[start:])
        end = start + int(fallen.argmax()) if fallen.any() else len(v)
        return start + int(v[start:end].argmax())


def integrate(values: Array, step: float) -> Array:
    """The running trapezoidal integral."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (step / 2)])


def check_rate(rate: float) -> None:
    if rate < _LEAST_RATE:
        raise UnusableBlowError(f"it is sampled at {rate:g} Hz, and a blow needs {_LEAST_RATE:g} Hz or more")


def without_offsets(capture: Capture) -> tuple[int, Array, Array]:
    """The sample of impact, and the strains and accelerations less their pre-trigger offsets."""
    rate = capture.rate
    check_rate(rate)
    strain, acceleration = _bridged(capture.strain), _bridged(capture.acceleration)
    lead = strain[: capture.trigger + 1]
    rise = np.abs(lead - np.median(lead[-round(_QUIET * rate) * 2 :], axis=0)).mean(axis=1)
    impact = int(np.flatnonzero(rise <= max(0.05 * rise[-1], float(np.median(rise))))[-1])
    end = impact - round(_MARGIN * rate)
    if end < _LEAST_QUIET * rate:
        raise UnusableBlowError("it has under 1.5 ms before the impact, too little to find the gauges' zeros")
    if len(strain) - impact < _LEAST_RECORD * rate:
        after = (len(strain) - impact) / rate
        raise UnusableBlowError(
            f"it ends {after * 1e3:.0f} ms after the impact, before the pile can be at rest"
        )
    quiet = slice(max(0, end - round(_QUIET * rate)), end)
    start = quiet.start
    return (
        impact - start,
        strain[start:] - strain[quiet].mean(axis=0),
        acceleration[start:] - acceleration[quiet].mean(axis=0),
    )


def motion_of(pile: DrivenPile, step: float, impact: int, strain: Array, acceleration: Array) -> Motion:
    velocity = integrate(acceleration.mean(axis=1), step)
    # The accelerometers' zero shifts at impact. Remove the constant that leaves the pile at rest.
    # A long pile still rings at the end, so rest is a tapered mean over the last half.
    ramp = np.maximum(np.arange(len(velocity)) - impact, 0) * step
    taper = np.hanning((len(velocity) - impact) // 2)
    tail = slice(len(velocity) - len(taper), None)
    velocity = velocity - ramp * (taper @ velocity[tail]) / (taper @ ramp[tail])
    force = pile.modulus * pile.area * strain.mean(axis=1)
    return Motion(step, impact, force, velocity, integrate(velocity, step))


def _bridged(channels: Array) -> Array:
    """Lost samples filled in, so that the blow can be drawn. Its `data_gap` flag says so."""
    seen = np.flatnonzero(~np.isnan(channels).any(axis=1))
    if len(seen) == len(channels):
        return channels
    rows = np.arange(len(channels))
    return np.column_stack([np.interp(rows, seen, column[seen]) for column in channels.T])
