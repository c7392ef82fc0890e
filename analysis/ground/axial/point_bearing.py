"""Reese and O'Neill's (1988) point bearing of a drilled pier, as Benvie and Kirby give it."""

from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import BASE_ZONE, base_zone
from analysis.ground.customary import INCH, TSF
from analysis.ground.profile import Ground, Layer, mean_by_thickness
from analysis.ground.ranges import OutOfRange, outside

MOST_BLOWS = 75
STRONGEST_CLAY = 40 / 9 * TSF


def sand_bearing(blows: float) -> float:
    """Return the base pressure (Pa) in sand at a settlement of 5 % of D. Reese and O'Neill (1988)."""
    return 0.6 * min(blows, MOST_BLOWS) * TSF


@dataclass(frozen=True, slots=True)
class PointBearing:
    """The base pressure (Pa). `blows` and `reduction` are None without sand, `su` and `nc` without clay."""

    blows: float | None
    reduction: float | None
    su: float | None
    nc: float | None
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
    reduction = factor = None
    pressures, flags = [], []
    if blows is not None:
        reduction = min(50 * INCH / diameter, 1)
        pressures.append(sand_bearing(blows) * reduction)
        flags.append(outside("N below the base", blows, 0, MOST_BLOWS))
    if su is not None:
        factor = min(6 * (1 + 0.2 * depth / diameter), 9)
        pressures.append(factor * min(su, STRONGEST_CLAY))
        flags.append(outside("Su below the base", su, 0, STRONGEST_CLAY, "soil_stress"))
    return PointBearing(blows, reduction, su, factor, min(pressures), tuple(filter(None, flags)))
