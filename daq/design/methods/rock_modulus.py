"""The rock-modulus method."""

from statistics import median
from typing import Annotated

from analysis.findings import Message
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.rock_mass import estimates
from daq.config import bounded
from daq.design.axial import DEPTH, SPAN
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Cell,
    Curve,
    NamedValue,
)
from daq.design.method import GroundMethod
from daq.design.rock import rock_layers

_SPREAD = [CalculationColumn(key, key, "modulus") for key in ("least", "median", "greatest")]


class RockModulusDesign(GroundMethod):
    heading = "Modulus of a rock mass"
    source = "Sousa, Chapman and Miranda (2010), table 7 and equations 1 and 14"
    scope = "Each correlation has its own range, and is left out beyond it. They differ severalfold."

    disturbance: Annotated[float, bounded.number(0, 1)] = 0.0

    def calculate(self) -> Calculation:
        each: list[tuple[Cell, ...]] = []
        spreads, flags = [], []
        for layer in rock_layers(self.profile):
            if not (found := estimates(layer, self.disturbance)):
                raise layer.lacks("rmr, q, gsi or qu")
            each += [(layer.label, one.name, one.modulus, one.why_not or one.formula) for one in found]
            if not (moduli := [one.modulus for one in found if one.modulus is not None]):
                why = found[0].why_not or Message("")
                raise OutOfRange(layer.say("has no correlation: " + why.template, *why.values))
            if layer.intact_modulus is not None and max(moduli) > layer.intact_modulus:
                flags.append(layer.say("has an estimate above the modulus of its intact rock"))
            spreads.append((layer, (min(moduli), median(moduli), max(moduli))))
        columns = (
            CalculationColumn("layer", "layer"),
            CalculationColumn("correlation", "correlation"),
            CalculationColumn("modulus", "Em", "modulus"),
        )
        by_layer = [(layer.top, layer.bottom, layer.label, *spread) for layer, spread in spreads]
        points = [(depth, *spread) for layer, spread in spreads for depth in (layer.top, layer.bottom)]
        plot = CalculationPlot("modulus", [column.key for column in _SPREAD])
        softest = min(spread[1] for _, spread in spreads)
        return Calculation(
            [
                NamedValue(
                    "modulus",
                    "Modulus of the softest layer",
                    softest,
                    "modulus",
                    "the median of its estimates",
                )
            ],
            tables=[
                CalculationTable(
                    "estimates",
                    "Estimates",
                    (*columns, CalculationColumn("basis", "formula, or why not")),
                    each,
                ),
                CalculationTable("layers", "By layer", (*SPAN, *_SPREAD), by_layer),
            ],
            curves=[Curve(CalculationTable("curve", "Against depth", (DEPTH, *_SPREAD), points), [plot])],
            flags=flags,
        )
