"""The short formulas of pile driving: a diesel's stroke, and the limits of driving stress."""

import math

_FOOT = 0.3048
_KIP = 4448.2216152605
_KSI = 6.894757e6


def diesel_stroke(blow_rate: float) -> float:
    """Return an open-end diesel's stroke (m) from its blows a second. The ram is taken to fly freely."""
    return max(4.01 / blow_rate**2 - 0.3, 0.0) * _FOOT


def gates_capacity(ram_weight: float, stroke: float, blows_per_metre: float) -> float:
    """Return the ultimate resistance (N) at the end of driving, by the FHWA modified Gates formula.

    That is 1.75 √E log₁₀(10 N) − 100 kips, with E in ft·lb and N in blows an inch. FHWA GEC-12.
    """
    energy, count = ram_weight * stroke / (_KIP / 1000 * _FOOT), blows_per_metre * _FOOT / 12
    return max(1.75 * math.sqrt(energy) * math.log10(10 * count) - 100, 0.0) * _KIP if count > 0 else 0.0


def steel_limits(yield_strength: float) -> tuple[float, float]:
    """Return the greatest compression and tension (Pa) allowed in driving, 0.9 Fy. FHWA GEC-12."""
    return 0.9 * yield_strength, 0.9 * yield_strength


def concrete_limits(strength: float, prestress: float) -> tuple[float, float]:
    """Return the greatest compression and tension (Pa) allowed in driving. FHWA GEC-12."""
    return 0.85 * strength - prestress, 0.095 * math.sqrt(strength / _KSI) * _KSI + prestress


def timber_limits(allowable_stress: float) -> tuple[float, float]:
    """Return the greatest compression and tension (Pa) allowed in driving. FHWA GEC-12."""
    return 3 * allowable_stress, 3 * allowable_stress
