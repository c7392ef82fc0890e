"""The compensated-foundation method."""

from analysis.findings import Phrase
from analysis.ground.compensated import LEAST_SAFETY_FACTOR, Compensated
from daq.design import keys
from daq.design.axial import DEPTH
from daq.design.calculation import Calculation, Check, Column, Curve, Plot, Rows, Value, at_least
from daq.design.method import GroundMethod


class Design(GroundMethod):
    heading = "Compensated foundation"
    source = "Guyer (2013), equation 1, with the unit weight that its print has lost"
    scope = "Bearing under dead and normal live load. Heave, uplift and settlement are not checked."

    depth: keys.Depth
    building_pressure: keys.SoilStress
    ultimate_bearing: keys.SoilStress
    safety_factor: keys.SafetyFactor = LEAST_SAFETY_FACTOR

    def calculate(self) -> Calculation:
        ground = self.profile
        ground.require_depth(self.depth, "the foundation")

        def at(depth: float) -> Compensated:
            return Compensated(self.building_pressure, ground.total_stress(depth), self.ultimate_bearing)

        raft = at(self.depth)
        check = at_least(
            "safety_factor", "The safety factor", raft.safety_factor, self.safety_factor, "factor"
        )
        if raft.safety_factor is None:
            check = Check("safety_factor", True, Phrase("The building weighs no more than the soil dug out"))
        flags = (
            [Phrase("it is overcompensated: check heave and uplift")] if raft.compensation == "over" else []
        )
        depths = [self.depth * n / 24 for n in range(25)]
        columns = DEPTH, Column("net_pressure", "net pressure", "soil_stress")
        points = Rows(
            "curve", "Against depth", columns, [(depth, at(depth).net_pressure) for depth in depths]
        )
        plot = Plot(
            "net pressure", ["net_pressure"], (self.ultimate_bearing / self.safety_factor, "allowable")
        )
        return Calculation(
            [
                Value("compensation", "Compensation", raft.compensation),
                Value("safety_factor", "Safety factor", raft.safety_factor, "factor", "qult ÷ (q0 − γD)"),
            ],
            [
                Value("excavated", "Stress removed by digging", raft.excavated_pressure, "soil_stress", "γD"),
                Value("net_pressure", "Net pressure", raft.net_pressure, "soil_stress", "q0 − γD"),
            ],
            curves=[Curve(points, [plot])],
            checks=[check],
            flags=flags,
        )
