"""The grout-bond method."""

import math
from typing import Annotated

from pydantic import AfterValidator

from analysis.ground.bond import GROUNDS, Grouting, bond_range
from daq.design import keys
from daq.design.axial import forces, load_checks
from daq.design.calculation import Calculation, Column, Curve, Plot, Rows, Value
from daq.design.method import Method
from daq.job.table import LOWER_CASE, nearest


def _known(ground: str) -> str:
    if ground not in GROUNDS:
        raise ValueError(f'"{ground[:40]}" is not in the table of bonds. {nearest(ground, GROUNDS)}')
    return ground


class Design(Method):
    heading = "Grout-to-ground bond"
    source = "FHWA's micropile guidelines, as NeSmith (2021) gives them"
    scope = (
        "Typical values, for a first estimate. Rock is fresh to moderately fractured, with little weathering."
    )

    diameter: keys.Diameter
    bond_length: keys.Depth
    material: Annotated[str, LOWER_CASE, AfterValidator(_known)]
    grouting: Annotated[Grouting, LOWER_CASE] = "a"
    safety_factor: keys.SafetyFactor = 2.5
    load: keys.Load | None = None

    def calculate(self) -> Calculation:
        low, high = bond_range(self.material, self.grouting)
        area = math.pi * self.diameter * self.bond_length
        allowable = low * area / self.safety_factor
        columns = (Column("length", "bond length", "depth"), *forces(low="low", high="high"))
        points = [(self.bond_length * n / 4, low * area * n / 4, high * area * n / 4) for n in range(7)]
        plot = Plot("ultimate load", ["low", "high"])
        return Calculation(
            [
                Value("low", "Ultimate, low", low * area, "force", "bond × π D L"),
                Value("high", "Ultimate, high", high * area, "force"),
                Value("allowable", "Allowable load", allowable, "force", "low ÷ safety factor"),
            ],
            [
                Value("low_bond", "Bond, low", low, "soil_stress"),
                Value("high_bond", "Bond, high", high, "soil_stress"),
            ],
            curves=[
                Curve(Rows("curve", "Against length", columns, points), [plot], (self.bond_length, "length"))
            ],
            checks=load_checks("The allowable load", allowable, self.load),
        )
