"""An ACIP pile's record, on one page."""

from collections.abc import Iterable, Iterator
from math import ceil
from typing import NamedTuple

from analysis.acip.acceptance import lean
from analysis.acip.increment import Increment
from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord
from analysis.findings import Code, Finding
from daq.quantities.display import Display
from daq.quantities.result_columns import INCREMENT
from daq.results.pile import PileResult
from dashboard.formatting.text import MARKS
from dashboard.reports import common
from dashboard.reports.bearing import capacity_estimate, strata_panel
from dashboard.reports.paper import Beside, Block, Facts, Grid, Heading, Lines, Plots, Sheet, Tone
from dashboard.reports.plots import Axis, Panel, Trace, panel

_DRILLING_LOGS = ("penetration_rate", "rotation", "kdk_pressure", "installation_effort")
_AS_BUILT = {
    "pumped": "The pile as built is from the volume fed at each depth. The head is no part of the toe, "
    "since it rides up with the tip.",
    "gravity": "A gravity feed is judged by its head in hand. The pile as built has the grout spread evenly "
    "while the stem held any.",
}
_DOUBTS = (Code.DATA_GAP, Code.SENSOR_FAULT, Code.NOT_JUDGED, Code.HARD_LAYER)


def acip_sheet(pile: PileResult[AcipRecord], origin: common.SourceFile, display: Display) -> Sheet:
    record, plan = pile.record, pile.record.plan
    facts = Facts([*common.place_and_time(pile), *_facts(pile, display)], 2)
    blocks: list[Block] = [
        Beside([[Heading("Pile"), facts], [Heading("Criteria"), _criteria(pile, display)]]),
        *common.findings(pile, origin, display),
    ]
    if record.bearing:
        blocks += capacity_estimate(record.bearing, plan, display)
    if record.increments:
        logs, half = _logs(pile, display), ceil(len(record.increments) / 2)
        halves = (record.increments[:half], record.increments[half:])
        caption = f"{_AS_BUILT[plan.feed]} A blank or -- is unknown."
        blocks += [
            Heading("Logs against depth, and the pile as built"),
            Plots(logs, 60 if record.bearing else 76, len(logs)),
            Lines([(caption, "quiet")] if record.grout_volume else []),
            Heading("Increments"),
            Beside([[_increments(pile, part, display)] if part else [] for part in halves]),
        ]
    subtitle = "Installation record of an augered cast-in-place pile"
    return common.sheet(pile, origin, subtitle, blocks, one_page=True)


def _facts(pile: PileResult[AcipRecord], display: Display) -> Iterator[tuple[str, str]]:
    record, plan, show = pile.record, pile.record.plan, display.quantity
    grouting = None if pile.duration is None else pile.duration - record.drilling_time
    yield "Drilling", common.time_taken(record.drilling_time)
    yield "Grouting", common.time_taken(grouting if record.grout_volume else None)
    yield "Diameter", show(plan.diameter, "diameter")
    yield "Depth", show(record.depth, "depth")
    if plan.feed == "gravity":
        yield "Feed", "gravity"
    if plan.rake:
        yield "Rake", f"1:{1 / plan.rake:.3g}"
    if plan.cutoff_depth:
        yield "Cut-off depth", show(plan.cutoff_depth, "depth")
    if plan.ground_level is not None:
        for name, depth in (("Ground", 0.0), ("Cut-off", plan.cutoff_depth), ("Tip", record.depth)):
            yield f"{name} elev.", show(plan.elevation(depth), "penetration")
    yield "Nominal volume", show(record.nominal_volume, "volume")
    yield "Grout placed", show(record.grout_volume, "volume")
    yield "Overall factor", show(record.grout_factor, "factor")
    if record.grout_return is None and record.inferred_return is not None:
        yield "Tip at return", display.format("{:length}, inferred", record.inferred_return)
    else:
        yield "Tip at return", show(record.grout_return, "length")
    yield "Re-drills", str(record.redrills)


class _Criterion(NamedTuple):
    name: str
    code: Code
    kind: str
    measured: float | None
    limit: float | None
    sign: str = "≥"


def _criteria_of(record: AcipRecord) -> Iterator[_Criterion]:
    plan, criteria, bearing = record.plan, record.plan.criteria, record.bearing
    factor, head = criteria.min_grout_factor, criteria.min_initial_head
    whole = [i for i in record.judged_increments if i.length > criteria.increment / 2]  # no sliver
    pressure = min((i.grout_pressure for i in whole if i.grout_pressure is not None), default=None)
    tilt = max((float(lean(i.tilt, plan)) for i in whole if i.tilt is not None), default=None)
    turns = max((i.turns_per_pitch for i in whole if i.turns_per_pitch is not None), default=None)

    yield _Criterion("Depth", Code.SHORT_PILE, "depth", record.depth, plan.design_depth)
    if plan.feed == "gravity":
        yield _Criterion("Grout factor, overall", Code.LOW_GROUT, "factor", record.grout_factor, factor)
        yield _Criterion("Head in hand, least", Code.LOW_GROUT, "length", record.least_in_hand, head)
    else:
        yield _Criterion("Grout factor, lowest", Code.LOW_GROUT, "factor", record.lowest_factor, factor)
    yield _Criterion("Initial head", Code.LOW_INITIAL_HEAD, "length", record.initial_head, head)
    least = criteria.min_grout_pressure or None
    yield _Criterion("Grout pressure, lowest", Code.LOW_GROUT_PRESSURE, "pressure", pressure, least)
    name = "Tilt off the rake" if plan.rake else "Tilt, greatest"
    yield _Criterion(name, Code.TILT, "tilt", tilt, criteria.max_tilt, "≤")
    most = criteria.max_turns_per_pitch
    yield _Criterion("Turns a pitch, most", Code.OVER_ROTATION, "index", turns, most, "≤")
    if bearing and criteria.min_socket:
        yield _Criterion("Socket", Code.SHORT_SOCKET, "length", bearing.socket, criteria.min_socket)
    if bearing and (required := criteria.capacity):
        yield _Criterion("Capacity, estimated", Code.LOW_ESTIMATE, "force", bearing.capacity.total, required)


