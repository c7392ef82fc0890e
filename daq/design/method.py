"""What every design file has, and how its keys are echoed."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, get_args

from pydantic import StringConstraints

from analysis.findings import Message
from analysis.ground.profile import Ground
from daq.config.borings import DRY, GroundTable, LayerTable
from daq.config.bounded import ShownAs
from daq.config.table import LOWER_CASE, TomlTable
from daq.design.calculation import Calculation, CalculationTable, NamedValue
from daq.quantities.display import System

_SYMBOLS = {"n": "N", "su": "Su", "phi": "φ", "unit_weight": "γ", "rmr": "RMR", "q": "Q", "gsi": "GSI"}
_SYMBOLS |= {"intact_modulus": "Ei", "strain_50": "ε50", "subgrade_modulus": "k", "py_curve": "p-y curve"}


class DesignMethod(TomlTable):
    """Each method is a subclass, whose fields are the keys of its file."""

    heading: ClassVar[str]
    source: ClassVar[str]
    scope: ClassVar[str]
    """The range in which the method holds."""

    method: Annotated[str, LOWER_CASE]
    title: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    units: Annotated[System, LOWER_CASE] = "si"

    def calculate(self, sheet: Calculation) -> None:
        """Write the results and the working onto the sheet. Raises OutOfRange."""
        raise NotImplementedError

    def inputs(self) -> list[NamedValue]:
        """Return the keys to echo, with the defaults, since they count as much as what was typed."""
        return [each for each in table_inputs(self) if each.key not in DesignMethod.model_fields]

    def strata(self) -> CalculationTable | None:
        return None

    def input_flags(self) -> list[Message]:
        return []


class GroundMethod(DesignMethod):
    feels_water: ClassVar[bool] = False
    """The water table changes the answer."""

    ground: GroundTable

    @property
    def profile(self) -> Ground:
        model = self.ground.model
        assert model, "the boring table is read before the file is checked"
        return model

    def inputs(self) -> list[NamedValue]:
        ground, water = self.ground, self.profile.water_table
        rows = [NamedValue("boring", "boring table", ground.file)] if ground.file else []
        if self.feels_water:
            rows.append(NamedValue("water_table", "water table", None if water == DRY else water, "depth"))
        given = [key for key in ("energy_ratio", "alpha_factor") if key in ground.model_fields_set]
        rows += [NamedValue(key, _label(key), getattr(ground, key)) for key in given]
        return [*super().inputs(), *rows]

    def strata(self) -> CalculationTable:
        ground = self.profile
        given = [
            key
            for key, field in LayerTable.model_fields.items()
            if any(getattr(layer, key) not in (field.default, "") for layer in self.ground.layer)
        ]
        columns = [(key, _label(key), _kind(LayerTable, key)) for key in given]
        layers = zip(self.ground.layer, ground.layers, strict=True)
        rows = [[*(getattr(own, key) for key in given), ground.classify(layer)] for own, layer in layers]
        return CalculationTable("ground", "Ground", [*columns, ("class", "class", "")], rows)

    def input_flags(self) -> list[Message]:
        ground = self.ground
        flags = [Message('the column "{}" of the boring table is not used', name) for name in ground.unused]
        flags += [Message("{}", words) for words in ground.warnings]
        weighed = any(layer.unit_weight for layer in ground.layer)  # or no effective stress was used
        if self.feels_water and weighed and ground.water_table is None:
            words = 'no water_table is given, so it is taken at the surface. If dry, write "none"'
            flags.append(Message(words))
        return flags


def table_inputs(table: TomlTable) -> list[NamedValue]:
    """Return the keys of a table that hold one value each."""
    return [
        NamedValue(key, _label(key), value, _kind(type(table), key))
        for key, value in table
        if not isinstance(value, TomlTable | tuple | None)
    ]


def _label(key: str) -> str:
    return _SYMBOLS.get(key, key.replace("_", " "))


def _kind(table: type[TomlTable], key: str) -> str:
    field = table.model_fields[key]
    marks = (*field.metadata, *_nested(field.annotation))
    return next((mark.kind for mark in marks if isinstance(mark, ShownAs)), "")


def _nested(annotation: Any) -> Iterator[Any]:
    for part in get_args(annotation):
        yield part
        yield from _nested(part)
