"""The drilled-pier method."""

from functools import partial
from typing import Annotated

from analysis.ground.axial.piers import Pier, PierShape, design_load
from analysis.ground.axial.point_bearing import soil_below
from analysis.ground.profile import Layer
from daq.config import bounded
from daq.design.axial import AxialMethod, without_gaps
from daq.design.calculation import Calculation

_SHAFT = "Qs = π D Σ f Δz, less the bell, the 5 ft above it, and in clay the top 5 ft"
_BASE = "Qp = 9 Su A in clay, and 1.31 B qt (feet and pounds) in sand"
_TIP_PRESSURE = "qt is 0 under 10, 32 ksf to 30, then 80 ksf"


class DrilledPierDesign(AxialMethod):
    heading = "Drilled pier in clay and sand"
    source = "Guyer (2013), equations 2 to 7, with α from UFC 3-220-03FA table 11-2"
    scope = "Shafts of 1 to 10 ft, from 4 diameters to 200 ft long. Bells up to 3 diameters, in clay."
    feels_water = True

    bell_diameter: bounded.Diameter | None = None
    trapped_mud: bounded.Switch = False
    stiff_base: bounded.Switch = False
    earth_pressure: Annotated[float, bounded.number(0.2, 1.0)] = 0.7
    load: bounded.Load | None = None

    def calculate(self, sheet: Calculation) -> None:
        ground, base = self.profile, self.bell_diameter or self.diameter
        shape = PierShape(self.diameter, base, self.trapped_mud, self.stiff_base, self.earth_pressure)
        pier = Pier(ground, shape)
        capacity = without_gaps(pier.at(self.length))
        sheet.result("ultimate", "Ultimate capacity", capacity.total, "force", "Qs + Qp")
        sheet.result("design_load", "Design load at one inch", design_load(capacity), "force", "Qs + Qp ÷ 3")
        sheet.check_at_least("load", "The design load", design_load(capacity), self.load, "force")
        sheet.flag(*capacity.flags)

        blows, su = soil_below(ground, self.length, base)
        alpha, limit = shape.side_shear
        sheet.step("alpha", "Adhesion factor in clay", alpha, "", "α")
        sheet.step("side_shear_limit", "Limit on side shear in clay", limit, "soil_stress")
        if shape.bell_height:
            sheet.step("bell_height", "Height of the bell", shape.bell_height, "depth", "at 30° from upright")
        sheet.step("shaft", "Shaft", capacity.shaft, "force", _SHAFT)
        if blows is not None:
            sheet.step("base_n", "N below the base", blows, "index", _TIP_PRESSURE)
        if su is not None:
            sheet.step("base_su", "Su below the base", su, "soil_stress", "the mean over 2 B")
        sheet.step("base", "Base", capacity.base, "force", _BASE)
        self.add_shaft_table(sheet, self.length, partial(pier.shaft, depth=self.length), _rule)

        def forces(depth: float) -> tuple[float, float, float, float]:
            there = without_gaps(pier.at(depth))
            return there.shaft, there.base, there.credited, design_load(there)

        labels = {"shaft": "shaft", "base": "base", "ultimate": "ultimate", "design_load": "design load"}
        self.set_depth_curve(sheet, labels, forces, top=shape.bell_height, bell=self.bell_diameter)
        sheet.add_plot("load", ["shaft", "ultimate", "design_load"], self.load, "load")


def _rule(layer: Layer) -> str:
    return "none" if layer.material == "fill" else "K σ′ tan φ" if layer.granular else "α Su"
