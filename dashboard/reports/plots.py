"""A printed plot, worked out to fractions of its frame."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from daq.quantities.display import Display

Point = tuple[float, float]
Style = Literal["line", "dashed", "area", "marks"]
_MOST_POINTS = 500


class Trace(NamedTuple):
    """In SI. None or NaN is a gap, and nothing is drawn across it."""

    x: Iterable[float | None]
    y: Iterable[float | None]
    name: str = ""
    colour: str = "primary"
    """primary, accent, secondary, pale, pass, review or fail."""
    style: Style = "line"
    mark: str = "●"
    labels: Sequence[str] = ()
    """One for each mark."""


_LIMIT = Trace((), (), colour="fail", style="dashed")


class Axis(NamedTuple):
    title: str
    kind: str
    """Of quantity, as `Display` knows it."""
    limits: tuple[float, float] | None = None
    """By default, all the values and zero."""
    labelled: bool = True
    from_zero: bool = True


class Panel(NamedTuple):
    x_title: str
    y_title: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    traces: list[dict[str, object]]
    downward: bool
    """Depth runs down the page, and the other scale stands on top."""
    empty: str


def panel(
    traces: Sequence[Trace],
    x: Axis,
    y: Axis,
    display: Display,
    *,
    downward: bool = False,
    x_mark: tuple[float, str] | None = None,
    y_mark: tuple[float, str] | None = None,
    empty: str = "not measured",
    ticks: int = 6,
) -> Panel:
    """Return the plot laid out for print. `x_mark` and `y_mark` are named, dashed lines across it."""
    runs = [_runs(trace) for trace in traces]
    points = [point for trace in runs for run in trace for point in run]
    across = _Scale(x, [p[0] for p in points] + ([x_mark[0]] if x_mark else []), display, ticks)
    up = _Scale(y, [p[1] for p in points] + ([y_mark[0]] if y_mark else []), display, 8 if downward else 5)

    def from_top(share: float) -> float:
        return share if downward else round(1 - share, 4)

    drawn = []
    for trace, own in zip(traces, runs, strict=True):
        kept = own if trace.style == "marks" else map(_thinned, own)
        if placed := [[(across(a), from_top(up(b))) for a, b in run] for run in kept]:
            drawn.append(_drawn(trace, placed))
    if x_mark and points:
        drawn.append(_drawn(_LIMIT._replace(name=x_mark[1]), [[(across(x_mark[0]), end) for end in (0, 1)]]))
    if y_mark and points:
        level = from_top(up(y_mark[0]))
        drawn.append(_drawn(_LIMIT._replace(name=y_mark[1]), [[(0, level), (1, level)]]))
    x_ticks = [(at, label * x.labelled) for at, label in across.ticks if points]
    y_ticks = [(from_top(at), label * y.labelled) for at, label in up.ticks if points or y.limits]
    return Panel(across.title, up.title * y.labelled, x_ticks, y_ticks, drawn, downward, empty * (not points))


def _drawn(trace: Trace, runs: list[list[Point]]) -> dict[str, object]:
    return trace._replace(x=(), y=())._asdict() | {"runs": runs}


class _Scale:
    def __init__(self, axis: Axis, values: list[float], display: Display, most: int) -> None:
        unit = display.unit(axis.kind)
        values = [0.0, *values] if axis.from_zero or len(set(values)) < 2 else values
        low, high = axis.limits or (min(values), max(values))
        low, high = low / unit.size, high / unit.size if high > low else low / unit.size + 1
        decade = 10.0 ** math.floor(math.log10((high - low) / most))
        step = next(n * decade for n in (1, 2, 2.5, 5, 10) if n * decade * most >= (high - low) * 0.999)
        step = max(math.ceil(step), 1) if axis.kind == "blow" else step
        if not axis.limits:
            low = math.floor(low / step) * step if not -0.3 * step <= low < 0 else low
            high = math.ceil(high / step - 1e-9) * step
        self._low, self._span = low * unit.size, (high - low) * unit.size
        numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        self.ticks = [(self(n * step * unit.size), f"{n * step:z.9g}") for n in numbers]
        self.title = ", ".join(dict.fromkeys(filter(None, (axis.title, unit.name))))

    def __call__(self, value: float) -> float:
        return round(min(max((value - self._low) / self._span, 0.0), 1.0), 4)


def _runs(trace: Trace) -> list[list[Point]]:
    pairs = zip(trace.x, trace.y, strict=True)
    points = ((math.nan, 0.0) if x is None or y is None else (float(x), float(y)) for x, y in pairs)
    return [list(run) for known, run in groupby(points, lambda p: math.isfinite(p[0] + p[1])) if known]


def _thinned(run: list[Point]) -> list[Point]:
    """Return few enough points to print. Each stretch keeps its extremes, so that no peak is lost."""
    size = math.ceil(2 * len(run) / _MOST_POINTS)
    if size <= 2:
        return run
    kept = {0, len(run) - 1}
    for start in range(0, len(run), size):
        stretch = range(start, min(start + size, len(run)))
        kept |= {min(stretch, key=lambda n: run[n][1]), max(stretch, key=lambda n: run[n][1])}
    return [run[n] for n in sorted(kept)]
