"""Takes an accelerometer's errors out of its velocity, from the fact that the pile comes to rest."""

import numpy as np

from analysis.arrays import Floats

_LOADED = 0.3  # of the greatest force
_LONGEST_BLOW = 0.05  # s
_SETTLING = 0.012  # s after the blow, in which the pile is still rebounding
_LEAST_TAIL = 0.03  # s
_JOLT = 0.1  # m/s of error for each m/s by which the samples of acceleration zigzag
_LEAST_JOLT = 0.01  # m/s
_RINGING = 0.3  # the share of the pile's ringing that a smooth curve can mistake for drift
_NEGLIGIBLE = 0.0005  # m of set


def zero_shifts(velocities: Floats, impact: int, step: float) -> Floats:
    """Return, for each column, the acceleration (m/s²) from impact on that leaves the pile at rest."""
    # A long pile still rings at the end, so rest is a tapered mean over the last half.
    taper = np.hanning((len(velocities) - impact) // 2)
    ramp = np.arange(len(velocities) - impact) * step
    return np.asarray((taper @ velocities[-len(taper) :]) / (taper @ ramp[-len(taper) :]))


def remaining_error(force: Floats, velocity: Floats, impact: int, step: float) -> Floats:
    """Return the error (m/s) that is left in `velocity` once the zero shift is off, or zeros if it is slight.

    Samples miss part of a sharp jolt, as of steel on steel, and the velocity is then out by a constant. That
    and the shift are fitted together, so that the pile stays where it is once the blow is over.

    """
    blow = slice(impact, impact + round(_LONGEST_BLOW / step))
    ended = impact + int(np.flatnonzero(force[blow] >= _LOADED * force[blow].max()).max(initial=0))
    top = impact + int(velocity[blow].argmax())
    start = max(ended, top + int(np.argmax(velocity[top:] <= 0))) + round(_SETTLING / step)
    none = np.zeros(len(velocity))
    if (len(velocity) - start) * step < _LEAST_TAIL or force[blow].max() <= 0:
        return none
    zigzag = np.cumsum(np.r_[0, 0, np.diff(velocity[: start + 1], 3) ** 2]) + 1e-12
    jolt = np.r_[zigzag / zigzag[-1], np.ones(len(velocity) - start)]
    shapes = np.column_stack([jolt, np.maximum(np.arange(len(velocity)) - impact, 0) * step])
    moved = np.cumsum(np.column_stack([shapes, velocity]), axis=0)[start:] * step
    weights = np.sin(np.linspace(0, np.pi, len(moved))) ** 0.5
    weights /= np.linalg.norm(weights)
    # The force is for the elastic give under a ram that bounces, or under a diesel's gas.
    terms = np.column_stack([moved[:, :2], force[start:] / force.max(), np.ones(len(moved))])
    terms, target = terms * weights[:, None], moved[:, 2] * weights
    ringing = float(np.linalg.norm(target - terms @ np.linalg.lstsq(terms, target, rcond=None)[0]))
    pull = _RINGING * ringing / (_LEAST_JOLT + _JOLT * zigzag[-1] ** 0.5)
    fitted = np.linalg.lstsq(np.vstack([terms, [pull, 0, 0, 0]]), np.r_[target, 0], rcond=None)[0][:2]
    return shapes @ fitted if abs(moved[-len(moved) // 4, :2] @ fitted) > _NEGLIGIBLE else none
