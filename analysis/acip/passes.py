"""Tells grouting from drilling. A pass is one withdrawal with grout, from the depth drilled for it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.acip.meter import GroutKnowledge, MeterLog
from analysis.acip.plan import ENTRY_DEPTH, REDRILL_DESCENT, AcipPlan
from analysis.acip.samples import Samples
from analysis.arrays import STILL, Floats, first, last, reversals

_STRAY_STROKES = 2.5
_STRAY_HEIGHT = 0.3  # m of pile; less is a line being primed
_HEAD_HEIGHT = 1.0  # m of pile; more, pumped standing still, is no flushing


@dataclass(frozen=True, slots=True, eq=False)
class GroutingPass:
    """Indices are of the pile's samples."""

    descent: int
    """Where the tip set off down."""
    arrival: int
    start: int
    """Grout counts from here."""
    end: int
    arrived_at: float
    """The time of `arrival`."""
    numbers: range
    """Of the samples after `arrival`, in their recording."""
    floor: float
    toe: float
    """The greatest depth of the hole until then."""
    lift: Floats
    """From `start` to `end`, the most that the tip has risen. A re-seat takes nothing back."""
    is_top_up: bool
    """A dip into the finished pile, too shallow to harm or to mend anything."""

    @property
    def shallowest_depth(self) -> float:
        """The least depth (m) that it reached."""
        return self.floor - float(self.lift[-1])


def label_passes(samples: Samples, meter: MeterLog, plan: AcipPlan, *, ended: bool) -> list[GroutingPass]:
    """Return the grouting passes, in order. Reaming, flushing and pre-drilling are none."""
    if not plan.measures_grout:
        return []
    passes: list[GroutingPass] = []
    depth, criteria = samples.depth, plan.criteria
    deepest = np.maximum.accumulate(depth)
    descents = [0, *(left for _, left in reversals(depth, REDRILL_DESCENT))]
    for descent, end in pairwise([*descents, len(depth) - 1]):
        cycle = depth[descent : end + 1]
        floor = max(float(cycle.max()), 0.0)
        near = descent + (first(cycle >= floor - plan.toe_zone) or 0)
        arrival = descent + (first(cycle >= floor - STILL) or 0)
        last_stretch = descent + (first(cycle >= floor - plan.toe_zone - REDRILL_DESCENT) or 0)
        flushing = bool(meter.volume[last_stretch + 1 : near + 1].any())
        start = arrival if flushing else near

        lift = floor - depth[start : end + 1].clip(min=0)
        lift[: max(last(lift <= STILL) or 0, 1)] = 0  # a lift to blow the plug ends back at the floor
        from_above = bool(passes) and depth[descent] <= ENTRY_DEPTH
        shallow = floor < min(criteria.redrill_overlap - criteria.depth_tolerance, deepest[end] / 2)
        toe = max(float(deepest[end]), 0.0)
        lift = np.maximum.accumulate(lift)
        place = float(samples.time[arrival]), range(samples.number[arrival] + 1, samples.number[end] + 1)
        candidate = GroutingPass(
            descent, arrival, start, end, *place, floor, toe, lift, from_above and shallow
        )
        at_toe = floor >= deepest[-1] - plan.toe_zone
        if passes or _is_grouting(candidate, meter, plan, flushing=flushing, at_toe=at_toe, ended=ended):
            passes.append(candidate)
    return passes


def _is_grouting(
    cycle: GroutingPass, meter: MeterLog, plan: AcipPlan, *, flushing: bool, at_toe: bool, ended: bool
) -> bool:
    """Whether what flowed from this cycle's floor was the hole's first grout."""
    own = slice(cycle.start + 1, cycle.end + 1)
    pumped, lifted = float(meter.volume[own].sum()), cycle.lift[-1] > plan.toe_zone
    # A gravity-fed stem may be filled on the way down, and then nothing need flow at the bottom.
    in_stem = plan.feed == "gravity" and bool(meter.volume[: cycle.start + 1].any())
    area, deep_enough = plan.area or 0.0, plan.design_depth is not None and not plan.is_short(cycle.floor)
    if at_toe and lifted and (meter.known[own] < GroutKnowledge.PLACE).any():
        return True
    if cycle.floor <= ENTRY_DEPTH or not (pumped > 0 or in_stem):
        return False
    if at_toe and (deep_enough or (lifted and ended)):
        return True
    if flushing or in_stem:
        standing = float(meter.volume[own][cycle.lift[1:] <= plan.toe_zone].sum())
        return at_toe and (standing > _HEAD_HEIGHT * area > 0 or (lifted and plan.design_depth is None))
    return pumped > max(_STRAY_HEIGHT * area, _STRAY_STROKES * plan.rig.stroke)
