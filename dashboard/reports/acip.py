"""An ACIP pile's record, on one page."""

from collections.abc import Iterable
from math import ceil

from analysis.acip.acceptance import lean
from analysis.acip.record import AcipRecord
from analysis.acip.increment import Increment
from analysis.findings import Code, Finding
from daq.quantities.display import Display
from daq.quantities.result_columns import INCREMENT, ResultColumn
from daq.results.pile import PileResult
from dashboard.formatting.text import MARKS
from dashboard.reports import common
from dashboard.reports.bearing import estimate, strata_panel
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


def acip_sheet(
    pile: PileResult[AcipRecord], record: AcipRecord, origin: common.SourceFile, display: Display
) -> Sheet:
    show, plan = display.quantity, record.plan
    grouting = (
        None if pile.duration is None or not record.grout_volume else pile.duration - record.drilling_time
    )
    facts = [
        *common.identity(pile),
        ("Drilling", common.time_taken(record.drilling_time)),
        ("Grouting", common.time_taken(grouting)),
        ("Diameter", show(plan.diameter, "diameter")),
        ("Depth", show(record.depth, "depth")),
        *_design_facts(record, display),
        ("Nominal volume", show(record.nominal_volume, "volume")),
        ("Grout placed", show(record.grout_volume, "volume")),
        ("Overall factor", show(record.grout_factor, "factor")),
        ("Tip at return", _return_words(record, display)),
        ("Re-drills", str(record.redrills)),
    ]
    blocks: list[Block] = [
        Beside(
            [
                [Heading("Pile"), Facts(facts, 2)],
                [Heading("Criteria"), _criteria(pile, record, display)],
            ]
        ),
        *common.findings(pile, origin, display),
    ]
    if record.bearing:
        blocks += estimate(record.bearing, plan, display)
    if record.increments:
        logs = _logs(pile, record, display)
        half = ceil(len(record.increments) / 2)
        halves = (record.increments[:half], record.increments[half:])
        blocks += [
            Heading("Logs against depth, and the pile as built"),
            Plots(logs, 60 if record.bearing else 76, len(logs)),
            Lines(
                [(f"{_AS_BUILT[plan.feed]} A blank or -- is unknown.", "quiet")] * bool(record.grout_volume)
            ),
            Heading("Increments"),
            Beside([[_increments(pile, record, part, display)] if part else [] for part in halves]),
        ]
    return common.sheet(
        pile, origin, "Installation record of an augered cast-in-place pile", blocks, one_page=True
    )


def _design_facts(record: AcipRecord, display: Display) -> list[tuple[str, str]]:
    """Return those that only some piles have."""
    plan, facts = record.plan, []
    if plan.feed == "gravity":
        facts.append(("Feed", "gravity"))
    if plan.rake:
        facts.append(("Rake", f"1:{1 / plan.rake:.3g}"))
    if plan.cutoff_depth:
        facts.append(("Cut-off depth", display.quantity(plan.cutoff_depth, "depth")))
    if plan.ground_level is not None:
        levels = {"Ground": 0.0, "Cut-off": plan.cutoff_depth, "Tip": record.depth}
        facts += [
            (f"{name} elev.", display.quantity(plan.elevation(at), "penetration"))
            for name, at in levels.items()
        ]
    return facts


def _return_words(record: AcipRecord, display: Display) -> str:
    if record.grout_return is None and record.inferred_return is not None:
        return display.format("{:length}, inferred", record.inferred_return)
    return display.quantity(record.grout_return, "length")


def _logs_of(record: AcipRecord) -> list[ResultColumn]:
    is_gravity = record.plan.feed == "gravity"
    pressure = ["grout_pressure"] * (not is_gravity or "grout_pressure" in record.plan.rig.fitted)
    return [
        INCREMENT[name] for name in (*_DRILLING_LOGS, *pressure, *["in_hand"] * is_gravity, "grout_factor")
    ]


