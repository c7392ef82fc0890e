"""The pile as built, against its nominal diameter."""

from typing import Any, NamedTuple

from analysis.acip.meter import GroutKnowledge
from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord
from analysis.findings import Code
from daq.quantities.display import Display, System
from daq.quantities.result_columns import INCREMENT
from dashboard.widgets.drawing import Drawing

_LABELS = 8  # cells
_WIDEST = 1.5  # nominal diameters


class PilePicture(NamedTuple):
    plan: AcipPlan
    record: AcipRecord | None
    tip: float | None
    redrill_to: float | None
    system: System


def paint_shape(canvas: Drawing[Any], picture: PilePicture, left: int, top: int, per_row: float) -> None:
    plan, record, display = picture.plan, picture.record, Display(picture.system)
    increments = record.judged_increments if record else ()
    low = [(f.top or 0, f.bottom or 0) for f in record.findings if f.code == Code.LOW_GROUT] if record else []
    reach = (canvas.size.width - left - _LABELS) // 2
    centre, nominal_cells = left + reach, round(reach / _WIDEST)
    sizes = sorted(i.diameter for i in increments if i.diameter)
    nominal = plan.diameter or (sizes[len(sizes) // 2] if sizes else 1.0)
    labels = centre + reach + 1
    judged_by = INCREMENT["in_hand"] if plan.feed == "gravity" else INCREMENT["grout_factor"]
    figure = judged_by if plan.diameter else INCREMENT["diameter"]

    metered = "grout_volume" in plan.rig.fitted
    canvas.put(left + 1, 0, "pile".center(2 * reach - 2), style="bold")
    note = "absent" if not metered else "" if plan.diameter else "no size"
    canvas.put(left + 1, 1, note.center(2 * reach - 2), "secondary")
    if metered:
        canvas.put(labels, 0, figure.title, style="bold")
        canvas.put(labels, 1, display.unit(figure.kind).name, "secondary")

    for row in range(canvas.size.height - top):
        upper, lower, y = row * per_row, (row + 1) * per_row, top + row
        here = [i for i in increments if i.top < lower and i.bottom > upper]
        if here or upper < (plan.design_depth or 0):
            for x in (centre - nominal_cells - 1, centre + nominal_cells):
                canvas.put(x, y, "│" if here else "┊", "secondary")
        # A row is taller than an increment, and must show the worst of those in it.
        grouted = [i for i in here if i.known is not None]
        worst = min(grouted, key=lambda i: -1.0 if i.diameter is None else i.diameter, default=None)
        if worst is None:
            continue
        is_low = any(a < worst.bottom and worst.top < b for a, b in low)
        if worst.known is not GroutKnowledge.PLACE or worst.diameter is None:
            canvas.put(centre - nominal_cells, y, "?" * 2 * nominal_cells, "error" if is_low else "warning")
            canvas.put(labels, y, "gap", "warning")
            continue
        halves = round(2 * min(worst.diameter / nominal * (nominal_cells + 0.5), reach))
        whole, half = divmod(halves, 2)
        body = "▐" * half + ("▒" if is_low else "█") * 2 * whole + "▌" * half
        colour = "error" if is_low else "success" if plan.diameter else "secondary"
        canvas.put(centre - whole - half, y, body, colour)
        if plan.diameter and whole > nominal_cells:
            for x in (centre - nominal_cells - 1, centre + nominal_cells):
                canvas.put(x, y, "│", colour, "reverse")
        label = figure.cell(display, worst) + " ✖" * is_low
        canvas.put(labels, y, label, "error" if is_low else "secondary", "bold" * is_low)

    pointers = (picture.redrill_to, "◀ go to", "warning"), (picture.tip, "◀ tip  ", "foreground")
    for depth, words, colour in pointers:
        if depth is not None and depth > 0:
            canvas.put(labels, min(top + int(depth / per_row), canvas.size.height - 1), words, colour, "bold")
