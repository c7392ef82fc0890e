"""The acip-pile method."""

from analysis.ground.axial.acip import shaft_rule
from analysis.ground.axial.as_built import AcipPile, socket_length
from daq.config import bounded
from daq.design.axial import AxialMethod, without_gaps
from daq.design.calculation import Calculation

_SHAFT = "π D Σ f Δz, with f = α Su ≤ 1.5 tsf in clay and β σ′ ≤ 2 tsf in sand"
_BASE = "Area × (N*c Su, or 0.6 N60 tsf), of the weakest layer within 2 D"
_SOCKET = "qu π D L (0.96 − 0.11 L/D)"


class AcipPileDesign(AxialMethod):
    heading = "ACIP pile in compression"
    source = (
        "NeSmith (2021): Coleman and Arcement's α in clay and till, and Vipulanandan's shale socket. "
        "O'Neill and Reese's (1999) β and base, as in FHWA GEC-8"
    )
    scope = "α of 0.45 to 1.3. β of 0.25 to 1.2. Shale with qu of 1 to 30 tsf. Rock needs a bond."
    feels_water = True

    safety_factor: bounded.SafetyFactor = 2.5
    load: bounded.Load | None = None

    def calculate(self, sheet: Calculation) -> None:
        ground = self.profile
        pile = AcipPile(ground, self.diameter)
        capacity = without_gaps(pile.at(self.length))
        allowable, socket_top = capacity.credited / self.safety_factor, pile.socket_top(self.length)
        sheet.result("ultimate", "Ultimate capacity", capacity.total, "force")
        sheet.result("allowable", "Allowable load", allowable, "force", "ultimate ÷ safety factor")
        sheet.check_at_least("load", "The allowable load", allowable, self.load, "force")
        sheet.flag(*capacity.flags)

        sheet.step("shaft", "Shaft", capacity.shaft, "force", _SHAFT)
        if socket_top is None:
            sheet.step("base", "Base", capacity.base, "force", _BASE)
        else:
            sheet.step("shale_top", "Top of the shale socket", socket_top, "depth")
            sheet.step("socket", "Shale socket, side and toe", capacity.socket, "force", _SOCKET)
        if (socket := socket_length(ground, self.length)) is not None:
            sheet.step("socket_length", "Length in the hard layer", socket, "depth")
        shaft_end = self.length if socket_top is None else socket_top
        self.add_shaft_table(sheet, shaft_end, pile.shaft, shaft_rule)

        def forces(depth: float) -> tuple[float, float, float]:
            there = without_gaps(pile.at(depth))
            return there.shaft, there.base + there.socket, there.credited

        labels = {"shaft": "shaft", "base": "base or socket", "ultimate": "ultimate"}
        self.set_depth_curve(sheet, labels, forces)
        required = self.load * self.safety_factor if self.load else None
        sheet.add_plot("capacity", ["shaft", "ultimate"], required, "required")
