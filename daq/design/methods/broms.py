"""The broms method."""

from analysis.findings import Message
from analysis.ground.lateral.broms import Broms, passive_coefficient
from analysis.ground.lateral.py_curves import doubts
from analysis.ground.profile import Ground
from analysis.ground.ranges import OutOfRange
from daq.config import bounded
from daq.design.axial import DEPTH, SPAN
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Curve,
    NamedValue,
    at_least,
)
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

    def calculate(self) -> Calculation:
        ground, height = self.profile, self.moment / self.shear
        pier = Broms(ground, self.diameter, self.length)
        ultimate, required = (
            pier.ultimate(self.length, height, self.yield_moment),
            self.shear * self.safety_factor,
        )
        factor = ultimate.load / self.shear
        moment, depth = pier.greatest_moment(self.shear, height) if factor >= 1 else (None, None)
        longest = self._longest(ground) or pier
        flags = [doubt for layer, _, _ in ground.between(0, self.length) for doubt in doubts(ground, layer)]
        if self.yield_moment is None and self.length > _RIGID * self.diameter:
            flags.append(
                Message("a pier over {:g} diameters long may break first: give yield_moment", _RIGID)
            )
        columns = (
            DEPTH,
            CalculationColumn("resistance", "resistance", "line_load"),
            CalculationColumn("ultimate", "ultimate", "force"),
        )
        points = [
            (z, resistance, longest.ultimate(z, height, self.yield_moment).load)
            for z, resistance in zip(
                longest.depths[3::4].tolist(), longest.resistances[3::4].tolist(), strict=True
            )
        ]
        plots = [
            CalculationPlot("resistance", ["resistance"]),
            CalculationPlot("ultimate shear", ["ultimate"], (required, "required")),
        ]
        shortest = longest.length_for(required, height)
        return Calculation(
            [
                NamedValue(
                    "ultimate", "Ultimate shear", ultimate.load, "force", "at the same height as the load"
                ),
                NamedValue("safety_factor", "Safety factor", factor, "factor", "ultimate ÷ shear"),
                NamedValue(
                    "greatest_moment", "Greatest moment in service", moment, "torque", "where the shear is 0"
                ),
                NamedValue(
                    "least_length", "Least length", shortest, "depth", "against overturning, by the factor"
                ),
            ],
            [
                NamedValue("height", "Height of the load", height, "depth", "moment ÷ shear"),
                NamedValue(
                    "mode", "Fails as a pier that is", ultimate.mode, "", "short overturns, and long breaks"
                ),
                NamedValue("ultimate_moment", "Greatest moment at failure", ultimate.moment, "torque"),
                NamedValue("moment_depth", "Depth of the greatest moment in service", depth, "depth"),
            ],
            [self._by_layer(ground, pier)],
            [Curve(CalculationTable("curve", "Against depth", columns, points), plots, (self.length, "tip"))],
            [at_least("safety_factor", "The safety factor", factor, self.safety_factor, "factor")],
            flags,
        )

    def _longest(self, ground: Ground) -> Broms | None:
        """For the curve, if the layers below the tip have what it needs."""
        try:
            return Broms(ground, self.diameter, min(ground.bottom, 3 * self.length))
        except OutOfRange:
            return None

    def _by_layer(self, ground: Ground, pier: Broms) -> CalculationTable:
        rows = []
        for layer, top, bottom in ground.between(0, self.length):
            rule = "3 D σ′ Kp" if layer.granular else "9 Su D, below 1.5 D"
            kp = passive_coefficient(layer.phi) if layer.granular and layer.phi else None
            force = pier.force(top, bottom)
            rows.append((top, bottom, layer.label, rule if force else "none", kp, force))
        columns = (
            CalculationColumn("rule", "rule"),
            CalculationColumn("kp", "Kp", "factor"),
            CalculationColumn("resistance", "resistance", "force"),
        )
        return CalculationTable("layers", "By layer", (*SPAN, *columns), rows)
