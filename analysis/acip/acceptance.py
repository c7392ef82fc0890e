"""A pile's log against its criteria."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.acip.bearing import Bearing, judge_bearing
from analysis.acip.grout_defects import Defect, grout_defects, redrill_depth
from analysis.acip.incidents import Incident
from analysis.acip.measurement import PileLog
from analysis.acip.plan import AcipPlan
from analysis.acip.samples import channel_words
from analysis.arrays import EPSILON, STILL, Floats, runs
from analysis.findings import Code, Finding, Message

_NEVER_DOWN = 0.05  # m
_MOVES_THE_TOE = ("restart", "dead_counter")  # it casts doubt on the whole pile, wherever it happens


def judge(log: PileLog, plan: AcipPlan, bearing: Bearing | None) -> tuple[list[Finding], list[Finding]]:
    """Return the findings that stand, those that fail the pile first, and those that a re-drill cleared."""
    standing: list[Finding] = []
    cleared: list[Finding] = []
    for defect in (*grout_defects(log, plan), *_incidents(log, plan)):
        reached = _deepest_redrill(defect, log)
        if _is_cleared(defect, log, plan):
            cleared.append(defect.finding)
        else:
            standing.append(defect.finding if reached is None else _too_shallow(defect.finding, reached))
    findings = [
        *_joined(standing, plan),
        *_short_pile(log, plan),
        *_drilling(log, plan),
        *_late_return(log, plan),
        *(_not_judged(log, plan) if log.ended else ()),
    ]
    findings += _unaccounted(log, plan, findings)
    if bearing:
        findings += judge_bearing(plan, bearing, log.depth, drilled=_is_drilled(log), final=log.ended)
    return sorted(findings, key=lambda finding: finding.severity != "fail"), _joined(cleared, plan)


def is_refusal(log: PileLog, plan: AcipPlan) -> bool:
    """Return whether the drilling so far ends in a refusal that the job accepts."""
    return log.drilling.end_rate <= (plan.criteria.refusal_rate or 0) * (1 + EPSILON)


def lean(tilt: Floats | float, plan: AcipPlan) -> Floats:
    """Return how far a mast with this tilt is from the pile's rake. Both are run over rise."""
    return np.asarray(np.tan(np.abs(np.arctan(tilt) - np.arctan(plan.rake))))


def _is_drilled(log: PileLog) -> bool:
    """Whether the crew is done with drilling: it has begun to grout, or has left the hole."""
    return bool(log.passes) or log.is_out


def _deepest_redrill(defect: Defect, log: PileLog) -> float | None:
    """Return the floor (m) of the deepest re-drill that has been grouted from since the defect was made."""
    later = (each.source for each in log.profiles if each.source.arrived_at > defect.since)
    return max((each.floor for each in later if each.lift[-1] > STILL), default=None)


def _is_cleared(defect: Defect, log: PileLog, plan: AcipPlan) -> bool:
    if defect.finding.redrill_to is None:
        return False
    target = defect.finding.redrill_to - plan.criteria.depth_tolerance - EPSILON
    # On the way down the cab asks for the whole depth. Afterwards the crew gets the meter's doubt.
    under_way = (each.source.floor for each in log.profiles[-1:] if each.source.arrived_at > defect.since)
    return max(under_way, default=-np.inf) >= target or (_deepest_redrill(defect, log) or -np.inf) >= (
        target - defect.doubt
    )


def _too_shallow(finding: Finding, reached: float) -> Finding:
    if finding.redrill_to is None or reached < (finding.top or 0):
        return finding
    words = finding.detail.template + ". The re-drill went to {:length} of {:length}"
    return replace(finding, detail=Message(words, *finding.detail.values, reached, finding.redrill_to))


