"""A wave equation that gives a test pile's blow again: its energy, its stress and its set."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.driving.blow_result import BlowResult
from analysis.driving.match_result import Match
from analysis.driving.wave_equation.blow import efficiency_for, strike_pile
from analysis.driving.wave_equation.inputs import Cushion, SmithHammer, SmithModel, SmithPile, SmithSoil

_ROUNDS = 3
_STIFFNESS = (1e7, 2e10)  # N/m
_DAMPING = (0.02, 5.0)  # s/m
_QUAKE = (0.001, 0.015)  # m
_SET_AGREES = 0.0003  # m


class CalibrationError(ValueError):
    """No wave equation gives this blow. The message says why."""


def calibrated_model(
    pile: SmithPile,
    hammer: SmithHammer,
    result: BlowResult,
    match: Match,
    capacity: float,
    set_per_blow: float,
) -> SmithModel:
    """Return the model that sets by `set_per_blow` (m) against `capacity` (N), with the blow's EMX and CSX.

    The soil's shape and quakes are the match's. The efficiency, the cushion and the damping are then fitted,
    as in the refined wave equation analysis of FHWA GEC-12.
    """
    assert result.emx and result.csx
    friction = np.frombuffer(match.friction, "<f4").astype(float).clip(min=1.0)
    soil = SmithSoil(
        shaft_share=match.shaft / match.capacity,
        shaft_quake=float(np.clip(match.shaft_quake, *_QUAKE)),
        toe_quake=float(np.clip(match.toe_quake, *_QUAKE)),
        shaft_damping=float(np.clip(match.shaft_damping, 0.1, 1.5)),
        toe_damping=float(np.clip(match.toe_damping, 0.1, 1.5)),
        distribution=_coarse(friction.tolist()),
    )
    model = SmithModel(hammer, pile, soil)
    for _ in range(_ROUNDS):
        model = _with_energy(model, capacity, result.emx)
        model = _with_stress(model, capacity, max(match.compression, result.csx))
        model = _with_set(_with_energy(model, capacity, result.emx), capacity, set_per_blow)
    if efficiency_for(model, capacity, 0.97 * result.emx) is None:
        raise CalibrationError("the blow had more energy than this ram can give at this stroke. Check both")
    # A model that sets less than the pile did reads every count low, which is safe.
    if strike_pile(model, capacity).set > set_per_blow + _SET_AGREES:
        raise CalibrationError("no damping gives so small a set at that capacity. Choose another blow")
    return model


def _coarse(friction: list[float]) -> tuple[float, ...]:
    """Return the percentages of the friction in ten equal lengths."""
    carried = np.interp(
        np.linspace(0, 1, 11), np.linspace(0, 1, len(friction) + 1), np.cumsum([0, *friction])
    )
    return tuple(np.round(100 * np.diff(carried) / carried[-1], 1).tolist())


def _with_energy(model: SmithModel, capacity: float, energy: float) -> SmithModel:
    return model.at_efficiency(efficiency_for(model, capacity, energy) or 1.0)


def _with_stress(model: SmithModel, capacity: float, stress: float) -> SmithModel:
    def with_cushion(stiffness: float) -> SmithModel:
        return replace(
            model, hammer=replace(model.hammer, cushion=Cushion(stiffness, model.hammer.cushion.restitution))
        )

    return with_cushion(
        _root(lambda each: strike_pile(with_cushion(each), capacity).compression > stress, *_STIFFNESS)
    )


def _with_set(model: SmithModel, capacity: float, set_per_blow: float) -> SmithModel:
    soil = model.soil
    most, least = max(soil.shaft_damping, soil.toe_damping), min(soil.shaft_damping, soil.toe_damping)

    def damped(scale: float) -> SmithModel:
        return replace(
            model,
            soil=replace(
                soil, shaft_damping=scale * soil.shaft_damping, toe_damping=scale * soil.toe_damping
            ),
        )

    ends = _DAMPING[0] / least, _DAMPING[1] / most
    return damped(_root(lambda scale: strike_pile(damped(scale), capacity).set < set_per_blow, *ends))


def _root(is_past: Callable[[float], bool], low: float, high: float) -> float:
    """Return where `is_past` turns true between two positive values, or the end that is nearest to it."""
    while high > 1.002 * low:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return low
