"""What every design file has, and how its keys are echoed."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, get_args

from pydantic import StringConstraints

from analysis.findings import Phrase
from analysis.ground.model import Ground
from daq.design.calculation import Calculation, Column, Rows, Value
from daq.design.ground import DRY, GroundTable, LayerTable
from daq.design.keys import Shown
from daq.display import System
from daq.job.table import LOWER_CASE, Table

_SYMBOLS = {"n": "N", "su": "Su", "phi": "φ", "unit_weight": "γ", "rmr": "RMR", "q": "Q", "gsi": "GSI"}
_SYMBOLS |= {"intact_modulus": "Ei", "strain_50": "ε50", "subgrade_modulus": "k", "py_curve": "p-y curve"}


class Method(Table):
    """A method's file is a subclass named `Design`: its keys, what it is, and `calculate`."""

    heading: ClassVar[str]
    source: ClassVar[str]
    scope: ClassVar[str]
    """The range in which the method holds."""

    method: Annotated[str, LOWER_CASE]
    title: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    units: Annotated[System, LOWER_CASE] = "si"

    def calculate(self) -> Calculation:
        """Raises OutOfRange."""
        raise NotImplementedError

    def inputs(self) -> list[Value]:
        """Defaults too, since they count as much as what was typed."""
        return [
            Value(key, _SYMBOLS.get(key, key.replace("_", " ")), value, _kind(type(self), key))
            for key, value in self
            if key not in (*Method.model_fields, "ground") and value is not None
        ]

    def strata(self) -> Rows | None:
        return None

    def doubts(self) -> list[Phrase]:
        return []


class GroundMethod(Method):
    feels_water: ClassVar[bool] = False
    """The water table changes the answer."""

    ground: GroundTable

    @property
    def profile(self) -> Ground:
        model = self.ground.model
        assert model, "the boring table is read before the file is checked"
        return model

    def inputs(self) -> list[Value]:
        ground, water = self.ground, self.profile.water_table
        rows = [Value("boring", "boring table", ground.file)] if ground.file else []
        if self.feels_water:
            rows.append(Value("water_table", "water table", None if water == DRY else water, "depth"))
        rows += [
            Value(key, key.replace("_", " "), getattr(ground, key))
            for key in ("energy_ratio", "alpha_factor")
            if key in ground.model_fields_set
        ]
        return [*super().inputs(), *rows]

    def strata(self) -> Rows:
        ground = self.profile
        given = [
            key
            for key, field in LayerTable.model_fields.items()
            if any(
                getattr(layer, key) is not field.default and getattr(layer, key) != ""
                for layer in ground.layers
            )
        ]
        columns = [
            Column(key, _SYMBOLS.get(key, key.replace("_", " ")), _kind(LayerTable, key)) for key in given
        ]
        rows = [[*(getattr(layer, key) for key in given), ground.classify(layer)] for layer in ground.layers]
        return Rows("ground", "Ground", [*columns, Column("class", "class")], rows)

    def doubts(self) -> list[Phrase]:
        doubts = [
            Phrase('the column "{}" of the boring table is not used', name) for name in self.ground.unused
        ]
        weighed = any(layer.unit_weight for layer in self.ground.layer)  # or no effective stress was used
        if self.feels_water and weighed and self.ground.water_table is None:
            doubts.append(
                Phrase('no water_table is given, so it is taken at the surface. If dry, write "none"')
            )
        return doubts


def _kind(table: type[Table], key: str) -> str:
    field = table.model_fields[key]
    marks = (*field.metadata, *_nested(field.annotation))
    return next((mark.kind for mark in marks if isinstance(mark, Shown)), "")


def _nested(annotation: Any) -> Iterator[Any]:
    for part in get_args(annotation):
        yield part
        yield from _nested(part)
