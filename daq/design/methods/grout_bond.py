"""The grout-bond method."""

import math
from typing import Annotated

from pydantic import AfterValidator

from analysis.ground.axial.bond import BOND_MATERIALS, Grouting, bond_range
from daq.config import bounded
from daq.config.table import LOWER_CASE, nearest
from daq.design.calculation import Calculation
from daq.design.method import DesignMethod


def _known(ground: str) -> str:
    if ground not in BOND_MATERIALS:
        raise ValueError(f'"{ground[:40]}" is not in the table of bonds. {nearest(ground, BOND_MATERIALS)}')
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

    def calculate(self, sheet: Calculation) -> None:
        low, high = bond_range(self.material, self.grouting)
        area = math.pi * self.diameter * self.bond_length
        allowable = low * area / self.safety_factor
        sheet.result("low", "Ultimate, low", low * area, "force", "bond × π D L")
        sheet.result("high", "Ultimate, high", high * area, "force")
        sheet.result("allowable", "Allowable load", allowable, "force", "low ÷ safety factor")
        sheet.step("low_bond", "Bond, low", low, "soil_stress")
        sheet.step("high_bond", "Bond, high", high, "soil_stress")
        sheet.check_at_least("load", "The allowable load", allowable, self.load, "force")

        columns = ("length", "bond length", "depth"), ("low", "low", "force"), ("high", "high", "force")
        points = [(self.bond_length * n / 4, low * area * n / 4, high * area * n / 4) for n in range(7)]
        sheet.set_curve("Against length", columns, points, (self.bond_length, "length"))
        sheet.add_plot("ultimate load", ["low", "high"])
