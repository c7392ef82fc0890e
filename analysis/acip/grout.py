"""Where the grout went, and how much each depth needed. A re-drill wipes the account above its floor."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.acip.meter import GroutKnowledge
from analysis.acip.passes import GroutingPass
from analysis.acip.plan import AcipPlan
from analysis.acip.pump import PumpLog
from analysis.acip.samples import Samples
from analysis.arrays import EPSILON, Floats, Mask, first, last, median, read_at, runs, steps, zero_for_nan

_HURRIED = 1.25  # times the pace of the lift before the return
_PACE_STEPS = 3  # over which the speed of a lift is taken
_SHAFT_SAMPLE = 1.2  # m of lift above the toe zone that show the shaft's own factor


class GroutTotals(NamedTuple):
    """Sums from the toe upward, in m³ unless they say otherwise."""

    placed: Floats
    """Pumped while the tip was at or below each depth."""
    required: Floats
    built: Floats
    """What stays at those depths. The head does not: it rides up with the tip."""
    pressure: Floats
    """Pressure (Pa) × volume, and then the volume that has a pressure."""
    gauged: Floats


class UnseenLength(NamedTuple):
    top: float
    bottom: float
    known: GroutKnowledge


class DryLift(NamedTuple):
    top: float
    bottom: float
    time: float
    """When it became longer than the gap between two strokes can be."""
    is_last: bool
    """The pump did not start again in this pass."""


class GroutReturn(NamedTuple):
    depth: float
    """Of the tip, when the grout reached the surface."""
    inferred: bool


@dataclass(frozen=True, slots=True, eq=False)
class GroutProfile:
    """The pile's grout as one pass leaves it, with what the passes before it placed below its floor."""

    source: GroutingPass
    depth: Floats
    """From the toe upward."""
    time: Floats
    sums: Floats
    """The rows of `totals`."""
    unseen: list[UnseenLength]
    dry_lifts: list[DryLift]
    head: float | None
    """Above the tip as it left the floor, or so far. None where it is not known."""
    grout_return: GroutReturn | None
    covered: float
    """From this depth up, the head in hand can fill the hole with no more pumping."""

    @property
    def totals(self) -> GroutTotals:
        """The totals at each of `depth`."""
        return GroutTotals(*self.sums)

    @property
    def shallowest_depth(self) -> float:
        """The depth (m) down from which the grout is accounted for."""
        return float(self.depth[-1])

    def sums_below(self, depths: Floats) -> Floats:
        """Return the rows of `GroutTotals` for all that is below each of `depths` (m)."""
        return np.where(depths < self.depth[0] - EPSILON, read_at(-depths, -self.depth, self.sums), 0)

    def below(self, depth: float) -> GroutTotals:
        """Return the totals below this depth (m)."""
        return GroutTotals(*self.sums_below(np.array([depth]))[:, 0])

    def between(self, edges: Floats) -> GroutTotals:
        """Return the totals of each length between `edges` (m), which run down the pile."""
        sums = self.sums_below(edges)
        return GroutTotals(*sums[:, :-1] - sums[:, 1:])

    def known(self, edges: Floats) -> np.ndarray:
        """Return a `GroutKnowledge` for each length between `edges`."""
        known = np.full(len(edges) - 1, GroutKnowledge.PLACE, int)
        for top, bottom, how_well in self.unseen:
            inside = (edges[:-1] < max(bottom - EPSILON, top + EPSILON)) & (edges[1:] > top + EPSILON)
            inside[-1] |= bottom >= edges[-1] - EPSILON and top <= edges[-1] + EPSILON
            known[inside] = np.minimum(known[inside], how_well)
        return known

    def in_hand(self, area: float) -> Floats:
        """Return the head in hand (m) at each of `depth`: the volume pumped ÷ area − the length lifted."""
        return np.asarray(self.totals.placed / area - (self.depth[0] - self.depth))

    def time_at(self, depth: float) -> float:
        """Return the time at which the tip rose past `depth`."""
        index = first(self.depth <= depth + EPSILON)
        return float(self.time[-1 if index is None else index])


def account_for_grout(
    samples: Samples,
    pump: PumpLog,
    passes: list[GroutingPass],
    returns: Sequence[float],
    plan: AcipPlan,
    *,
    is_out: bool,
) -> list[GroutProfile]:
    """Return a profile for each pass but the top-ups. `returns` are the times at which one was marked."""
    profiles: list[GroutProfile] = []
    lifts = [each for each in passes if not each.is_top_up]
    for each in lifts:
        before = profiles[-1] if profiles else None
        profiles.append(_profile(samples, pump, each, before, returns, plan, is_out and each is lifts[-1]))
    return profiles


