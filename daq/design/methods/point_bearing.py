"""The point-bearing method."""

from analysis.ground.axial.capacity import circle_area
from analysis.ground.axial.point_bearing import point_bearing
from analysis.ground.ranges import outside
from daq.config import bounded
from daq.design.axial import AxialMethod
from daq.design.calculation import Calculation


class PointBearingDesign(AxialMethod):
    heading = "Point bearing of a caisson"
    source = "Reese and O'Neill (1988), as Benvie and Kirby (1993) give it in equations 1 and 2"
    scope = "N up to 50, and Su up to 4.4 tsf: more earns no more. A safety factor of 2.5 or over. No shaft."

    safety_factor: bounded.SafetyFactor = 3.0
    load: bounded.Load | None = None

    def calculate(self, sheet: Calculation) -> None:
        ground, area = self.profile, circle_area(self.diameter)
        bearing = point_bearing(ground, self.diameter, self.length)
        allowable = bearing.pressure / self.safety_factor
        formula = "0.6 N tsf × reduction in sand, and Nc Su × reduction in clay"
        sheet.result("ultimate_pressure", "Ultimate pressure", bearing.pressure, "soil_stress", formula)
        sheet.result("allowable_pressure", "Allowable pressure", allowable, "soil_stress", "÷ safety factor")
        sheet.result("ultimate", "Ultimate load", bearing.pressure * area, "force")
        sheet.result("allowable", "Allowable load", allowable * area, "force")
        if bearing.blows is not None:
            sheet.step("base_n", "N below the base", bearing.blows, "index", "the mean over 2 D, uncorrected")
            sheet.step("reduction", "Reduction for diameter", bearing.reduction, "", "50 in ÷ D ≤ 1")
        if bearing.su is not None:
            sheet.step("base_su", "Su below the base", bearing.su, "soil_stress", "the mean over 2 D")
            sheet.step("bearing_factor", "Bearing factor", bearing.nc, "", "Nc = 6 (1 + 0.2 L/D) ≤ 9")
            formula = "Fr = 2.5 ÷ (a D + 2.5 b) ≤ 1, if D is over 75 in. O'Neill and Reese (1999)"
            sheet.step("clay_reduction", "Reduction in clay", bearing.clay_reduction, "", formula)
        sheet.check_at_least("load", "The allowable load", allowable * area, self.load, "force")
        sheet.flag(*bearing.flags, outside("the safety factor", self.safety_factor, 2.5, 10))

        def forces(depth: float) -> tuple[float, float]:
            ultimate = point_bearing(ground, self.diameter, depth).pressure * area
            return ultimate, ultimate / self.safety_factor

        labels = {"ultimate": "ultimate", "allowable": "allowable"}
        self.set_depth_curve(sheet, labels, forces)
        sheet.add_plot("load on the base", list(labels), self.load, "load")
