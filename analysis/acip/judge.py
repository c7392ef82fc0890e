"""A pile against its criteria."""

from collections.abc import Callable, Iterator
from itertools import groupby

from analysis.acip.bearing import Bearing, judge_bearing
from analysis.acip.grout import Known
from analysis.acip.incidents import Incident
from analysis.acip.increments import EPSILON
from analysis.acip.pile import HEAD_RISE, OUT_DEPTH, START_DEPTH, Pile
from analysis.acip.record import Increment
from analysis.findings import Finding, Phrase

_Zone = list[Increment]

_HIDDEN_LIFT = 1.0  # m that the tip may rise while the logger restarts
_CHANNEL_WORDS = {"kdk_pressure": "KDK pressure", "tilt_x": "Tilt X", "tilt_y": "Tilt Y"}


def channel_words(channel: str) -> str:
    return _CHANNEL_WORDS.get(channel) or channel.replace("_", " ").capitalize()


def judge(
    pile: Pile, increments: list[Increment], head: float | None, bearing: Bearing | None, *, final: bool
) -> list[Finding]:
    """All findings, those that fail the pile first."""
    zones = _zones(increments, pile.plan.criteria.increment)
    findings = [
        *_low_grout(pile, zones),
        *_toe(pile, head, final),
        *_drilling(pile, zones if final or pile.grouting_began else [z for z in zones if len(z) == 1]),
        *_low_pressure(pile, zones),
        *_incidents(pile, final),
        *(_not_judged(pile) if final else ()),
    ]
    if bearing:
        drilled = pile.grouting_began or (final and pile.apex <= OUT_DEPTH)
        findings += judge_bearing(pile.plan, bearing, pile.depth, drilled=drilled, final=final)
    if not final and pile.depth < pile.plan.criteria.increment:
        findings = [f for f in findings if f.code not in ("tilt", "over_rotation")]
    return sorted(findings, key=lambda finding: finding.severity != "fail")


def _zones(increments: list[Increment], length: float) -> list[_Zone]:
    """What is judged: each whole increment alone, and a short last one together with the one above."""
    zones = [[increment] for increment in increments]
    if len(increments) > 1 and increments[-1].length < length - EPSILON:
        zones[-1] = increments[-2:]
    return zones


def _runs(zones: list[_Zone], is_bad: Callable[[_Zone], bool]) -> Iterator[_Zone]:
    """Neighbouring bad zones, joined."""
    for bad, run in groupby(zones, is_bad):
        if bad:
            yield list({increment.top: increment for zone in run for increment in zone}.values())


def _mean(zone: _Zone, name: str) -> float | None:
    if len(zone) == 1:
        value: float | None = getattr(zone[0], name)
        return value
    known = [(getattr(i, name), i.length) for i in zone if getattr(i, name) is not None]
    length = sum(length for _, length in known)
    whole = sum(i.length for i in zone)
    return sum(value * length for value, length in known) / length if length >= whole / 2 else None


def _redrill_to(pile: Pile, bottom: float) -> float:
    return min(bottom + pile.plan.criteria.redrill_overlap, pile.depth)


def _low_grout(pile: Pile, zones: list[_Zone]) -> Iterator[Finding]:
    area, least = pile.plan.area, pile.plan.criteria.min_grout_factor
    if not area:
        return

    def shortfall(zone: _Zone) -> float:
        return sum(least * area * i.length - i.credited for i in zone)

    def finding(run: _Zone, words: str, factor: float) -> Finding:
        detail = Phrase(words + " {:.2f}, under {:.2f}", factor, least)
        return Finding("low_grout", run[0].top, run[-1].bottom, detail, _redrill_to(pile, run[-1].bottom))

    def factor(zone: _Zone) -> float:
        return sum(i.credited for i in zone) / (area * sum(i.length for i in zone))

    # Counting errs by one stroke at most, however long the run, so a larger shortfall is real.
    resolution = pile.plan.grout_resolution + EPSILON
    # The lift that a restart hid shows as a dry length at the top, when the tip is in fact out.
    restarted = any(incident.kind == "restart" for incident in pile.incidents.all)
    for run in _runs(zones, lambda z: all(i.known is Known.PLACE for i in z) and shortfall(z) > 0):
        in_doubt = restarted and run[0].top == 0 and run[-1].top < _HIDDEN_LIFT
        if shortfall(run) > resolution and not in_doubt:
            yield finding(run, "Grout factor", min(factor(z) for z in zones if z[-1] in run))
    for run in _runs(zones, lambda z: z[-1].known in (Known.TOTAL, Known.NOTHING)):
        if all(i.known for i in run) and shortfall(run) > resolution:
            yield finding(run, "Mean grout factor across a gap", factor(run))


