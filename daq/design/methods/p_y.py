"""The p-y method."""

from functools import partial
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from analysis.findings import Message
from analysis.ground.axial.capacity import circle_area
from analysis.ground.customary import INCH
from analysis.ground.lateral.beam import Bending, HeadLoads
from analysis.ground.lateral.pier import ALLOWED_DEFLECTION, LateralPier
from analysis.ground.lateral.py_curves import curve_name
from analysis.ground.lateral.section import LEAST_STEEL, CrackedSection, PierSection
from daq.config import bounded
from daq.config.bounded import ShownAs, between, number
from daq.design.calculation import DEPTH, LAYER_SPAN, Calculation, Check, NamedValue
from daq.design.method import GroundMethod
from daq.quantities.units import PSI

_WEAKER = 0.75
_STRENGTH_FACTOR = 0.9  # ACI 318's φ in bending
_STIFFNESS = between("flexural stiffness", "10 kN*m^2", "5e6 MN*m^2")
_SECTION_KEYS = {"concrete_strength", "steel_ratio", "steel_area", "steel_strength", "cover"}
_SECTION_KEYS |= {"casing_thickness", "load_factor"}
_PROFILE = (
    ("deflection", "deflection", "movement"),
    ("moment", "moment", "torque"),
    ("shear", "shear", "force"),
    ("reaction", "soil reaction", "line_load"),
)


