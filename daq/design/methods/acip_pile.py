"""The acip-pile method."""

import math

from analysis.ground.axial.acip import shaft_rule
from analysis.ground.axial.as_built import AcipPile, socket_length
from daq.config import bounded
from daq.design.axial import complete, depth_curve, forces, load_checks, shaft_rows
from daq.design.calculation import Calculation, CalculationPlot, NamedValue
from daq.design.method import GroundMethod

_SHAFT = "π D Σ f Δz, with f = α Su ≤ 1.5 tsf in clay and β σ′ ≤ 2 tsf in sand"


class AcipPileDesign(GroundMethod):
    heading = "ACIP pile in compression"
    source = (
        "NeSmith (2021): Coleman and Arcement's α in clay and till, and Vipulanandan's shale socket. "
        "O'Neill and Reese's (1999) β and base, as in FHWA GEC-8"
    )
    scope = "α of 0.45 to 1.3. β of 0.25 to 1.2. Shale with qu of 1 to 30 tsf. Rock needs a bond."
    feels_water = True

    diameter: bounded.Diameter
    length: bounded.Depth
    safety_factor: bounded.SafetyFactor = 2.5
    load: bounded.Load | None = None

    def calculate(self) -> Calculation:
        ground = self.profile
        pile = AcipPile(ground, self.diameter)
        capacity = complete(pile.at(self.length))
        allowable, socket_top = capacity.credited / self.safety_factor, pile.socket_top(self.length)

        def shaft(top: float, bottom: float) -> float:
            return math.pi * self.diameter * pile.friction.between(top, bottom)

        def values(depth: float) -> tuple[float, float, float]:
            there = complete(pile.at(depth))
            return there.shaft, there.base + there.socket, there.credited

        steps = [NamedValue("shaft", "Shaft", capacity.shaft, "force", _SHAFT)]
        if socket_top is None:
            formula = "Area × (N*c Su, or 0.6 N60 tsf), of the weakest layer within 2 D"
            steps.append(NamedValue("base", "Base", capacity.base, "force", formula))
        else:
            steps.append(NamedValue("shale_top", "Top of the shale socket", socket_top, "depth"))
            formula = "qu π D L (0.96 − 0.11 L/D)"
            steps.append(
                NamedValue("socket", "Shale socket, side and toe", capacity.socket, "force", formula)
            )
        if (socket := socket_length(ground, self.length)) is not None:
            steps.append(NamedValue("socket_length", "Length in the hard layer", socket, "depth"))
        columns = forces(shaft="shaft", base="base or socket", ultimate="ultimate")
        required = (self.load * self.safety_factor, "required") if self.load else None
        plot = CalculationPlot("capacity", ["shaft", "ultimate"], required)
        return Calculation(
            [
                NamedValue("ultimate", "Ultimate capacity", capacity.total, "force"),
                NamedValue("allowable", "Allowable load", allowable, "force", "ultimate ÷ safety factor"),
            ],
            steps,
            [
                shaft_rows(
                    ground,
                    self.diameter,
                    self.length if socket_top is None else socket_top,
                    shaft,
                    shaft_rule,
                )
            ],
            [depth_curve(ground, self.diameter, self.length, columns, values, plot)],
            load_checks("The allowable load", allowable, self.load),
            capacity.flags,
        )
