"""What a match gives."""

from dataclasses import dataclass

POOR = 0.02
"""A quality above this satisfies no criterion."""
LEAST_SET = 0.002  # m; less does not mobilise the soil


@dataclass(frozen=True, slots=True)
class Match:
    low: float
    high: float
    shaft: float
    toe: float
    """Static resistances that the blow mobilised."""
    quality: float
    """The root mean square error in wave up ÷ the greatest wave down. Less is better."""
    computed_set: float
    measured_set: float
    davisson: float
    case_damping: float | None
    """The J with which RMX agrees."""
    shaft_quake: float
    toe_quake: float
    shaft_damping: float
    toe_damping: float
    toe_gap: float
    plug_mass: float
    soil_law: str
    """That of the best fit: smith, or sand, silt or clay, which radiate."""
    rate_effect: float
    """α of radiating soil along the shaft."""
    wave_speed: float
    tension: float
    tension_depth: float
    compression: float
    """The greatest stresses in the matched pile."""
    damage_evidence: float
    """Twice the logarithm of the odds on the damaged pile against a sound one."""
    damage: tuple[float, float, float] | None
    """The impedance that is left, from this depth below the gauges to that."""
    friction: bytes
    """The resistance of each of a number of equal lengths from the gauges down, as float32."""
    unknowns: bytes
    """As float64, from which its curves are drawn again. Bytes keep a long drive's matches small."""

    @property
    def capacity(self) -> float:
        return self.shaft + self.toe

    @property
    def poor(self) -> bool:
        return not self.quality <= POOR

    @property
    def lower_bound(self) -> bool:
        return self.measured_set < LEAST_SET
