"""The end-bearing-settlement method."""

from typing import Annotated

from analysis.ground.ranges import outside
from analysis.ground.rock.sockets import base_settlement, shortening
from daq.config import bounded
from daq.design.calculation import Calculation, NamedValue
from daq.design.rock import Settlement


class EndBearingSettlementDesign(Settlement):
    heading = "Settlement of a socket in end bearing"
    source = "Wyllie (1999), in Sousa, Chapman and Miranda (2010), equation 15"
    scope = "Elastic, with no side shear and no creep. The factors are read from their figure 17 and table 8."

    length: bounded.Depth
    shaft_modulus: bounded.Modulus
    poisson_ratio: Annotated[float, bounded.number(0, 0.5)]
    depth_factor: Annotated[float, bounded.number(0.3, 1)]
    shape_factor: Annotated[float, bounded.number(0.3, 7)]

    def calculate(self) -> Calculation:
        modulus, steps = self.modulus()
        load, diameter = self.load, self.diameter
        shaft = shortening(load, diameter, self.length, self.shaft_modulus)
        base = base_settlement(
            load, diameter, modulus, self.poisson_ratio, self.depth_factor, self.shape_factor
        )
        steps += [
            NamedValue(
                "modulus_ratio", "Shaft ÷ rock", self.shaft_modulus / modulus, "index", "a rigid base over 50"
            ),
            NamedValue(
                "shortening", "Shortening of the shaft", shaft, "movement", "q L ÷ Ec, with q = 4Q ÷ πB²"
            ),
            NamedValue("base", "Settlement of the base", base, "movement", "q RF′ Cd B (1 − ν²) ÷ Em"),
        ]
        flags = [
            outside("Poisson's ratio", self.poisson_ratio, 0.1, 0.35),
            outside("the shape factor of a round base", self.shape_factor, 0.64, 1),
        ]
        return self.settled(shaft + base, "shortening + base", steps, list(filter(None, flags)))
