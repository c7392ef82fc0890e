"""What the rock methods' calculations share."""

from typing import Self

from pydantic import model_validator

from analysis.findings import Message
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.rock_mass import equivalent_rmr, rmr_modulus, socket_modulus
from daq.config import bounded
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Curve,
    NamedValue,
    at_most,
)
from daq.design.method import DesignMethod


def rock_layers(ground: Ground) -> list[Layer]:
    if not (layers := [layer for layer in ground.layers if layer.is_rock]):
        raise OutOfRange(Message("[ground] has no layer of rock or shale"))
    return layers


class Settlement(DesignMethod):
    """Elastic, and so in proportion to the load."""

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

    def modulus(self) -> tuple[float, list[NamedValue]]:
        """The rock's, and the steps to it."""
        if self.compressive_strength is not None:
            modulus, formula = socket_modulus(self.compressive_strength), "Em = 110 √qu, in MPa"
        elif self.rmr is not None:
            modulus, formula = rmr_modulus(self.rmr), "Em = 10^((RMR − 10)/40) GPa"
        else:
            modulus, formula = self.rock_modulus or 0.0, "Em, as given"
        rating = max(equivalent_rmr(modulus), 0)
        return modulus, [
            NamedValue("rock_modulus", "Modulus of the rock mass", modulus, "modulus", formula),
            NamedValue("equivalent_rmr", "RMR that it stands for", rating, "index", "10 + 40 log Em, in GPa"),
        ]

    def settled(
        self, settlement: float, formula: str, steps: list[NamedValue], flags: list[Message]
    ) -> Calculation:
        columns = (
            CalculationColumn("load", "load", "force"),
            CalculationColumn("settlement", "settlement", "movement"),
        )
        points = CalculationTable(
            "curve", "Against load", columns, [(self.load * n / 4, settlement * n / 4) for n in range(7)]
        )
        limit = self.max_settlement
        plot = CalculationPlot("settlement", ["settlement"], None if limit is None else (limit, "limit"))
        return Calculation(
            [NamedValue("settlement", "Settlement", settlement, "movement", formula)],
            steps,
            curves=[Curve(points, [plot], (self.load, "load"))],
            checks=[]
            if limit is None
            else [at_most("settlement", "Settlement", settlement, limit, "movement")],
            flags=flags,
        )
