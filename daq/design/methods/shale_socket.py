"""The shale-socket method."""

from analysis.ground.axial.shale import ShaleSocket
from daq.config import bounded
from daq.design.axial import load_checks
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Curve,
    NamedValue,
)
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

    def calculate(self) -> Calculation:
        socket = ShaleSocket(self.diameter, self.socket_length, self.compressive_strength)
        half, mobilized = socket.half_displacement, socket.mobilized(self.head_displacement)
        reach = max(6 * half, 1.5 * self.head_displacement)
        columns = (
            CalculationColumn("head_displacement", "head displacement", "movement"),
            CalculationColumn("load", "load", "force"),
        )
        points = [(reach * n / 48, socket.mobilized(reach * n / 48)) for n in range(49)]
        curve = Curve(
            CalculationTable("curve", "Load against displacement", columns, points),
            [CalculationPlot("load", ["load"], (socket.ultimate, "ultimate"))],
            (self.head_displacement, "head displacement"),
        )
        return Calculation(
            [
                NamedValue(
                    "ultimate", "Ultimate, side and toe", socket.ultimate, "force", "Qu = factor × qu π D L"
                ),
                NamedValue(
                    "mobilized", "Mobilized at the displacement", mobilized, "force", "Qu ρ ÷ (ρ50 + ρ)"
                ),
            ],
            [
                NamedValue(
                    "slenderness", "Socket length ÷ diameter", self.socket_length / self.diameter, "", "L/D"
                ),
                NamedValue(
                    "capacity_factor", "Capacity factor", socket.capacity_factor, "", "0.96 − 0.11 L/D"
                ),
                NamedValue(
                    "rho_50", "Displacement at half load", half, "movement", "ρ50 = 0.158 D ÷ qu, in tsf"
                ),
            ],
            curves=[curve],
            checks=load_checks("The mobilized capacity", mobilized, self.load),
        )
