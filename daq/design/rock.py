"""What the rock methods' calculations share."""

from typing import Self

from pydantic import model_validator

from analysis.findings import Message
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.rock_mass import equivalent_rmr, rmr_modulus, socket_modulus
from daq.config import bounded
from daq.design.calculation import Calculation
from daq.design.method import DesignMethod


def rock_layers(ground: Ground) -> list[Layer]:
    if not (layers := [layer for layer in ground.layers if layer.is_rock]):
        raise OutOfRange(Message("[ground] has no layer of rock or shale"))
    return layers


class SettlementMethod(DesignMethod):
    """A socket's settlement, which is elastic and so in proportion to the load."""

    load: bounded.Load
    diameter: bounded.Diameter
    rock_modulus: bounded.Modulus | None = None
    compressive_strength: bounded.RockStrength | None = None
    rmr: bounded.Rating | None = None
    max_settlement: bounded.Displacement | None = None

    @model_validator(mode="after")
    def _one_modulus(self) -> Self:
        if sum(each is not None for each in (self.rock_modulus, self.compressive_strength, self.rmr)) != 1:
            raise ValueError("give one, and only one, of rock_modulus, compressive_strength and rmr")
        return self

    def work_out_modulus(self, sheet: Calculation) -> float:
        """Return the modulus of the rock mass (Pa), and add the steps that lead to it."""
        if self.compressive_strength is not None:
            modulus, formula = socket_modulus(self.compressive_strength), "Em = 110 √qu, in MPa"
        elif self.rmr is not None:
            modulus, formula = rmr_modulus(self.rmr), "Em = 10^((RMR − 10)/40) GPa"
        else:
            modulus, formula = self.rock_modulus or 0.0, "Em, as given"
        rating = max(equivalent_rmr(modulus), 0)
        sheet.step("rock_modulus", "Modulus of the rock mass", modulus, "modulus", formula)
        sheet.step("equivalent_rmr", "RMR that it stands for", rating, "index", "10 + 40 log Em, in GPa")
        return modulus

    def add_settlement(self, sheet: Calculation, settlement: float, formula: str) -> None:
        """Add the settlement (m) as the result, with its curve against load and its check."""
        sheet.result("settlement", "Settlement", settlement, "movement", formula)
        columns = ("load", "load", "force"), ("settlement", "settlement", "movement")
        points = [(self.load * n / 4, settlement * n / 4) for n in range(7)]
        sheet.set_curve("Against load", columns, points, (self.load, "load"))
        sheet.add_plot("settlement", ["settlement"], self.max_settlement, "limit")
        sheet.check_at_most("settlement", "Settlement", settlement, self.max_settlement, "movement")
