"""The compensated-foundation method."""

from analysis.findings import Message
from analysis.ground.axial.compensated import LEAST_SAFETY_FACTOR, CompensatedFoundation
from daq.config import bounded
from daq.design.calculation import DEPTH, Calculation, Check
from daq.design.method import GroundMethod


class CompensatedFoundationDesign(GroundMethod):
    heading = "Compensated foundation"
    source = "Guyer (2013), equation 1, with the unit weight that its print has lost"
    scope = "Bearing under dead and normal live load. Heave, uplift and settlement are not checked."

    depth: bounded.Depth
    building_pressure: bounded.SoilStress
    ultimate_bearing: bounded.SoilStress
    safety_factor: bounded.SafetyFactor = LEAST_SAFETY_FACTOR

    def calculate(self, sheet: Calculation) -> None:
        ground = self.profile
        ground.require_depth(self.depth, "the foundation")
        excavated = ground.total_stress(self.depth)
        raft = CompensatedFoundation(self.building_pressure, excavated, self.ultimate_bearing)
        factor = raft.safety_factor
        sheet.result("compensation", "Compensation", raft.compensation)
        sheet.result("safety_factor", "Safety factor", factor, "factor", "qult ÷ (q0 − γD)")
        sheet.step("excavated", "Stress removed by digging", excavated, "soil_stress", "γD")
        sheet.step("net_pressure", "Net pressure", raft.net_pressure, "soil_stress", "q0 − γD")
        if factor is None:
            message = Message("The building weighs no more than the soil dug out")
            sheet.checks.append(Check("safety_factor", True, message))
        else:
            sheet.check_at_least("safety_factor", "The safety factor", factor, self.safety_factor, "factor")
        if raft.compensation == "over":
            sheet.flag(Message("it is overcompensated: check heave and uplift"))

        depths = [self.depth * n / 24 for n in range(25)]
        points = [(depth, self.building_pressure - ground.total_stress(depth)) for depth in depths]
        sheet.set_curve("Against depth", (DEPTH, ("net_pressure", "net pressure", "soil_stress")), points)
        allowable = self.ultimate_bearing / self.safety_factor
        sheet.add_plot("net pressure", ["net_pressure"], allowable, "allowable")
