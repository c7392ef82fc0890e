"""A driven pile, as the gauges see it."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

if TYPE_CHECKING:
    from analysis.arrays import Floats

SoilKind = Literal["sand", "silt", "clay"]


class ImpedanceStep(NamedTuple):
    """From `height` above the toe downward, the pile has this impedance, relative to that at the gauges."""

    height: float
    ratio: float


@dataclass(frozen=True, slots=True)
class DrivenPile:
    length: float
    """Below the gauges."""
    area: float
    modulus: float
    density: float
    case_damping: float | None = None
    cubic_damping: float = 0.0
    surcharge: float = 0.0
    width: float | None = None
    sections: tuple[ImpedanceStep, ...] = ()
    """From the top down. They are placed from the toe, so a splice does not move them."""
    soil: SoilKind | None = None

    @property
    def wave_speed(self) -> float:
        return math.sqrt(self.modulus / self.density)

    @property
    def is_steel(self) -> bool:
        """So its modulus is known, as that of concrete or timber is not."""
        return self.density > 7000

    @property
    def impedance(self) -> float:
        return self.modulus * self.area / self.wave_speed

    @property
    def mass(self) -> float:
        length, ratio = self.length, 1.0
        for section in self.sections:
            length, ratio = length + (section.ratio - ratio) * min(section.height, self.length), section.ratio
        return self.density * self.area * length

    @property
    def return_time(self) -> float:
        """2L/c."""
        return 2 * self.length / self.wave_speed

    def relative_impedance(self, depths: "Floats") -> "Floats":
        """Return the designed impedance at these depths (m) below the gauges ÷ that at the gauges."""
        ratios = depths * 0 + 1
        for section in self.sections:
            ratios[depths > max(self.length - section.height, 0)] = section.ratio
        return ratios

    def corrected(self, setting: str, value: float) -> Self:
        """Return the pile with a new J, length (m) or wave speed (m/s). The last changes its modulus."""
        if setting == "wave_speed":
            return replace(self, modulus=self.density * value**2)
        return replace(self, length=value) if setting == "length" else replace(self, case_damping=value)
