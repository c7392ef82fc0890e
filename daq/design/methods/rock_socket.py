"""The rock-socket method."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from analysis.ground.axial.capacity import circle_area
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.sockets import RockSocket, Seams, SocketShape, depth_factor
from daq.config import bounded
from daq.config.table import LOWER_CASE
from daq.design.axial import AxialMethod, without_gaps
from daq.design.calculation import Calculation
from daq.design.rock import rock_layers


class RockSocketDesign(AxialMethod):
    heading = "Rock socket"
    source = "Wyllie (1999), in Sousa, Chapman and Miranda (2010), equations 6 to 12"
    scope = (
        "A clean socket. Seams 0.05 to 2 diameters apart, and up to 0.02 of that thick. Soil earns nothing."
    )

    carried_by: Annotated[Literal["side", "base", "both"], LOWER_CASE] = "side"
    grooved: bounded.Switch = False
    adhesion_factor: Annotated[float, bounded.number(0.01, 0.5)] | None = None
    safety_factor: bounded.SafetyFactor = 2.5
    concrete_strength: bounded.Strength = 28e6
    seam_spacing: bounded.Depth | None = None
    seam_thickness: bounded.Displacement | None = None
    load: bounded.Load | None = None

    @model_validator(mode="after")
    def _whole_seams(self) -> Self:
        if (self.seam_spacing is None) != (self.seam_thickness is None):
            raise ValueError("give both seam_spacing and seam_thickness, or neither")
        return self

    def calculate(self, sheet: Calculation) -> None:
        ground, diameter, tip = self.profile, self.diameter, self.length
        first = rock_layers(ground)[0]
        if tip < first.top - 1e-6:
            raise OutOfRange(first.say("is the first rock, and length runs from the ground to the tip"))
        seams = Seams(self.seam_spacing, self.seam_thickness or 0) if self.seam_spacing else None
        shape = SocketShape(
            diameter, self.grooved, self.adhesion_factor, self.safety_factor, self.concrete_strength, seams
        )
        socket = RockSocket(ground, shape)

        def forces(depth: float) -> tuple[float, float, float]:
            there = without_gaps(socket.at(depth))
            carried = {"side": there.shaft, "base": there.base, "both": there.credited}
            return there.shaft, there.base, carried[self.carried_by]

        side, base, allowable = forces(tip)
        rule = "β qu" if self.adhesion_factor else "0.75 √qu" if self.grooved else "0.6 √qu"
        formula = f"π B Σ L × {rule} ÷ safety factor, in MPa, with qu no more than the concrete's"
        sheet.result("side", "Allowable in side shear", side, "force", formula)
        sheet.result("base", "Allowable in end bearing", base, "force", "pressure × π B²/4")
        sheet.result("allowable", "Allowable load", allowable, "force", f"carried by {self.carried_by}")
        sheet.check_at_least("load", "The allowable load", allowable, self.load, "force")
        sheet.flag(*socket.at(tip).flags)
        sheet.flag(*socket.load_flags(tip, self.load or allowable, self.carried_by != "side"))

        length = socket.length(tip)
        sheet.step("socket_length", "Length in rock", length, "depth", "L")
        sheet.step("base_qu", "qu below the base", socket.base_strength(tip), "rock_stress", "least in 2 B")
        if seams:
            k, omega = seams.bearing_factor(diameter), depth_factor(length, diameter)
            sheet.step("seam_factor", "Factor for seams", k, "", "K′ = (3 + S/B) ÷ (10 √(1 + 300 t/S))")
            sheet.step("depth_factor", "Factor for depth", omega, "", "ω = 1 + 0.4 L/B ≤ 3")
        pressure, formula = base / circle_area(diameter), "K′ ω qu ≤ qu" if seams else "qu"
        sheet.step("base_pressure", "Allowable pressure", pressure, "rock_stress", formula)

        self.add_shaft_table(sheet, tip, socket.shaft, lambda layer: rule if layer.is_rock else "none")
        labels = {"side": "side", "base": "base", "allowable": "allowable"}
        self.set_depth_curve(sheet, labels, forces, top=first.top)
        sheet.add_plot("allowable load", list(labels), self.load, "load")
