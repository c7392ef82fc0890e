"""What the axial methods' calculations share."""

import math
from collections.abc import Callable, Sequence

from analysis.ground.axial.capacity import BASE_ZONE, Capacity, curve_depths
from analysis.ground.profile import Layer
from analysis.ground.ranges import OutOfRange
from daq.config import bounded
from daq.design.calculation import DEPTH, LAYER_SPAN, Calculation
from daq.design.method import GroundMethod

ForcesAt = Callable[[float], Sequence[float]]


def without_gaps(capacity: Capacity) -> Capacity:
    """Return the capacity, or raise OutOfRange at its first gap, since a design must have none."""
    if capacity.gaps:
        raise OutOfRange(capacity.gaps[0])
    return capacity


class AxialMethod(GroundMethod):
    """A method for a pile or pier in compression, whose capacity is also plotted against depth."""

    diameter: bounded.Diameter
    length: bounded.Depth

    def add_shaft_table(
        self,
        sheet: Calculation,
        end: float,
        shaft: Callable[[float, float], float],
        rule: Callable[[Layer], str],
    ) -> None:
        """Add a row for each layer down to `end` (m). `shaft` gives the force (N) between two depths."""
        rows = []
        for layer, top, bottom in self.profile.between(0, end):
            force = shaft(top, bottom)
            unit_shaft = force / (math.pi * self.diameter * (bottom - top))
            rows.append((top, bottom, layer.label, rule(layer), unit_shaft, force))
        columns = [*LAYER_SPAN, ("rule", "rule", ""), ("unit_shaft", "mean unit shaft", "soil_stress")]
        sheet.add_table("layers", "Shaft, by layer", [*columns, ("shaft", "shaft", "force")], rows)

    def set_depth_curve(
        self,
        sheet: Calculation,
        labels: dict[str, str],
        forces: ForcesAt,
        top: float = 0.0,
        bell: float | None = None,
    ) -> None:
        """Tabulate `forces` (N) under these keys and labels, to the deepest tip that the boring covers."""
        ground, tip = self.profile, self.length
        deepest = max(ground.bottom - BASE_ZONE * (bell or self.diameter), tip)
        rows: list[tuple[float | None, ...]] = []
        for depth in sorted({tip, *curve_depths(ground, top, deepest)}):
            try:
                rows.append((depth, *forces(depth)))
            except OutOfRange:
                rows.append((depth, *[None] * len(labels)))
        columns = [(key, label, "force") for key, label in labels.items()]
        sheet.set_curve("Against depth", (DEPTH, *columns), rows, (tip, "tip"))
