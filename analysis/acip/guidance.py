"""The one thing that the operator should do next. It is read off the same log and record as the verdict."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from analysis.acip.acceptance import harmless_above, lean
from analysis.acip.bearing import advise_depth
from analysis.acip.grout import GroutProfile
from analysis.acip.measurement import PileLog
from analysis.acip.meter import GroutKnowledge
from analysis.acip.plan import REDRILL_DESCENT, AcipPlan
from analysis.acip.rates import MOVING, WINDOW, Rates
from analysis.acip.record import AcipRecord
from analysis.arrays import EPSILON, STILL, last, steps
from analysis.findings import Advice, Level, Message

_SLACK = 1.05  # on the lift limit, for the flicker of counts
_COUNTDOWN = 120.0  # s before a late start, from which it is counted down
_VERDICT_STAYS = 30.0  # s
_PLUG_OUT = 0.5  # m of head, past which a lift is not to blow the plug
_RESERVE = 0.3  # m of head over the least, at which a gravity-fed lift must wait for the pump
_PUMP_AHEAD = 1.5  # m of head over the least, at which the pump should be running
_LAST_CHANCE = 3.0  # m of lift that are left
_CLEAR_LIFT = REDRILL_DESCENT + 0.1  # m that the tip must rise for going back down to be a re-drill


class Phase(StrEnum):
    IDLE = "idle"
    DRILLING = "drilling"
    BUILDING_HEAD = "building head"
    GROUTING = "grouting"
    REDRILLING = "re-drilling"
    DONE = "done"


class Lifting(NamedTuple):
    """The figures of a withdrawal, in SI. None is unknown."""

    head: float | None = None
    """In hand."""
    factor: float | None = None
    """What the increment at the tip will end with, if lift and flow stay as they are."""
    least_factor: float = 0.0
    limit: float | None = None
    """The fastest lift at which the present flow gives the target factor."""


def phase_of(log: PileLog, plan: AcipPlan) -> Phase:
    """Return the stage of the work that the last sample of this pile is in."""
    if not log.passes:
        return Phase.DRILLING if log.depth > 0 else Phase.IDLE
    this = log.passes[-1]
    if log.tip <= 0:
        return Phase.DONE
    if len(log.passes) > 1 and this.lift[-1] <= 2 * STILL and not log.samples[this.arrival :].flowing.any():
        return Phase.REDRILLING
    at_toe = this.floor >= log.depth - plan.toe_zone and this.lift[-1] <= plan.toe_zone
    return Phase.BUILDING_HEAD if at_toe else Phase.GROUTING


def lifting_of(log: PileLog, plan: AcipPlan, rates: Rates) -> Lifting:
    """Return the head in hand (m), and the lift speeds (m/s) that the present flow allows."""
    profile, area, criteria = log.profile, plan.area, plan.criteria
    if profile is None or not area:
        return Lifting()
    counted = all(gap.known is not GroutKnowledge.NOTHING for gap in profile.unseen)
    head = float(profile.in_hand(area)[-1]) if counted else None
    head = profile.head if phase_of(log, plan) is Phase.BUILDING_HEAD else head
    if plan.feed == "gravity":
        return Lifting(head)
    returned = profile.grout_return is not None and profile.shallowest_depth <= profile.grout_return.depth
    least = (
        min(criteria.min_factor_after_return, criteria.min_grout_factor)
        if returned
        else criteria.min_grout_factor
    )
    limit = (
        None
        if rates.flow is None
        else rates.flow / (area * (least if returned else plan.target_grout_factor))
    )
    return Lifting(head, _projected_factor(profile, plan, rates, area), least, limit)


def _projected_factor(profile: GroutProfile, plan: AcipPlan, rates: Rates, area: float) -> float | None:
    length, shallowest_depth = plan.criteria.increment, profile.shallowest_depth
    if rates.flow is None or rates.lift is None or rates.lift < MOVING or shallowest_depth <= EPSILON:
        return None
    top = (shallowest_depth - EPSILON) // length * length
    edges = np.array([top, min(top + length, profile.source.toe)])
    if profile.known(edges)[0] < GroutKnowledge.PLACE:
        return None
    so_far = float(profile.between(edges).built[0])
    return (so_far + (shallowest_depth - top) * rates.flow / rates.lift) / (area * float(edges[1] - top))


def between_piles(plan: AcipPlan, last: AcipRecord | None, rates: Rates, now: float) -> Advice:
    """Return the instruction while no hole is open. `plan` is that of the next pile."""
    verdict_seen = last is None or now - last.span.ended > _VERDICT_STAYS
    if verdict_seen and (mast := _mast(plan, rates, "ok" if plan.rake else "warn")):
        return mast
    if last is None:
        return Advice("ok", "READY", Message("start drilling"))
    level: Level = "ok" if last.verdict == "pass" else "warn" if last.verdict == "review" else "stop"
    return Advice(level, last.verdict.upper(), Message("{}", last.id))


def advise(log: PileLog, record: AcipRecord, rates: Rates, lifting: Lifting) -> Advice:
    """Return the instruction for an open hole. It never says to go on with a pile that is failing."""
    plan, ongoing = record.plan, {each.kind for each in log.incidents if each.ongoing}
    if "jam" in ongoing:
        return Advice("stop", "STOP THE PUMP", Message("plug jammed"))
    if "air" in ongoing and rates.flow and log.tip > max(plan.cutoff_depth, plan.criteria.ground_tolerance):
        return Advice("stop", "CHECK HOPPER", Message("pressure has collapsed"))
    if "dead_counter" in ongoing:
        return Advice("stop", "CHECK COUNTER", Message("pressure, and no strokes"))
    if log.passes and (target := record.redrill_to) is not None:
        return _redrill(log, record, target)
    advice = _grouting(log, plan, rates, lifting) if log.passes else _drilling(log, record, rates)
    failure = next((each for each in record.findings if each.severity == "fail"), None)
    if failure and advice.level == "ok":
        return Advice("stop", "PILE FAILS", Message("{}: ask the engineer", failure.code.replace("_", " ")))
    return advice


def _mast(plan: AcipPlan, rates: Rates, level: Level) -> Advice | None:
    if rates.tilt is None or lean(rates.tilt, plan) <= plan.criteria.max_tilt:
        return None
    if plan.rake:
        return Advice(level, "SET THE RAKE", Message("{:tilt} of {:tilt}", rates.tilt, plan.rake))
    return Advice(level, "PLUMB THE MAST", Message("tilt {:tilt}", rates.tilt))


def _redrill(log: PileLog, record: AcipRecord, target: float) -> Advice:
    plan, this = record.plan, log.passes[-1]
    fails = any(each.severity == "fail" and each.redrill_to is not None for each in record.findings)
    level: Level = "stop" if fails else "warn"
    if target > log.depth + EPSILON and log.passes[0].lift[-1] <= plan.toe_zone:
        return Advice(level, "DRILL ON", Message("down to {:length}", target))
    if target - this.shallowest_depth <= REDRILL_DESCENT and phase_of(log, plan) is not Phase.REDRILLING:
        return Advice(level, "RE-DRILL", Message("up {:length}, down to {:length}", _CLEAR_LIFT, target))
    return Advice(level, "RE-DRILL", Message("down to {:length}", target))


def _drilling(log: PileLog, record: AcipRecord, rates: Rates) -> Advice:
    plan, deeper = record.plan, advise_depth(record.plan, record.bearing)
    has_aim = plan.design_depth or plan.criteria.capacity or plan.criteria.min_socket
    deep_enough = record.at_refusal or (has_aim and not plan.is_short(log.depth))
    if deep_enough and not deeper and plan.measures_grout:
        if log.depth - log.tip > plan.toe_zone:
            return Advice("stop", "NO GROUT", Message("back down to {:length}", log.depth))
        if record.at_refusal or log.depth >= (plan.design_depth or 0) or (rates.descent or 0) <= MOVING:
            return _start_grout(log, record)
    if mast := _mast(plan, rates, "stop" if log.tip > plan.cutoff_depth else "warn"):
        return mast
    cutting = log.depth - log.tip <= STILL and not log.drilling.is_straining
    if cutting and plan.auger_pitch and rates.rotation_speed and rates.descent and rates.descent > MOVING:
        turns = rates.rotation_speed * plan.auger_pitch / rates.descent
        if turns > plan.criteria.max_turns_per_pitch:
            return Advice("warn", "TURN SLOWER", Message("{:.1f} turns a pitch", turns))
    if deep_enough and deeper:
        return deeper
    if plan.design_depth:
        return Advice(
            "ok", "DRILL", Message("{:length} to go", max(plan.design_depth - max(log.tip, 0), 0.0))
        )
    return Advice("ok", "DRILL", Message(""))


def _start_grout(log: PileLog, record: AcipRecord) -> Advice:
    plan, time = record.plan, log.samples.time
    left = plan.criteria.max_grout_delay - float(time[-1] - time[log.drilled_at])
    if left < 0:
        return Advice("warn", "RE-DRILL", Message("up {:length}, down to {:length}", _CLEAR_LIFT, log.depth))
    if left < _COUNTDOWN:
        return Advice("warn", "START GROUT", Message("{:countdown} left", left))
    where = "at refusal" if record.at_refusal else "at design depth" if plan.design_depth else "deep enough"
    return Advice("ok", "START GROUT", Message(where))


def _grouting(log: PileLog, plan: AcipPlan, rates: Rates, lifting: Lifting) -> Advice:
    phase, least = phase_of(log, plan), plan.criteria.min_initial_head
    if phase is Phase.DONE:
        return Advice("ok", "AUGER OUT", Message(""))
    if log.passes[-1].is_top_up:
        return Advice("ok", "TOP UP", Message("the pile is finished"))
    left = _pause_left(log, plan)
    if phase is Phase.REDRILLING:
        return Advice(
            "ok",
            "START GROUT",
            Message("then lift again") if left is None else Message("{:countdown} left", left),
        )
    if left is not None and not rates.flow and not rates.is_rising:
        action = "HOLD" if left > _COUNTDOWN / 2 else "GO ON"
        return Advice("warn", action, Message("no grout: {:countdown} left", left))
    if plan.feed == "gravity":
        return _gravity_lift(log, plan, rates, lifting)
    if phase is Phase.BUILDING_HEAD and lifting.head is not None:
        if lifting.head < least:
            level: Level = "stop" if rates.is_rising and lifting.head > _PLUG_OUT else "warn"
            return Advice(level, "HOLD", Message("head {:length} of {:length}", max(lifting.head, 0), least))
        if not rates.is_rising and rates.flow:
            return Advice("ok", "LIFT", Message("head {:length}", lifting.head))
    return _pumped_lift(log, plan, rates, lifting)


def _pause_left(log: PileLog, plan: AcipPlan) -> float | None:
    """Return the time (s) until the present pause is a fault, or None if no pause can become one."""
    pause = next((each for each in reversed(log.incidents) if each.kind == "pause"), None)
    if pause is None or not pause.ongoing or pause.time < log.passes[-1].arrived_at:
        return None
    harmless = pause.bottom <= harmless_above(pause, log, plan)
    patience = max(2 * WINDOW, 2 * plan.rig.stroke / 0.004)
    return None if harmless or pause.seconds < patience else plan.criteria.max_grout_pause - pause.seconds


def _pumped_lift(log: PileLog, plan: AcipPlan, rates: Rates, lifting: Lifting) -> Advice:
    lift, flow, profile = rates.lift, rates.flow, log.profiles[-1]
    if log.tip <= plan.cutoff_depth:
        return Advice("ok", "LIFT", Message("above the cut-off"))
    on_head = profile.covered > 0 and profile.shallowest_depth <= profile.covered
    if on_head and not (flow and log.samples[-3:].flowing[-1]):
        return Advice("ok", "LIFT", Message("the head covers the rest"))
    if flow is None or lift is None:
        return Advice("warn", "HOLD", Message("flow or lift unknown"))
    if flow <= 0:
        risen = profile.depth[last(steps(profile.totals.placed) > 0) or 0] - profile.shallowest_depth
        if rates.is_rising and risen > 2 * plan.stroke_height + 2 * STILL:  # the next stroke is overdue
            return Advice("stop", "STOP LIFTING", Message("no grout flowing"))
        return Advice("warn", "HOLD", Message("no grout flowing"))
    if lifting.limit is None:
        return Advice("warn", "NO LIFT LIMIT", Message("diameter unknown"))
    doubt = 1 + rates.flow_error / flow
    least = plan.criteria.min_factor_on_head if on_head else lifting.least_factor
    stroke_share = plan.stroke_height / plan.criteria.increment
    if lifting.factor is not None and lifting.factor * doubt + stroke_share < least:
        return Advice("stop", "SLOW DOWN", Message("heading for {:.2f}", lifting.factor))
    if lift > lifting.limit * doubt * _SLACK + plan.rig.depth_step / WINDOW:
        return Advice("warn", "SLOW DOWN", Message("over the limit"))
    if on_head:
        return Advice("ok", "LIFT", Message("the head covers the rest"))
    return Advice(
        "ok", "LIFT", Message("steady") if lifting.head is None else Message("head {:length}", lifting.head)
    )


def _gravity_lift(log: PileLog, plan: AcipPlan, rates: Rates, lifting: Lifting) -> Advice:
    head, least, area = lifting.head, plan.criteria.min_initial_head, plan.area
    if head is None or not area:
        return Advice("warn", "NO BALANCE", Message("grout or diameter unknown"))
    to_lift = max(log.profiles[-1].shallowest_depth - plan.cutoff_depth, 0.0)
    length = log.depth - plan.cutoff_depth
    to_pump = max(least, (plan.target_grout_factor - 1) * length) + to_lift - head
    if to_pump <= 0 or not to_lift:
        return Advice("ok", "LIFT", Message("enough is pumped"))
    if head < least + _RESERVE:
        level: Level = "stop" if rates.is_rising and log.passes[-1].lift[-1] > plan.toe_zone else "warn"
        return Advice(level, "HOLD", Message("head {:length} of {:length}", head, least + _RESERVE))
    more = Message("pump {:volume} more", to_pump * area)
    if rates.flow == 0 and (head < least + _PUMP_AHEAD or to_lift < _LAST_CHANCE):
        return Advice("warn", "START GROUT", more)
    return Advice("ok", "LIFT", more)
