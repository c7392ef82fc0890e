"""Broms' ultimate lateral load on a free-headed pier, with his pressures applied layer by layer."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.findings import Message
from analysis.ground.lateral.beam import Floats
from analysis.ground.lateral.py_curves import lateral_strength
from analysis.ground.profile import Ground
from analysis.ground.ranges import OutOfRange

CLAY_GAP = 1.5  # diameters at the top, where clay heaves and gives nothing
_SLICES = 400


def passive_coefficient(phi: float) -> float:
    """Return the coefficient of passive earth pressure Kp, tan²(45° + φ/2), for φ in radians."""
    return math.tan(math.pi / 4 + phi / 2) ** 2


def _resistance(ground: Ground, diameter: float, depth: float) -> float:
    """Return the ultimate resistance per length of pier (N/m). Benvie and Kirby (1993), equations 3 and 4."""
    layer = ground.nearest_layer(depth)
    if layer.granular:
        if layer.phi is None:
            raise layer.lacks("phi")
        return 3 * diameter * ground.effective_stress(depth) * passive_coefficient(layer.phi)
    if depth < CLAY_GAP * diameter or (layer.material == "fill" and not layer.cohesive):
        return 0.0
    return 9 * lateral_strength(ground, layer) * diameter


@dataclass(frozen=True, slots=True)
class UltimateLateralLoad:
    load: float
    mode: Literal["short", "long"]
    """The ground fails around a short pier, and a long one breaks."""
    moment: float
    moment_depth: float


class Broms:
    def __init__(self, ground: Ground, diameter: float, length: float) -> None:
        ground.require_depth(length)
        self._ground = ground
        breaks = [CLAY_GAP * diameter, *(layer.bottom for layer in ground.layers)]
        edges = np.unique(np.minimum([*np.linspace(0, length, _SLICES + 1), *breaks], length))
        self.depths: Floats = (edges[:-1] + edges[1:]) / 2
        self.resistances: Floats = np.array([_resistance(ground, diameter, z) for z in self.depths.tolist()])
        forces = self.resistances * np.diff(edges)
        self._edges = edges
        self._force = np.concatenate([[0], np.cumsum(forces)])
        self._moment = np.concatenate([[0], np.cumsum(forces * self.depths)])  # about the surface

    def force(self, top: float, bottom: float) -> float:
        """Return the ground's ultimate resistance (N) between two depths (m)."""
        return float(np.diff(np.interp([top, bottom], self._edges, self._force))[0])

    def overturning_load(self, length: float, height: float) -> float:
        """Return the load (N) at `height` above the ground (m) that overturns a rigid pier. Broms (1964)."""
        force, moment = (float(np.interp(length, self._edges, sums)) for sums in (self._force, self._moment))
        if not any(layer.cohesive or layer.is_rock for layer, _, _ in self._ground.between(0, length)):
            return (force * length - moment) / (height + length)  # in sand, Broms turns it about its toe
        # The pressure reverses where half of its moment about the load has been used.
        about_load = self._moment + height * self._force
        return 2 * float(np.interp((moment + height * force) / 2, about_load, self._force)) - force

    def greatest_moment(self, load: float, height: float) -> tuple[float, float]:
        """Return the greatest bending moment (N·m) and its depth (m), which is where the shear is zero."""
        if load > self._force[-1] * (1 + 1e-9):
            raise OutOfRange(Message("the shear is more than the ground can resist over the whole length"))
        depth = float(np.interp(load, self._force, self._edges))
        return load * height + float(np.interp(load, self._force, self._moment)), depth

    def ultimate(
        self, length: float, height: float, yield_moment: float | None = None
    ) -> UltimateLateralLoad:
        """Return the load (N) that overturns the pier, or breaks it if that comes first. Broms (1964)."""
        load = self.overturning_load(length, height)
        if yield_moment is None or self.greatest_moment(load, height)[0] <= yield_moment:
            return UltimateLateralLoad(load, "short", *self.greatest_moment(load, height))
        load = float(np.interp(yield_moment, self._moment + height * self._force, self._force))
        return UltimateLateralLoad(load, "long", *self.greatest_moment(load, height))

    def length_for(self, load: float, height: float) -> float | None:
        """Return the least length (m) from which no longer pier overturns, or None if the longest does."""
        enough = None
        for length in self._edges[:0:-1].tolist():
            if self.overturning_load(length, height) < load:
                break
            enough = length
        return enough
