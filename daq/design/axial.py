"""What the axial methods' calculations share."""

import math
from collections.abc import Callable, Sequence

from analysis.ground.axial.capacity import BASE_ZONE, Capacity, curve_depths
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from daq.design.calculation import DEPTH, LAYER_SPAN, Calculation


def without_gaps(capacity: Capacity) -> Capacity:
    """Return the capacity, or raise OutOfRange at its first gap, since a design must have none."""
    if capacity.gaps:
        raise OutOfRange(capacity.gaps[0])
    return capacity


def add_shaft_table(
    sheet: Calculation,
    ground: Ground,
    diameter: float,
    depth: float,
    shaft: Callable[[float, float], float],
    rule: Callable[[Layer], str],
) -> None:
    """Add a row for each layer down to `depth`. `shaft` gives the resistance (N) between two depths."""
    rows = []
    for layer, top, bottom in ground.between(0, depth):
        force = shaft(top, bottom)
        unit_shaft = force / (math.pi * diameter * (bottom - top))
        rows.append((top, bottom, layer.label, rule(layer), unit_shaft, force))
    columns = ("rule", "rule", ""), ("unit_shaft", "mean unit shaft", "soil_stress")
    sheet.add_table("layers", "Shaft, by layer", (*LAYER_SPAN, *columns, ("shaft", "shaft", "force")), rows)


def set_depth_curve(
    sheet: Calculation,
    ground: Ground,
    diameter: float,
    tip: float,
    labels: dict[str, str],
    forces: Callable[[float], Sequence[float]],
    top: float = 0.0,
) -> None:
    """Tabulate `forces` (N), whose keys and labels are given, to the deepest tip that the boring covers."""
    rows: list[tuple[float | None, ...]] = []
    for depth in sorted({tip, *curve_depths(ground, top, max(ground.bottom - BASE_ZONE * diameter, tip))}):
        try:
            rows.append((depth, *forces(depth)))
        except OutOfRange:
            rows.append((depth, *[None] * len(labels)))
    columns = [(key, label, "force") for key, label in labels.items()]
    sheet.set_curve("Against depth", (DEPTH, *columns), rows, (tip, "tip"))
