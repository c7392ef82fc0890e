"""A blow's traces against time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.driving.blow import Blow
from daq.display import Display, System
from dashboard.widgets.drawing import Drawing, round_up

_AXIS = 7  # cells wide


class Curve(NamedTuple):
    name: str
    field: str
    """Of the blow's trace."""
    colour: str
    dotted: bool = False


class BlowPicture(NamedTuple):
    blow: Blow | None
    kind: str
    curves: tuple[Curve, ...]
    seconds: float
    """Shown after impact."""
    return_time: float | None
    system: System


class BlowPlot(Drawing[BlowPicture]):
    def paint(self, picture: BlowPicture) -> None:
        width, rows = self.size.width - _AXIS, self.size.height - 2
        unit = Display(picture.system).unit(picture.kind)
        self.put(0, 0, unit.name.rjust(_AXIS - 1), "secondary")
        x = _AXIS + 1
        for curve in picture.curves:
            self.put(x, 0, legend := f"{'···' if curve.dotted else '───'} {curve.name}", curve.colour, "bold")
            x += len(legend) + 3
        if picture.blow is None:
            self.put(_AXIS + 1, rows // 2 + 1, "Waiting for a blow", "secondary")
            return

        trace = picture.blow.trace
        end = min(picture.seconds, float(trace.time[-1]))
        start = -0.03 * end
        shown = (trace.time >= start) & (trace.time <= end)
        series = [getattr(trace, curve.field)[shown] / unit.size for curve in picture.curves]
        high = round_up(max(float(values.max()) for values in series))
        least = min(float(values.min()) for values in series)
        low = -round_up(-least) if least < -0.02 * high else 0.0

        def across(time: float) -> float:
            return _AXIS + (time - start) / (end - start) * (width - 0.01)

        def down(value: float) -> float:
            return 1 + min((high - value) / (high - low), 1) * (rows - 0.01)

        self.put(_AXIS, int(down(0)), "─" * width, "panel")
        for value in (low, high, 0):
            self.put(0, int(down(value)), f"{value:g}".rjust(_AXIS - 1), "secondary")
        step = round_up(end * 1e3 / max(width // 10, 1), (1, 2, 5, 10))
        for ms in np.arange(0, end * 1e3 * (1 - 4 / width), step):
            self.put(int(across(ms / 1e3)), rows + 1, f"{ms:g}" if ms else "0 ms", "secondary")
        if picture.return_time and picture.return_time < 0.85 * end:
            at = int(across(picture.return_time))
            for row in range(1, rows + 1):
                self.put(at, row, "┊", "secondary")
            self.put(at + 1, rows, "2L/c", "secondary")

        for curve, values in reversed(list(zip(picture.curves, series, strict=True))):
            points = [
                (across(t), down(v)) for t, v in zip(trace.time[shown].tolist(), values.tolist(), strict=True)
            ]
            if curve.dotted:
                self.set_hires_pixels(_dots(points), style=self.colour(curve.colour))
            else:
                self.trace([(*a, *b) for a, b in pairwise(points)], curve.colour)


def _dots(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Evenly spaced along the line, about two pixels apart."""
    xs, ys = np.array(points).T
    along = np.concatenate([[0], np.cumsum(np.hypot(np.diff(xs) * 2, np.diff(ys) * 4))])
    at = np.arange(0, along[-1], 2.0)
    return list(zip(np.interp(at, along, xs).tolist(), np.interp(at, along, ys).tolist(), strict=True))