def _joined(findings: list[Finding], plan: AcipPlan) -> list[Finding]:
    """Return the findings, with like ones that lie within an increment of each other made one."""
    joined: list[Finding] = []
    for new in findings:
        for index, old in enumerate(joined):
            if old.top is None or old.bottom is None or new.top is None or new.bottom is None:
                continue
            apart = max(old.top, new.top) - min(old.bottom, new.bottom)
            if _kind_of(old) == _kind_of(new) and apart < plan.criteria.increment - EPSILON:
                cure = None if old.redrill_to is None else max(old.redrill_to, new.redrill_to or 0)
                top, bottom = min(old.top, new.top), max(old.bottom, new.bottom)
                joined[index] = replace(old, top=top, bottom=bottom, redrill_to=cure)
                break
        else:
            joined.append(new)
    return joined


def _kind_of(finding: Finding) -> tuple[object, ...]:
    words = (value for value in finding.detail.values if isinstance(value, str))
    return finding.code, finding.detail.template, finding.redrill_to is None, *words


def _incidents(log: PileLog, plan: AcipPlan) -> Iterator[Defect]:
    criteria = plan.criteria
    for incident in log.incidents:
        limit = {"pause": criteria.max_grout_pause, "late_start": criteria.max_grout_delay}.get(incident.kind)
        if (limit is not None and incident.seconds <= limit) or incident.bottom <= harmless_above(
            incident, log, plan
        ):
            continue
        code, detail = _describe(incident)
        cure = redrill_depth(incident.bottom, log, plan) if incident.curable else None
        shows_after = {"air": criteria.air_time, "gap": incident.seconds, "restart": incident.seconds}
        time = incident.time + (shows_after.get(incident.kind, 0.0) if limit is None else limit)
        yield Defect(Finding(code, incident.top, incident.bottom, detail, cure, time), incident.time)


def harmless_above(incident: Incident, log: PileLog, plan: AcipPlan) -> float:
    """Return the depth (m) above which this incident does the pile no harm."""
    if incident.kind == "pause":
        covered = log.profile.covered if log.profile and incident.ongoing else 0.0
        return max(
            plan.cutoff_depth, plan.criteria.ground_tolerance, covered + plan.stroke_height * bool(covered)
        )
    if incident.kind == "air":
        return max(plan.cutoff_depth, plan.criteria.ground_tolerance)
    in_doubt = incident.kind in _MOVES_THE_TOE or "depth" in incident.about or not plan.cutoff_depth
    return -np.inf if in_doubt or (incident.kind == "gap" and not incident.curable) else plan.cutoff_depth


def _describe(incident: Incident) -> tuple[Code, Message]:
    seconds = incident.seconds
    match incident.kind:
        case "gap":
            return Code.DATA_GAP, Message("No data for {:duration}", seconds) if seconds else Message(
                "No data"
            )
        case "restart":
            return Code.DATA_GAP, Message("The logger restarted, so depth may be off: zero it at the ground")
        case "silent":
            return Code.DATA_GAP, Message("{}: no reading", channel_words(incident.about[0]))
        case "fault":
            return Code.SENSOR_FAULT, Message("{} {}", channel_words(incident.about[0]), incident.about[1])
        case "dead_counter":
            return Code.SENSOR_FAULT, Message("The line has pressure, and the grout counter does not move")
        case "air":
            words = "Pressure collapsed for {:duration} while the pump counted: it may have pumped air"
            return Code.LOW_GROUT_PRESSURE, Message(words, seconds)
        case "jam":
            words = "Grout pressure rose and nothing flowed: the tip plug or the line is blocked"
            return Code.PLUG_JAMMED, Message(words)
        case "pause":
            return Code.GROUT_INTERRUPTED, Message("Pumping stopped for {:duration}", seconds)
        case "late_start":
            return Code.GROUT_INTERRUPTED, Message("Grouting began {:duration} after drilling ended", seconds)


def _short_pile(log: PileLog, plan: AcipPlan) -> Iterator[Finding]:
    # A gap or a restart may have hidden the rest of the way down.
    hidden = any(
        each.kind == "restart"
        or (each.kind == "gap" and each.bottom >= log.depth - EPSILON and not each.curable)
        for each in log.incidents
    )
    if (
        plan.design_depth
        and plan.is_short(log.depth)
        and _is_drilled(log)
        and not (hidden or is_refusal(log, plan))
    ):
        detail = Message("Drilled to {:length} of {:length}", log.depth, plan.design_depth)
        time = log.passes[0].arrived_at if log.passes else None
        yield Finding(Code.SHORT_PILE, log.depth, plan.design_depth, detail, plan.design_depth, time)


