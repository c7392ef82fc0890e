"""An ACIP pile's record, on one page."""

from collections.abc import Iterable
from math import ceil

from analysis.acip.record import Increment, PileRecord
from analysis.findings import Finding
from daq.display import Display
from daq.piles import Pile
from dashboard import columns
from dashboard.columns import Column
from dashboard.reports import common
from dashboard.reports.bearing import estimate, strata_panel
from dashboard.reports.paper import Beside, Block, Facts, Grid, Heading, Lines, Plots, Sheet, Tone
from dashboard.reports.plots import Axis, Panel, Trace, panel
from dashboard.text import MARKS

_LOGS = (
    columns.RATE,
    columns.ROTATION,
    columns.KDK,
    columns.EFFORT,
    columns.GROUT_PRESSURE,
    columns.GROUT_FACTOR,
)
_VOLUME = Column("placed", "batch", lambda increment: increment.grout_volume, ("grout_volume",))
_TABLE = (*_LOGS[:5], _VOLUME, columns.GROUT_FACTOR, columns.DIAMETER)
_AS_BUILT = (
    "The as-built diameter is from the volume pumped. At the toe it includes the initial head, and runs off "
)
_AS_BUILT += "the scale. A blank or -- is unknown."
_DOUBTS = ("data_gap", "sensor_fault", "not_judged", "hard_layer")


def acip_sheet(pile: Pile, record: PileRecord, origin: common.Origin, display: Display) -> Sheet:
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
        ("Nominal volume", show(record.nominal_volume, "volume")),
        ("Grout placed", show(record.grout_volume, "volume")),
        ("Overall factor", show(record.grout_factor, "factor")),
        ("Tip at return", show(record.grout_return, "length")),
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
            Lines([(_AS_BUILT, "quiet")] * bool(record.grout_volume)),
            Heading("Increments"),
            Beside([[_increments(pile, record, part, display)] if part else [] for part in halves]),
        ]
    return common.sheet(
        pile, origin, "Installation record of an augered cast-in-place pile", blocks, one_page=True
    )


def _criteria(pile: Pile, record: PileRecord, display: Display) -> Grid:
    criteria, found = record.plan.criteria, {finding.code: finding.severity for finding in pile.findings}
    doubted = pile.under_way or any(code in found for code in _DOUBTS)

    def known(name: str) -> list[float]:
        return [value for i in record.increments if (value := getattr(i, name)) is not None]

    checks = (
        ("Depth", "short_pile", "≥", record.plan.design_depth, record.depth, "depth"),
        ("Grout factor, lowest", "low_grout", "≥", criteria.min_grout_factor, record.lowest_factor, "factor"),
        ("Initial head", "low_initial_head", "≥", criteria.min_initial_head, record.initial_head, "length"),
        (
            "Grout pressure, lowest",
            "low_grout_pressure",
            "≥",
            criteria.min_grout_pressure,
            min(known("grout_pressure"), default=None),
            "pressure",
        ),
        ("Tilt, greatest", "tilt", "≤", criteria.max_tilt, max(known("tilt"), default=None), "tilt"),
        (
            "Turns a pitch, most",
            "over_rotation",
            "≤",
            criteria.max_turns_per_pitch,
            max(known("turns_per_pitch"), default=None),
            "index",
        ),
    )
    bearing, of_ground = record.bearing, []
    if bearing and criteria.min_socket:
        of_ground.append(("Socket", "short_socket", "≥", criteria.min_socket, bearing.socket, "length"))
    if bearing and criteria.capacity:
        of_ground.append(
            ("Capacity, estimated", "low_estimate", "≥", criteria.capacity, bearing.capacity.total, "force")
        )
    rows, tones = [], list[Tone]()
    for name, code, sign, limit, value, kind in (*checks, *of_ground):
        if code in found:
            result = f"{MARKS[found[code]]} not met"
        elif limit is None or value is None:
            result = "not checked"
        elif value < limit if sign == "≥" else value > limit:
            result = "within tolerance"  # of the meter, or in a short or a top increment
        else:
            result = "met where known" if doubted else f"{MARKS['pass']} met"
        required = "none" if limit is None else f"{sign} {display.quantity(limit, kind)}"
        rows.append([name, required, display.quantity(value, kind), result])
        tones.append(found.get(code, ""))
    return Grid(["", "required", "measured", ""], rows, tones, "wrrl")


