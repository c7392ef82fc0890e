"""A driven pile, as the gauges see it."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class DrivenPile:
    id: str
    length: float
    """Below the gauges."""
    area: float
    modulus: float
    density: float
    case_damping: float | None = None
    cubic_damping: float = 0.0
    surcharge: float = 0.0

    @property
    def wave_speed(self) -> float:
        return math.sqrt(self.modulus / self.density)

    @property
    def impedance(self) -> float:
        return self.modulus * self.area / self.wave_speed

    @property
    def mass(self) -> float:
        return self.density * self.area * self.length

    @property
    def return_time(self) -> float:
        """2L/c."""
        return 2 * self.length / self.wave_speed
