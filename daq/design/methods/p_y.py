"""The p-y method."""

from functools import partial
from typing import Annotated, Self

from pydantic import model_validator

from analysis.findings import Message
from analysis.ground.axial.capacity import circle
from analysis.ground.customary import INCH
from analysis.ground.lateral.beam import Bending, HeadLoads
from analysis.ground.lateral.pier import ALLOWED_DEFLECTION, LateralPier, LateralResponse
from analysis.ground.lateral.py_curves import curve_name
from analysis.ground.lateral.section import LEAST_STEEL, CrackedSection, PierSection
from analysis.ground.profile import Ground
from daq.config import bounded
from daq.config.bounded import ShownAs, between, number
from daq.design.axial import DEPTH, SPAN
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Check,
    Curve,
    NamedValue,
    at_least,
    at_most,
)
from daq.design.method import GroundMethod
from daq.quantities.units import PSI

_WEAKER = 0.75
_STRENGTH_FACTOR = 0.9  # ACI 318's φ in bending
_STIFFNESS = between("flexural stiffness", "10 kN*m^2", "5e6 MN*m^2")
_SECTION_KEYS = {"concrete_strength", "steel_ratio", "steel_area", "steel_strength", "cover"}
_SECTION_KEYS |= {"casing_thickness", "load_factor"}
_PROFILE = (
    CalculationColumn("deflection", "deflection", "movement"),
    CalculationColumn("moment", "moment", "torque"),
    CalculationColumn("shear", "shear", "force"),
    CalculationColumn("reaction", "soil reaction", "line_load"),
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
        return [
            each for each in super().inputs() if not (self.flexural_stiffness and each.key in _SECTION_KEYS)
        ]

    def calculate(self) -> Calculation:
        ground, loads, section = self.profile, HeadLoads(self.shear, self.moment, self.axial), self._section()
        pier = LateralPier(ground, self.diameter, self.length)
        solve = (
            partial(pier.reinforced, section)
            if section
            else partial(pier.elastic, self.flexural_stiffness or 0)
        )
        response = solve(loads)
        bending = response.bending
        weaker = solve(loads, _WEAKER).bending if bending else None
        deflection, moment = _deflection(bending), bending.greatest_moment if bending else None
        checks = [
            Check("equilibrium", False, response.failure)
            if response.failure
            else at_most("deflection", "The deflection", deflection, self.max_deflection, "movement")
        ]
        steps, flags = [], list(pier.flags)
        if section:
            nominal = CrackedSection(section, self.axial).nominal_moment
            steps = _section_steps(section, self.axial, nominal, response)
            least = LEAST_STEEL * circle(self.diameter)
            checks.append(at_least("steel", "The steel", section.steel_area, least, "steel_area"))
            factored, strength = (
                None if moment is None else moment * self.load_factor,
                _STRENGTH_FACTOR * nominal,
            )
            checks.append(at_most("bending", "The factored moment", factored, strength, "torque"))
        if bending and weaker is None:
            flags.append(Message("it fails if the ground resists {:percent} less", 1 - _WEAKER))
        steps += [
            NamedValue(
                "stiffness",
                "Stiffness used",
                response.trials[-1].stiffness if bending else None,
                "stiffness",
                "EI",
            ),
            NamedValue(
                "weaker_deflection",
                "Deflection in weaker ground",
                _deflection(weaker),
                "movement",
                "p × 0.75",
            ),
        ]
        return Calculation(
            [
                NamedValue("deflection", "Deflection at the ground", deflection, "movement"),
                NamedValue(
                    "rotation", "Rotation at the ground", -bending.slope[0] if bending else None, "angle"
                ),
                NamedValue("greatest_moment", "Greatest moment", moment, "torque"),
                NamedValue("moment_depth", "Its depth", bending.moment_depth if bending else None, "depth"),
            ],
            steps,
            [self._by_layer(ground), _trials(response)],
            [self._profile(bending)] if bending else [],
            checks,
            flags,
        )

    def _section(self) -> PierSection | None:
        if self.concrete_strength is None:
            return None
        steel = self.steel_area or (self.steel_ratio or 0) * circle(self.diameter)
        casing = self.casing_thickness or 0
        return PierSection(
            self.diameter, self.concrete_strength, steel, self.steel_strength, self.cover, casing
        )

    def _by_layer(self, ground: Ground) -> CalculationTable:
        water = min(ground.water_table, self.length)
        parts = (*ground.between(0, water), *ground.between(water, self.length))
        rows = [(top, bottom, each.label, curve_name(ground, each, bottom)) for each, top, bottom in parts]
        return CalculationTable(
            "layers", "Curves, by layer", (*SPAN, CalculationColumn("curve", "p-y curve")), rows
        )

    def _profile(self, bending: Bending) -> Curve:
        arrays = (bending.depth, bending.deflection, bending.moment, bending.shear, bending.reaction)
        points = list(zip(*(array.tolist() for array in arrays), strict=True))
        limits = {"deflection": (self.max_deflection, "limit")}
        plots = [CalculationPlot(column.label, [column.key], limits.get(column.key)) for column in _PROFILE]
        return Curve(CalculationTable("curve", "Along the pier", (DEPTH, *_PROFILE), points), plots)


def _deflection(bending: Bending | None) -> float | None:
    return float(bending.deflection[0]) if bending else None


def _section_steps(
    section: PierSection, axial: float, nominal: float, response: LateralResponse
) -> list[NamedValue]:
    return [
        NamedValue(
            "concrete_modulus",
            "Modulus of the concrete",
            section.concrete_modulus,
            "modulus",
            "57,000 √f′c psi",
        ),
        NamedValue(
            "least_steel", "Least steel", LEAST_STEEL * circle(section.diameter), "steel_area", "0.005 Ac"
        ),
        NamedValue("uncracked_stiffness", "Uncracked stiffness", section.uncracked_stiffness, "stiffness"),
        NamedValue(
            "cracking_moment", "Cracking moment", section.cracking_moment(axial), "torque", "at 7.5 √f′c psi"
        ),
        NamedValue(
            "nominal_moment",
            "Nominal moment",
            nominal,
            "torque",
            "at a strain of 0.003; 0.9 of it is allowed",
        ),
        NamedValue("cracked", "Cracked", response.cracked if response.bending else None),
    ]


def _trials(response: LateralResponse) -> CalculationTable:
    columns = (
        CalculationColumn("stiffness", "EI", "stiffness"),
        CalculationColumn("moment", "greatest moment", "torque"),
        _PROFILE[0],
    )
    return CalculationTable("trials", "Trials of stiffness", columns, response.trials)