def _toe(pile: Pile, head: float | None, final: bool) -> Iterator[Finding]:
    plan = pile.plan
    given_up = pile.grouting_began or (final and pile.apex <= OUT_DEPTH and pile.depth > START_DEPTH)
    # A gap or a restart may have hidden the rest of the way down.
    hidden = any(
        i.kind == "restart" or (i.kind == "gap" and i.bottom >= pile.depth - EPSILON and not i.curable)
        for i in pile.incidents.all
    )
    if plan.design_depth and plan.is_short(pile.depth) and given_up and not hidden:
        detail = Phrase("Drilled to {:length} of {:length}", pile.depth, plan.design_depth)
        yield Finding("short_pile", pile.depth, plan.design_depth, detail, plan.design_depth)
    least = plan.criteria.min_initial_head
    if head is not None and plan.area and head + plan.rig.stroke / plan.area < least:
        detail = Phrase("Initial head {:length}, under {:length}", max(head, 0.0), least)
        yield Finding("low_initial_head", max(pile.depth - HEAD_RISE, 0.0), pile.depth, detail, pile.depth)


def _over(zones: list[_Zone], name: str, limit: float, code: str, words: str) -> Iterator[Finding]:
    for run in _runs(zones, lambda zone: (_mean(zone, name) or 0) > limit + EPSILON):
        worst = max(_mean(zone, name) or 0 for zone in zones if zone[-1] in run)
        yield Finding(code, run[0].top, run[-1].bottom, Phrase(words, worst, limit))


def _drilling(pile: Pile, zones: list[_Zone]) -> Iterator[Finding]:
    criteria = pile.plan.criteria
    yield from _over(zones, "tilt", criteria.max_tilt, "tilt", "Tilt {:tilt}, over {:tilt}")
    words = "{:.1f} turns per pitch, over {:.1f}: the auger may be mining soil"
    yield from _over(zones, "turns_per_pitch", criteria.max_turns_per_pitch, "over_rotation", words)


def _low_pressure(pile: Pile, zones: list[_Zone]) -> Iterator[Finding]:
    least = pile.plan.criteria.min_grout_pressure

    def is_low(zone: _Zone) -> bool:
        pressure = _mean(zone, "grout_pressure")
        return zone[0].known is not None and pressure is not None and pressure < least

    for run in _runs(zones, is_low):
        detail = Phrase(
            "Grout pressure {:pressure}, under {:pressure}", _mean(run, "grout_pressure") or 0, least
        )
        bottom = run[-1].bottom
        yield Finding("low_grout_pressure", run[0].top, bottom, detail, _redrill_to(pile, bottom))


def _incidents(pile: Pile, final: bool) -> Iterator[Finding]:
    for incident in pile.incidents.all:
        if incident.kind == "dry_lift" and not (pile.grouting_began or final):
            continue
        code, detail = _describe(incident)
        cure = _redrill_to(pile, incident.bottom) if incident.curable else None
        yield Finding(code, incident.top, incident.bottom, detail, cure)


def _describe(incident: Incident) -> tuple[str, Phrase]:
    seconds = incident.seconds
    match incident.kind:
        case "gap":
            return "data_gap", Phrase("No data for {:duration}", seconds) if seconds else Phrase("No data")
        case "restart":
            return "data_gap", Phrase("The logger restarted, so depth may be off: zero it at the ground")
        case "silent":
            return "data_gap", Phrase("{}: no reading", channel_words(incident.about[0]))
        case "fault":
            return "sensor_fault", Phrase("{} {}", channel_words(incident.about[0]), incident.about[1])
        case "dry_lift":
            return "grout_interrupted", Phrase("The tip rose with no grout flowing")
        case "jam":
            return "plug_jammed", Phrase(
                "Grout pressure rose and nothing flowed: the tip plug or the line is blocked"
            )
        case "pause":
            return "grout_interrupted", Phrase("Pumping stopped for {:duration}", seconds)
        case "late_start":
            return "grout_interrupted", Phrase("Grouting began {:duration} after drilling ended", seconds)


def _not_judged(pile: Pile) -> Iterator[Finding]:
    plan = pile.plan
    reasons = []
    if pile.depth <= OUT_DEPTH:
        reasons.append(Phrase("Depth never went below the ground: check the depth sensor"))
    elif "grout_volume" not in plan.rig.fitted:
        reasons.append(Phrase("Grout was not measured"))
    elif pile.apex > OUT_DEPTH:
        reasons.append(Phrase("The record ends with the tip at {:length}", max(pile.last.depth, pile.apex)))
    if "grout_volume" in plan.rig.fitted and not plan.area:
        reasons.append(Phrase("No grout factor without a diameter: give [pile] diameter in a job file"))
    reasons += [Phrase("The job sets {}, and nothing measures it", name) for name in plan.unmeasured]
    return (Finding("not_judged", None, None, reason) for reason in reasons)
