"""A calculation as JSON. Keys carry their SI unit, whatever the file's units."""

import math
from collections.abc import Iterable
from typing import Any

from analysis.findings import Message
from daq.design.calculation import CalculationTable, Cell, NamedValue
from daq.design.files import CalculatedDesign
from daq.quantities.display import Display

_SI = Display()
_IN_KEYS = str.maketrans({"/": "_", " ": "_", "·": "_", "²": "2", "³": "3", "°": "deg", "%": "pct"})


def design_json(designed: CalculatedDesign) -> dict[str, Any]:
    design, calculation = designed.design, designed.calculation
    strata = design.strata()
    return {
        "method": design.method,
        "title": design.title or None,
        "source": design.source,
        "range": design.scope,
        "inputs": _values(design.inputs()) | ({strata.key: _rows(strata)} if strata else {}),
        "steps": _values(calculation.steps),
        **_values(calculation.results),
        "verdict": calculation.verdict,
        "checks": [
            {"code": check.key, "passed": check.passed, "message": _SI.message(check.message)}
            for check in calculation.checks
        ],
        "warnings": [_SI.message(flag) for flag in calculation.flags],
        **{table.key: _rows(table) for table in (*calculation.tables, calculation.curve) if table},
    }


def _values(values: Iterable[NamedValue]) -> dict[str, Any]:
    return dict(_entry(each.key, each.kind, each.value) for each in values)


def _rows(table: CalculationTable) -> list[dict[str, Any]]:
    return [
        dict(_entry(key, kind, cell) for (key, _, kind), cell in zip(table.columns, row, strict=True))
        for row in table.rows
    ]


def _entry(key: str, kind: str, cell: Cell) -> tuple[str, Any]:
    unit = _SI.unit(kind or "factor")
    key = f"{key}_{unit.name.translate(_IN_KEYS)}".rstrip("_")
    if isinstance(cell, Message):
        return key, _SI.message(cell)
    if cell is None or isinstance(cell, str | bool):
        return key, cell
    return key, float(f"{cell / unit.size:z.7g}") if math.isfinite(cell) else None
