"""The grout of each pass against its criteria: by increment for a pumped feed, and by balance for gravity."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.acip.drilling import increment_edges
from analysis.acip.grout import GroutProfile, longest_dry_lift
from analysis.acip.measurement import PileLog
from analysis.acip.meter import GroutKnowledge
from analysis.acip.plan import AcipPlan
from analysis.arrays import EPSILON, Floats, first, runs, steps
from analysis.findings import Code, Finding, Message

_HIDDEN_LIFT = 1.0  # m that the tip may rise while the logger restarts


class Defect(NamedTuple):
    finding: Finding
    since: float
    """Only a re-drill that gets to its floor after this time can clear it."""
    doubt: float = 0.0
    """How much shallower (m) its bottom may really be, for all that the meter can tell."""


def redrill_depth(bottom: float, log: PileLog, plan: AcipPlan) -> float:
    """Return the depth (m) that a re-drill must reach to clear a defect that ends at `bottom`."""
    return min(bottom + plan.criteria.redrill_overlap, log.depth)


def head_at_toe(log: PileLog, plan: AcipPlan) -> float | None:
    """Return the initial head (m): that of the last pass from the toe, once the tip has left it."""
    from_toe = [each for each in log.profiles if each.source.floor >= log.depth - plan.toe_zone]
    return from_toe[-1].head if from_toe and from_toe[-1].source.lift[-1] > plan.toe_zone else None


def whole_factor(log: PileLog, plan: AcipPlan) -> float | None:
    """Return all the grout in the pile ÷ its nominal volume, or None until that is known."""
    profile, length = log.profile, log.depth - plan.cutoff_depth
    if not (profile and plan.area and length > 0) or profile.shallowest_depth > plan.cutoff_depth + EPSILON:
        return None
    if any(gap.known is GroutKnowledge.NOTHING and gap.bottom > plan.cutoff_depth for gap in profile.unseen):
        return None
    return float(profile.below(plan.cutoff_depth).placed) / (plan.area * length)


def grout_defects(log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    """Yield what is wrong with each pass, whether or not a later one has cleared it."""
    for profile in log.profiles:
        edges = _judged_edges(profile, log, plan)
        if plan.area and plan.feed == "gravity":
            yield from _low_balance(profile, log, plan, plan.area)
        elif plan.area:
            yield from _thin_lengths(profile, edges, log, plan, plan.area)
            yield from _low_head(profile, log, plan)
        yield from _low_pressure(profile, edges, log, plan)
        if plan.feed == "pumped":
            yield from _dry_lifts(profile, log, plan)
    if plan.feed == "gravity" and log.profile:
        yield from _low_whole_factor(log.profile, log, plan)


def _judged_edges(profile: GroutProfile, log: PileLog, plan: AcipPlan) -> Floats:
    """Return the bounds (m) of the increments that this pass has filled, below the cut-off."""
    increment, top = plan.criteria.increment, max(profile.shallowest_depth, plan.cutoff_depth)
    edges = increment_edges(profile.source.toe, increment)
    edges = edges[edges >= top - EPSILON]
    if len(edges) and edges[0] > top + EPSILON:
        # The increment with the tip in it is not finished, unless the tip has gone down again.
        left = profile is not log.profile and edges[0] - top >= increment / 2
        edges = np.append(top, edges) if left or top == plan.cutoff_depth else edges
    if profile is not log.profiles[0]:
        edges = edges[: np.searchsorted(edges, profile.source.floor - EPSILON) + 1]
    return edges


def _thin_lengths(
    profile: GroutProfile, edges: Floats, log: PileLog, plan: AcipPlan, area: float
) -> Iterator[Defect]:
    if len(edges) < 2:
        return
    totals, known, nominal = profile.between(edges), profile.known(edges), area * np.diff(edges)
    shortfall = totals.required - totals.placed
    for end, beside in ((0, 1), (-1, -2)) if len(nominal) > 1 else ():
        if nominal[end] < area * plan.criteria.increment * (1 - EPSILON):  # a sliver leans on its neighbour
            shortfall[end] += min(shortfall[beside], 0)
    # The head fills the length that the tip was lifted to blow the plug, and is judged by itself.
    shortfall[edges[:-1] >= profile.source.toe - plan.toe_zone] = 0
    # Counting errs by one stroke at most, however long the run, so a larger shortfall is real.
    resolution, since = plan.grout_resolution + EPSILON, profile.source.arrived_at

    for start, stop in runs((known == GroutKnowledge.PLACE) & (shortfall > 0)):
        plain = first(shortfall[start:stop][::-1].cumsum() > resolution)
        # The lift that a restart hid shows as a dry length at the top, when the tip is in fact out.
        if plain is None or (log.has("restart") and edges[start] == 0 and edges[stop - 1] < _HIDDEN_LIFT):
            continue
        lowest, worst = stop - 1 - plain, start + int((shortfall / nominal)[start:stop].argmax())
        share = totals.placed[lowest] / totals.required[lowest]
        begins, doubt = _where_thin_begins(profile, edges[lowest], edges[stop], share)
        factor, least = totals.placed[worst] / nominal[worst], totals.required[worst] / nominal[worst]
        detail = Message("Grout factor {:z.2f}, under {:.2f}", factor, least)
        cure, time = redrill_depth(begins, log, plan), profile.time_at(edges[lowest])
        finding = Finding(Code.LOW_GROUT, float(edges[start]), float(edges[stop]), detail, cure, time)
        yield Defect(finding, since, doubt + plan.stroke_height)

    for start, stop in runs(known < GroutKnowledge.PLACE):
        if known[start:stop].all() and shortfall[start:stop].sum() > resolution:
            factor, least = (each[start:stop].sum() / nominal[start:stop].sum() for each in totals[:2])
            detail = Message("Mean grout factor across a gap {:.2f}, under {:.2f}", factor, least)
            top, bottom = float(edges[start]), float(edges[stop])
            cure = redrill_depth(bottom, log, plan)
            yield Defect(Finding(Code.LOW_GROUT, top, bottom, detail, cure, profile.time_at(top)), since)


def _where_thin_begins(profile: GroutProfile, top: float, bottom: float, share: float) -> tuple[float, float]:
    """Return the depth (m) at which the grout fell behind, and how much shallower (m) that may be.

    It is finer than an increment, so that a crew which re-drills from where the neck really is gets credit.
    `share` is the part of its required volume that the thin increment got.
    """
    totals, depth = profile.totals, profile.depth
    strokes = np.flatnonzero((steps(totals.placed) > 0) & (depth < bottom) & (depth >= top))
    surplus = totals.placed[strokes] - totals.required[strokes] * (1 + share) / 2
    at_bottom = profile.below(bottom)
    if not len(strokes) or surplus.max() <= at_bottom.placed - at_bottom.required * (1 + share) / 2:
        return float(bottom), 0.0
    peak = strokes[surplus.argmax()]
    deepest = min(float(depth[peak - 1]), float(bottom))
    return deepest, deepest - float(depth[peak])


def _low_head(profile: GroutProfile, log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    this, least = profile.source, plan.criteria.min_initial_head
    from_toe = this.floor >= this.toe - plan.toe_zone and this.lift[-1] > plan.toe_zone
    if from_toe and profile.head is not None and profile.head + plan.stroke_height < least - EPSILON:
        yield _low_head_defect(profile, profile.head, plan)


def _low_head_defect(profile: GroutProfile, head: float, plan: AcipPlan) -> Defect:
    floor = profile.source.floor
    detail = Message(
        "Initial head {:length}, under {:length}", max(head, 0.0), plan.criteria.min_initial_head
    )
    top, time = max(floor - plan.criteria.plug_lift, 0.0), profile.time_at(floor - plan.toe_zone)
    return Defect(Finding(Code.LOW_INITIAL_HEAD, top, floor, detail, floor, time), profile.source.arrived_at)


def _low_balance(profile: GroutProfile, log: PileLog, plan: AcipPlan, area: float) -> Iterator[Defect]:
    """Yield where the head in hand of a gravity feed fell under the least head."""
    depth, in_hand, least = profile.depth, profile.in_hand(area), plan.criteria.min_initial_head
    judged = (depth < profile.source.floor - plan.toe_zone) & (depth >= plan.cutoff_depth - EPSILON)
    for gap in profile.unseen:  # above a count that was lost, the balance reads low
        judged &= (depth >= gap.bottom) | (gap.known is not GroutKnowledge.NOTHING)
    leaving = first(judged)
    for start, stop in runs(judged & (in_hand < least - EPSILON)):
        lowest = float(in_hand[start:stop].min())
        plain = first(in_hand[start:stop] + plan.stroke_height < least - EPSILON)
        if plain is None:
            continue
        if start == leaving and lowest + plan.stroke_height >= 0:
            yield _low_head_defect(profile, lowest, plan)
            continue
        top, bottom = float(depth[stop - 1]), float(depth[start + plain - 1])
        words = "The stem ran dry: " * (lowest < 0) + "{:length} of head in hand, under {:length}"
        time = float(profile.time[start + plain])
        finding = Finding(
            Code.LOW_GROUT, top, bottom, Message(words, lowest, least), redrill_depth(bottom, log, plan), time
        )
        yield Defect(finding, profile.source.arrived_at, bottom - float(depth[start + plain]))


def _low_whole_factor(profile: GroutProfile, log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    factor, least = whole_factor(log, plan), plan.criteria.min_grout_factor
    if factor is not None and factor + plan.stroke_height / (log.depth - plan.cutoff_depth) < least - EPSILON:
        detail = Message("The whole pile's grout factor is {:.2f}, under {:.2f}", factor, least)
        time = profile.time_at(plan.cutoff_depth)
        yield Defect(Finding(Code.LOW_GROUT, None, None, detail, None, time), time)


def _low_pressure(profile: GroutProfile, edges: Floats, log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    least = plan.criteria.min_grout_pressure
    if len(edges) < 2 or not least:
        return
    totals = profile.between(edges)
    gauged = (totals.gauged > EPSILON) & (profile.known(edges) == GroutKnowledge.PLACE)
    for start, stop in runs(gauged & (totals.pressure < least * totals.gauged * (1 - EPSILON))):
        mean = totals.pressure[start:stop].sum() / totals.gauged[start:stop].sum()
        detail = Message("Grout pressure {:pressure}, under {:pressure}", mean, least)
        top, bottom = float(edges[start]), float(edges[stop])
        cure, time = redrill_depth(bottom, log, plan), profile.time_at(edges[stop - 1])
        yield Defect(
            Finding(Code.LOW_GROUT_PRESSURE, top, bottom, detail, cure, time), profile.source.arrived_at
        )


def _dry_lifts(profile: GroutProfile, log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    for top, bottom, time, is_last in profile.dry_lifts:
        # Topping off at the ground is no new start of the pump.
        for_good = is_last or top <= plan.criteria.ground_tolerance
        excused = max(plan.cutoff_depth, profile.covered * for_good)
        if bottom - max(top, excused) > longest_dry_lift(plan):
            detail, cure = Message("The tip rose with no grout flowing"), redrill_depth(bottom, log, plan)
            finding = Finding(Code.GROUT_INTERRUPTED, top, bottom, detail, cure, time)
            yield Defect(finding, profile.source.arrived_at, plan.stroke_height)
