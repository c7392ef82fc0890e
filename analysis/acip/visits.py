"""Cuts a rig's samples into visits. A visit is one time that the auger goes into the ground and comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.acip.ground_level import approach_of, find_ground
from analysis.acip.plan import ENTRY_DEPTH, AcipPlan
from analysis.acip.samples import Samples
from analysis.acip.sections import tip_depths
from analysis.arrays import Floats, first, held, last, latest, reversals, steps

APPROACH = 120.0  # s before the tip enters, in which the ground is looked for
_SETTLED = 30.0  # s with no grout, near the ground, after which a visit is over
_PUMP_STOPPED = 5.0  # s
_DIP = 0.5  # m
_OUT = 0.05  # m; a tip this near the ground has left it


@dataclass(frozen=True, slots=True)
class Visit:
    window: Samples
    """From a while before the visit to a while after, with the tip's depth on the sensor's scale."""
    ground: float
    """What the depth reads at the ground, if this is a new hole."""
    is_over: bool
    """No later sample can change it."""

    def below(self, ground: float) -> tuple[Samples, bool]:
        """Return the visit's own samples, with depths from `ground`, and whether the tip has come out."""
        samples = replace(self.window, depth=self.window.depth - ground)
        depth = held(samples.depth)
        deepest = int(np.nanargmax(depth))
        # The window may open on the last pile's ground, which can be lower than this one's.
        above = first(depth[:deepest] <= ENTRY_DEPTH) or 0
        entered = above + (first(depth[above:] > ENTRY_DEPTH) or 0)
        before = depth[:entered]
        start = last((before <= 0) | (steps(before) <= 0)) or 0
        # A pile's seal covers it up to this sample, so where it ends must stay as it was released.
        dry_for = _seconds_dry(samples, entered)
        out = (depth <= 0) | ((depth <= ENTRY_DEPTH) & (dry_for > _SETTLED))
        still_in = last(depth[deepest:] > ENTRY_DEPTH) or 0
        end = first(out[deepest + still_in + 1 :])
        stop = None if end is None else deepest + still_in + end + 2
        return samples[start:stop], end is not None or self.is_over


def first_visit(
    samples: Samples,
    plan: AcipPlan,
    last_ground: float,
    breaks: Sequence[float],
    *,
    just_zeroed: bool,
    ended: bool,
) -> Visit | None:
    """Return the first visit in `samples`, or None if the tip never enters the ground.

    `breaks` are times at which someone has said that the auger was going down a new hole. `ended` means
    that no sample will follow.
    """
    if plan.rig.section_length:
        samples = replace(samples, depth=tip_depths(samples, plan))
    if (entered := first(samples.depth > last_ground + ENTRY_DEPTH)) is None:
        return None
    start = approach_start(samples, entered)
    samples, entered = samples[start:], entered - start
    depth = held(samples.depth)
    turned = first(np.fmax.accumulate(depth[entered:]) - depth[entered:] > ENTRY_DEPTH)
    descent = slice(None if turned is None else entered + turned)
    approach = approach_of(samples[descent], depth[descent], last_ground, plan)

    ground = find_ground(approach, None, last_ground, plan, just_zeroed=just_zeroed)
    end = _end(samples, depth - ground, entered, plan, breaks)
    window, is_over = samples[: None if end is None else end + 1], end is not None
    grouts_to_ground = plan.feed == "pumped" and not plan.cutoff_depth
    if grouts_to_ground and (stroke := last(window.flowing[entered:])) is not None:
        stopped = window.time[-1] - window.time[entered + stroke] > _PUMP_STOPPED
        at_top = depth[len(window) - 1] <= max(ground, last_ground) + _OUT
        if ended or is_over or (stopped and at_top):
            last_grout = float(depth[max(entered + stroke - 1, 0)])
            ground = find_ground(approach, last_grout, last_ground, plan, just_zeroed=just_zeroed)
    return Visit(window, ground, is_over)


def approach_start(samples: Samples, entered: int) -> int:
    """Return the index from which the samples before `entered` can matter to a visit."""
    return max(int(np.searchsorted(samples.time, samples.time[entered] - APPROACH)) - 1, 0)


def _seconds_dry(samples: Samples, entered: int) -> Floats:
    """Return the time (s) since the meter last counted in this visit. It is NaN until the meter has."""
    flowing = samples.flowing
    flowing[: entered + 1] = False
    return np.where(np.logical_or.accumulate(flowing), samples.time - latest(samples.time, flowing), np.nan)


def _end(
    samples: Samples, depth: Floats, entered: int, plan: AcipPlan, breaks: Sequence[float]
) -> int | None:
    """Return the index of the last sample that can belong to the visit, or None if it may go on."""
    time, dry_for = samples.time, _seconds_dry(samples, entered)
    inside = depth > ENTRY_DEPTH
    inside[: entered + 1] = True
    settled = first((time - latest(time, inside) > _SETTLED) & ~(dry_for <= _SETTLED))
    depth = depth[entered:settled]
    for arrived, left in reversals(depth, ENTRY_DEPTH):
        shallowest_depth, waited = depth[arrived], dry_for[entered + left]
        # A dip too shallow to show the ground may have been on ground that is lower than the last.
        dipped = np.isnan(waited) and depth[:arrived].max() <= plan.criteria.max_ground_shift + _DIP
        # Taken for a re-drill, a descent from near the ground would erase a pile whose zero has crept.
        left_the_hole = (
            shallowest_depth <= _OUT
            or (shallowest_depth <= ENTRY_DEPTH and not waited <= _SETTLED)
            or (dipped and time[entered + left] - time[entered + arrived] > _SETTLED / 2)
            or (shallowest_depth <= plan.criteria.max_ground_shift and waited > 2 * _SETTLED)
        )
        rose = first(np.fmax.accumulate(depth[left:]) - depth[left:] > ENTRY_DEPTH)
        until = np.inf if rose is None else time[entered + left + rose]
        if left_the_hole or any(time[entered + left] < moment <= until for moment in breaks):
            return entered + arrived
    return settled
