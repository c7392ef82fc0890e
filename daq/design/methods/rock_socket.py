"""The rock-socket method."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from analysis.ground.axial.capacity import Capacity, circle
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.sockets import RockSocket, Seams, SocketShape, depth_factor
from daq.config import bounded
from daq.config.table import LOWER_CASE
from daq.design.axial import complete, depth_curve, forces, load_checks, shaft_rows
from daq.design.calculation import Calculation, CalculationPlot, NamedValue
from daq.design.method import GroundMethod
from daq.design.rock import rock_layers


class RockSocketDesign(GroundMethod):
    heading = "Rock socket"
    source = "Wyllie (1999), in Sousa, Chapman and Miranda (2010), equations 6 to 12"
    scope = (
        "A clean socket. Seams 0.05 to 2 diameters apart, and up to 0.02 of that thick. Soil earns nothing."
    )

    diameter: bounded.Diameter
    length: bounded.Depth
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

    def calculate(self) -> Calculation:
        ground, diameter = self.profile, self.diameter
        first = rock_layers(ground)[0]
        if self.length < first.top - 1e-6:
            raise OutOfRange(first.say("is the first rock, and length runs from the ground to the tip"))
        seams = Seams(self.seam_spacing, self.seam_thickness or 0) if self.seam_spacing else None
        shape = SocketShape(
            diameter, self.grooved, self.adhesion_factor, self.safety_factor, self.concrete_strength, seams
        )
        socket = RockSocket(ground, shape)
        capacity, length = complete(socket.at(self.length)), socket.length(self.length)
        allowable = self._allowable(capacity)
        rule = "β qu" if self.adhesion_factor else "0.75 √qu" if self.grooved else "0.6 √qu"

        def shaft(top: float, bottom: float) -> float:
            return math.pi * diameter * socket.friction.between(top, bottom)

        def values(depth: float) -> tuple[float, float, float]:
            there = complete(socket.at(depth))
            return there.shaft, there.base, self._allowable(there)

        steps = [
            NamedValue("socket_length", "Length in rock", length, "depth", "L"),
            NamedValue(
                "base_qu",
                "qu below the base",
                socket.base_strength(self.length),
                "rock_stress",
                "least in 2 B",
            ),
        ]
        if seams:
            formula = "K′ = (3 + S/B) ÷ (10 √(1 + 300 t/S))"
            steps.append(
                NamedValue("seam_factor", "Factor for seams", seams.bearing_factor(diameter), "", formula)
            )
            omega = depth_factor(length, diameter)
            steps.append(NamedValue("depth_factor", "Factor for depth", omega, "", "ω = 1 + 0.4 L/B ≤ 3"))
        pressure, formula = capacity.base / circle(diameter), "K′ ω qu ≤ qu" if seams else "qu"
        steps.append(NamedValue("base_pressure", "Allowable pressure", pressure, "rock_stress", formula))
        columns = forces(side="side", base="base", allowable="allowable")
        plot = CalculationPlot(
            "allowable load", ["side", "base", "allowable"], (self.load, "load") if self.load else None
        )
        side = f"π B Σ L × {rule} ÷ safety factor, in MPa, with qu no more than the concrete's"
        return Calculation(
            [
                NamedValue("side", "Allowable in side shear", capacity.shaft, "force", side),
                NamedValue("base", "Allowable in end bearing", capacity.base, "force", "pressure × π B²/4"),
                NamedValue(
                    "allowable", "Allowable load", allowable, "force", f"carried by {self.carried_by}"
                ),
            ],
            steps,
            [
                shaft_rows(
                    ground, diameter, self.length, shaft, lambda layer: rule if layer.is_rock else "none"
                )
            ],
            [depth_curve(ground, diameter, self.length, columns, values, plot, top=first.top)],
            load_checks("The allowable load", allowable, self.load),
            [*capacity.flags, *socket.doubts(self.length, self.load or allowable, self.carried_by != "side")],
        )

    def _allowable(self, capacity: Capacity) -> float:
        return capacity.shaft * (self.carried_by != "base") + capacity.base * (self.carried_by != "side")
