"""The [ground] table, of a design file or a job."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, StringConstraints, ValidationError, model_validator

from analysis.ground.axial.bond import BOND_MATERIALS, bond_range
from analysis.ground.profile import Ground, Layer, Material, PyCurve
from daq.config import bounded
from daq.config.boring_table import BOTTOMS, COLUMNS, layers_in
from daq.config.bounded import ShownAs, between, number
from daq.config.soil_names import material_of
from daq.config.table import LOWER_CASE, TomlTable, nearest
from daq.config.typed_tables import read_typed_tables
from daq.quantities.display import Display
from daq.quantities.units import parse_quantity
from drivers.errors import InputError
from drivers.files.tables.table import Settings

MAX_LAYERS = 500
DRY = 1e4  # m: a water table below any boring
_ROUNDED = 0.006  # m by which a top may miss the bottom above it, as when feet were converted
_FIRST_TOP = "the first layer starts at the ground, 0 m"
_SUBGRADE = between("subgrade modulus", "0.5 MN/m^3", "2000 MN/m^3")


def _words(text: object) -> str:
    return " ".join(str(text).lower().split())


def _friction_angle(given: object) -> float:
    if isinstance(given, str) and not bounded.is_plain(given):
        given = round(math.degrees(parse_quantity(given, "friction angle")), 9)
    return math.radians(bounded.plain_number(10, 55, given))


def _bond(given: object) -> float:
    """Return a bond (Pa) from a stress, or from a kind of ground, which earns the low end of its range."""
    if isinstance(given, str) and given.strip()[:1].isalpha():
        if _words(given) not in BOND_MATERIALS:
            raise ValueError(f'"{given[:40]}" is not in the table of bonds. {nearest(given, BOND_MATERIALS)}')
        return bond_range(_words(given))[0]
    return bounded.quantity("stress", "0 kPa", "4200 kPa", given)


def _water_table(given: object) -> float:
    if _words(given) in ("none", "dry"):
        return DRY
    if (depth := parse_quantity(given, "length")) < 0:
        raise ValueError('it is a depth below the ground. For standing water, write "0 m"')
    return depth


class LayerTable(TomlTable):
    top: Annotated[float, between("length", "0 m", "300 m"), ShownAs("depth")] | None = None
    bottom: bounded.Depth
    material: Annotated[Material, BeforeValidator(material_of)]
    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    n: Annotated[float, number(0, 300)] | None = None
    n60: Annotated[float, number(0, 300)] | None = None
    su: bounded.SoilStress | None = None
    phi: Annotated[float, BeforeValidator(_friction_angle), ShownAs("friction_angle")] | None = None
    unit_weight: bounded.UnitWeight | None = None
    qu: bounded.RockStrength | None = None
    rmr: bounded.Rating | None = None
    q: Annotated[float, number(0.001, 1000)] | None = None
    gsi: bounded.Rating | None = None
    mi: Annotated[float, number(2, 40)] | None = None
    intact_modulus: bounded.Modulus | None = None
    bond: Annotated[float, BeforeValidator(_bond), ShownAs("soil_stress")] | None = None
    bearing: bounded.Switch = False
    py_curve: Annotated[PyCurve, LOWER_CASE] | None = None
    strain_50: Annotated[float, number(0.001, 0.05)] | None = None
    subgrade_modulus: Annotated[float, _SUBGRADE, ShownAs("subgrade")] | None = None
    spring_modulus: Annotated[float, between("stress", "50 kPa", "50 GPa"), ShownAs("stress")] | None = None


def _layers(rows: object, places: list[str] | None = None) -> tuple[LayerTable, ...]:
    """Return the layers, each with its top. Raises ValueError, naming the layer by its place."""
    if not isinstance(rows, list | tuple) or not all(isinstance(row, dict) for row in rows):
        raise ValueError("write each layer under [[ground.layer]], with two brackets")
    if len(rows) > MAX_LAYERS:
        raise ValueError(f"there are over {MAX_LAYERS} layers")
    layers, above = [], 0.0
    for index, row in enumerate(rows):
        place = places[index] if places else f"number {index + 1}"
        try:
            layer = LayerTable.model_validate(row)
        except ValidationError as error:
            first = error.errors()[0]
            missing = first["type"] == "missing"
            cause = "it is missing" if missing else first["msg"].removeprefix("Value error, ")
            raise ValueError(": ".join([place, *map(str, first["loc"][:1]), cause])) from None
        level = Display().quantity(above, "depth")
        if layer.top is not None and abs(layer.top - above) > _ROUNDED:
            where = f"the layer above ends at {level}" if index else _FIRST_TOP
            raise ValueError(f"{place}: top: {where}. Give depths, with no gap and no overlap")
        if layer.bottom < above + 1e-3:
            raise ValueError(f"{place}: bottom: it must be below the layer's top, at {level}")
        layers.append(layer.model_copy(update={"top": above}))
        above = layer.bottom
    return tuple(layers)


class GroundTable(TomlTable):
    file: str | None = None
    """A boring table. Once `with_boring` has read it, this only says where the layers came from."""
    sheet: str | None = None
    water_table: Annotated[float, BeforeValidator(_water_table)] | None = None
    energy_ratio: Annotated[float, number(0.5, 1.7)] = 1.0
    alpha_factor: Annotated[float, number(0.5, 1.2)] = 1.0
    layer: Annotated[tuple[LayerTable, ...], BeforeValidator(lambda rows: _layers(rows))] = ()
    unused: tuple[str, ...] = ()
    """The boring table's headings that mean nothing here."""
    warnings: tuple[str, ...] = ()
    """About how that table was read."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.layer and not self.file:
            raise ValueError('it needs layers: [[ground.layer]] tables, or file = "boring.csv"')
        if self.layer and self.file and "unused" not in self.model_fields_set:
            raise ValueError("give layers or a file, not both")
        return self

    @property
    def model(self) -> Ground | None:
        """The ground as the analysis takes it, or None while the boring table is still to be read."""
        if not self.layer:
            return None
        # N60 has the hammer's energy in it already, so the energy ratio must not count again.
        counts: list[Any] = [
            each.n if each.n60 is None else each.n60 / self.energy_ratio for each in self.layer
        ]
        fields = [{key: value for key, value in each if key != "n60"} for each in self.layer]
        layers = tuple(Layer(**own | {"n": n}) for own, n in zip(fields, counts, strict=True))
        return Ground(layers, self.water_table or 0.0, self.energy_ratio, self.alpha_factor)


def with_boring(document: dict[str, Any], folder: Path, settings: Settings | None = None) -> dict[str, Any]:
    """Return the document with its [ground] file written in as TOML layers. Raises InputError."""
    ground = document.get("ground")
    if not isinstance(ground, dict) or not isinstance(ground.get("file"), str) or "layer" in ground:
        return document
    path, settings = folder / ground["file"], settings or Settings()
    if "sheet" in ground:
        settings = replace(settings, sheet=str(ground["sheet"]))
    sheets = read_typed_tables(path, COLUMNS, BOTTOMS, replace(settings, table=None))
    if len(sheets) > 1:
        names = ", ".join(repr(name) for name, _ in sheets)
        raise InputError(f'{path}: sheets {names} could each be meant. Set [ground] sheet = "{sheets[0][0]}"')
    listing = sheets[0][1]
    rows = layers_in(path, listing)
    try:
        if not _layers(rows, [row.place for row in listing.rows]):
            raise ValueError("has no layers")
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    read = {"layer": rows, "unused": listing.unused} | (
        {"warnings": listing.warnings} if listing.warnings else {}
    )
    return document | {"ground": ground | read}
