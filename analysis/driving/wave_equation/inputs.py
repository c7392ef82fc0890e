"""What the wave equation is given, in SI. Job files are read without numpy, so this module has none."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

GRAVITY = 9.80665
MOST_BLOWS = 800.0
"""Blows a metre, about 20 an inch, at which a graph ends. A harder count earns nothing more."""

RamDrive = Literal["drop", "air", "hydraulic", "open-end-diesel"]
USUAL_EFFICIENCY: dict[RamDrive, float] = {"drop": 0.5, "air": 0.67, "hydraulic": 0.8, "open-end-diesel": 0.5}
"""Unconfirmed. A diesel's is below the customary 0.8, as it also stands for compressing the air."""

ShaftDistribution = Literal["uniform", "triangular"] | tuple[float, ...]


class Cushion(NamedTuple):
    stiffness: float
    """N/m, while it is loaded."""
    restitution: float
    """It gives back the square of this share of the energy that it took."""


@dataclass(frozen=True, slots=True)
class SmithHammer:
    ram_weight: float
    stroke: float
    efficiency: float
    """The ram's energy at impact ÷ (its weight × the stroke)."""
    cushion: Cushion
    helmet_weight: float = 0.0
    pile_cushion: Cushion | None = None
    max_stroke: float | None = None
    """The longest stroke that earns credit, if that is more than `stroke`."""

    @property
    def longest_stroke(self) -> float:
        return max(self.stroke, self.max_stroke or 0.0)

    @property
    def impact_energy(self) -> float:
        return self.efficiency * self.ram_weight * self.stroke

    @property
    def impact_velocity(self) -> float:
        return math.sqrt(2 * GRAVITY * self.stroke * self.efficiency)


class SmithSection(NamedTuple):
    """The pile from `above_toe` (m) down to the next section, or to the toe."""

    above_toe: float
    area: float
    modulus: float
    density: float


@dataclass(frozen=True, slots=True)
class SmithPile:
    length: float
    area: float
    modulus: float
    density: float
    sections: tuple[SmithSection, ...] = ()
    embedded_length: float | None = None
    """By default, the whole pile."""

    @property
    def parts(self) -> list[tuple[float, SmithSection]]:
        """Each uniform part with its length (m), from the head down."""
        head = SmithSection(self.length, self.area, self.modulus, self.density)
        sections = [head, *sorted(self.sections, key=lambda section: -section.above_toe)]
        tops = [min(section.above_toe, self.length) for section in sections]
        lengths = [top - bottom for top, bottom in zip(tops, [*tops[1:], 0.0], strict=True)]
        return [(length, section) for length, section in zip(lengths, sections, strict=True) if length > 0]

    @property
    def weight(self) -> float:
        return GRAVITY * sum(length * part.area * part.density for length, part in self.parts)

    @property
    def return_time(self) -> float:
        """2L/c."""
        return 2 * sum(length * math.sqrt(part.density / part.modulus) for length, part in self.parts)


@dataclass(frozen=True, slots=True)
class SmithSoil:
    """How a resistance is shared out and mobilised. Quakes are in m, and Smith's damping is in s/m."""

    shaft_share: float
    shaft_quake: float = 0.0025
    toe_quake: float = 0.0025
    shaft_damping: float = 0.16
    toe_damping: float = 0.5
    distribution: ShaftDistribution = "uniform"
    """A shape over the embedded length, or the friction on equal lengths of the whole pile, from the head
    down and in any scale."""

    @property
    def rebound(self) -> float:
        """What the toe springs back (m): its quake, or the mean quake by resistance if that is more."""
        return self.toe_quake + self.shaft_share * max(self.shaft_quake - self.toe_quake, 0.0)


@dataclass(frozen=True, slots=True)
class SmithModel:
    hammer: SmithHammer
    pile: SmithPile
    soil: SmithSoil
    gravity: bool = False
    """Whether weights act during the blow. Without them a count shows less resistance, which is safe."""
    segment_length: float | None = None
    """By default, short enough for the pile and the sharpness of the blow."""

    @property
    def weight(self) -> float:
        """Of the ram, the helmet and the pile (N). Under less resistance than this, the pile runs."""
        return self.hammer.ram_weight + self.hammer.helmet_weight + self.pile.weight

    def at_stroke(self, stroke: float) -> Self:
        return replace(self, hammer=replace(self.hammer, stroke=stroke))

    def at_efficiency(self, efficiency: float) -> Self:
        return replace(self, hammer=replace(self.hammer, efficiency=efficiency))
