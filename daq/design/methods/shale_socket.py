"""The shale-socket method."""

from analysis.ground.axial.shale import ShaleSocket
from daq.config import bounded
from daq.design.calculation import Calculation
from daq.design.method import DesignMethod


class ShaleSocketDesign(DesignMethod):
    heading = "ACIP pile socketed in shale"
    source = "Vipulanandan (2005), in FHWA GEC-8 equations 5.25 to 5.27, as NeSmith (2021) gives them"
    scope = "Clay shale with qu of 1 to 30 tsf (0.1 to 2.9 MPa). Sockets up to 4.36 diameters long."

    diameter: bounded.Diameter
    socket_length: bounded.Depth
    compressive_strength: bounded.RockStrength
    head_displacement: bounded.Displacement
    load: bounded.Load | None = None

    def calculate(self, sheet: Calculation) -> None:
        socket = ShaleSocket(self.diameter, self.socket_length, self.compressive_strength)
        half, mobilized = socket.half_displacement, socket.mobilized(self.head_displacement)
        sheet.result("ultimate", "Ultimate, side and toe", socket.ultimate, "force", "Qu = factor × qu π D L")
        sheet.result("mobilized", "Mobilized at the displacement", mobilized, "force", "Qu ρ ÷ (ρ50 + ρ)")
        sheet.step("slenderness", "Socket length ÷ diameter", self.socket_length / self.diameter, "", "L/D")
        sheet.step("capacity_factor", "Capacity factor", socket.capacity_factor, "", "0.96 − 0.11 L/D")
        sheet.step("rho_50", "Displacement at half load", half, "movement", "ρ50 = 0.158 D ÷ qu, in tsf")
        sheet.check_at_least("load", "The mobilized capacity", mobilized, self.load, "force")

        reach = max(6 * half, 1.5 * self.head_displacement)
        columns = ("head_displacement", "head displacement", "movement"), ("load", "load", "force")
        points = [(reach * n / 48, socket.mobilized(reach * n / 48)) for n in range(49)]
        mark = (self.head_displacement, "head displacement")
        sheet.set_curve("Load against displacement", columns, points, mark)
        sheet.add_plot("load", ["load"], socket.ultimate, "ultimate")
