"""A foundation whose load is offset by the soil dug out for it: Guyer's equation 1."""

from dataclasses import dataclass
from typing import Literal

LEAST_SAFETY_FACTOR = 2.5


@dataclass(frozen=True, slots=True)
class CompensatedFoundation:
    building_pressure: float
    excavated_pressure: float
    """γD, the total stress that was at the foundation's level."""
    ultimate_bearing: float

    @property
    def net_pressure(self) -> float:
        return self.building_pressure - self.excavated_pressure

    @property
    def compensation(self) -> Literal["partial", "full", "over"]:
        if abs(self.net_pressure) <= 1e-6 * self.building_pressure:
            return "full"
        return "partial" if self.net_pressure > 0 else "over"

    @property
    def safety_factor(self) -> float | None:
        """None where the building adds no load, so that there is nothing to divide by."""
        return self.ultimate_bearing / self.net_pressure if self.compensation == "partial" else None
