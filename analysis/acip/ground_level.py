"""Where the ground is on the depth's scale, which drifts, and which no crew zeroes for every pile.

There are three witnesses: where the tip rested or began to turn, where it took load, and where the last grout
was placed. The ground moves only where two of them agree.
"""

from typing import NamedTuple

import numpy as np

from analysis.acip.plan import ENTRY_DEPTH, AcipPlan
from analysis.acip.samples import Samples
from analysis.arrays import STILL, Floats, first, last, median, runs, steps

_AGREE = 0.15  # m
_SAME_AS_REST = 0.05  # m within which a level where the tip rested is the old ground
_SAME_AS_PASSING = 0.12  # and one that it passed between two samples
_REST = 3.0  # s
_SURE_LOAD = 3.0  # times the idle load, which is more than turning in the air takes
_LOADED = (0.2, 0.4)  # its bounds, as shares of the way from the idle load to that of drilling
_CLEAR_LOAD = 1.5  # times the idle load, which drilling must pass to be told from it
_BELOW = 1.5  # m of drilling, under the lowest possible ground, that show what load is


class GroundWitness(NamedTuple):
    depth: float
    doubt: float
    """How far off (m) it may be."""


class Approach(NamedTuple):
    """What the first way down shows."""

    rests: list[GroundWitness]
    loaded: GroundWitness | None
    highest: float
    lowest: float
    """Between these the ground can be."""


def approach_of(samples: Samples, depth: Floats, last_ground: float, plan: AcipPlan) -> Approach:
    """Return the witnesses of one descent, which `samples` hold from a while before it starts."""
    reach = plan.criteria.max_ground_shift
    highest, lowest = min(last_ground, 0) - reach, max(last_ground, 0) + reach
    if (past := first(depth > lowest + _AGREE)) is None:
        return Approach([], None, highest, lowest)
    near, descent = depth[:past], steps(depth)
    rests = [
        GroundWitness(median(near[start:stop]), _SAME_AS_REST)
        for start, stop in runs(np.abs(descent[:past]) <= STILL)
        if samples.time[stop - 1] - samples.time[max(start - 1, 0)] >= _REST
        and np.ptp(near[start:stop]) <= 2 * STILL
    ]
    rests.reverse()  # the tip hangs above the ground before it rests on it
    turning = samples.turning[: past + 1]
    if (idle := last(np.convolve(turning, np.ones(3))[2:-2] == 0) if past > 2 else None) is not None:
        rests += [GroundWitness(float(depth[idle + 2]), _SAME_AS_PASSING)] * bool(turning[idle:].any())
    loaded = _load_taken(samples.load, depth, descent > 0, past, lowest)
    return Approach(
        [rest for rest in rests if highest <= rest.depth <= lowest],
        loaded if loaded and highest <= loaded.depth <= lowest else None,
        highest,
        lowest,
    )


def _load_taken(
    load: Floats, depth: Floats, advancing: np.ndarray, past: int, lowest: float
) -> GroundWitness | None:
    above = load[:past][~np.isnan(load[:past])]
    drilling = median(load[past:][advancing[past:] & (depth[past:] < lowest + _BELOW)])
    if not len(above) or not drilling > _CLEAR_LOAD * (idle := max(float(above.min()), 0.0)):
        return None
    least, most = (idle + share * (drilling - idle) for share in _LOADED)
    loaded = load > min(max(_SURE_LOAD * idle, least), most)
    onset = first((loaded & advancing)[:-1] & loaded[1:])
    return GroundWitness(float(depth[onset - 1] + depth[onset]) / 2, _SAME_AS_PASSING) if onset else None


def find_ground(
    approach: Approach, last_grout: float | None, last_ground: float, plan: AcipPlan, *, just_zeroed: bool
) -> float:
    """Return the depth (m) that the sensor reads with the tip on this pile's ground.

    `last_grout` is the depth at which the pump stopped for good, or None while it may go on. `last_ground`
    is that of the pile before, and stands without clear evidence. With `just_zeroed`, someone has vouched
    for the zero, so it moves only if the last grout bears that out too.
    """
    rests, loaded = approach.rests, approach.loaded

    def near(level: GroundWitness, depth: float | None) -> bool:
        return depth is not None and abs(level.depth - depth) <= _AGREE

    def by_grout(level: GroundWitness) -> bool:
        """The last stroke may land one stroke short of the ground."""
        return last_grout is not None and -_AGREE <= last_grout - level.depth <= _AGREE + plan.stroke_height

    found = next((rest for rest in rests if loaded and near(rest, loaded.depth)), None)
    if not found and loaded and by_grout(loaded) and not any(near(rest, last_ground) for rest in rests):
        found = loaded
    if not found:  # soft ground takes little load, so the tip may be in it before the load comes
        found = next((r for r in rests if by_grout(r) and not (loaded and loaded.depth < r.depth)), None)
    if not found or (just_zeroed and plan.feed == "gravity"):
        return last_ground
    if last_grout is not None and not by_grout(found):
        went_on = last_grout < found.depth - ENTRY_DEPTH and found.depth > last_ground
        if just_zeroed or abs(last_grout - last_ground) <= _SAME_AS_PASSING:
            return last_ground
        if went_on:
            return 0.0 if abs(last_grout) <= _SAME_AS_PASSING else max(last_grout, last_ground)
    return next((old for old in (0.0, last_ground) if abs(found.depth - old) <= found.doubt), found.depth)