class PYDesign(GroundMethod):
    heading = "Lateral load by p-y curves"
    source = (
        "Benvie and Kirby's (1993) procedure. Curves: O'Neill and Murchison in sand, Matlock in soft clay, "
        "Welch and Reese in stiff clay, and Reese, Cox and Koop in stiff clay under water"
    )
    scope = "A free head, level ground and static load. φ of 25° to 45°. Su up to 4 tsf: more earns no more."
    feels_water = True

    diameter: bounded.Diameter
    length: bounded.Depth
    shear: bounded.LoadOrNothing
    moment: bounded.Moment = 0.0
    axial: bounded.LoadOrNothing = 0.0
    concrete_strength: bounded.Strength | None = None
    steel_ratio: Annotated[float, number(0.001, 0.08)] | None = None
    steel_area: Annotated[float, between("area", "1 cm^2", "2 m^2"), ShownAs("steel_area")] | None = None
    steel_strength: bounded.Strength = 60e3 * PSI
    cover: Annotated[float, between("length", "20 mm", "500 mm"), ShownAs("diameter")] = 4 * INCH
    casing_thickness: bounded.Displacement | None = None
    load_factor: Annotated[float, number(1, 3)] = 1.6
    flexural_stiffness: Annotated[float, _STIFFNESS, ShownAs("stiffness")] | None = None
    max_deflection: bounded.Displacement = ALLOWED_DEFLECTION

    @model_validator(mode="after")
    def _one_section(self) -> Self:
        steel = sum(each is not None for each in (self.steel_ratio, self.steel_area))
        if self.flexural_stiffness is None and (self.concrete_strength is None or steel != 1):
            raise ValueError(
                "give concrete_strength and one of steel_ratio and steel_area, or flexural_stiffness"
            )
        if self.flexural_stiffness is not None and (both := self.model_fields_set & _SECTION_KEYS):
            raise ValueError(f"{min(both)}: it has no effect where flexural_stiffness is given")
        return self

    def inputs(self) -> list[NamedValue]:
        unused = _SECTION_KEYS if self.flexural_stiffness else ()
        return [each for each in super().inputs() if each.key not in unused]

    def calculate(self, sheet: Calculation) -> None:
        ground, loads, section = self.profile, HeadLoads(self.shear, self.moment, self.axial), self._section()
        pier, given = LateralPier(ground, self.diameter, self.length), self.flexural_stiffness or 0
        solve = partial(pier.reinforced, section) if section else partial(pier.elastic, given)
        response = solve(loads)
        sheet.flag(*pier.flags)
        deflection = rotation = moment = moment_depth = stiffness = weaker = None
        if bending := response.bending:
            stiffness, moment, deflection = response.trials[-1]
            rotation, moment_depth = -bending.slope[0], bending.moment_depth
            if in_weaker_ground := solve(loads, _WEAKER).bending:
                weaker = float(in_weaker_ground.deflection[0])
            else:
                sheet.flag(Message("it fails if the ground resists {:percent} less", 1 - _WEAKER))
            sheet.check_at_most("deflection", "The deflection", deflection, self.max_deflection, "movement")
            self._add_profile(sheet, bending)
        elif response.failure:
            sheet.checks.append(Check("equilibrium", False, response.failure))

        sheet.result("deflection", "Deflection at the ground", deflection, "movement")
        sheet.result("rotation", "Rotation at the ground", rotation, "angle")
        sheet.result("greatest_moment", "Greatest moment", moment, "torque")
        sheet.result("moment_depth", "Its depth", moment_depth, "depth")
        if section:
            self._check_section(sheet, section, moment)
            sheet.step("cracked", "Cracked", response.cracked if bending else None)
        sheet.step("stiffness", "Stiffness used", stiffness, "stiffness", "EI")
        sheet.step("weaker_deflection", "Deflection in weaker ground", weaker, "movement", "p × 0.75")

        water = min(ground.water_table, self.length)
        parts = (*ground.between(0, water), *ground.between(water, self.length))
        rows = [(top, bottom, each.label, curve_name(ground, each, bottom)) for each, top, bottom in parts]
        sheet.add_table("layers", "Curves, by layer", (*LAYER_SPAN, ("curve", "p-y curve", "")), rows)
        columns = ("stiffness", "EI", "stiffness"), ("moment", "greatest moment", "torque"), _PROFILE[0]
        sheet.add_table("trials", "Trials of stiffness", columns, response.trials)

    def _section(self) -> PierSection | None:
        if self.concrete_strength is None:
            return None
        diameter, casing = self.diameter, self.casing_thickness or 0
        steel = self.steel_area or (self.steel_ratio or 0) * circle_area(diameter)
        return PierSection(diameter, self.concrete_strength, steel, self.steel_strength, self.cover, casing)

    def _check_section(self, sheet: Calculation, section: PierSection, moment: float | None) -> None:
        modulus, least_steel = section.concrete_modulus, LEAST_STEEL * circle_area(self.diameter)
        cracking = section.cracking_moment(self.axial)
        nominal = CrackedSection(section, self.axial).nominal_moment
        sheet.step("concrete_modulus", "Modulus of the concrete", modulus, "modulus", "57,000 √f′c psi")
        sheet.step("least_steel", "Least steel", least_steel, "steel_area", "0.005 Ac")
        sheet.step("uncracked_stiffness", "Uncracked stiffness", section.uncracked_stiffness, "stiffness")
        sheet.step("cracking_moment", "Cracking moment", cracking, "torque", "at 7.5 √f′c psi")
        formula = "at a strain of 0.003; 0.9 of it is allowed"
        sheet.step("nominal_moment", "Nominal moment", nominal, "torque", formula)
        sheet.check_at_least("steel", "The steel", section.steel_area, least_steel, "steel_area")
        factored = None if moment is None else moment * self.load_factor
        sheet.check_at_most("bending", "The factored moment", factored, _STRENGTH_FACTOR * nominal, "torque")

    def _add_profile(self, sheet: Calculation, bending: Bending) -> None:
        arrays = (bending.depth, bending.deflection, bending.moment, bending.shear, bending.reaction)
        sheet.set_curve("Along the pier", (DEPTH, *_PROFILE), np.column_stack(arrays).tolist())
        for key, label, _ in _PROFILE:
            sheet.add_plot(label, [key], self.max_deflection if key == "deflection" else None, "limit")
