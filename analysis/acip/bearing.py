"""What a pile stands in, and what it may carry: the record joined to the ground model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from analysis.acip.increment import Increment
from analysis.acip.plan import AcipPlan
from analysis.findings import Advice, Code, Finding, Message
from analysis.ground.axial.as_built import capacity_as_built, capacity_at, socket_length
from analysis.ground.axial.capacity import Capacity
from analysis.ground.hard_layer import HardLayer, compare_with_boring


@dataclass(frozen=True, slots=True)
class Bearing:
    capacity: Capacity
    """Ultimate: as built once the pile is finished, and until then as if it were sound."""
    hard: HardLayer | None
    socket: float | None
    """None where the boring has no hard layer."""


def bearing_of(
    plan: AcipPlan, depth: float, increments: Sequence[Increment], *, final: bool
) -> Bearing | None:
    """Return the estimated capacity (N), hard layer and socket (m) at this depth, or None with no boring."""
    if (ground := plan.ground) is None:
        return None
    hard = None if ground.hard_top is None else compare_with_boring(increments, ground.hard_top)
    level = round(hard.level, 2) if hard else None
    if final:
        capacity = capacity_as_built(ground, plan.diameter, increments, level, plan.cutoff_depth)
    else:
        capacity = capacity_at(ground, plan.diameter, depth, level, plan.cutoff_depth)
    return Bearing(capacity, hard, socket_length(ground, depth, level))


def _socket_lacking(plan: AcipPlan, bearing: Bearing) -> float:
    lacking = (plan.criteria.min_socket or 0) - (bearing.socket or 0)
    return lacking if lacking > plan.criteria.depth_tolerance else 0.0


def _unproven(plan: AcipPlan, bearing: Bearing) -> bool:
    """A criterion rests on a level that the drilling has not borne out."""
    relies = plan.criteria.min_socket or plan.criteria.capacity
    return bool(relies and bearing.socket and bearing.hard and bearing.hard.found is None)


def judge_bearing(
    plan: AcipPlan, bearing: Bearing, depth: float, *, drilled: bool, final: bool
) -> Iterator[Finding]:
    """Yield the findings on the hard layer, socket and capacity. Once `drilled`, the hole goes no deeper."""
    hard, required, least = bearing.hard, plan.criteria.capacity, plan.criteria.min_socket
    lacking, meets = _socket_lacking(plan, bearing), bearing.capacity.meets(required) if required else True
    if hard and hard.in_doubt and hard.remark:
        # A deeper layer does no harm once the criteria are met from where it really starts.
        if hard.found is None or not (required or least) or lacking or not meets:
            yield Finding(Code.HARD_LAYER, hard.boring, hard.level, hard.remark)
    elif hard and drilled and _unproven(plan, bearing):
        words = Message("The hole is too short to show the hard layer, due at {:length}", hard.boring)
        yield Finding(Code.HARD_LAYER, hard.boring, hard.boring, words)
    if drilled and lacking and least and hard:
        needed = hard.level + least
        words = Message("Socket {:length} of {:length}", bearing.socket or 0, least)
        yield Finding(Code.SHORT_SOCKET, depth, max(needed, depth), words, needed if needed > depth else None)
    if drilled and required and meets is False:
        words = Message("Estimated capacity {:force}, under {:force}", bearing.capacity.credited, required)
        yield Finding(Code.LOW_ESTIMATE, None, None, words)
    if final and meets is None:
        why = bearing.capacity.gaps[0]
        yield Finding(
            Code.NOT_JUDGED, None, None, Message(f"No capacity estimate: {why.template}", *why.values)
        )


def advise_depth(plan: AcipPlan, bearing: Bearing | None) -> Advice | None:
    """Return why the ground asks for a deeper hole, or None if it does not."""
    required, least = plan.criteria.capacity, plan.criteria.min_socket
    if bearing is None or not (required or least):
        return None
    if required and bearing.capacity.total is None and bearing.capacity.credited < required:
        return Advice("warn", "CHECK BORING", Message("no estimate here"))
    if bearing.hard and _unproven(plan, bearing):
        if bearing.hard.in_doubt:
            return Advice("warn", "CHECK BORING", Message("no hard layer seen"))
        return Advice("ok", "DRILL ON", Message("prove the hard layer"))
    if least and _socket_lacking(plan, bearing):
        return Advice("ok", "DRILL ON", Message("socket {:length} of {:length}", bearing.socket or 0, least))
    if required and bearing.capacity.credited < required:
        return Advice("ok", "DRILL ON", Message("{:force} short", required - bearing.capacity.credited))
    return None
