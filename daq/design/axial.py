"""What the axial methods' calculations share."""

import math
from collections.abc import Callable, Sequence

from analysis.ground.axial import BASE_ZONE, Capacity, curve_depths
from analysis.ground.model import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.design.calculation import Check, Column, Curve, Plot, Rows, at_least

DEPTH = Column("depth", "depth", "depth")
SPAN = (Column("top", "top", "depth"), Column("bottom", "bottom", "depth"), Column("layer", "layer"))


def complete(capacity: Capacity) -> Capacity:
    """A design is refused where the rig would show a gap."""
    if capacity.gaps:
        raise OutOfRange(capacity.gaps[0])
    return capacity


def load_checks(name: str, allowed: float | None, load: float | None) -> list[Check]:
    return [] if load is None else [at_least("load", name, allowed, load, "force")]


def shaft_rows(
    ground: Ground,
    diameter: float,
    depth: float,
    shaft: Callable[[float, float], float],
    rule: Callable[[Layer], str],
) -> Rows:
    columns = (Column("rule", "rule"), Column("unit_shaft", "mean unit shaft", "soil_stress"))
    rows = []
    for layer, top, bottom in ground.between(0, depth):
        force = shaft(top, bottom)
        rows.append(
            (top, bottom, layer.label, rule(layer), force / (math.pi * diameter * (bottom - top)), force)
        )
    return Rows("layers", "Shaft, by layer", (*SPAN, *columns, Column("shaft", "shaft", "force")), rows)


def depth_curve(
    ground: Ground,
    diameter: float,
    tip: float,
    columns: Sequence[Column],
    values: Callable[[float], Sequence[float | None]],
    plot: Plot,
    top: float = 0.0,
) -> Curve:
    """Down to the deepest tip that the boring covers."""
    rows = []
    for depth in sorted({tip, *curve_depths(ground, top, max(ground.bottom - BASE_ZONE * diameter, tip))}):
        try:
            rows.append((depth, *values(depth)))
        except OutOfRange:
            rows.append((depth, *[None] * len(columns)))
    return Curve(Rows("curve", "Against depth", (DEPTH, *columns), rows), [plot], (tip, "tip"))


def forces(**labels: str) -> list[Column]:
    return [Column(key, label, "force") for key, label in labels.items()]
