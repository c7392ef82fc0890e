"""An ACIP pile socketed in clay shale: Vipulanandan's fit to eight load tests (FHWA GEC-8, 5.25 to 5.27)."""

import math
from dataclasses import dataclass

from analysis.ground.customary import TSF
from analysis.ground.ranges import require

WEAKEST, STRONGEST = 1 * TSF, 30 * TSF
LONGEST = 0.96 / (2 * 0.11)
"""L ÷ D at the fit's peak. Beyond it a longer socket would carry less, and at 8.7 nothing."""


@dataclass(frozen=True, slots=True)
class ShaleSocket:
    diameter: float
    length: float
    qu: float

    def __post_init__(self) -> None:
        require("the compressive strength", self.qu, WEAKEST, STRONGEST, "soil_stress")
        require("the socket's length ÷ diameter", self.length / self.diameter, 0, LONGEST)

    @property
    def capacity_factor(self) -> float:
        """The share of qu that the socket's side area earns, 0.96 − 0.11 L/D. Vipulanandan (2005)."""
        return 0.96 - 0.11 * self.length / self.diameter

    @property
    def ultimate(self) -> float:
        """Ultimate capacity of side and toe together (N). Vipulanandan (2005)."""
        return self.capacity_factor * self.qu * math.pi * self.diameter * self.length

    @property
    def half_displacement(self) -> float:
        """Displacement ρ50 (m) at half the ultimate load. Vipulanandan (2005), with 1 atm as 1 tsf."""
        return 0.158 * TSF / self.qu * self.diameter

    def mobilized(self, displacement: float) -> float:
        """Return the load (N) that is carried at a head displacement (m). Vipulanandan (2005)."""
        return self.ultimate * displacement / (self.half_displacement + displacement)
