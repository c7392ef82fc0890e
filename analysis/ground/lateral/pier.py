"""Benvie and Kirby's procedure: a p-y analysis, repeated until the section's stiffness fits its moment."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.findings import Message
from analysis.ground.customary import INCH
from analysis.ground.lateral.beam import Beam, Bending, Floats, HeadLoads
from analysis.ground.lateral.py_curves import curve_at, layer_flag
from analysis.ground.lateral.section import CrackedSection, PierSection
from analysis.ground.profile import Ground

ALLOWED_DEFLECTION = 3 / 8 * INCH
_FAILED = 0.25  # diameters of deflection
_AGREED = 0.002
_MOST_TRIALS = 40
_GROUND_FAILS = Message(
    "no equilibrium within a quarter of a diameter: the ground fails, or the pier buckles"
)


class LateralTrial(NamedTuple):
    stiffness: float
    moment: float
    deflection: float


@dataclass(frozen=True, slots=True)
class LateralResponse:
    bending: Bending | None
    """None if it fails, and `failure` then says how."""
    trials: tuple[LateralTrial, ...]
    cracked: bool = False
    failure: Message | None = None


class LateralPier:
    def __init__(self, ground: Ground, diameter: float, length: float) -> None:
        ground.require_depth(length)
        self._diameter = diameter
        breaks = [ground.water_table, *(layer.bottom for layer in ground.layers)]
        self._beam = Beam(length, diameter / 6, breaks)
        points = self._beam.points
        strata = [2 * ground.index_at(depth) + (depth > ground.water_table) for depth in points.tolist()]
        starts = [0, *(np.flatnonzero(np.diff(strata)) + 1).tolist(), len(points)]
        parts = [slice(start, end) for start, end in pairwise(starts)]
        self._curves = [(part, curve_at(ground, diameter, points[part])) for part in parts]
        curved = [layer for layer, _, _ in ground.between(0, length) if layer.spring_modulus is None]
        self.flags = tuple(filter(None, (layer_flag(ground, layer) for layer in curved)))

    def elastic(self, stiffness: float, loads: HeadLoads, multiplier: float = 1.0) -> LateralResponse:
        """Return the response at a fixed EI (N·m²). `multiplier` scales every p, to try other ground."""
        if bending := self._bend(stiffness, loads, multiplier, None):
            trial = LateralTrial(stiffness, bending.greatest_moment, float(bending.deflection[0]))
            return LateralResponse(bending, (trial,))
        return LateralResponse(None, (), failure=_GROUND_FAILS)

    def reinforced(self, section: PierSection, loads: HeadLoads, multiplier: float = 1.0) -> LateralResponse:
        """Return the response of a concrete pier, with the stiffness of its most bent section throughout.

        Once cracked, it stays cracked. Benvie and Kirby (1993).
        """
        cracked_section = CrackedSection(section, loads.axial)
        nominal = cracked_section.nominal_moment
        stiffness, cracked, bending = section.uncracked_stiffness, False, None
        trials: list[LateralTrial] = []
        for _ in range(_MOST_TRIALS):
            if (bending := self._bend(stiffness, loads, multiplier, bending)) is None:
                return LateralResponse(None, tuple(trials), cracked, _GROUND_FAILS)
            moment = bending.greatest_moment
            trials.append(LateralTrial(stiffness, moment, float(bending.deflection[0])))
            if not (cracked := cracked or moment > section.cracking_moment(loads.axial)):
                return LateralResponse(bending, tuple(trials))
            # An uncracked pier draws more moment, so its moment alone does not break the section.
            fitting = cracked_section.stiffness(min(moment, 0.7 * nominal) if len(trials) == 1 else moment)
            if fitting is None:
                words = "a moment of {:torque} breaks the section, which can carry {:torque}"
                return LateralResponse(None, tuple(trials), True, Message(words, moment, nominal))
            if len(trials) > 1 and abs(fitting - stiffness) <= _AGREED * stiffness:
                return LateralResponse(bending, tuple(trials), True)
            stiffness = fitting if len(trials) < 3 else (fitting + stiffness) / 2  # near yield it see-saws
        words = "the section yields, and its stiffness does not settle"
        return LateralResponse(None, tuple(trials), True, Message(words))

    def _bend(
        self, stiffness: float, loads: HeadLoads, multiplier: float, start: Bending | None
    ) -> Bending | None:
        def resistance(y: Floats) -> Floats:
            return multiplier * np.concatenate([curve(y[part]) for part, curve in self._curves])

        return self._beam.bend(stiffness, resistance, loads, _FAILED * self._diameter, start)
