"""The side-shear-settlement method."""

from typing import Annotated

from analysis.ground.rock.sockets import side_shear_settlement
from daq.config import bounded
from daq.design.calculation import Calculation
from daq.design.rock import SettlementMethod


class SideShearSettlementDesign(SettlementMethod):
    heading = "Settlement of a socket in side shear"
    source = "Wyllie (1999), in Sousa, Chapman and Miranda (2010), equations 13 and 14"
    scope = (
        "Elastic, before the bond slips, with no creep. The influence factor is read from their figure 16."
    )

    influence_factor: Annotated[float, bounded.number(0.01, 2)]

    def calculate(self, sheet: Calculation) -> None:
        modulus = self.work_out_modulus(sheet)
        settlement = side_shear_settlement(self.load, self.diameter, modulus, self.influence_factor)
        self.add_settlement(sheet, settlement, "Q I ÷ (B Em)")
