"""From a pile's log to its record: the table of increments, the totals, the findings and the remarks."""

import math
from collections.abc import Iterator

import numpy as np

from analysis.acip.acceptance import is_refusal, judge
from analysis.acip.bearing import bearing_of
from analysis.acip.drilling import installation_effort
from analysis.acip.grout_defects import head_at_toe, whole_factor
from analysis.acip.increment import Increment
from analysis.acip.measurement import PileLog
from analysis.acip.meter import GroutKnowledge
from analysis.acip.plan import ENTRY_DEPTH, REDRILL_DESCENT, AcipPlan
from analysis.acip.record import AcipRecord, RecordingSpan
from analysis.acip.samples import Samples
from analysis.arrays import EPSILON, Floats, first, reversals
from analysis.findings import Message

_KNOWLEDGE = list(GroutKnowledge)


def summarise(
    pile_id: str, samples: Samples, log: PileLog, plan: AcipPlan, ground_shift: float
) -> AcipRecord:
    """Return the record of the pile that `log` measured from `samples`."""
    increments = _increments(log, plan)
    bearing = bearing_of(plan, log.depth, increments, final=log.ended)
    findings, cleared = judge(log, plan, bearing)
    profile, time = log.profile, log.samples.time
    grout_return = profile.grout_return if profile else None
    in_hand = [each.head_in_hand for each in increments if each.top >= plan.cutoff_depth - EPSILON]
    counted = plan.measures_grout and (bool(log.passes) or not (log.is_out or log.has("dead_counter")))
    drilled = time[log.samples.depth.argmax()]
    flowed = samples.time[samples.flowing & (samples.time >= drilled)]
    return AcipRecord(
        id=pile_id,
        plan=plan,
        span=_span(samples, log),
        started=_known(samples.wall[0]),
        drilling_time=float(drilled - samples.time[0]),
        grout_wait=float((flowed[0] if len(flowed) else samples.time[-1]) - drilled),
        depth=log.depth,
        ground_shift=ground_shift,
        at_refusal=is_refusal(log, plan),
        grout_volume=log.grout_volume * bool(log.passes) if counted else None,
        grout_factor=whole_factor(log, plan),
        initial_head=head_at_toe(log, plan),
        least_in_hand=min((head for head in in_hand if head is not None), default=None),
        grout_return=log.marked_return,
        inferred_return=grout_return.depth if grout_return and grout_return.inferred else None,
        redrills=max(len(log.profiles) - 1, 0),
        increments=tuple(increments),
        findings=tuple(findings),
        cleared=tuple(cleared),
        remarks=tuple(_remarks(log, plan, increments, ground_shift)),
        bearing=bearing,
    )


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def time_of_entry(samples: Samples) -> float:
    """Return the time at which the tip was first far enough into the ground to be making a hole."""
    return float(samples.time[first(samples.depth > ENTRY_DEPTH) or 0])


def _span(samples: Samples, log: PileLog) -> RecordingSpan:
    time, depth = log.samples.time, log.samples.depth
    descents = (
        time[left + (first(depth[left:] > max(depth[left], 0) + ENTRY_DEPTH) or 0)]
        for _, left in reversals(depth, REDRILL_DESCENT)
    )
    return RecordingSpan(
        samples=range(samples.number[0], samples.number[-1] + 1),
        began=float(samples.time[0]),
        entered=time_of_entry(samples),
        ended=float(samples.time[-1]),
        descents=tuple(map(float, descents)),
        grout_returns=tuple(log.returns),
        last_origin=samples.origin[-1],
    )


