"""The grout-bond method."""

import math
from typing import Annotated

from pydantic import AfterValidator

from analysis.ground.axial.bond import GROUNDS, Grouting, bond_range
from daq.config import bounded
from daq.config.table import LOWER_CASE, nearest
from daq.design.axial import forces, load_checks
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Curve,
    NamedValue,
)
from daq.design.method import DesignMethod


def _known(ground: str) -> str:
    if ground not in GROUNDS:
        raise ValueError(f'"{ground[:40]}" is not in the table of bonds. {nearest(ground, GROUNDS)}')
    return ground


class GroutBondDesign(DesignMethod):
    heading = "Grout-to-ground bond"
    source = "FHWA's micropile guidelines, as NeSmith (2021) gives them"
    scope = (
        "Typical values, for a first estimate. Rock is fresh to moderately fractured, with little weathering."
    )

    diameter: bounded.Diameter
    bond_length: bounded.Depth
    material: Annotated[str, LOWER_CASE, AfterValidator(_known)]
    grouting: Annotated[Grouting, LOWER_CASE] = "a"
    safety_factor: bounded.SafetyFactor = 2.5
    load: bounded.Load | None = None

    def calculate(self) -> Calculation:
        low, high = bond_range(self.material, self.grouting)
        area = math.pi * self.diameter * self.bond_length
        allowable = low * area / self.safety_factor
        columns = (CalculationColumn("length", "bond length", "depth"), *forces(low="low", high="high"))
        points = [(self.bond_length * n / 4, low * area * n / 4, high * area * n / 4) for n in range(7)]
        plot = CalculationPlot("ultimate load", ["low", "high"])
        return Calculation(
            [
                NamedValue("low", "Ultimate, low", low * area, "force", "bond × π D L"),
                NamedValue("high", "Ultimate, high", high * area, "force"),
                NamedValue("allowable", "Allowable load", allowable, "force", "low ÷ safety factor"),
            ],
            [
                NamedValue("low_bond", "Bond, low", low, "soil_stress"),
                NamedValue("high_bond", "Bond, high", high, "soil_stress"),
            ],
            curves=[
                Curve(
                    CalculationTable("curve", "Against length", columns, points),
                    [plot],
                    (self.bond_length, "length"),
                )
            ],
            checks=load_checks("The allowable load", allowable, self.load),
        )
