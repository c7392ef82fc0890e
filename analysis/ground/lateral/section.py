"""A round reinforced concrete section in bending under an axial load, by strips."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.ground.axial.capacity import circle_area
from analysis.ground.customary import INCH, POUND
from analysis.ground.lateral.beam import Floats
from analysis.ground.ranges import require

LEAST_STEEL = 0.005  # of the gross area
STEEL_MODULUS = 200e9
_CRUSHING = 0.003
_PSI = POUND / INCH**2
_STRIPS, _RING = 80, 36


@dataclass(frozen=True, slots=True)
class PierSection:
    diameter: float
    concrete_strength: float
    steel_area: float
    steel_strength: float
    cover: float
    """To the centre of the bars, which are spread into a ring."""
    casing_thickness: float = 0.0
    casing_strength: float = 248e6

    def __post_init__(self) -> None:
        require("the concrete's strength", self.concrete_strength, 2000 * _PSI, 10_000 * _PSI, "stress")
        require("the steel's share of the area", self.steel_ratio, 0.001, 0.08)
        require("the cover", self.cover, 0, self.diameter / 3, "diameter")
        require("the casing's thickness", self.casing_thickness, 0, self.diameter / 10, "displacement")

    @property
    def steel_ratio(self) -> float:
        """The bars' share of the gross area."""
        return self.steel_area / circle_area(self.diameter)

    @property
    def concrete_modulus(self) -> float:
        """Young's modulus of normal-weight concrete (Pa), 57,000 √f′c psi. ACI 318."""
        return 57_000 * math.sqrt(self.concrete_strength * _PSI)

    @property
    def rings(self) -> list[tuple[float, float, float]]:
        """Radius (m), area (m²) and yield strength (Pa) of the ring of bars, and of the casing."""
        middle = self.diameter + self.casing_thickness
        casing = (middle / 2, math.pi * middle * self.casing_thickness, self.casing_strength)
        return [(self.diameter / 2 - self.cover, self.steel_area, self.steel_strength), casing]

    @property
    def uncracked_stiffness(self) -> float:
        """Flexural stiffness EI of the whole concrete and the steel (N·m²)."""
        steel = sum(area * radius**2 / 2 for radius, area, _ in self.rings)
        return self.concrete_modulus * math.pi * self.diameter**4 / 64 + STEEL_MODULUS * steel

    def cracking_moment(self, axial: float) -> float:
        """Return the moment (N·m) at which tension reaches 7.5 √f′c psi, under an axial load (N)."""
        rupture = 7.5 * math.sqrt(self.concrete_strength * _PSI)
        return max(rupture + axial / circle_area(self.diameter), 0) * math.pi * self.diameter**3 / 32


class CrackedSection:
    """Moment against curvature, with no tension in the concrete."""

    def __init__(self, section: PierSection, axial: float) -> None:
        self.section, radius = section, section.diameter / 2
        squash = 0.85 * section.concrete_strength * circle_area(section.diameter)
        tension = 0.5 * section.steel_area * section.steel_strength
        require("the axial load", axial, -tension, squash / 2, "force")
        edges = np.linspace(-1, 1, _STRIPS + 1)
        self._levels = radius * (edges[:-1] + edges[1:]) / 2
        self._areas = radius**2 * np.diff(np.arcsin(edges) + edges * np.sqrt(1 - edges**2))
        self._around = np.cos((np.arange(_RING) + 0.5) * math.pi / _RING)

        def surplus(curvature: Floats) -> Floats:
            return axial - self._forces(_CRUSHING - curvature * radius, curvature)[0]

        last = float(_root(surplus, np.zeros(1), np.array([0.5 / radius]))[0])
        self.curvatures: Floats = np.geomspace(last / 2000, last, 60)
        reach = self.curvatures * radius + _CRUSHING
        strains = _root(lambda strain: self._forces(strain, self.curvatures)[0] - axial, -reach, reach)
        self.moments: Floats = np.maximum.accumulate(self._forces(strains, self.curvatures)[1])

    @property
    def nominal_moment(self) -> float:
        """The moment at which the concrete crushes (N·m)."""
        return float(self.moments[-1])

    def stiffness(self, moment: float) -> float | None:
        """Return the secant stiffness EI (N·m²) at a moment (N·m), or None if the section cannot carry it."""
        if moment > self.nominal_moment:
            return None
        moment = max(moment, float(self.moments[0]))
        return moment / float(np.interp(moment, self.moments, self.curvatures))

    def _forces(self, strain: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """Return the axial force (N) and moment (N·m) for each pair of a central strain and a curvature."""
        peak = 0.85 * self.section.concrete_strength
        # A parabola that starts at the concrete's modulus, and stays level after its peak.
        strains = strain[:, None] + curvature[:, None] * self._levels
        share = strains * self.section.concrete_modulus / (2 * peak)
        forces = peak * (1 - (1 - np.clip(share, 0, 1)) ** 2) * self._areas
        axial, moment = forces.sum(axis=1), (forces * self._levels).sum(axis=1)
        for radius, area, strength in self.section.rings:
            levels = radius * self._around
            stresses = STEEL_MODULUS * (strain[:, None] + curvature[:, None] * levels)
            forces = np.clip(stresses, -strength, strength) * area / _RING
            axial, moment = axial + forces.sum(axis=1), moment + (forces * levels).sum(axis=1)
        return axial, moment


def _root(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    for _ in range(36):
        middle = (low + high) / 2
        over = rising(middle) > 0
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return (low + high) / 2
