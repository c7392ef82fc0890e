"""The compensated-foundation method."""

from analysis.findings import Message
from analysis.ground.axial.compensated import LEAST_SAFETY_FACTOR, CompensatedFoundation
from daq.config import bounded
from daq.design.axial import DEPTH
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Check,
    Curve,
    NamedValue,
    at_least,
)
from daq.design.method import GroundMethod


class CompensatedFoundationDesign(GroundMethod):
    heading = "Compensated foundation"
    source = "Guyer (2013), equation 1, with the unit weight that its print has lost"
    scope = "Bearing under dead and normal live load. Heave, uplift and settlement are not checked."

    depth: bounded.Depth
    building_pressure: bounded.SoilStress
    ultimate_bearing: bounded.SoilStress
    safety_factor: bounded.SafetyFactor = LEAST_SAFETY_FACTOR

    def calculate(self) -> Calculation:
        ground = self.profile
        ground.require_depth(self.depth, "the foundation")

        def at(depth: float) -> CompensatedFoundation:
            return CompensatedFoundation(
                self.building_pressure, ground.total_stress(depth), self.ultimate_bearing
            )

        raft = at(self.depth)
        check = at_least(
            "safety_factor", "The safety factor", raft.safety_factor, self.safety_factor, "factor"
        )
        if raft.safety_factor is None:
            check = Check("safety_factor", True, Message("The building weighs no more than the soil dug out"))
        flags = (
            [Message("it is overcompensated: check heave and uplift")] if raft.compensation == "over" else []
        )
        depths = [self.depth * n / 24 for n in range(25)]
        columns = DEPTH, CalculationColumn("net_pressure", "net pressure", "soil_stress")
        points = CalculationTable(
            "curve", "Against depth", columns, [(depth, at(depth).net_pressure) for depth in depths]
        )
        plot = CalculationPlot(
            "net pressure", ["net_pressure"], (self.ultimate_bearing / self.safety_factor, "allowable")
        )
        return Calculation(
            [
                NamedValue("compensation", "Compensation", raft.compensation),
                NamedValue(
                    "safety_factor", "Safety factor", raft.safety_factor, "factor", "qult ÷ (q0 − γD)"
                ),
            ],
            [
                NamedValue(
                    "excavated", "Stress removed by digging", raft.excavated_pressure, "soil_stress", "γD"
                ),
                NamedValue("net_pressure", "Net pressure", raft.net_pressure, "soil_stress", "q0 − γD"),
            ],
            curves=[Curve(points, [plot])],
            checks=[check],
            flags=flags,
        )