def _drilling(log: PileLog, plan: AcipPlan) -> Iterator[Finding]:
    drilling, criteria = log.drilling, plan.criteria
    words = "Tilt {:tilt} off the rake, over {:tilt}" if plan.rake else "Tilt {:tilt}, over {:tilt}"
    yield from _over(log, plan, lean(drilling.tilt, plan), criteria.max_tilt, Code.TILT, words)
    if plan.auger_pitch:
        turns = drilling.free_turns_per_metre * plan.auger_pitch
        words = "{:.1f} turns per pitch, over {:.1f}: the auger may be mining soil"
        yield from _over(log, plan, turns, criteria.max_turns_per_pitch, Code.OVER_ROTATION, words)


def _over(
    log: PileLog, plan: AcipPlan, values: Floats, limit: float, code: Code, words: str
) -> Iterator[Finding]:
    """Yield each run of increments whose value is over `limit`."""
    edges, values = log.drilling.edges, values.copy()
    lengths = np.diff(edges)
    if len(lengths) and lengths[-1] < plan.criteria.increment - EPSILON:
        # A short last increment is judged together with the one above, and only once it is the last.
        whole = len(lengths) > 1 and (log.ended or bool(log.passes))
        values[-1] = values[-2:] @ lengths[-2:] / lengths[-2:].sum() if whole else np.nan
    for start, stop in runs((values > limit + EPSILON) & (edges[1:] > plan.cutoff_depth + EPSILON)):
        detail = Message(words, float(values[start:stop].max()), limit)
        time = float(log.drilling.reached[start])
        yield Finding(code, float(edges[start]), float(edges[stop]), detail, time=time)


def _unaccounted(log: PileLog, plan: AcipPlan, findings: list[Finding]) -> list[Finding]:
    """Return a gap for any grout that is unknown and that no finding explains, so that it cannot pass."""
    if not log.profile or any(each.code in (Code.DATA_GAP, Code.SENSOR_FAULT) for each in findings):
        return []
    unseen = [each for each in log.profile.unseen if each.bottom > plan.cutoff_depth]
    return [
        Finding(Code.DATA_GAP, each.top, each.bottom, Message("The grout was not counted")) for each in unseen
    ]


def _late_return(log: PileLog, plan: AcipPlan) -> Iterator[Finding]:
    depth, least = log.marked_return, plan.criteria.min_initial_head - plan.cutoff_depth
    if depth is not None and depth < least - plan.criteria.depth_tolerance:
        words = "Grout reached the surface only with the tip at {:length}, so the head was under {:length}"
        yield Finding(Code.LATE_RETURN, depth, depth, Message(words, depth, plan.criteria.min_initial_head))


def _not_judged(log: PileLog, plan: AcipPlan) -> Iterator[Finding]:
    reasons = []
    if log.depth <= _NEVER_DOWN:
        reasons.append(Message("Depth never went below the ground: check the depth sensor"))
    elif not plan.measures_grout:
        reasons.append(Message("Grout was not measured"))
    elif not log.is_out:
        reasons.append(Message("The record ends with the tip at {:length}", log.tip))
    elif not log.passes and not log.has("dead_counter"):
        words = "The grout counter never moved: it is faulty, or the hole was abandoned"
        yield Finding(Code.SENSOR_FAULT, None, None, Message(words))
    elif log.depth <= plan.cutoff_depth:
        reasons.append(Message("The hole ends above the cut-off"))
    if plan.measures_grout and not plan.area:
        reasons.append(Message("No grout factor without a diameter: give [pile] diameter in a job file"))
    reasons += [Message("The job sets {}, and nothing measures it", name) for name in plan.unmeasured]
    yield from (Finding(Code.NOT_JUDGED, None, None, reason) for reason in reasons)
