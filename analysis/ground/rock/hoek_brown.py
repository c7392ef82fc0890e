"""The strength of a rock mass by the Hoek–Brown criterion of 2002: Sousa's equations 2, 3 and 5."""

import math
from dataclasses import dataclass

from analysis.ground.ranges import require


@dataclass(frozen=True, slots=True)
class HoekBrown:
    qu: float
    mb: float
    s: float
    a: float

    @classmethod
    def from_gsi(cls, qu: float, gsi: float, mi: float, disturbance: float = 0.0) -> "HoekBrown":
        """Return the criterion of a rock mass from its intact qu (Pa), GSI and mi. Hoek et al. (2002)."""
        require("GSI", gsi, 5, 100)
        require("mi", mi, 2, 40)
        require("the disturbance", disturbance, 0, 1)
        mb = mi * math.exp((gsi - 100) / (28 - 14 * disturbance))
        s = math.exp((gsi - 100) / (9 - 3 * disturbance))
        a = 1 / 2 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6  # Sousa misprints this
        return cls(qu, mb, s, a)

    def major_stress(self, minor: float) -> float:
        """Return the major principal stress at failure (Pa), for a minor one (Pa). Hoek et al. (2002)."""
        return minor + self.qu * math.pow(max(self.mb * minor / self.qu + self.s, 0), self.a)

    @property
    def tensile_strength(self) -> float:
        """Tensile strength of the mass (Pa), s qu ÷ mb, as a positive number. Hoek et al. (2002)."""
        return self.s * self.qu / self.mb

    @property
    def mass_strength(self) -> float:
        """Uniaxial strength σ′cm (Pa) of a straight line fitted up to qu ÷ 4. Hoek et al. (2002)."""
        mb, s, a = self.mb, self.s, self.a
        shape = (mb + 4 * s - a * (mb - 8 * s)) * math.pow(mb / 4 + s, a - 1)
        return self.qu * shape / (2 * (1 + a) * (2 + a))

    def greatest_confinement(self, overburden: float) -> float:
        """Return the confinement σ′3max (Pa) up to which to fit a line. Sousa et al. (2010), equation 5."""
        return 0.47 * self.mass_strength * math.pow(self.mass_strength / overburden, -0.94)

    def mohr_coulomb(self, confinement: float) -> tuple[float, float]:
        """Return c′ (Pa) and φ′ (rad) of the best line from tension to `confinement`. Hoek et al. (2002)."""
        mb, s, a, minor = self.mb, self.s, self.a, confinement / self.qu
        power, spread = math.pow(s + mb * minor, a - 1), (1 + a) * (2 + a)
        slope = 6 * a * mb * power
        intercept = self.qu * ((1 + 2 * a) * s + (1 - a) * mb * minor) * power
        return intercept / (spread * math.sqrt(1 + slope / spread)), math.asin(slope / (2 * spread + slope))
