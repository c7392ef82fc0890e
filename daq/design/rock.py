"""What the rock methods' calculations share."""

from typing import Self

from pydantic import model_validator

from analysis.findings import Phrase
from analysis.ground.model import Ground, Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock_mass import equivalent_rmr, rmr_modulus, socket_modulus
from daq.design import keys
from daq.design.calculation import Calculation, Column, Curve, Plot, Rows, Value, at_most
from daq.design.method import Method


def rock_layers(ground: Ground) -> list[Layer]:
    if not (layers := [layer for layer in ground.layers if layer.is_rock]):
        raise OutOfRange(Phrase("[ground] has no layer of rock or shale"))
    return layers


class Settlement(Method):
    """Elastic, and so in proportion to the load."""

    load: keys.Load
    diameter: keys.Diameter
    rock_modulus: keys.Modulus | None = None
    compressive_strength: keys.RockStrength | None = None
    rmr: keys.Rating | None = None
    max_settlement: keys.Displacement | None = None

    @model_validator(mode="after")
    def _one_modulus(self) -> Self:
        if sum(each is not None for each in (self.rock_modulus, self.compressive_strength, self.rmr)) != 1:
            raise ValueError("give one, and only one, of rock_modulus, compressive_strength and rmr")
        return self

    def modulus(self) -> tuple[float, list[Value]]:
        """The rock's, and the steps to it."""
        if self.compressive_strength is not None:
            modulus, formula = socket_modulus(self.compressive_strength), "Em = 110 √qu, in MPa"
        elif self.rmr is not None:
            modulus, formula = rmr_modulus(self.rmr), "Em = 10^((RMR − 10)/40) GPa"
        else:
            modulus, formula = self.rock_modulus or 0.0, "Em, as given"
        rating = max(equivalent_rmr(modulus), 0)
        return modulus, [
            Value("rock_modulus", "Modulus of the rock mass", modulus, "modulus", formula),
            Value("equivalent_rmr", "RMR that it stands for", rating, "index", "10 + 40 log Em, in GPa"),
        ]

    def settled(
        self, settlement: float, formula: str, steps: list[Value], flags: list[Phrase]
    ) -> Calculation:
        columns = Column("load", "load", "force"), Column("settlement", "settlement", "movement")
        points = Rows(
            "curve", "Against load", columns, [(self.load * n / 4, settlement * n / 4) for n in range(7)]
        )
        limit = self.max_settlement
        plot = Plot("settlement", ["settlement"], None if limit is None else (limit, "limit"))
        return Calculation(
            [Value("settlement", "Settlement", settlement, "movement", formula)],
            steps,
            curves=[Curve(points, [plot], (self.load, "load"))],
            checks=[]
            if limit is None
            else [at_most("settlement", "Settlement", settlement, limit, "movement")],
            flags=flags,
        )
