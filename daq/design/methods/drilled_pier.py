"""The drilled-pier method."""

from functools import partial
from typing import Annotated

from analysis.ground.axial.piers import Pier, PierShape, design_load
from analysis.ground.axial.point_bearing import soil_below
from analysis.ground.profile import Layer
from daq.config import bounded
from daq.design.axial import complete, depth_curve, forces, load_checks, shaft_rows
from daq.design.calculation import Calculation, CalculationPlot, NamedValue
from daq.design.method import GroundMethod

_SHAFT = "Qs = π D Σ f Δz, less the bell, the 5 ft above it, and in clay the top 5 ft"
_BASE = "Qp = 9 Su A in clay, and 1.31 B qt (feet and pounds) in sand"


class DrilledPierDesign(GroundMethod):
    heading = "Drilled pier in clay and sand"
    source = "Guyer (2013), equations 2 to 7, with α from UFC 3-220-03FA table 11-2"
    scope = "Shafts of 1 to 10 ft, from 4 diameters to 200 ft long. Bells up to 3 diameters, in clay."
    feels_water = True

    diameter: bounded.Diameter
    length: bounded.Depth
    bell_diameter: bounded.Diameter | None = None
    trapped_mud: bounded.Switch = False
    stiff_base: bounded.Switch = False
    earth_pressure: Annotated[float, bounded.number(0.2, 1.0)] = 0.7
    load: bounded.Load | None = None

    def calculate(self) -> Calculation:
        ground, base = self.profile, self.bell_diameter or self.diameter
        shape = PierShape(self.diameter, base, self.trapped_mud, self.stiff_base, self.earth_pressure)
        pier = Pier(ground, shape)
        capacity = complete(pier.at(self.length))
        blows, su = soil_below(ground, self.length, base)
        alpha, limit = shape.side_shear

        def values(depth: float) -> tuple[float, float, float, float | None]:
            there = complete(pier.at(depth))
            return there.shaft, there.base, there.credited, design_load(there)

        steps = [
            NamedValue("alpha", "Adhesion factor in clay", alpha, "", "α"),
            NamedValue("side_shear_limit", "Limit on side shear in clay", limit, "soil_stress"),
            NamedValue(
                "bell_height", "Height of the bell", shape.bell_height or None, "depth", "at 30° from upright"
            ),
            NamedValue("shaft", "Shaft", capacity.shaft, "force", _SHAFT),
            NamedValue(
                "base_n", "N below the base", blows, "index", "qt is 0 under 10, 32 ksf to 30, then 80 ksf"
            ),
            NamedValue("base_su", "Su below the base", su, "soil_stress", "the mean over 2 B"),
            NamedValue("base", "Base", capacity.base, "force", _BASE),
        ]
        columns = forces(shaft="shaft", base="base", ultimate="ultimate", design_load="design load")
        plot = CalculationPlot(
            "load", ["shaft", "ultimate", "design_load"], (self.load, "load") if self.load else None
        )
        layers = shaft_rows(ground, self.diameter, self.length, partial(pier.shaft, depth=self.length), _rule)
        return Calculation(
            [
                NamedValue("ultimate", "Ultimate capacity", capacity.total, "force", "Qs + Qp"),
                NamedValue(
                    "design_load", "Design load at one inch", design_load(capacity), "force", "Qs + Qp ÷ 3"
                ),
            ],
            [step for step in steps if step.value is not None],
            [layers],
            [depth_curve(ground, base, self.length, columns, values, plot, top=shape.bell_height)],
            load_checks("The design load", design_load(capacity), self.load),
            capacity.flags,
        )


def _rule(layer: Layer) -> str:
    return "none" if layer.material == "fill" else "K σ′ tan φ" if layer.granular else "α Su"
