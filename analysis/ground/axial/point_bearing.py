"""Reese and O'Neill's (1988) point bearing of a drilled pier, as Benvie and Kirby give it.

They give no limits. Those here are O'Neill and Reese's (1999), at second hand.
"""

import math
from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import BASE_ZONE, base_zone
from analysis.ground.customary import INCH, TSF
from analysis.ground.profile import Ground, Layer, mean_by_thickness
from analysis.ground.ranges import OutOfRange, outside

MOST_BLOWS = 50
STRONGEST_CLAY = 40 / 9 * TSF
_WIDEST_IN_CLAY = 75 * INCH


def sand_bearing(blows: float, most_blows: float) -> float:
    """Return the base pressure (Pa) in sand at a settlement of 5 % of D. Reese and O'Neill (1988)."""
    return 0.6 * min(blows, most_blows) * TSF


def clay_reduction(diameter: float, depth: float, su: float) -> float:
    """Return the factor Fr on the bearing of a base in clay, which is 1 up to a diameter of 75 in.

    A wider base would settle too far before it carried Nc Su. O'Neill and Reese (1999).
    """
    if diameter <= _WIDEST_IN_CLAY:
        return 1.0
    a = min(0.0071 + 0.0021 * depth / diameter, 0.015)
    b = min(max(0.45 * math.sqrt(2 * su / TSF), 0.5), 1.5)  # with Su in ksf
    return min(2.5 / (a * diameter / INCH + 2.5 * b), 1.0)


@dataclass(frozen=True, slots=True)
class PointBearing:
    """The base pressure (Pa). The first two are None without sand, and the next three without clay."""

    blows: float | None
    reduction: float | None
    su: float | None
    nc: float | None
    clay_reduction: float | None
    pressure: float
    flags: tuple[Message, ...]


def soil_below(ground: Ground, depth: float, diameter: float) -> tuple[float | None, float | None]:
    """Return the mean field N of the sands and the mean Su (Pa) of the clays, to two diameters below a base.

    Each is None if there is no such soil there.
    """
    for layer in base_zone(ground, depth, diameter):
        if layer.material in ("fill", "rock"):
            raise OutOfRange(layer.say("carries the base, and the method is for natural sand and clay"))
    parts = list(ground.between(depth, depth + BASE_ZONE * diameter))

    def strength(layer: Layer) -> float:
        return ground.n60(layer) / ground.energy_ratio if layer.granular else ground.undrained_strength(layer)

    def mean(granular: bool) -> float | None:
        chosen = [part for part in parts if part[0].granular == granular]
        return mean_by_thickness(chosen, strength) if chosen else None

    return mean(True), mean(False)


def point_bearing(ground: Ground, diameter: float, depth: float) -> PointBearing:
    """Return the ultimate base pressure (Pa), of the weaker if in sand and clay. Reese and O'Neill (1988)."""
    blows, su = soil_below(ground, depth, diameter)
    reduction = factor = for_width = None
    pressures, flags = [], []
    if blows is not None:
        reduction = min(50 * INCH / diameter, 1)
        pressures.append(sand_bearing(blows, MOST_BLOWS) * reduction)
        flags.append(outside("N below the base", blows, 0, MOST_BLOWS))
    if su is not None:
        factor = min(6 * (1 + 0.2 * depth / diameter), 9)
        for_width = clay_reduction(diameter, depth, su)
        pressures.append(factor * min(su, STRONGEST_CLAY) * for_width)
        flags.append(outside("Su below the base", su, 0, STRONGEST_CLAY, "soil_stress"))
    return PointBearing(blows, reduction, su, factor, for_width, min(pressures), tuple(filter(None, flags)))