def _steps(increments: Iterable[Increment], column: Column) -> tuple[list[float | None], list[float]]:
    pairs = [(column.value(i), depth) for i in increments for depth in (i.top, i.bottom)]
    return [value for value, _ in pairs], [depth for _, depth in pairs]


def _logs(pile: Pile, record: PileRecord, display: Display) -> list[Panel]:
    plan = record.plan
    depths = (0.0, max(record.depth, plan.design_depth or 0) * 1.02)
    limits = {columns.GROUT_FACTOR: (plan.criteria.min_grout_factor, "minimum")}
    # The toe's increment holds the initial head too, and would squash the rest.
    widest_factor = max(
        2.0, *(i.grout_factor or 0 for i in record.increments[:-2]), 1.5 * plan.criteria.min_grout_factor
    )
    panels = [
        panel(
            [Trace(*_steps(record.increments, column))],
            Axis(column.title, column.kind, (0.0, widest_factor) if column in limits else None),
            Axis("depth", "length", depths, labelled=column is _LOGS[0]),
            display,
            downward=True,
            x_mark=limits.get(column),
            ticks=3,
        )
        for column in _LOGS
    ]
    if plan.ground and record.bearing:
        panels.insert(
            4, strata_panel(plan.ground, record.bearing, Axis("", "length", depths, labelled=False), display)
        )
    shape, widest = [], max([1.4 * (plan.diameter or 0), *(i.diameter or 0 for i in record.increments[:-2])])
    for increment in record.increments:
        if (size := increment.diameter) is not None:
            low = _finding_at(pile, increment, ("low_grout",))
            x, y = [-size / 2, size / 2, size / 2, -size / 2], [increment.top] * 2 + [increment.bottom] * 2
            shape.append(Trace(x, y, colour="fail" if low else "secondary", style="area"))
    if shape and (size := plan.diameter):
        sides = [-size / 2, -size / 2, size / 2, size / 2]
        bottom = plan.design_depth or record.depth
        shape.append(Trace(sides, [0, bottom, bottom, 0], "nominal", "primary", "dashed"))
    across = Axis("as built", "diameter", (-0.6 * widest, 0.6 * widest or 1))
    return [
        *panels,
        panel(shape, across, Axis("", "length", depths, labelled=False), display, downward=True, ticks=4),
    ]


def _finding_at(pile: Pile, increment: Increment, codes: Iterable[str] | None = None) -> Finding | None:
    middle = (increment.top + increment.bottom) / 2
    own = (f for f in pile.findings if codes is None or f.code in codes)
    return next((f for f in own if f.top is not None and f.top <= middle <= (f.bottom or 0)), None)


def _increments(pile: Pile, record: PileRecord, part: Iterable[Increment], display: Display) -> Grid:
    shown = [column for column in _TABLE if record.plan.rig.fitted.issuperset(column.needs)]
    rows, tones = [], list[Tone]()
    for increment in part:
        finding = _finding_at(pile, increment)
        span = f"{display.number(increment.top, 'length')}–{display.number(increment.bottom, 'length')}"
        mark = f" {MARKS[finding.severity]}" if finding else ""
        rows.append([span + mark, *(column.cell(display, increment) for column in shown)])
        tones.append(finding.severity if finding else "")
    headings = [f"depth\n{display.unit('length').name}", *(column.heading(display, "\n") for column in shown)]
    return Grid(headings, rows, tones, "w" if len(shown) > 5 else "l")
