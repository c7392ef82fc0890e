"""The broms method."""

from analysis.findings import Message
from analysis.ground.lateral.broms import Broms, passive_coefficient
from analysis.ground.lateral.py_curves import layer_flag
from analysis.ground.ranges import OutOfRange
from daq.config import bounded
from daq.design.calculation import DEPTH, LAYER_SPAN, Calculation
from daq.design.method import GroundMethod

_RIGID = 10  # diameters, beyond which a concrete pier is likely to break before it overturns


class BromsDesign(GroundMethod):
    heading = "Lateral capacity by Broms"
    source = "Broms (1964), with the pressures of Benvie and Kirby (1993), equations 3 and 4"
    scope = "A free head, level ground and static load. With no yield_moment, the pier is taken as rigid."
    feels_water = True

    diameter: bounded.Diameter
    length: bounded.Depth
    shear: bounded.Load
    moment: bounded.Moment = 0.0
    yield_moment: bounded.Moment | None = None
    safety_factor: bounded.SafetyFactor = 2.0

    def calculate(self, sheet: Calculation) -> None:
        ground, height = self.profile, self.moment / self.shear
        pier = Broms(ground, self.diameter, self.length)
        ultimate = pier.ultimate(self.length, height, self.yield_moment)
        factor, required = ultimate.load / self.shear, self.shear * self.safety_factor
        moment, depth = pier.greatest_moment(self.shear, height) if factor >= 1 else (None, None)
        try:
            longest = Broms(ground, self.diameter, min(ground.bottom, 3 * self.length))
        except OutOfRange:  # the layers below the tip lack what a longer pier needs
            longest = pier
        shortest = longest.length_for(required, height)

        sheet.result("ultimate", "Ultimate shear", ultimate.load, "force", "at the same height as the load")
        sheet.result("safety_factor", "Safety factor", factor, "factor", "ultimate ÷ shear")
        formula = "where the shear is 0"
        sheet.result("greatest_moment", "Greatest moment in service", moment, "torque", formula)
        sheet.result("least_length", "Least length", shortest, "depth", "against overturning, by the factor")
        sheet.step("height", "Height of the load", height, "depth", "moment ÷ shear")
        sheet.step("mode", "Fails as a pier that is", ultimate.mode, "", "short overturns, and long breaks")
        sheet.step("ultimate_moment", "Greatest moment at failure", ultimate.moment, "torque")
        sheet.step("moment_depth", "Depth of the greatest moment in service", depth, "depth")
        sheet.check_at_least("safety_factor", "The safety factor", factor, self.safety_factor, "factor")

        rows = []
        for layer, top, bottom in ground.between(0, self.length):
            rule = "3 D σ′ Kp" if layer.granular else "9 Su D, below 1.5 D"
            kp = passive_coefficient(layer.phi) if layer.granular and layer.phi else None
            force = pier.force(top, bottom)
            rows.append((top, bottom, layer.label, rule if force else "none", kp, force))
            sheet.flag(layer_flag(ground, layer))
        columns = ("rule", "rule", ""), ("kp", "Kp", "factor"), ("resistance", "resistance", "force")
        sheet.add_table("layers", "By layer", (*LAYER_SPAN, *columns), rows)
        if self.yield_moment is None and self.length > _RIGID * self.diameter:
            sheet.flag(Message("a pier over {:g} diameters long may break first: give yield_moment", _RIGID))

        slices = zip(longest.depths[3::4].tolist(), longest.resistances[3::4].tolist(), strict=True)
        points = [(z, p, longest.ultimate(z, height, self.yield_moment).load) for z, p in slices]
        columns = DEPTH, ("resistance", "resistance", "line_load"), ("ultimate", "ultimate", "force")
        sheet.set_curve("Against depth", columns, points, (self.length, "tip"))
        sheet.add_plot("resistance", ["resistance"])
        sheet.add_plot("ultimate shear", ["ultimate"], required, "required")