def _profile(
    samples: Samples,
    pump: PumpLog,
    this: GroutingPass,
    before: GroutProfile | None,
    returns: Sequence[float],
    plan: AcipPlan,
    is_out: bool,
) -> GroutProfile:
    area, criteria = plan.area or 0.0, plan.criteria
    rows = np.arange(this.start, max(min(this.end, pump.meter.counted_to), this.start) + 1)
    lift = this.lift[: len(rows)]
    if (surfaced := first(lift >= this.floor)) is not None:
        rows, lift = rows[: surfaced + 1], lift[: surfaced + 1]
    volume, known = pump.credit[rows], pump.meter.known[rows]
    volume[0], known[0] = 0, GroutKnowledge.PLACE
    volume[-1] *= share_below_ground(samples.depth[max(rows[-1] - 1, 0) : rows[-1] + 1])[-1]
    wet = pump.meter.maybe_flowing[rows]
    # A log may end just short of the ground. The tip then leaves it with nothing more pumped or asked for.
    near_ground = max(criteria.ground_tolerance, plan.cutoff_depth) + EPSILON
    unlogged = is_out and 0 < this.floor - lift[-1] <= near_ground
    if unlogged:
        rows, lift = np.append(rows, rows[-1]), np.append(lift, this.floor)
        volume = np.append(volume, 0)
        known = np.append(known, GroutKnowledge.PLACE)
        wet = np.append(wet, False)
    time, depth = samples.time[rows], this.floor - lift

    old_depth, old_time, old = _kept(before, this)
    base = old[:, -1:].copy()
    if plan.feed == "gravity":  # whatever was pumped beyond the hole's own volume is still in the stem
        base[0], volume[0] = area * (this.toe - this.floor), _stem_at_floor(pump, this, before, area)
    placed = base[0] + volume.cumsum()
    grout_return = _grout_return(time, depth, placed, returns, this.toe, plan)
    filled = first(placed >= area * (this.toe - plan.cutoff_depth))
    covered = min(grout_return.depth, float(depth[filled])) if grout_return and filled is not None else 0.0

    observed = slice(-1 if unlogged else None)
    dry_lifts = _dry_lifts(time[observed], depth[observed], wet[observed], plan)
    factor = _required_factor(time, depth, wet, dry_lifts, grout_return, covered, plan)
    factor[-1] *= not unlogged
    pressure = samples.grout_pressure[rows]
    gauged = np.where(np.isnan(pressure), 0, volume)
    gauged[last(wet) or 0] = 0  # the last stroke is counted as the pump stops, when its pressure has gone
    built = _built(lift, volume, this.toe, placed[-1] if is_out else None, plan)
    own = np.array([volume, factor * area * steps(lift), built, zero_for_nan(pressure) * gauged, gauged])

    unseen = [
        gap._replace(top=max(gap.top, this.floor))
        for gap in (before.unseen if before else ())
        if gap.bottom > this.floor + EPSILON
    ]
    for how_well in (GroutKnowledge.NOTHING, GroutKnowledge.TOTAL):
        unseen += [UnseenLength(depth[b - 1], depth[a - 1], how_well) for a, b in runs(known == how_well)]
    return GroutProfile(
        this,
        np.concatenate((old_depth, depth)),
        np.concatenate((old_time, time)),
        np.concatenate((old, base + own.cumsum(axis=1)), axis=1),
        unseen,
        dry_lifts,
        _head(lift, volume.cumsum(), known, this, before, plan),
        grout_return,
        covered,
    )


def share_below_ground(depth: Floats) -> Floats:
    """Return the share of each step that the tip spent in the ground."""
    travel = steps(depth)
    share: Floats = (depth > 0).astype(float)
    np.divide(steps(depth.clip(min=0)), travel, out=share, where=travel != 0)
    return share


def _kept(before: GroutProfile | None, this: GroutingPass) -> tuple[Floats, Floats, Floats]:
    """Return the depths, times and totals that stand below this pass's floor, from the toe up to it."""
    depth, time, totals = np.array([this.toe]), np.zeros(1), np.zeros((len(GroutTotals._fields), 1))
    if before and before.depth[0] > this.floor + EPSILON:
        deeper = before.depth > this.floor
        at_floor = before.sums_below(np.array([this.floor]))
        depth = np.append(before.depth[deeper], this.floor)
        time = np.append(before.time[deeper], before.time_at(this.floor))
        totals = np.concatenate((before.sums[:, deeper], at_floor), axis=1)
    return depth, time, totals


def _stem_at_floor(pump: PumpLog, this: GroutingPass, before: GroutProfile | None, area: float) -> float:
    """Return the grout (m³) that a gravity-fed stem holds as the pass starts."""
    if before is None:
        return float(pump.credit[: this.start + 1].sum())
    left = max(float(before.in_hand(area)[-1]), 0.0) * area if area else 0.0
    return left + float(pump.credit[before.source.end + 1 : this.start + 1].sum())


def _grout_return(
    time: Floats, depth: Floats, placed: Floats, marks: Sequence[float], toe: float, plan: AcipPlan
) -> GroutReturn | None:
    criteria = plan.criteria
    if marked := [mark for mark in marks if time[0] <= mark <= time[-1]]:
        return GroutReturn(float(np.interp(marked[-1], time, depth)), False)
    if plan.feed == "gravity" or not criteria.infer_grout_return or not plan.area:
        return None
    # Grout that is lost into the ground counts the same, so this holds only near the top.
    full = first(placed >= criteria.min_grout_factor * plan.area * toe)
    if full is None or depth[-1] > criteria.max_inferred_return:
        return None
    return GroutReturn(min(float(depth[full]), criteria.max_inferred_return), True)


