"""What happened at a moment, and at what depth: gaps, sensor faults, waits and trouble with the pump."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analysis.acip.meter import GroutKnowledge, MeterLog
from analysis.acip.passes import GroutingPass
from analysis.acip.plan import AcipPlan
from analysis.acip.pump import PumpLog
from analysis.acip.samples import FROZEN, NO_READING, Samples
from analysis.arrays import Mask, held, runs, steps

Kind = Literal["gap", "restart", "fault", "silent", "pause", "late_start", "jam", "air", "dead_counter"]

# In a longer gap the rig could have moved to another pile, so going down again proves nothing.
_LONGEST_CURABLE_GAP = 120.0  # s
_CREEP = 0.1  # m that a tool may sink while it waits


@dataclass(frozen=True, slots=True)
class Incident:
    kind: Kind
    top: float
    bottom: float
    time: float
    """When it began."""
    seconds: float = 0.0
    about: tuple[str, ...] = ()
    """The channel, and what is wrong with it."""
    curable: bool = False
    """A re-drill can clear it."""
    ongoing: bool = False
    """It lasts until the end of its pass, or of the samples."""


def _incident(
    kind: Kind, samples: Samples, start: int, stop: int, about: tuple[str, ...] = (), *, curable: bool = False
) -> Incident:
    """Return an incident that spans these samples."""
    depth, (began, ended) = samples.depth[start:stop].clip(min=0), samples.time[[start, stop - 1]].tolist()
    top, bottom = float(depth.min()), float(depth.max())
    return Incident(kind, top, bottom, began, ended - began, about, curable, stop == len(samples))


def _grouting(samples: Samples, passes: list[GroutingPass]) -> Mask:
    """Return whether each sample is in a grouting pass, as against drilling or re-drilling."""
    mask = np.zeros(len(samples), bool)
    for each in passes:
        mask |= (samples.number >= each.numbers.start) & (samples.number < each.numbers.stop)
    return mask


def gaps(
    samples: Samples, lost: Mask, meter: MeterLog, passes: list[GroutingPass], plan: AcipPlan
) -> Iterator[Incident]:
    """Yield what the record lacks. `lost` marks the steps that are too long to bridge."""
    if (late := float(samples.depth[0])) > plan.criteria.ground_tolerance:
        yield Incident("gap", 0.0, late, float(samples.time[0]))
    restarted, grouting = steps(samples.restarts) != 0, _grouting(samples, passes)
    for index in np.flatnonzero(lost).tolist():
        gap = _incident("restart" if restarted[index] else "gap", samples, index - 1, index + 1)
        began = bool(passes) and index > passes[0].arrival + 1
        curable = began and gap.kind == "gap" and gap.seconds <= _LONGEST_CURABLE_GAP
        # Going down through grout that is about to be replaced, a short gap hides nothing.
        if not curable or grouting[index]:
            yield replace(gap, curable=curable)
    for start, stop in runs((meter.known < GroutKnowledge.PLACE) & grouting & ~lost):
        named = (fault for faults in samples.faults[start:stop] for fault in faults)
        if not any(channel == "grout_volume" and why != NO_READING for channel, why in named):
            yield _incident("silent", samples, start - 1, stop, about=("grout_volume",), curable=True)


def sensor_faults(samples: Samples, passes: list[GroutingPass], plan: AcipPlan) -> Iterator[Incident]:
    """Yield each stretch in which a channel could not be trusted. `samples` include those with no depth."""
    faulty = np.flatnonzero(samples.faults.astype(bool)).tolist()
    if not faulty:
        return
    samples = replace(samples, depth=np.nan_to_num(held(samples.depth)))
    grouting = _grouting(samples, passes)
    drilled = steps(np.maximum.accumulate(samples.depth)) * ~grouting
    where: dict[tuple[str, str], list[int]] = {}
    for index in faulty:
        for fault in samples.faults[index]:
            where.setdefault(fault, []).append(index)
    for (channel, why), indices in where.items():
        mask = np.zeros(len(samples), bool)
        mask[indices] = True
        for start, stop in runs(mask):
            # A gauge that is silent or steady while nothing is read from it has cost the pile nothing.
            if channel == "grout_pressure":
                needed = bool((grouting & samples.flowing)[start:stop].any())
            else:
                needed = channel in ("depth", "grout_volume") or drilled[start:stop].sum() > _CREEP
            if why in (NO_READING, FROZEN) and not needed:
                continue
            found = _incident("fault", samples, start, stop, about=(channel, why))
            if why != NO_READING:
                yield found
            elif channel != "grout_volume" and found.seconds + plan.criteria.max_gap >= plan.longest_step - 1:
                yield replace(found, kind="silent", about=(channel,), curable=channel == "grout_pressure")


def pump_trouble(samples: Samples, pump: PumpLog) -> Iterator[Incident]:
    """Yield each jammed plug, each run of air, and the death of the stroke counter."""
    yield from (_incident("jam", samples, *jam) for jam in pump.jams)
    for start, stop in pump.air:
        ongoing = not pump.meter.volume[stop:].any()
        yield replace(_incident("air", samples, start - 1, stop, curable=True), ongoing=ongoing)
    if pump.counter_died is not None:
        yield _incident("dead_counter", samples, pump.counter_died, len(samples))


def waits(
    samples: Samples, meter: MeterLog, passes: list[GroutingPass], drilled_at: int, plan: AcipPlan
) -> Iterator[Incident]:
    """Yield each time in a pass that no grout went into the pile. Drilling ended at sample `drilled_at`."""
    for each in (each for each in passes if not each.is_top_up):
        active = meter.maybe_flowing[each.start : each.end + 1]
        if plan.feed == "gravity":  # the stem feeds the pile for as long as the tool rises
            active |= steps(each.lift) > 0
        ready = max(each.arrival, min(drilled_at, each.end)) - each.start
        active[: ready + 1] = True
        for start, stop in runs(~active):
            if stop - start < 2:
                continue
            # The pump may have stopped at any time up to the stroke that did not come.
            lift = float(min(each.lift[stop - 1], each.lift[start - 1] + plan.stroke_height))
            late = start == ready + 1 or (plan.feed == "gravity" and lift <= plan.toe_zone)
            began = samples.time[each.start + start - 1]
            until = samples.time[min(each.start + stop, each.end)]
            kind: Kind = "late_start" if late and each is passes[0] else "pause"
            depth, ongoing = each.floor - lift, stop == len(active)
            yield Incident(kind, depth, depth, float(began), float(until - began), (), True, ongoing)
