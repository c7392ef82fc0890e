"""A boring table, in the columns that boring logs have, as the keys of [[ground.layer]]."""

import re
from pathlib import Path
from typing import Any

from daq.config.typed_tables import TypedTable
from daq.quantities.headings import BLOW_COUNT, NUMBER, RANGE, TEXT, KnownColumn
from daq.quantities.units import parse_quantity
from drivers.errors import InputError

_OF_A_LAYER = "depth layer stratum below ground bgl"
_OF_A_TEST = "spt value blows count mean design"
COLUMNS = {
    "top": KnownColumn("length", ("from", "depth to top"), _OF_A_LAYER),
    "bottom": KnownColumn("length", ("to", "base", "depth to bottom", "depth to base"), _OF_A_LAYER),
    "depths": KnownColumn(RANGE, ("depth", "depth range", "depth interval", "interval"), _OF_A_LAYER),
    "thickness": KnownColumn("length", (), "layer stratum"),
    "material": KnownColumn(TEXT, ("soil", "soil type", "type", "ground")),
    "uscs": KnownColumn(TEXT, ("group symbol",), "symbol class classification group"),
    "name": KnownColumn(TEXT, ("description",), "soil material strata stratum layer visual"),
    "stratum": KnownColumn(TEXT, ("layer",)),
    "n": KnownColumn(BLOW_COUNT, ("spt", "spt n", "n value", "nspt", "n field", "blows"), f"{_OF_A_TEST} n"),
    "n60": KnownColumn(BLOW_COUNT, ("spt n60", "n60 value", "corrected n"), f"{_OF_A_TEST} corrected"),
    "su": KnownColumn(
        "stress", ("cu", "undrained strength", "undrained shear strength"), "su cu mean design"
    ),
    "phi": KnownColumn(NUMBER, ("φ", "friction angle", "phi deg", "friction angle deg")),
    "unit_weight": KnownColumn("unit weight", ("γ", "gamma", "total unit weight", "bulk unit weight")),
    "qu": KnownColumn("stress", ("ucs", "compressive strength", "unconfined strength")),
    "rmr": KnownColumn(NUMBER),
    "q": KnownColumn(NUMBER, ("q value",)),
    "gsi": KnownColumn(NUMBER),
    "mi": KnownColumn(NUMBER),
    "intact_modulus": KnownColumn("stress", ("ei",)),
    "bond": KnownColumn("stress"),
    "bearing": KnownColumn(TEXT, ("bearing layer", "hard layer")),
    "py_curve": KnownColumn(TEXT),
    "strain_50": KnownColumn(NUMBER, ("e50", "ε50", "eps50")),
    "subgrade_modulus": KnownColumn("subgrade modulus"),
    "spring_modulus": KnownColumn("stress"),
}
BOTTOMS = ("bottom", "depths", "thickness")
"""The columns that can say where a layer ends. The first that a table has is used."""
_ANSWERS = dict.fromkeys(("yes", "y", "true", "x", "1"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0"), False)


def layers_in(path: Path, listing: TypedTable) -> list[dict[str, Any]]:
    layers, above = list[dict[str, Any]](), 0.0
    for row in listing.rows:
        layer: dict[str, Any] = dict(row.values)
        depths, thickness = layer.pop("depths", None), layer.pop("thickness", None)
        if "bottom" not in layer and depths:
            *top, layer["bottom"] = re.split(" to ", depths)
            if not (top or "top" in layer):
                words = "one depth may be a layer's top or its bottom. Head the column Bottom, or write 0-5"
                raise InputError(f"{path}: {row.place}: {words}")
            layer |= {"top": top[0]} if top else {}
        elif "bottom" not in layer and thickness:
            layer["bottom"] = f"{above + parse_quantity(thickness, 'length'):.9g} m"
        above = parse_quantity(layer.get("bottom", "0 m"), "length")
        if "bearing" in layer:
            layer["bearing"] = _ANSWERS.get(layer["bearing"].strip().lower(), layer["bearing"])
        if stratum := layer.pop("stratum", None):
            layer.setdefault("name", stratum)
        if material := layer.pop("uscs", None) or layer.get("name"):
            layer.setdefault("material", material)
        layers.append(layer)
    return layers
