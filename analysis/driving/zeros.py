"""When a blow begins, and what the gauges read with no load.

A diesel squeezes its charge for tens of milliseconds before the ram lands, so its records have no quiet
stretch. The gas follows p V^1.35 = constant as the ram closes at a steady speed. That curve is fitted, and
the zeros are what it leaves.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats

_QUIET = 0.008  # s before impact from which the offsets are taken
_MARGIN = 0.0005  # s between that stretch and the first sign of the blow
_SLOPE_TIME = 0.0004  # s over which the strain's slope is taken
_KNEE = 0.12  # of the steepest slope, where the impact takes over from the gas
_PRELOAD_TIMES = (0.003, 0.0015)  # s before the knee, when even a soft cushion carries nothing yet
_LEAST_PRELOAD = 0.006  # of the peak strain
_LONGEST_SQUEEZE = 0.04  # s that are fitted
_GAS = 1.35
_CLOSING_TIMES = np.geomspace(0.002, 0.012, 20)  # s: the chamber's height ÷ the ram's speed


class Onset(NamedTuple):
    impact: int
    lead: slice
    """The samples before it, from which the zeros are found."""
    squeeze: Floats | None = None
    """The shape of a diesel's pre-compression over `lead`."""


def onset_of(strains: Floats, trigger: int, rate: float) -> Onset:
    """Return the sample at which the ram lands, and what comes before. `strains` has a column a gauge."""
    margin = round(_MARGIN * rate)
    if (knee := _end_of_precompression(strains, trigger, rate)) is not None:
        lead = slice(max(0, knee - round(_LONGEST_SQUEEZE * rate)), knee - margin)
        before = (knee - np.arange(lead.start, lead.stop)) / rate
        shapes = (1 + before / _CLOSING_TIMES[:, None]) ** -_GAS
        centred = shapes - shapes.mean(axis=1, keepdims=True)
        explained = (centred @ strains[lead].mean(axis=1)) ** 2 / (centred**2).sum(axis=1)
        return Onset(knee, lead, shapes[explained.argmax()])
    early = strains[: trigger + 1]
    rise = np.abs(early - np.median(early[-round(_QUIET * rate) * 2 :], axis=0)).mean(axis=1)
    impact = int(np.flatnonzero(rise <= max(0.05 * rise[-1], float(np.median(rise))))[-1])
    return Onset(impact, slice(max(0, impact - margin - round(_QUIET * rate)), max(0, impact - margin)))


def _end_of_precompression(strains: Floats, trigger: int, rate: float) -> int | None:
    far, near = (round(time * rate) for time in _PRELOAD_TIMES)
    start = max(0, trigger - round(_LONGEST_SQUEEZE * rate))
    strain = strains[start : trigger + round(_LONGEST_SQUEEZE * rate)].mean(axis=1)
    strain, reach = strain - strain[:near].mean(), max(1, round(_SLOPE_TIME * rate))
    risen = int(np.argmax(strain >= 0.5 * strain.max()))
    slope = strain[reach : risen + 1] - strain[: max(risen + 1 - reach, 0)]
    gentle = np.flatnonzero(slope[: slope.argmax()] < _KNEE * slope.max()) if len(slope) else slope
    if not len(gentle) or (knee := int(gentle[-1]) + reach // 2) < far + near:
        return None
    scatter = float(np.diff(strain[: knee - near]).std())
    loaded = strain[knee - far : knee - near].mean() > max(_LEAST_PRELOAD * strain.max(), 2 * scatter)
    # The gas only ever rises, which the ringing of an earlier blow does not.
    steady = strain[: knee - near].min() > -max(_LEAST_PRELOAD * strain.max(), 4 * scatter)
    return start + knee if loaded and steady else None


def zero_of(signals: Floats, onset: Onset) -> Floats:
    """Return each column's reading with no load, for a signal that goes with force, such as strain."""
    lead = signals[onset.lead]
    if onset.squeeze is None:
        return np.asarray(lead.mean(axis=0))
    return np.asarray(np.polyfit(onset.squeeze, lead, 1)[1])


def velocity_zero(velocities: Floats, onset: Onset, *, drifting: bool) -> tuple[Floats, Floats]:
    """Return each column's error (m/s) at the start of the lead, and what each later sample adds to it.

    Under the slow load of the gas the pile is a spring, so its velocity goes with the load's slope.

    """
    lead = velocities[onset.lead]
    assert onset.squeeze is not None
    samples = np.arange(len(lead), dtype=float)
    terms = np.column_stack([samples**0, samples * drifting, np.gradient(onset.squeeze)])
    start, gain, _ = np.linalg.lstsq(terms, lead, rcond=None)[0]
    return start, gain
