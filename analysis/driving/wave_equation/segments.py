"""The pile as masses and springs, with the shaft's friction shared among the masses."""

import math
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.wave_equation.inputs import GRAVITY, SmithModel

_LONGEST, _SHORTEST = 0.5, 0.1  # m
_FEWEST = 20
_IN_THE_RISE = 6  # segments


class PileSegments(NamedTuple):
    """A mass stands at each end of each segment, so the first is at the head and the last at the toe."""

    mass: Floats
    friction: Floats
    """Each mass's share of the shaft's resistance."""
    stiffness: Floats
    area: Floats
    """The least in each segment."""


def cut_pile(model: SmithModel) -> PileSegments:
    """Return the pile's masses (kg) and springs (N/m), after Smith (1960).

    A wave takes the same time to cross every segment, so a short section does not shorten the time step.
    """
    lengths, sections = zip(*model.pile.parts, strict=True)
    _, area, modulus, density = np.array(sections).T

    def running(per_metre: Floats | float) -> Floats:
        return np.concatenate(([0.0], np.cumsum(np.array(lengths) * per_metre)))

    joints, travel = running(1.0), running(np.sqrt(density / modulus))
    ends = np.interp(np.linspace(0, travel[-1], _segment_count(model) + 1), travel, joints)
    reach = np.concatenate(([0.0], (ends[:-1] + ends[1:]) / 2, ends[-1:]))
    overlaps = (ends[:-1, None] < joints[1:] - 1e-9) & (ends[1:, None] > joints[:-1] + 1e-9)
    return PileSegments(
        mass=np.diff(np.interp(reach, joints, running(area * density))),
        friction=np.diff(_friction_above(model, reach)),
        stiffness=1 / np.diff(np.interp(ends, joints, running(1 / (area * modulus)))),
        area=np.where(overlaps, area, np.inf).min(axis=1),
    )


def _segment_count(model: SmithModel) -> int:
    hammer, pile = model.hammer, model.pile
    if model.segment_length:
        return max(round(pile.length / model.segment_length), 2)
    # The force rises over a length of pile that the cushions set, or the helmet's swing on its cushion.
    give = sum(1 / cushion.stiffness for cushion in (hammer.cushion, hammer.pile_cushion) if cushion)
    swing = math.sqrt(hammer.helmet_weight / GRAVITY * give * pile.modulus / pile.density)
    rise = max(pile.modulus * pile.area * give, swing)
    return max(math.ceil(pile.length / min(max(rise / _IN_THE_RISE, _SHORTEST), _LONGEST)), _FEWEST)


def _friction_above(model: SmithModel, places: Floats) -> Floats:
    """Return the share of the shaft's resistance that is above each of these places (m below the head)."""
    pile, shape = model.pile, model.soil.distribution
    if isinstance(shape, tuple):
        total = np.concatenate(([0.0], np.cumsum(shape)))
        if total[-1] > 0:
            return np.asarray(np.interp(places, np.linspace(0, pile.length, len(total)), total / total[-1]))
    embedded = min(pile.embedded_length or pile.length, pile.length)
    share: Floats = np.clip(1 - (pile.length - places) / embedded, 0, 1)
    return share**2 if shape == "triangular" else share
