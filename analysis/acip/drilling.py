"""The first way down through each depth: how fast, how hard and how straight."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.acip.passes import GroutingPass
from analysis.acip.plan import ENTRY_DEPTH, AcipPlan, Rig
from analysis.acip.samples import Samples
from analysis.arrays import EPSILON, Floats, Mask, first, last, latest, median, read_at, steps

_LONGEST_LULL = 5.0  # s with no turn and no movement, beyond which the rig is waiting, not drilling
_AT_THE_FACE = 0.1  # m above the bottom of the hole, beyond which the auger is reaming
_SLOWEST_COUNT = 20.0  # s between two counts of an auger that is nearly stalled
_HAVE_RULES = ("rotation", "kdk_pressure", "grout_volume", "grout_pressure", "tilt_x", "tilt_y")
_CRAWL = 0.005  # m/s; the rate of refusal, where the job gives none


@dataclass(frozen=True, slots=True, eq=False)
class DrillingLog:
    """Each array has a mean for each increment, in SI. It is NaN where under half of that was seen."""

    edges: Floats
    """The depths that bound the increments."""
    penetration_rate: Floats
    turns_per_metre: Floats
    free_turns_per_metre: Floats
    """Leaving out the crawl at the bottom, where an auger turns often and mines nothing."""
    kdk_pressure: Floats
    others: dict[str, Floats]
    """The channels that no rule is about, such as the crowd."""
    tilt: Floats
    """Run over rise, from plumb."""
    reached: Floats
    """The time at which the tip passed each increment's bottom."""
    end_rate: float
    """The advance (m/s) over the last `refusal_length`, counting only the time spent under load."""
    is_straining: bool
    """The auger is under the load of refusal at the last sample."""
    last_strain: int
    """The last sample at which it was so, or 0."""


def slope(tilt_x: Floats, tilt_y: Floats) -> Floats:
    """Return the run over rise of a mast that stands at these two angles (rad) from plumb."""
    return np.hypot(np.tan(tilt_x), np.tan(tilt_y))


def installation_effort(rate: Floats, kdk_pressure: Floats, rig: Rig) -> Floats:
    """Return an index of how hard the ground is to drill. It is no capacity. Its source is unconfirmed."""
    torque_index = 2.78 * (kdk_pressure.clip(min=0) / rig.base_kdk_pressure) ** 1.36
    return np.asarray(torque_index / np.sqrt(rate / rig.base_penetration_rate))


def increment_edges(depth: float, increment: float) -> Floats:
    """Return the depths (m) that bound the increments, from the ground down to `depth`."""
    return np.append(np.arange(max(math.ceil((depth - EPSILON) / increment), 0)) * increment, depth)


def _is_under_load(samples: Samples, face: Floats, plan: AcipPlan) -> Mask:
    """Return whether the auger turns, at each sample, under well over the load that most of the hole took."""
    load, cutting = samples.load, steps(face) > 0
    if not cutting.any():
        return cutting
    usual = median(np.interp(np.linspace(0, face[-1], 50), face[cutting], load[cutting]))
    idle_for = samples.time - latest(samples.time, samples.turning | np.isnan(samples.rotation))
    return np.asarray(
        (load >= plan.criteria.refusal_load * usual) & (load > 0) & (idle_for <= _SLOWEST_COUNT)
    )


def log_drilling(samples: Samples, unseen: Mask, passes: list[GroutingPass], plan: AcipPlan) -> DrillingLog:
    """Return the drilling of new ground. `unseen` marks the steps that a gap hides."""
    depth, criteria = samples.depth, plan.criteria
    face = np.maximum.accumulate(depth)
    toe = max(float(face[-1]), 0.0)
    edges = increment_edges(toe, criteria.increment)
    advance = steps(face) * ~unseen
    # A step that comes down from above the face spends only part of its time and turns on new ground.
    descent = steps(depth)
    new_share = np.divide(advance, descent, out=np.ones(len(depth)), where=descent > advance + _AT_THE_FACE)
    turns, seconds = steps(samples.rotation) * new_share, steps(samples.time) * new_share

    at_face = (depth >= face - _AT_THE_FACE) & (face >= ENTRY_DEPTH) & ~unseen
    for each in passes:  # an auger that rock has stopped is still drilling until the pump starts
        waited = first(samples[each.arrival : each.end + 1].flowing)
        at_face[each.arrival + (waited or 1) : each.end + 1] = False
    busy = (turns > 0) | (descent != 0)
    # Time and turns with no advance count only if the tip then goes deeper, and so not at the final depth.
    dwelling = at_face & (face < toe - _AT_THE_FACE)
    working = (advance > 0) | (dwelling & (samples.time - latest(samples.time, busy) <= _LONGEST_LULL))

    straining = at_face & _is_under_load(samples, face, plan)
    strain_to_come = (seconds * straining)[::-1].cumsum()[::-1] - seconds * straining
    last_length = first(face >= toe - criteria.refusal_length - EPSILON) or 0
    strained = float(strain_to_come[last_length])
    crawl = first((strain_to_come > 0) & (strain_to_come * (criteria.refusal_rate or _CRAWL) >= toe - face))
    free = np.arange(len(depth)) <= (len(depth) if crawl is None else crawl)

    turned = np.where(working, turns, 0)
    turns_seen = advance * ~np.isnan(turns)
    tilt = slope(samples.tilt_x, samples.tilt_y)
    others = [name for name in samples.readings if name not in _HAVE_RULES]
    readings = (tilt, *map(samples.column, ("kdk_pressure", *others)))
    amounts = [seconds * working, turned, turned * free, *(advance * each for each in readings)]
    lengths = [advance, turns_seen, turns_seen * free, *(advance * ~np.isnan(each) for each in readings)]
    totals = np.array(amounts + lengths)
    totals[np.isnan(totals)] = 0
    at_edges = read_at(edges, face, totals.cumsum(axis=1, out=totals))
    amount, length = (at_edges[:, 1:] - at_edges[:, :-1]).reshape(2, len(amounts), -1)
    enough = length >= np.diff(edges) / 2
    means = np.divide(amount, length, out=np.full(amount.shape, np.nan), where=enough)
    rate = np.divide(1, means[0], out=np.full(len(means[0]), np.nan), where=means[0] > 0)
    return DrillingLog(
        edges,
        rate,
        turns_per_metre=means[1],
        free_turns_per_metre=means[2],
        tilt=means[3],
        kdk_pressure=means[4],
        others=dict(zip(others, means[5:], strict=True)),
        reached=samples.time[np.searchsorted(face, edges[1:] - EPSILON)],
        end_rate=criteria.refusal_length / strained if strained else math.inf,
        is_straining=bool(straining[-1]),
        last_strain=last(straining) or 0,
    )
