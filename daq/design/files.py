"""From a design file to its calculation, with errors that name the place."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from analysis.ground.ranges import OutOfRange
from daq.config.borings import with_boring
from daq.config.table import nearest
from daq.config.toml import checking, load_text, parse_toml
from daq.design.calculation import Calculation
from daq.design.method import DesignMethod
from daq.quantities.display import Display, System
from drivers.errors import InputError

METHODS = {
    "acip-pile": "AcipPileDesign",
    "shale-socket": "ShaleSocketDesign",
    "grout-bond": "GroutBondDesign",
    "drilled-pier": "DrilledPierDesign",
    "point-bearing": "PointBearingDesign",
    "compensated-foundation": "CompensatedFoundationDesign",
    "rock-modulus": "RockModulusDesign",
    "hoek-brown": "HoekBrownDesign",
    "rock-socket": "RockSocketDesign",
    "side-shear-settlement": "SideShearSettlementDesign",
    "end-bearing-settlement": "EndBearingSettlementDesign",
    "broms": "BromsDesign",
    "p-y": "PYDesign",
    "bearing-graph": "BearingGraphDesign",
}
"""Each method's class. It is in the module of the method's name, which is loaded only when asked for."""


@dataclass(frozen=True)
class CalculatedDesign:
    file_name: str
    design: DesignMethod
    calculation: Calculation
    display: Display


def calculate_file(path: Path, units: System | None = None) -> CalculatedDesign:
    """Return the file's design, worked out. Raises InputError. `units` overrules the file's."""
    return calculate_document(parse_toml(load_text(path), str(path)), path, units)


def calculate_document(document: dict[str, Any], path: Path, units: System | None = None) -> CalculatedDesign:
    """Return the calculation of a design file's tables. `path` names it, and the files that it names."""
    with checking(str(path)):
        design = _method(document).model_validate(with_boring(document, path.parent))
    display, sheet = Display(units or design.units), Calculation()
    try:
        design.calculate(sheet)
    except OutOfRange as error:
        raise InputError(f"{path}: {design.method}: {display.message(error.message)}") from error
    sheet.flag(*design.input_flags())
    return CalculatedDesign(path.name, design, sheet, display)


def _method(document: dict[str, Any]) -> type[DesignMethod]:
    if "method" not in document:
        if typo := next((key for key in document if nearest(key, ["method"]).startswith("Did")), None):
            raise ValueError(f'unknown key "{typo}". Did you mean "method"?')
        raise ValueError(f"method: it is missing, or below a [table]. Known here: {', '.join(METHODS)}.")
    name = str(document["method"]).strip().lower()
    if name not in METHODS:
        raise ValueError(f'method: "{name[:40]}" is not known. {nearest(name, METHODS)}')
    module = import_module(f"daq.design.methods.{name.replace('-', '_')}")
    design: type[DesignMethod] = getattr(module, METHODS[name])
    return design
