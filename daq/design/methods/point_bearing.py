"""The point-bearing method."""

from analysis.ground.axial.capacity import circle
from analysis.ground.axial.point_bearing import point_bearing
from analysis.ground.ranges import outside
from daq.config import bounded
from daq.design.axial import depth_curve, forces, load_checks
from daq.design.calculation import Calculation, CalculationPlot, NamedValue
from daq.design.method import GroundMethod


class PointBearingDesign(GroundMethod):
    heading = "Point bearing of a caisson"
    source = "Reese and O'Neill (1988), as Benvie and Kirby (1993) give it in equations 1 and 2"
    scope = "N up to 75, and Su up to 4.4 tsf: more earns no more. A safety factor of 2.5 or over. No shaft."

    diameter: bounded.Diameter
    length: bounded.Depth
    safety_factor: bounded.SafetyFactor = 3.0
    load: bounded.Load | None = None

    def calculate(self) -> Calculation:
        ground, area = self.profile, circle(self.diameter)
        bearing = point_bearing(ground, self.diameter, self.length)
        allowable = bearing.pressure / self.safety_factor

        def values(depth: float) -> tuple[float, float]:
            ultimate = point_bearing(ground, self.diameter, depth).pressure * area
            return ultimate, ultimate / self.safety_factor

        steps = [
            NamedValue(
                "base_n", "N below the base", bearing.blows, "index", "the mean over 2 D, uncorrected"
            ),
            NamedValue("reduction", "Reduction for diameter", bearing.reduction, "", "50 in ÷ D ≤ 1"),
            NamedValue("base_su", "Su below the base", bearing.su, "soil_stress", "the mean over 2 D"),
            NamedValue(
                "bearing_factor", "Bearing factor", bearing.bearing_factor, "", "Nc = 6 (1 + 0.2 L/D) ≤ 9"
            ),
        ]
        formula = "0.6 N tsf × reduction in sand, and Nc Su in clay"
        columns = forces(ultimate="ultimate", allowable="allowable")
        plot = CalculationPlot(
            "load on the base", ["ultimate", "allowable"], (self.load, "load") if self.load else None
        )
        return Calculation(
            [
                NamedValue(
                    "ultimate_pressure", "Ultimate pressure", bearing.pressure, "soil_stress", formula
                ),
                NamedValue(
                    "allowable_pressure", "Allowable pressure", allowable, "soil_stress", "÷ safety factor"
                ),
                NamedValue("ultimate", "Ultimate load", bearing.pressure * area, "force"),
                NamedValue("allowable", "Allowable load", allowable * area, "force"),
            ],
            [step for step in steps if step.value is not None],
            curves=[depth_curve(ground, self.diameter, self.length, columns, values, plot)],
            checks=load_checks("The allowable load", allowable * area, self.load),
            flags=[
                *bearing.flags,
                *filter(None, [outside("the safety factor", self.safety_factor, 2.5, 10)]),
            ],
        )