def _criteria(pile: PileResult[AcipRecord], display: Display) -> Grid:
    record, found = pile.record, {finding.code: finding.severity for finding in pile.findings}
    doubted = pile.under_way or any(code in found for code in _DOUBTS)
    excuses = {}
    if record.at_refusal:
        excuses = dict.fromkeys((Code.SHORT_PILE, Code.OVER_ROTATION), "met by refusal")
    least = record.plan.criteria.min_grout_factor
    thin = [i for i in record.judged_increments if (i.grout_factor or least) < least]
    if thin and thin[-1].top < max(record.grout_return or 0, record.inferred_return or 0):
        excuses[Code.LOW_GROUT] = "met after return"
    rows, tones = [], list[Tone]()
    for name, code, kind, value, limit, sign in _criteria_of(record):
        beyond = limit is not None and value is not None and (value < limit if sign == "≥" else value > limit)
        shares_code = code == Code.LOW_GROUT and record.plan.feed == "gravity"  # with another criterion
        tone: Tone = found.get(code, "") if beyond or not shares_code else ""
        if tone:
            result = f"{MARKS[tone]} not met"
        elif limit is None or value is None:
            result = "not checked"
        elif beyond:
            result = excuses.get(code, "within tolerance")  # of the meter, or in a short increment
        else:
            result = "met where known" if doubted else f"{MARKS['pass']} met"
        required = "none" if limit is None else f"{sign} {display.quantity(limit, kind)}"
        rows.append([name, required, display.quantity(value, kind), result])
        tones.append(tone)
    return Grid(["", "required", "measured", ""], rows, tones, "wrrl")


def _log_names(plan: AcipPlan) -> list[str]:
    """Return the columns that are both plotted and tabled, before the grout factor."""
    if plan.feed != "gravity":
        return [*_DRILLING_LOGS, "grout_pressure"]
    return [*_DRILLING_LOGS, *["grout_pressure"] * ("grout_pressure" in plan.rig.fitted), "in_hand"]


def _logs(pile: PileResult[AcipRecord], display: Display) -> list[Panel]:
    record, plan, panels = pile.record, pile.record.plan, list[Panel]()
    axis = Axis("depth", "length", (0.0, max(record.depth, plan.design_depth or 0) * 1.02), labelled=False)
    minima = {"grout_factor": plan.criteria.min_grout_factor, "in_hand": plan.criteria.min_initial_head}
    depths = [depth for i in record.increments for depth in (i.top, i.bottom)]
    for name in (*_log_names(plan), "grout_factor"):
        column, mark = INCREMENT[name], (minima[name], "minimum") if name in minima else None
        steps = Trace([column.value(i) for i in record.increments for _ in range(2)], depths)
        across, down = Axis(column.title, column.kind), axis._replace(labelled=not panels)
        panels.append(panel([steps], across, down, display, downward=True, x_mark=mark, ticks=3))
    if plan.ground and record.bearing:
        panels.insert(len(_DRILLING_LOGS), strata_panel(plan.ground, record.bearing, axis, display))
    return [*panels, panel(_shape(pile), Axis("as built", "diameter"), axis, display, downward=True, ticks=4)]


def _shape(pile: PileResult[AcipRecord]) -> list[Trace]:
    """Return a rectangle for each increment as built, and the nominal outline."""
    record, plan, shape = pile.record, pile.record.plan, []
    low_grout = [finding for finding in pile.findings if finding.code == Code.LOW_GROUT]
    for increment in record.judged_increments:
        if (size := increment.diameter) is not None:
            x = [-size / 2, size / 2, size / 2, -size / 2]
            y = [max(increment.top, plan.cutoff_depth)] * 2 + [increment.bottom] * 2
            colour = "fail" if _finding_at(low_grout, increment) else "secondary"
            shape.append(Trace(x, y, colour=colour, style="area"))
    if shape and (size := plan.diameter):
        x = [-size / 2, -size / 2, size / 2, size / 2]
        top, bottom = plan.cutoff_depth, plan.design_depth or record.depth
        shape.append(Trace(x, [top, bottom, bottom, top], "nominal", "primary", "dashed"))
    return shape


def _finding_at(findings: Iterable[Finding], increment: Increment) -> Finding | None:
    middle = (increment.top + increment.bottom) / 2
    return next((f for f in findings if f.top is not None and f.top <= middle <= (f.bottom or 0)), None)


def _increments(pile: PileResult[AcipRecord], part: Iterable[Increment], display: Display) -> Grid:
    plan, rows, tones = pile.record.plan, [], list[Tone]()
    columns = (INCREMENT[name] for name in (*_log_names(plan), "grout", "grout_factor", "diameter"))
    shown = [column for column in columns if column.needs in plan.rig.fitted]
    for increment in part:
        finding = _finding_at(pile.findings, increment)
        span = f"{display.number(increment.top, 'length')}–{display.number(increment.bottom, 'length')}"
        mark = f" {MARKS[finding.severity]}" if finding else ""
        rows.append([span + mark, *(column.cell(display, increment) for column in shown)])
        tones.append(finding.severity if finding else "")
    headings = [f"depth\n{display.unit('length').name}", *(column.heading(display, "\n") for column in shown)]
    return Grid(headings, rows, tones, "w" if len(shown) > 5 else "l")
