"""How fast things are moving now, from the last few seconds of samples."""

from dataclasses import dataclass

import numpy as np

from analysis.acip.drilling import slope
from analysis.acip.plan import AcipPlan
from analysis.acip.samples import Samples
from analysis.arrays import last, steps

MOVING = 0.003  # m/s
WINDOW = 4.0  # s over which rates are averaged
_LONGEST_WINDOW = 30.0
_STROKES = 5  # in a window, so that one more or less does not swing the flow
_STOPPED = 2.5  # s with no stroke, or times the usual wait for one
_SLOW_FLOW = 0.004  # m³/s, at which a second stroke is still waited for


@dataclass(frozen=True, slots=True)
class Rates:
    """In SI. None is unknown."""

    descent: float | None = None
    is_rising: bool = False
    """In the last two seconds, where the mean lags a stop."""
    rotation_speed: float | None = None
    flow: float | None = None
    flow_error: float = 0.0
    """By how much counting alone can misstate the flow."""
    tilt_x: float | None = None
    tilt_y: float | None = None

    @property
    def tilt(self) -> float | None:
        """Run over rise, from plumb."""
        if self.tilt_x is None or self.tilt_y is None:
            return None
        return float(slope(np.array(self.tilt_x), np.array(self.tilt_y)))

    @property
    def lift(self) -> float | None:
        return None if self.descent is None else -self.descent


def rates_of(samples: Samples, plan: AcipPlan) -> Rates:
    """Return the rates at the last of `samples`. Nothing from before a gap counts."""
    if not len(samples):
        return Rates()
    samples = samples[int(np.searchsorted(samples.time, samples.time[-1] - _LONGEST_WINDOW)) :]
    broken = (steps(samples.time) > plan.longest_step) | (steps(samples.restarts) != 0)
    samples = samples[last(broken) or 0 :]
    time, depth = samples.time, samples.depth

    def since(seconds: float) -> int:
        return max(min(int(np.searchsorted(time, time[-1] - seconds)), len(time) - 2), 0)

    start, just_now = since(WINDOW), since(WINDOW / 2)
    seconds = float(time[-1] - time[start]) or np.nan
    flow, flow_error = _flow(samples[~np.isnan(samples.grout_volume)], float(time[-1]), plan)
    return Rates(
        descent=_known((depth[-1] - depth[start]) / seconds),
        is_rising=bool(depth[just_now] - depth[-1] > plan.rig.depth_step + 3 * MOVING * WINDOW / 2),
        rotation_speed=_known((samples.rotation[-1] - samples.rotation[start]) / seconds),
        flow=flow,
        flow_error=flow_error,
        tilt_x=_known(samples.tilt_x[start:].mean()),
        tilt_y=_known(samples.tilt_y[start:].mean()),
    )


def _flow(metered: Samples, now: float, plan: AcipPlan) -> tuple[float | None, float]:
    """Return the flow (m³/s) and its error. It is timed from stroke to stroke, however coarse they are."""
    time, volume, stroke = metered.time, metered.grout_volume, plan.rig.stroke
    if len(time) < 2 or now - time[-1] > max(WINDOW, plan.criteria.max_gap):
        return None, 0.0
    strokes = np.flatnonzero(steps(volume) > 0)
    longest_wait = max(_STOPPED * plan.rig.period, 2 * float(time[-1] - time[-2]), stroke / _SLOW_FLOW)
    strokes = strokes[last(steps(time[strokes]) > longest_wait) or 0 :]  # since the pump last started
    if not len(strokes) or time[-1] - time[strokes[-1]] > longest_wait:
        return 0.0, 0.0
    end = strokes[-1]
    enough = (volume[end] - volume[strokes] >= _STROKES * stroke) & (time[end] - time[strokes] >= WINDOW)
    start = strokes[last(enough) or 0]
    seconds = float(time[end] - time[start])
    if seconds <= 0 or metered.unmetered[start] != metered.unmetered[-1]:
        return None, 0.0
    flow = float(volume[end] - volume[start]) / seconds
    if time[-1] - time[end] > _STOPPED * max(
        plan.rig.period, stroke / flow, float(time[end] - time[end - 1])
    ):
        return 0.0, 0.0
    return flow, min(stroke, flow * plan.rig.period) / seconds


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
