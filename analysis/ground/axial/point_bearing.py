"""Reese and O'Neill's (1988) point bearing of a drilled pier, as Benvie and Kirby give it."""

from dataclasses import dataclass

from analysis.findings import Message
from analysis.ground.axial.capacity import BASE_ZONE, base_zone
from analysis.ground.customary import INCH, TSF
from analysis.ground.profile import Ground, Layer
from analysis.ground.ranges import OutOfRange, outside

MOST_BLOWS = 75
STRONGEST_CLAY = 40 / 9 * TSF


def sand_bearing(blows: float) -> float:
    """At a settlement of 5 % of the diameter."""
    return 0.6 * min(blows, MOST_BLOWS) * TSF


def diameter_reduction(diameter: float) -> float:
    return min(50 * INCH / diameter, 1)


def bearing_factor(length: float, diameter: float) -> float:
    return min(6 * (1 + 0.2 * length / diameter), 9)


@dataclass(frozen=True, slots=True)
class PointBearing:
    """The first two are of sand, and the next two of clay. Ground of both kinds has all four."""

    blows: float | None
    reduction: float | None
    su: float | None
    bearing_factor: float | None
    pressure: float
    flags: tuple[Message, ...]


def soil_below(ground: Ground, depth: float, diameter: float) -> tuple[float | None, float | None]:
    """The mean field N of the sands, and the mean Su of the clays, within two diameters below a base."""
    for layer in base_zone(ground, depth, diameter):
        if layer.material in ("fill", "rock"):
            raise OutOfRange(layer.say("carries the base, and the method is for natural sand and clay"))
    parts = list(ground.between(depth, depth + BASE_ZONE * diameter))

    def strength(layer: Layer) -> float:
        return ground.n60(layer) / ground.energy_ratio if layer.granular else ground.undrained_strength(layer)

    def mean(granular: bool) -> float | None:
        chosen = [
            (strength(each), lower - upper) for each, upper, lower in parts if each.granular == granular
        ]
        length = sum(thickness for _, thickness in chosen)
        return sum(value * thickness for value, thickness in chosen) / length if chosen else None

    return mean(True), mean(False)


def point_bearing(ground: Ground, diameter: float, depth: float) -> PointBearing:
    """Where both sand and clay carry the base, the weaker rules."""
    blows, su = soil_below(ground, depth, diameter)
    reduction = factor = None
    pressures, flags = [], []
    if blows is not None:
        reduction = diameter_reduction(diameter)
        pressures.append(sand_bearing(blows) * reduction)
        flags.append(outside("N below the base", blows, 0, MOST_BLOWS))
    if su is not None:
        factor = bearing_factor(depth, diameter)
        pressures.append(factor * min(su, STRONGEST_CLAY))
        flags.append(outside("Su below the base", su, 0, STRONGEST_CLAY, "soil_stress"))
    return PointBearing(blows, reduction, su, factor, min(pressures), tuple(filter(None, flags)))
