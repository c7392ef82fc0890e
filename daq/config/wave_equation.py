"""The wave equation's pile, hammer and soil, as a design file or a driven job gives them."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from analysis.driving.wave_equation.inputs import (
    USUAL_EFFICIENCY,
    Cushion,
    RamDrive,
    ShaftDistribution,
    SmithHammer,
    SmithModel,
    SmithPile,
    SmithSection,
    SmithSoil,
)
from daq.config.bounded import ShownAs, Switch, between, number, plain_number
from daq.config.table import LOWER_CASE, TomlTable

Stroke = Annotated[float, between("length", "0.05 m", "5 m"), ShownAs("penetration")]
_PileLength = Annotated[float, between("length", "1 m", "300 m"), ShownAs("depth")]
_PartLength = Annotated[float, between("length", "0.01 m", "300 m"), ShownAs("depth")]
_Area = Annotated[float, between("area", "5 cm^2", "10 m^2"), ShownAs("section")]
_Modulus = Annotated[float, between("stress", "1 GPa", "250 GPa"), ShownAs("modulus")]
_Density = Annotated[float, between("density", "300 kg/m^3", "12000 kg/m^3"), ShownAs("density")]
_Stiffness = Annotated[float, between("spring stiffness", "5 kN/mm", "100000 kN/mm"), ShownAs("spring")]
_Restitution = Annotated[float, number(0.1, 1)]
_Quake = Annotated[float, between("length", "0.1 mm", "30 mm"), ShownAs("movement")]
_Damping = Annotated[float, between("Smith damping", "0 s/m", "5 s/m"), ShownAs("smith_damping")]
_PILE_CUSHION_RESTITUTION = 0.5  # plywood's, unconfirmed


def _distribution(given: Any) -> Any:
    if isinstance(given, str) and (word := given.strip().lower()) in ("uniform", "triangular"):
        return word
    if not isinstance(given, list | tuple) or not 1 <= len(given) <= 1000:
        raise ValueError('it should be "uniform", "triangular", or a list of shares such as [0, 1, 3]')
    shares = tuple(plain_number(0, 1e9, share) for share in given)
    if not any(shares):
        raise ValueError("one share at least must be above 0")
    return shares


def _check_wave_speed(modulus: float, density: float, key: str) -> None:
    if not 1000 <= (speed := math.sqrt(modulus / density)) <= 7000:
        raise ValueError(f"{key}: with this density the wave speed is {speed:.0f} m/s. Check both")


class SmithSectionTable(TomlTable):
    above_toe: _PartLength
    area: _Area
    modulus: _Modulus | None = None
    density: _Density | None = None


class SmithPileTable(TomlTable):
    length: _PileLength
    area: _Area
    modulus: _Modulus
    density: _Density
    embedded_length: _PartLength | None = None
    sections: Annotated[tuple[SmithSectionTable, ...], Field(max_length=20)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_wave_speed(self.modulus, self.density, "modulus")
        if (self.embedded_length or 0) > self.length * (1 + 1e-9):
            raise ValueError("embedded_length: it is more than the pile's length")
        heights = [section.above_toe for section in self.sections]
        if len(set(heights)) < len(heights) or max(heights, default=0) >= self.length:
            raise ValueError("sections.above_toe: each must differ, and be less than the pile's length")
        for section in self.model().sections:
            _check_wave_speed(section.modulus, section.density, "sections.modulus")
        return self

    def model(self) -> SmithPile:
        sections = tuple(
            SmithSection(s.above_toe, s.area, s.modulus or self.modulus, s.density or self.density)
            for s in self.sections
        )
        return SmithPile(self.length, self.area, self.modulus, self.density, sections, self.embedded_length)


class SmithHammerTable(TomlTable):
    kind: Annotated[RamDrive, LOWER_CASE] | None = None
    ram_weight: Annotated[float, between("force", "0.5 kN", "5 MN"), ShownAs("force")]
    stroke: Stroke
    max_stroke: Stroke | None = None
    efficiency: Annotated[float, number(0.01, 1)] | None = None
    cushion_stiffness: _Stiffness
    restitution: _Restitution = 0.8
    helmet_weight: Annotated[float, between("force", "0 kN", "5 MN"), ShownAs("force")]
    pile_cushion_stiffness: _Stiffness | None = None
    pile_cushion_restitution: _Restitution | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.efficiency is None and self.kind is None:
            raise ValueError("efficiency: it is missing. Give it, or the hammer's kind for a usual value")
        if self.max_stroke and self.max_stroke < self.stroke * (1 - 1e-9):
            raise ValueError("max_stroke: it is less than the stroke")
        if self.pile_cushion_restitution and not self.pile_cushion_stiffness:
            raise ValueError("pile_cushion_restitution: it needs pile_cushion_stiffness")
        return self

    def model(self) -> SmithHammer:
        stiffness, restitution = self.pile_cushion_stiffness, self.pile_cushion_restitution
        return SmithHammer(
            self.ram_weight,
            self.stroke,
            self.efficiency or USUAL_EFFICIENCY[self.kind or "drop"],
            Cushion(self.cushion_stiffness, self.restitution),
            self.helmet_weight,
            Cushion(stiffness, restitution or _PILE_CUSHION_RESTITUTION) if stiffness else None,
            self.max_stroke,
        )


class SmithSoilTable(TomlTable):
    shaft_share: Annotated[float, number(0, 1)]
    shaft_quake: _Quake = 0.0025
    toe_quake: _Quake = 0.0025
    shaft_damping: _Damping = 0.16
    toe_damping: _Damping = 0.5
    distribution: Annotated[ShaftDistribution, BeforeValidator(_distribution)] = "uniform"

    def model(self) -> SmithSoil:
        return SmithSoil(**dict(self))


class WaveEquationTable(TomlTable):
    pile: SmithPileTable
    hammer: SmithHammerTable
    soil: SmithSoilTable
    gravity: Switch = False

    @model_validator(mode="after")
    def _one_place_for_friction(self) -> Self:
        if self.pile.embedded_length and isinstance(self.soil.distribution, tuple):
            raise ValueError(
                "embedded_length: it has no effect where the soil's distribution is a list, "
                "which spans the whole pile"
            )
        return self

    def model(self) -> SmithModel:
        return SmithModel(self.hammer.model(), self.pile.model(), self.soil.model(), self.gravity)
