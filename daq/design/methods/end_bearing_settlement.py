"""The end-bearing-settlement method."""

from typing import Annotated

from analysis.ground.ranges import outside
from analysis.ground.rock.sockets import base_settlement, shortening
from daq.config import bounded
from daq.design.calculation import Calculation
from daq.design.rock import SettlementMethod


class EndBearingSettlementDesign(SettlementMethod):
    heading = "Settlement of a socket in end bearing"
    source = "Wyllie (1999), in Sousa, Chapman and Miranda (2010), equation 15"
    scope = "Elastic, with no side shear and no creep. The factors are read from their figure 17 and table 8."

    length: bounded.Depth
    shaft_modulus: bounded.Modulus
    poisson_ratio: Annotated[float, bounded.number(0, 0.5)]
    depth_factor: Annotated[float, bounded.number(0.3, 1)]
    shape_factor: Annotated[float, bounded.number(0.3, 7)]

    def calculate(self, sheet: Calculation) -> None:
        load, diameter, modulus = self.load, self.diameter, self.work_out_modulus(sheet)
        shaft = shortening(load, diameter, self.length, self.shaft_modulus)
        base = base_settlement(
            load, diameter, modulus, self.poisson_ratio, self.depth_factor, self.shape_factor
        )
        ratio = self.shaft_modulus / modulus
        sheet.step("modulus_ratio", "Shaft ÷ rock", ratio, "index", "a rigid base over 50")
        sheet.step("shortening", "Shortening of the shaft", shaft, "movement", "q L ÷ Ec, with q = 4Q ÷ πB²")
        sheet.step("base", "Settlement of the base", base, "movement", "q RF′ Cd B (1 − ν²) ÷ Em")
        sheet.flag(outside("Poisson's ratio", self.poisson_ratio, 0.1, 0.35))
        sheet.flag(outside("the shape factor of a round base", self.shape_factor, 0.64, 1))
        self.add_settlement(sheet, shaft + base, "shortening + base")