def _criteria(pile: PileResult[AcipRecord], record: AcipRecord, display: Display) -> Grid:
    plan, found = record.plan, {finding.code: finding.severity for finding in pile.findings}
    criteria, doubted = plan.criteria, pile.under_way or any(code in found for code in _DOUBTS)

    def known(name: str) -> list[float]:
        whole = (i for i in record.judged_increments if i.length > criteria.increment / 2)  # no sliver
        return [value for i in whole if (value := getattr(i, name)) is not None]

    least, head = criteria.min_grout_factor, criteria.min_initial_head
    checks: list[tuple[str, Code, str, float | None, float | None, str]] = [
        ("Depth", Code.SHORT_PILE, "≥", plan.design_depth, record.depth, "depth"),
        ("Grout factor, lowest", Code.LOW_GROUT, "≥", least, record.lowest_factor, "factor"),
        ("Initial head", Code.LOW_INITIAL_HEAD, "≥", head, record.initial_head, "length"),
        (
            "Grout pressure, lowest",
            Code.LOW_GROUT_PRESSURE,
            "≥",
            criteria.min_grout_pressure or None,
            min(known("grout_pressure"), default=None),
            "pressure",
        ),
        (
            "Tilt off the rake" if plan.rake else "Tilt, greatest",
            Code.TILT,
            "≤",
            criteria.max_tilt,
            max((float(lean(tilt, plan)) for tilt in known("tilt")), default=None),
            "tilt",
        ),
        (
            "Turns a pitch, most",
            Code.OVER_ROTATION,
            "≤",
            criteria.max_turns_per_pitch,
            max(known("turns_per_pitch"), default=None),
            "index",
        ),
    ]
    if plan.feed == "gravity":
        checks[1:2] = [
            ("Grout factor, overall", Code.LOW_GROUT, "≥", least, record.grout_factor, "factor"),
            ("Head in hand, least", Code.LOW_GROUT, "≥", head, record.least_in_hand, "length"),
        ]
    returned = max(record.grout_return or 0, record.inferred_return or 0)
    thin = [i for i in record.judged_increments if (i.grout_factor or least) < least]
    excuses = (
        dict.fromkeys((Code.SHORT_PILE, Code.OVER_ROTATION), "met by refusal") if record.at_refusal else {}
    )
    excuses |= {Code.LOW_GROUT: "met after return"} if thin and thin[-1].top < returned else {}
    bearing, of_ground = record.bearing, []
    if bearing and criteria.min_socket:
        of_ground.append(("Socket", Code.SHORT_SOCKET, "≥", criteria.min_socket, bearing.socket, "length"))
    if bearing and criteria.capacity:
        of_ground.append(
            (
                "Capacity, estimated",
                Code.LOW_ESTIMATE,
                "≥",
                criteria.capacity,
                bearing.capacity.total,
                "force",
            )
        )
    rows, tones = [], list[Tone]()
    for name, code, sign, limit, value, kind in (*checks, *of_ground):
        is_beyond = (
            limit is not None and value is not None and (value < limit if sign == "≥" else value > limit)
        )
        # A gravity feed's two checks share one code.
        tone: Tone = (
            found.get(code, "")
            if is_beyond or not (code == Code.LOW_GROUT and plan.feed == "gravity")
            else ""
        )
        if tone:
            result = f"{MARKS[tone]} not met"
        elif limit is None or value is None:
            result = "not checked"
        elif is_beyond:
            result = excuses.get(code, "within tolerance")  # of the meter, or in a short increment
        else:
            result = "met where known" if doubted else f"{MARKS['pass']} met"
        required = "none" if limit is None else f"{sign} {display.quantity(limit, kind)}"
        rows.append([name, required, display.quantity(value, kind), result])
        tones.append(tone)
    return Grid(["", "required", "measured", ""], rows, tones, "wrrl")


def _steps(increments: Iterable[Increment], column: ResultColumn) -> tuple[list[float | None], list[float]]:
    pairs = [(column.value(i), depth) for i in increments for depth in (i.top, i.bottom)]
    return [value for value, _ in pairs], [depth for _, depth in pairs]


def _logs(pile: PileResult[AcipRecord], record: AcipRecord, display: Display) -> list[Panel]:
    plan = record.plan
    depths = (0.0, max(record.depth, plan.design_depth or 0) * 1.02)
    limits = {
        INCREMENT["grout_factor"]: (plan.criteria.min_grout_factor, "minimum"),
        INCREMENT["in_hand"]: (plan.criteria.min_initial_head, "minimum"),
    }
    panels = [
        panel(
            [Trace(*_steps(record.increments, column))],
            Axis(column.title, column.kind),
            Axis("depth", "length", depths, labelled=column.name == _DRILLING_LOGS[0]),
            display,
            downward=True,
            x_mark=limits.get(column),
            ticks=3,
        )
        for column in _logs_of(record)
    ]
    if plan.ground and record.bearing:
        panels.insert(
            4, strata_panel(plan.ground, record.bearing, Axis("", "length", depths, labelled=False), display)
        )
    shape = []
    for increment in record.judged_increments:
        if (size := increment.diameter) is not None:
            low = _finding_at(pile, increment, (Code.LOW_GROUT,))
            x, y = (
                [-size / 2, size / 2, size / 2, -size / 2],
                [max(increment.top, plan.cutoff_depth)] * 2 + [increment.bottom] * 2,
            )
            shape.append(Trace(x, y, colour="fail" if low else "secondary", style="area"))
    if shape and (size := plan.diameter):
        sides = [-size / 2, -size / 2, size / 2, size / 2]
        bottom = plan.design_depth or record.depth
        shape.append(
            Trace(
                sides, [plan.cutoff_depth, bottom, bottom, plan.cutoff_depth], "nominal", "primary", "dashed"
            )
        )
    across = Axis("as built", "diameter")
    return [
        *panels,
        panel(shape, across, Axis("", "length", depths, labelled=False), display, downward=True, ticks=4),
    ]


def _finding_at(
    pile: PileResult[AcipRecord], increment: Increment, codes: Iterable[Code] | None = None
) -> Finding | None:
    middle = (increment.top + increment.bottom) / 2
    own = (f for f in pile.findings if codes is None or f.code in codes)
    return next((f for f in own if f.top is not None and f.top <= middle <= (f.bottom or 0)), None)


def _increments(
    pile: PileResult[AcipRecord], record: AcipRecord, part: Iterable[Increment], display: Display
) -> Grid:
    table = (*_logs_of(record)[:-1], INCREMENT["grout"], INCREMENT["grout_factor"], INCREMENT["diameter"])
    shown = [column for column in table if column.needs in record.plan.rig.fitted]
    rows, tones = [], list[Tone]()
    for increment in part:
        finding = _finding_at(pile, increment)
        span = f"{display.number(increment.top, 'length')}–{display.number(increment.bottom, 'length')}"
        mark = f" {MARKS[finding.severity]}" if finding else ""
        rows.append([span + mark, *(column.cell(display, increment) for column in shown)])
        tones.append(finding.severity if finding else "")
    headings = [f"depth\n{display.unit('length').name}", *(column.heading(display, "\n") for column in shown)]
    return Grid(headings, rows, tones, "w" if len(shown) > 5 else "l")
