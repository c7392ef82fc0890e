"""The rock-modulus method."""

from statistics import median
from typing import Annotated

from analysis.findings import Message
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.rock_mass import modulus_estimates
from daq.config import bounded
from daq.design.calculation import DEPTH, LAYER_SPAN, Calculation
from daq.design.method import GroundMethod
from daq.design.rock import rock_layers

_SPREAD = [(key, key, "modulus") for key in ("least", "median", "greatest")]


class RockModulusDesign(GroundMethod):
    heading = "Modulus of a rock mass"
    source = "Sousa, Chapman and Miranda (2010), table 7 and equations 1 and 14"
    scope = "Each correlation has its own range, and is left out beyond it. They differ severalfold."

    disturbance: Annotated[float, bounded.number(0, 1)] = 0.0

    def calculate(self, sheet: Calculation) -> None:
        rows, spreads = [], []
        for layer in rock_layers(self.profile):
            if not (found := modulus_estimates(layer, self.disturbance)):
                raise layer.lacks("rmr, q, gsi or qu")
            rows += [(layer.label, one.name, one.modulus, one.why_not or one.formula) for one in found]
            if not (moduli := [one.modulus for one in found if one.modulus is not None]):
                why = found[0].why_not or Message("")
                raise OutOfRange(layer.say("has no correlation: " + why.template, *why.values))
            if layer.intact_modulus is not None and max(moduli) > layer.intact_modulus:
                sheet.flag(layer.say("has an estimate above the modulus of its intact rock"))
            spreads.append((layer, (min(moduli), median(moduli), max(moduli))))
        softest, formula = min(spread[1] for _, spread in spreads), "the median of its estimates"
        sheet.result("modulus", "Modulus of the softest layer", softest, "modulus", formula)

        columns = ("layer", "layer", ""), ("correlation", "correlation", ""), ("modulus", "Em", "modulus")
        sheet.add_table("estimates", "Estimates", (*columns, ("basis", "formula, or why not", "")), rows)
        by_layer = [(layer.top, layer.bottom, layer.label, *spread) for layer, spread in spreads]
        sheet.add_table("layers", "By layer", (*LAYER_SPAN, *_SPREAD), by_layer)
        points = [(depth, *spread) for layer, spread in spreads for depth in (layer.top, layer.bottom)]
        sheet.set_curve("Against depth", (DEPTH, *_SPREAD), points)
        sheet.add_plot("modulus", [key for key, _, _ in _SPREAD])
