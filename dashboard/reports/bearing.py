"""The ground's part of an ACIP pile's record."""

from analysis.acip.bearing import Bearing
from analysis.acip.plan import AcipPlan
from analysis.ground.profile import Ground
from daq.quantities.display import Display
from dashboard.reports.paper import Block, Facts, Heading, Lines
from dashboard.reports.plots import Axis, Panel, Trace, panel

_CAUTION = (
    "An estimate from the boring and the as-built depth and diameter, with no credit above nominal diameter. "
    "It is not a load test."
)


def strata_panel(ground: Ground, bearing: Bearing, depths: Axis, display: Display) -> Panel:
    deepest, traces = (depths.limits or (0, 0))[1], []
    for layer in (layer for layer in ground.layers if layer.top < deepest):
        top, bottom = layer.top, min(layer.bottom, deepest)
        colour = "accent" if layer in ground.hard_layers else "pale"
        traces.append(Trace([0, 1, 1, 0], [top, top, bottom, bottom], colour=colour, style="area"))
        if bottom - top > deepest / 25:
            label = layer.label if len(layer.label) < 16 else layer.material
            traces.append(Trace([0.5], [(top + bottom) / 2 - deepest / 30], "", "", "marks", "", [label]))
    found = (bearing.hard.found, "drilled hard") if bearing.hard and bearing.hard.found else None
    across = Axis("boring", "index", (0, 1), labelled=False)
    return panel(traces, across, depths, display, downward=True, y_mark=found, ticks=1)


def capacity_estimate(bearing: Bearing, plan: AcipPlan, display: Display) -> list[Block]:
    capacity, hard, show = bearing.capacity, bearing.hard, display.quantity
    total = show(capacity.total, "force")
    if capacity.total is None:
        total = f"unknown; at least {show(capacity.credited, 'force')}"
    toe = ("Socket and toe", capacity.socket) if capacity.socket else ("Base", capacity.base)
    facts = [
        ("Ultimate, estimated", total),
        ("Required", show(plan.criteria.capacity, "force") if plan.criteria.capacity else "none"),
        ("Shaft", show(capacity.shaft, "force")),
        (toe[0], show(toe[1], "force")),
    ]
    if hard:
        levels = display.format("{:length} by the boring, {:length} by the drilling", hard.boring, hard.found)
        socket = display.format("{:length}, counted from {:length}", bearing.socket, hard.level)
        facts += [("Hard layer", levels), ("Socket", socket)]
    remarks = [display.message(message) for message in (*capacity.flags, *capacity.gaps)]
    words = " ".join([_CAUTION, *(f"{remark[0].upper()}{remark[1:]}." for remark in remarks)])
    return [Heading("Estimated capacity"), Facts(facts, 3), Lines([(words, "quiet")])]
