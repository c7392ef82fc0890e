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
        """The building's pressure less that of the soil dug out (Pa), q0 − γD."""
        return self.building_pressure - self.excavated_pressure

    @property
    def compensation(self) -> Literal["partial", "full", "over"]:
        """Whether the soil dug out weighs less than the building, as much, or more."""
        if abs(self.net_pressure) <= 1e-6 * self.building_pressure:
            return "full"
        return "partial" if self.net_pressure > 0 else "over"

    @property
    def safety_factor(self) -> float | None:
        """Ultimate bearing ÷ net pressure, or None if the building adds no load. Guyer (2013), equation 1."""
        return self.ultimate_bearing / self.net_pressure if self.compensation == "partial" else None
