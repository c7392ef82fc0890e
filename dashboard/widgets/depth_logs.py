"""The logs and the pile's shape, on one depth axis."""

import math
from typing import NamedTuple

from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.increment import Increment
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.display import Display, System
from daq.quantities.result_columns import INCREMENT, ResultColumn
from dashboard.widgets.drawing import Drawing, Segment, round_up
from dashboard.widgets.pile_shape import paint_shape
from dashboard.widgets.strata import paint_strata

_AXIS = 4  # cells wide
_HEADING = 2  # rows
_ROOMY = 100  # cells
_MOST_OTHERS = 2  # tracks of channels that no rule is about


class LogsPicture(NamedTuple):
    plan: AcipPlan
    record: AcipRecord | None
    tip: float | None
    redrill_to: float | None
    system: System


def _tracks(plan: AcipPlan, roomy: bool) -> list[ResultColumn]:
    fitted = plan.rig.fitted
    others = [name for name, channel in RIG_CHANNELS.items() if channel.logged_as and name in fitted]
    if roomy:
        turns, torque = (
            ["turns_per_pitch"] * bool(plan.auger_pitch),
            ["torque"] * bool(plan.rig.torque_per_pressure),
        )
        middle = [*turns, "kdk_pressure", *torque, *others[:_MOST_OTHERS], "installation_effort"]
    else:
        middle = [
            "kdk_pressure",
            "installation_effort" if "kdk_pressure" in fitted or not others else others[0],
        ]
    grout = "in_hand" if plan.feed == "gravity" else "grout_pressure"
    return [INCREMENT[name] for name in ("penetration_rate", "rotation", *middle, grout)]


class DepthLogs(Drawing[LogsPicture]):
    def paint(self, picture: LogsPicture) -> None:
        plan, record, display = picture.plan, picture.record, Display(picture.system)
        width, rows = self.size.width, self.size.height - _HEADING
        depth = record.depth if record else 0.0
        bottom = (
            max(plan.design_depth * 1.02, depth) if plan.design_depth else math.ceil(depth / 2 + 0.01) * 2
        )
        per_row = bottom / rows * (1 + 1e-6)

        self._paint_axis(display, per_row, rows)
        roomy = width >= _ROOMY
        tracks = _tracks(plan, roomy)
        if plan.ground and not roomy:
            tracks.remove(INCREMENT["rotation"])
        track_width = (width - _AXIS - (34 if roomy else 19)) // (len(tracks) + bool(plan.ground))
        first = _AXIS
        if plan.ground:
            hard = record.bearing.hard if record and record.bearing else None
            paint_strata(
                self, plan.ground, hard.found if hard else None, first, track_width, _HEADING, per_row
            )
            first += track_width
        for n, track in enumerate(tracks):
            left = first + n * track_width
            for row in range(self.size.height):
                self.put(left, row, "│", "panel" if n else "secondary")
            self.put(left + 1, 0, track.title[: track_width - 1].rjust(track_width - 1), style="bold")
            if track.needs in plan.rig.fitted:
                increments = record.increments if record else ()
                self._paint_track(track, increments, display, left, track_width, per_row)
            else:
                self.put(left + 1, 1, "absent".rjust(track_width - 1), "secondary")
        left = first + len(tracks) * track_width
        paint_shape(self, picture, left, width - left, _HEADING, per_row)

    def _paint_axis(self, display: Display, per_row: float, rows: int) -> None:
        unit = display.unit("length")
        self.put(0, 1, unit.name.rjust(_AXIS - 1), "secondary")
        step = round_up(2 * per_row / unit.size, (1, 2, 5, 10))
        for n in range(rows):
            if (row := int(n * step * unit.size / per_row)) < rows:
                self.put(0, _HEADING + row, f"{n * step:g}".rjust(_AXIS - 1), "secondary")

    def _paint_track(
        self,
        track: ResultColumn,
        increments: tuple[Increment, ...],
        display: Display,
        left: int,
        width: int,
        per_row: float,
    ) -> None:
        unit, values = display.unit(track.kind), [track.value(increment) for increment in increments]
        known = [value / unit.size for value in values if value is not None]
        full = round_up(max(known, default=0.0))
        # The heading gives the value at the track's right edge.
        scale = "" if not known else f"{full / 1000:g}k" if full >= 1000 else f"{full:g}"
        words = f"{scale} {unit.name}".strip()
        if len(words) >= width:
            words = f"{scale} {unit.name.replace('ft/min', 'fpm')}"
        if len(words) >= width:
            words = words.replace(" ", "")
        self.put(left + 1, 1, words[: width - 1].rjust(width - 1), "secondary")

        segments: list[Segment] = []
        last_x = None
        for increment, value in zip(increments, values, strict=True):
            x = None if value is None else left + 1 + max(value / unit.size / full, 0) * (width - 1.01)
            if x is not None:
                top, bottom = (_HEADING + depth / per_row for depth in (increment.top, increment.bottom))
                segments.append((x if last_x is None else last_x, top, x, (top + bottom) / 2))
                segments.append((x, (top + bottom) / 2, x, bottom))
            last_x = x
        self.trace(
            segments, "accent" if track in (INCREMENT["grout_pressure"], INCREMENT["in_hand"]) else "primary"
        )
