"""What a pile should be, how it is judged, and what the rig can measure."""

import math
from dataclasses import dataclass, field

from analysis.ground.model import Ground
from analysis.schedule import Schedule


@dataclass(frozen=True, slots=True)
class Criteria:
    """The source of each default is in docs/job-files.md."""

    increment: float = 0.6
    min_grout_factor: float = 1.15
    target_grout_factor: float | None = None
    min_initial_head: float = 1.5
    min_grout_pressure: float = 50e3
    jam_pressure: float = 500e3
    max_tilt: float = 0.02
    max_turns_per_pitch: float = 3.0
    max_grout_delay: float = 300.0
    max_grout_pause: float = 300.0
    max_gap: float = 5.0
    depth_tolerance: float = 0.05
    redrill_overlap: float = 1.5
    capacity: float | None = None
    """Ultimate."""
    min_socket: float | None = None


@dataclass(frozen=True, slots=True)
class Rig:
    fitted: frozenset[str]
    """The fields of `Sample` that this rig measures."""
    stroke: float = 0.0
    """The volume of one count of the grout meter."""
    depth_step: float = 0.0
    torque_per_pressure: float | None = None
    base_penetration_rate: float = 0.1
    base_kdk_pressure: float = 10e6


@dataclass(frozen=True, slots=True)
class Plan:
    id: str
    rig: Rig
    criteria: Criteria = Criteria()
    diameter: float | None = None
    design_depth: float | None = None
    auger_pitch: float | None = None
    one_hole: bool = False
    """The record is of one hole, however often the tip leaves it."""
    ground: Ground | None = None
    unmeasured: tuple[str, ...] = ()
    """Criteria that the job asks for and the rig cannot check."""
    schedule: "Schedule[Plan]" = field(default_factory=Schedule, compare=False)

    def for_pile(self, pile_id: str) -> "Plan":
        return self.schedule.plan_for(pile_id, self)

    @property
    def area(self) -> float | None:
        return None if self.diameter is None else math.pi * self.diameter**2 / 4

    @property
    def target_grout_factor(self) -> float:
        return self.criteria.target_grout_factor or self.criteria.min_grout_factor

    @property
    def grout_resolution(self) -> float:
        """The volume by which counting alone can misstate the grout in any length of the pile."""
        return self.rig.stroke + self.rig.depth_step / 2 * (self.area or 0) * self.criteria.min_grout_factor

    @property
    def stroke_share(self) -> float | None:
        """One count of the grout meter, as a share of an increment's nominal volume."""
        return self.rig.stroke / (self.area * self.criteria.increment) if self.area else None

    def is_short(self, depth: float) -> bool:
        return self.design_depth is not None and depth < self.design_depth - self.criteria.depth_tolerance