def _increments(log: PileLog, plan: AcipPlan) -> list[Increment]:
    drilling, rig = log.drilling, plan.rig
    edges, rate, turns = drilling.edges, drilling.penetration_rate, drilling.turns_per_metre
    effort = installation_effort(rate, drilling.kdk_pressure, rig)
    grout, known = _grout_columns(log, plan)
    columns = np.array(
        [
            *(edges[:-1], edges[1:], rate, turns * rate, turns * (plan.auger_pitch or np.nan)),
            *(drilling.kdk_pressure, drilling.kdk_pressure * (rig.torque_per_pressure or np.nan)),
            *(drilling.tilt, effort, (effort * np.diff(edges)).cumsum(), *grout, *drilling.others.values()),
        ]
    )
    cells = columns.astype(object)
    cells[np.isnan(columns)] = None
    own = len(cells) - len(drilling.others)
    means = [dict(zip(drilling.others, row, strict=True)) for row in cells[own:].T.tolist()]
    return list(map(Increment, *cells[:own].tolist(), known, means))


def _grout_columns(log: PileLog, plan: AcipPlan) -> tuple[Floats, list[GroutKnowledge | None]]:
    """Return pressure, volume, factor, diameter and head in hand for each increment, and what is known."""
    edges, profile, area = log.drilling.edges, log.profile, plan.area or np.nan
    count = len(edges) - 1
    if profile is None:
        return np.full((5, count), np.nan), [None] * count
    # The increment that holds the cut-off is shown by its part in the pile.
    tops = np.where(
        edges[1:] > plan.cutoff_depth + EPSILON, edges[:-1].clip(min=plan.cutoff_depth), edges[:-1]
    )
    above, at_edges = profile.sums_below(tops), profile.sums_below(edges)
    placed, required, built, pressure, gauged = above - at_edges[:, 1:]
    length = edges[1:] - tops
    # Where less was asked for and enough came, the head in hand made up the rest.
    eased = (required < area * length * (1 - EPSILON)) & (placed + plan.grout_resolution >= required)
    built = np.where(
        eased & (tops >= plan.cutoff_depth) & (plan.feed == "pumped"), np.fmax(built, area * length), built
    )
    columns = np.array(
        [
            np.divide(pressure, gauged, out=np.full(count, np.nan), where=gauged > EPSILON),
            built if plan.feed == "gravity" else at_edges[0, :-1] - at_edges[0, 1:],
            built / (area * length),
            np.sqrt(4 * built.clip(min=0) / (np.pi * length)),
            above[0] / area - (log.depth - tops),
        ]
    )
    passed, known = tops >= profile.shallowest_depth - EPSILON, profile.known(edges)
    columns[:, ~passed | (known < GroutKnowledge.PLACE)] = np.nan
    columns[4, np.logical_or.accumulate((known == GroutKnowledge.NOTHING)[::-1])[::-1]] = np.nan
    return columns, [
        _KNOWLEDGE[each] if done else None for each, done in zip(known.tolist(), passed, strict=True)
    ]


def _remarks(
    log: PileLog, plan: AcipPlan, increments: list[Increment], ground_shift: float
) -> Iterator[Message]:
    if ground_shift:
        words = "The ground was found {:depth} {} the depth's zero, and depths are measured from there"
        yield Message(words, abs(ground_shift), "below" if ground_shift > 0 else "above")
    if is_refusal(log, plan) and (log.passes or log.ended):
        words = "Drilling ended at refusal: {:depth} took {:duration} under load"
        length = plan.criteria.refusal_length
        yield Message(words, length, length / log.drilling.end_rate)
    top_ups = len(log.passes) - len(log.profiles)
    if log.reentries > top_ups:
        yield Message("The auger left the hole and went back in")
    if top_ups:
        yield Message("The pile was topped up")
    found = log.profile.grout_return if log.profile else None
    factors = (each.grout_factor for each in increments if found and each.top < found.depth)
    if (
        found
        and found.inferred
        and any((factor or np.inf) < plan.criteria.min_grout_factor for factor in factors)
    ):
        words = "Nobody marked the grout's return. It is inferred from the volume, with the tip at {:length}"
        yield Message(words, found.depth)
    if log.bridged:
        yield Message("{:duration} of samples were lost, and the counters carried across", log.bridged)
