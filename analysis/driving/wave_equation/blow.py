"""What one blow does to a pile of a given resistance."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from analysis.driving.wave_equation.inputs import GRAVITY, Cushion, SmithModel
from analysis.driving.wave_equation.segments import cut_pile
from analysis.driving.wave_equation.stepping import step_through_blow

_LIGHTEST_HELMET = 0.001  # of the ram. A lighter one would only rattle, so it is left out
_NO_CUSHION = Cushion(0.0, 1.0)
_LEAST_EFFICIENCY = 0.01

segments_of = lru_cache(maxsize=16)(cut_pile)


class SmithBlow(NamedTuple):
    """In SI. The stresses are the greatest anywhere in the pile, and both are positive."""

    resistance: float
    set: float
    compression: float
    tension: float
    transferred_energy: float
    """The most that has entered the head: EMX."""

    @property
    def blows_per_metre(self) -> float:
        """Infinite where the blow leaves no set."""
        return 1 / self.set if self.set > 0 else math.inf


def strike_pile(model: SmithModel, resistance: float) -> SmithBlow:
    """Return the set (m), stresses (Pa) and transferred energy (J) of a blow against this resistance (N).

    The set is the toe's greatest displacement less the quake. Smith (1960).
    """
    if not (model.weight if model.gravity else 0) < resistance < math.inf:
        raise ValueError("the resistance must be above nothing, and with gravity above the weight on it")
    hammer, soil, segments = model.hammer, model.soil, segments_of(model)
    upper, lower, shaft = hammer.cushion, hammer.pile_cushion or _NO_CUSHION, resistance * soil.shaft_share
    if (helmet := hammer.helmet_weight) < _LIGHTEST_HELMET * hammer.ram_weight:
        helmet, upper, lower = 0.0, _in_series(upper, hammer.pile_cushion), _NO_CUSHION
    # Every number is made a float, as each other mix of types would be compiled afresh.
    deepest, compression, tension, energy = step_through_blow(
        (hammer.ram_weight / GRAVITY, hammer.impact_velocity, helmet / GRAVITY),
        (float(upper.stiffness), float(upper.restitution), float(lower.stiffness), float(lower.restitution)),
        (segments.mass, segments.stiffness, segments.area),
        (segments.friction * shaft, float(soil.shaft_quake), float(soil.shaft_damping)),
        (float(resistance - shaft), float(soil.toe_quake), float(soil.toe_damping)),
        GRAVITY if model.gravity else 0.0,
        2 * model.pile.return_time + 0.01,
    )
    return SmithBlow(resistance, max(deepest - soil.rebound, 0.0), compression, tension, energy)


def _in_series(upper: Cushion, lower: Cushion | None) -> Cushion:
    cushions = [upper, lower] if lower else [upper]
    give = sum(1 / each.stiffness for each in cushions)
    return Cushion(1 / give, math.sqrt(sum(each.restitution**2 / each.stiffness for each in cushions) / give))


def strike_each(model: SmithModel, resistances: Iterable[float]) -> list[SmithBlow]:
    """Return a blow for each of these resistances (N), from the least."""
    return [strike_pile(model, resistance) for resistance in sorted(resistances)]


def efficiency_for(model: SmithModel, resistance: float, energy: float) -> float | None:
    """Return the efficiency at which a blow against this resistance (N) transfers `energy` (J, as EMX).

    It is None if no efficiency from 0.01 to 1 does: then the stroke, the ram or the cushions are wrong.
    """

    def transferred(efficiency: float) -> float:
        return strike_pile(model.at_efficiency(efficiency), resistance).transferred_energy

    low, high = _LEAST_EFFICIENCY, 1.0
    if not transferred(low) <= energy <= transferred(high):
        return None
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if transferred(middle) <= energy else (low, middle)
    return low
