"""From a pile's running totals to its record."""

import math

from analysis.acip.bearing import bearing_of
from analysis.acip.drilling import Drilled, Mean, installation_effort
from analysis.acip.grout import Grouted, Known
from analysis.acip.increments import EPSILON, index_at
from analysis.acip.judge import judge
from analysis.acip.pile import HEAD_RISE, OUT_DEPTH, Pile
from analysis.acip.record import Increment, PileRecord

_UNSEEN = Drilled()
_DRY = Grouted()


def summarise(pile: Pile, *, final: bool) -> PileRecord:
    """The record so far. A `final` one also says what was left undone."""
    plan = pile.plan
    metered = "grout_volume" in plan.rig.fitted
    # Until grouting begins, a lift may be only to clear the flights.
    withdrawn = metered and (pile.grouting_began or final)
    apex = pile.booked_to(final=final) if withdrawn else pile.depth
    if final and apex <= OUT_DEPTH:
        apex = 0.0

    increments: list[Increment] = []
    if pile.depth > EPSILON:
        for index in range(index_at(pile.depth, plan.criteria.increment) + 1):
            increments.append(_increment(pile, index, apex, increments[-1] if increments else None))

    factor = None
    known = [i.known for i in increments]
    if plan.area and increments and None not in known and Known.NOTHING not in known:
        factor = sum(i.credited for i in increments) / (plan.area * pile.depth)
    head = head_so_far(pile) if withdrawn and apex <= pile.depth - HEAD_RISE else None
    bearing = bearing_of(plan, pile.depth, increments, final=final)
    return PileRecord(
        id=pile.id,
        plan=plan,
        started=pile.started,
        drilling_time=pile.drilling_time,
        depth=pile.depth,
        grout_volume=pile.pumped if metered else None,
        grout_factor=factor,
        initial_head=head,
        grout_return=pile.grout_return,
        redrills=pile.redrills,
        increments=tuple(increments),
        findings=tuple(judge(pile, increments, head, bearing, final=final)),
        bearing=bearing,
    )


def head_so_far(pile: Pile) -> float | None:
    """The height of grout above the tip, from what was pumped in the first 0.3 m of lift."""
    volume = pile.grout.volume_below(pile.depth - HEAD_RISE)
    if volume is None or not pile.plan.area:
        return None
    return volume / pile.plan.area - min(pile.depth - pile.apex, HEAD_RISE)


def _increment(pile: Pile, index: int, apex: float, above: Increment | None) -> Increment:
    plan, rig = pile.plan, pile.plan.rig
    top = index * plan.criteria.increment
    bottom = min(top + plan.criteria.increment, pile.depth)
    drilled = pile.drilling.cells.get(index, _UNSEEN)
    enough = (bottom - top) / 2

    def mean(total: Mean) -> float | None:
        return total.value if total.weight >= enough else None

    rate = drilled.advance / drilled.seconds if drilled.advance >= enough and drilled.seconds > 0 else None
    turns, kdk = mean(drilled.turns_per_metre), mean(drilled.kdk_pressure)
    effort = installation_effort(rate, kdk, rig) if rate and kdk is not None else None
    effort_above = above.cumulative_effort if above else 0.0

    grouted = pile.grout.cells.get(index, _DRY)
    known = grouted.known if apex <= top + EPSILON else None
    volume = grouted.volume if known is Known.PLACE else None
    factor = volume / (plan.area * (bottom - top)) if volume is not None and plan.area else None
    return Increment(
        top=top,
        bottom=bottom,
        penetration_rate=rate,
        rotation_speed=turns * rate if turns is not None and rate else None,
        turns_per_pitch=turns * plan.auger_pitch if turns is not None and plan.auger_pitch else None,
        kdk_pressure=kdk,
        torque=kdk * rig.torque_per_pressure if kdk is not None and rig.torque_per_pressure else None,
        crowd_pressure=mean(drilled.crowd_pressure),
        crowd_force=mean(drilled.crowd_force),
        tilt=mean(drilled.tilt),
        effort=effort,
        cumulative_effort=(
            None if effort is None or effort_above is None else effort_above + effort * (bottom - top)
        ),
        grout_pressure=grouted.pressure.value if known is Known.PLACE else None,
        grout_volume=volume,
        grout_factor=factor,
        diameter=None if volume is None else math.sqrt(4 * volume / (math.pi * (bottom - top))),
        credited=grouted.volume,
        known=known,
    )