def _dry_lifts(time: Floats, depth: Floats, wet: Mask, plan: AcipPlan) -> list[DryLift]:
    # Between two strokes of a slow pump the tip rises with no count, and nothing is wrong.
    longest = longest_dry_lift(plan)
    found = []
    for start, stop in runs(~wet):
        bottom = float(depth[max(start - 1, 0)])
        if bottom - depth[stop - 1] > longest:
            noticed = start + (first(bottom - depth[start:stop] > longest) or 0)
            found.append(DryLift(float(depth[stop - 1]), bottom, float(time[noticed]), stop == len(wet)))
    return found


def longest_dry_lift(plan: AcipPlan) -> float:
    """Return the length (m) that the tip may rise with no count from the meter."""
    return max(plan.toe_zone, 2 * plan.stroke_height)


def _required_factor(
    time: Floats,
    depth: Floats,
    wet: Mask,
    dry_lifts: list[DryLift],
    grout_return: GroutReturn | None,
    covered: float,
    plan: AcipPlan,
) -> Floats:
    """Return the least grout factor of each step.

    After the return the pump need only keep up. Once the head in hand covers what is left, it may be eased
    or stopped. A lift that runs away from a working pump is no easing, and is how a neck is made.
    """
    criteria = plan.criteria
    factor = np.full(len(depth), criteria.min_grout_factor)
    if grout_return is None:
        return factor
    returned, on_head = depth < grout_return.depth, depth < covered
    earlier = np.maximum(np.arange(len(depth)) - _PACE_STEPS, 0)
    speed = (depth[earlier] - depth) / (time - time[earlier]).clip(min=EPSILON)
    pace = median(speed[~returned & (speed > 0)])
    stopped = np.arange(len(depth)) >= (last(wet) or 0)
    for dry in dry_lifts:
        stopped |= (depth <= dry.bottom) & (depth >= dry.top)
    hurried = np.zeros(len(depth), bool)
    for start, stop in runs(on_head & ~stopped & ~(speed <= _HURRIED * pace)):
        hurried |= (depth <= depth[start] + criteria.increment) & (
            depth >= depth[stop - 1] - criteria.increment / 2
        )
    factor[returned] = criteria.min_factor_after_return
    factor[on_head & ~hurried] = criteria.min_factor_on_head
    factor[on_head & stopped] = 0
    factor[factor > criteria.min_grout_factor] = criteria.min_grout_factor
    return factor


def _built(lift: Floats, volume: Floats, toe: float, whole: float | None, plan: AcipPlan) -> Floats:
    """Return the volume (m³) that stays in each step's length. `whole` is all that a finished pile took."""
    area, least, pumped = plan.area, plan.criteria.min_grout_factor, volume.cumsum()
    if not area:
        return volume
    if plan.feed == "gravity":
        # The stem feeds the hole evenly for as long as it has grout. Where it runs dry, the rest is missing.
        even = lift * (area if whole is None else max(whole / toe, area))
        return steps(even + np.minimum.accumulate(np.minimum(pumped - even, 0))).clip(min=0)
    zone = min(plan.toe_zone, float(lift[-1]))
    reach = min(zone + _SHAFT_SAMPLE, float(lift[-1]))
    in_zone, above = np.interp((zone, reach), lift, pumped)
    shaft = (above - in_zone) / (reach - zone) if reach - zone > _SHAFT_SAMPLE / 2 else 0.0
    stays = min(in_zone, max(shaft, least * area) * zone)
    return steps(np.where(lift > zone, pumped - in_zone + stays, stays * lift / max(zone, EPSILON)))


def _head(
    lift: Floats,
    pumped: Floats,
    known: np.ndarray,
    this: GroutingPass,
    before: GroutProfile | None,
    plan: AcipPlan,
) -> float | None:
    """Return the height of grout (m) above the tip as it leaves the floor, or so far."""
    criteria = plan.criteria
    left = first(lift > criteria.plug_lift)
    if not plan.area or (known[: None if left is None else left + 1] < GroutKnowledge.PLACE).any():
        return None
    lifts = np.minimum((criteria.plug_lift, plan.toe_zone), lift[-1])
    usual, overshot = np.interp(lifts, lift, pumped) / plan.area - lifts
    # Back at the same toe, the tip is in the grout that it left there.
    again = (
        before is not None
        and plan.feed == "pumped"
        and abs(before.source.floor - this.floor) <= plan.toe_zone
    )
    standing = max(before.head or 0.0, 0.0) if before and again else 0.0
    # A lift to blow the plug may overshoot by the depth tolerance, and the head is then built up there.
    return standing + float(usual if usual + standing >= criteria.min_initial_head else max(usual, overshot))
