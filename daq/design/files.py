"""From a design file to its calculation, with errors that name the place."""

from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from analysis.ground.ranges import OutOfRange
from daq.design.calculation import Calculation
from daq.design.ground import with_boring
from daq.design.method import Method
from daq.design.methods import METHODS
from daq.display import Display, System
from daq.job.table import nearest
from daq.job.toml import checking, load_text, parse_toml
from drivers.errors import InputError


@dataclass(frozen=True)
class Designed:
    name: str
    """Of the file."""
    design: Method
    calculation: Calculation
    display: Display


def calculate_file(path: Path, units: System | None = None) -> Designed:
    """`units` overrules the file's."""
    document = parse_toml(load_text(path), str(path))
    with checking(str(path)):
        design = _method(document).model_validate(with_boring(document, path.parent))
    display = Display(units or design.units)
    try:
        calculation = design.calculate()
    except OutOfRange as error:
        raise InputError(f"{path}: {design.method}: {display.phrase(error.phrase)}") from error
    flags = tuple(dict.fromkeys([*calculation.flags, *design.doubts()]))
    return Designed(path.name, design, replace(calculation, flags=flags), display)


def _method(document: dict[str, Any]) -> type[Method]:
    if "method" not in document:
        if typo := next((key for key in document if nearest(key, ["method"]).startswith("Did")), None):
            raise ValueError(f'unknown key "{typo}". Did you mean "method"?')
        raise ValueError(f"method: it is missing, or below a [table]. Known here: {', '.join(METHODS)}.")
    name = str(document["method"]).strip().lower()
    if name not in METHODS:
        raise ValueError(f'method: "{name[:40]}" is not known. {nearest(name, METHODS)}')
    design: type[Method] = import_module(f"daq.design.methods.{name.replace('-', '_')}").Design
    return design
