"""The kinds of key that design files have. The bounds only catch a slip, such as metres for millimetres."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from daq.quantities.units import parse_quantity


@dataclass(frozen=True)
class ShownAs:
    """How a key is echoed among the inputs: a kind that `Display` knows."""

    kind: str


def quantity(kind: str, low: str, high: str, text: object) -> float:
    value = parse_quantity(text, kind)
    if not parse_quantity(low, kind) * (1 - 1e-9) <= value <= parse_quantity(high, kind) * (1 + 1e-9):
        raise ValueError(f'"{str(text)[:40]}" is outside the range of {low} to {high}')
    return value


def is_plain(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text.strip()))


def plain_number(low: float, high: float, given: Any) -> float:
    if isinstance(given, str) and is_plain(given):
        given = float(given)
    if isinstance(given, bool) or not isinstance(given, int | float):
        raise ValueError(f"it must be a plain number, from {low:g} to {high:g}")
    if not low <= given <= high:
        raise ValueError(f"{str(given)[:20]} is outside the range of {low:g} to {high:g}")
    return float(given)


def between(kind: str, low: str, high: str) -> BeforeValidator:
    return BeforeValidator(partial(quantity, kind, low, high))


def number(low: float, high: float) -> BeforeValidator:
    return BeforeValidator(partial(plain_number, low, high))


Switch = Annotated[bool, Field(strict=True)]
Diameter = Annotated[float, between("length", "75 mm", "6 m"), ShownAs("diameter")]
Depth = Annotated[float, between("length", "0.01 m", "300 m"), ShownAs("depth")]
Displacement = Annotated[float, between("length", "0 mm", "500 mm"), ShownAs("movement")]
Load = Annotated[float, between("load", "0.01 kN", "1000 MN"), ShownAs("force")]
LoadOrNothing = Annotated[float, between("load", "0 kN", "1000 MN"), ShownAs("force")]
Moment = Annotated[float, between("moment", "0 kN*m", "1000 MN*m"), ShownAs("torque")]
SoilStress = Annotated[float, between("stress", "1 kPa", "100 MPa"), ShownAs("soil_stress")]
RockStrength = Annotated[float, between("stress", "2 kPa", "500 MPa"), ShownAs("rock_stress")]
Strength = Annotated[float, between("stress", "5 MPa", "1000 MPa"), ShownAs("stress")]
Modulus = Annotated[float, between("stress", "5 MPa", "250 GPa"), ShownAs("modulus")]
UnitWeight = Annotated[float, between("unit weight", "10 kN/m^3", "35 kN/m^3"), ShownAs("unit_weight")]
SafetyFactor = Annotated[float, number(1, 10)]
Rating = Annotated[float, number(0, 100)]
