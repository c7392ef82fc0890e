"""What the axial methods' calculations share."""

import math
from collections.abc import Callable, Sequence

from analysis.ground.axial.capacity import BASE_ZONE, Capacity, curve_depths
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.design.calculation import (
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Check,
    Curve,
    at_least,
)

DEPTH = CalculationColumn("depth", "depth", "depth")
SPAN = (
    CalculationColumn("top", "top", "depth"),
    CalculationColumn("bottom", "bottom", "depth"),
    CalculationColumn("layer", "layer"),
)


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
) -> CalculationTable:
    columns = (
        CalculationColumn("rule", "rule"),
        CalculationColumn("unit_shaft", "mean unit shaft", "soil_stress"),
    )
    rows = []
    for layer, top, bottom in ground.between(0, depth):
        force = shaft(top, bottom)
        rows.append(
            (top, bottom, layer.label, rule(layer), force / (math.pi * diameter * (bottom - top)), force)
        )
    return CalculationTable(
        "layers", "Shaft, by layer", (*SPAN, *columns, CalculationColumn("shaft", "shaft", "force")), rows
    )


def depth_curve(
    ground: Ground,
    diameter: float,
    tip: float,
    columns: Sequence[CalculationColumn],
    values: Callable[[float], Sequence[float | None]],
    plot: CalculationPlot,
    top: float = 0.0,
) -> Curve:
    """Down to the deepest tip that the boring covers."""
    rows = []
    for depth in sorted({tip, *curve_depths(ground, top, max(ground.bottom - BASE_ZONE * diameter, tip))}):
        try:
            rows.append((depth, *values(depth)))
        except OutOfRange:
            rows.append((depth, *[None] * len(columns)))
    return Curve(CalculationTable("curve", "Against depth", (DEPTH, *columns), rows), [plot], (tip, "tip"))


def forces(**labels: str) -> list[CalculationColumn]:
    return [CalculationColumn(key, label, "force") for key, label in labels.items()]
