"""The logs and the pile's shape, on one depth axis."""

import math

from analysis.acip.plan import AcipPlan
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.display import Display
from daq.quantities.result_columns import INCREMENT, ResultColumn
from dashboard.widgets.drawing import Drawing, Segment, round_up
from dashboard.widgets.pile_shape import PilePicture, paint_shape
from dashboard.widgets.strata import paint_strata

_AXIS = 4  # cells wide
_HEADING = 2  # rows
_ROOMY = 100  # cells
_MOST_OTHERS = 2  # tracks of channels that no rule is about


def _tracks(plan: AcipPlan, roomy: bool) -> list[ResultColumn]:
    fitted = plan.rig.fitted
    others = [name for name, channel in RIG_CHANNELS.items() if channel.logged_as and name in fitted]
    if roomy:
        turns = ["turns_per_pitch"] * bool(plan.auger_pitch)
        torque = ["torque"] * bool(plan.rig.torque_per_pressure)
        middle = ["rotation", *turns, "kdk_pressure", *torque, *others[:_MOST_OTHERS], "installation_effort"]
    else:
        effort = "installation_effort" if "kdk_pressure" in fitted or not others else others[0]
        middle = [*["rotation"] * (not plan.ground), "kdk_pressure", effort]  # a boring displaces rotation
    grout = "in_hand" if plan.feed == "gravity" else "grout_pressure"
    return [INCREMENT[name] for name in ("penetration_rate", *middle, grout)]


class DepthLogs(Drawing[PilePicture]):
    def paint(self, picture: PilePicture) -> None:
        plan, record, display = picture.plan, picture.record, Display(picture.system)
        width, rows = self.size.width, self.size.height - _HEADING
        depth = record.depth if record else 0.0
        bottom = math.ceil(depth / 2 + 0.01) * 2.0
        if plan.design_depth:
            bottom = max(plan.design_depth * 1.02, depth)
        per_row = bottom / rows * (1 + 1e-6)

        self._paint_axis(display, per_row, rows)
        roomy = width >= _ROOMY
        tracks = _tracks(plan, roomy)
        track_width = (width - _AXIS - (34 if roomy else 19)) // (len(tracks) + bool(plan.ground))
        left = _AXIS
        if plan.ground:
            found = record.bearing.hard.found if record and record.bearing and record.bearing.hard else None
            paint_strata(self, plan.ground, found, left, track_width, _HEADING, per_row)
            left += track_width
        for n, track in enumerate(tracks):
            for row in range(self.size.height):
                self.put(left, row, "│", "panel" if n else "secondary")
            self.put(left + 1, 0, track.title[: track_width - 1].rjust(track_width - 1), style="bold")
            if track.needs in plan.rig.fitted:
                self._paint_track(track, picture, left, track_width, per_row)
            else:
                self.put(left + 1, 1, "absent".rjust(track_width - 1), "secondary")
            left += track_width
        paint_shape(self, picture, left, _HEADING, per_row)

    def _paint_axis(self, display: Display, per_row: float, rows: int) -> None:
        unit = display.unit("length")
        self.put(0, 1, unit.name.rjust(_AXIS - 1), "secondary")
        step = round_up(2 * per_row / unit.size, (1, 2, 5, 10))
        for n in range(rows):
            if (row := int(n * step * unit.size / per_row)) < rows:
                self.put(0, _HEADING + row, f"{n * step:g}".rjust(_AXIS - 1), "secondary")

    def _paint_track(
        self, log: ResultColumn, pile: PilePicture, left: int, width: int, per_row: float
    ) -> None:
        increments = pile.record.increments if pile.record else ()
        unit, values = Display(pile.system).unit(log.kind), list(map(log.value, increments))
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
        self.trace(segments, "accent" if log.name in ("grout_pressure", "in_hand") else "primary")
