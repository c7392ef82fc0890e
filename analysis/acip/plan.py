"""What a pile should be, how it is judged, and what the rig can measure. All in SI."""

import math
from dataclasses import dataclass, field
from typing import Literal

from analysis.ground.profile import Ground
from analysis.schedule import Schedule

Feed = Literal["pumped", "gravity"]

ENTRY_DEPTH = 0.3  # m; shallower is the auger resting on the ground
REDRILL_DESCENT = 0.5  # m; less is a re-seat


@dataclass(frozen=True, slots=True)
class AcipCriteria:
    """The meaning and the source of each default are in docs/job-files.md."""

    increment: float = 0.6
    min_grout_factor: float = 1.15
    target_grout_factor: float | None = None
    min_initial_head: float = 1.5
    min_grout_pressure: float = 50e3
    max_tilt: float = 0.02
    max_turns_per_pitch: float = 3.0
    max_grout_delay: float = 300.0
    max_grout_pause: float = 300.0
    depth_tolerance: float = 0.05
    redrill_overlap: float = 1.5
    capacity: float | None = None
    """Ultimate."""
    min_socket: float | None = None

    refusal_rate: float | None = None
    refusal_length: float = 0.3
    refusal_load: float = 1.25

    infer_grout_return: bool = True
    max_inferred_return: float = 2.5
    min_factor_after_return: float = 1.0
    min_factor_on_head: float = 0.8

    plug_lift: float = 0.3
    plug_time: float = 15.0
    jam_pressure: float = 500e3
    air_pressure_share: float = 0.35
    air_time: float = 5.0

    max_gap: float = 5.0
    max_bridged_gap: float = 10.0
    max_ground_shift: float = 1.0
    ground_tolerance: float = 0.5
    top_up_depth: float = 2.0
    max_reentry_wait: float = 7200.0


@dataclass(frozen=True, slots=True)
class Rig:
    fitted: frozenset[str]
    """The fields of `Sample` that this rig measures."""
    stroke: float = 0.0
    """The volume of one count of the grout meter."""
    counts_strokes: bool = False
    """The meter is wired as a counter, where a stroke might else be only a guess from the data."""
    depth_step: float = 0.0
    period: float = 1.0
    """Between two readings of depth."""
    stem_volume: float = 0.0
    section_length: float | None = None
    torque_per_pressure: float | None = None
    base_penetration_rate: float = 0.1
    base_kdk_pressure: float = 10e6


@dataclass(frozen=True, slots=True)
class AcipPlan:
    id: str
    rig: Rig
    criteria: AcipCriteria = AcipCriteria()
    diameter: float | None = None
    design_depth: float | None = None
    auger_pitch: float | None = None
    feed: Feed = "pumped"
    cutoff_depth: float = 0.0
    rake: float = 0.0
    """Run over rise."""
    ground_level: float | None = None
    """An elevation, on the site's datum."""
    one_hole: bool = False
    """The record is of one hole, however often the tip leaves it."""
    ground: Ground | None = None
    unmeasured: tuple[str, ...] = ()
    """Criteria that the job asks for and the rig cannot check."""
    schedule: "Schedule[AcipPlan]" = field(default_factory=Schedule, compare=False)

    def for_pile(self, pile_id: str) -> "AcipPlan":
        """Return this plan with the schedule's row for that pile applied."""
        return self.schedule.plan_for(pile_id, self)

    @property
    def area(self) -> float | None:
        return None if self.diameter is None else math.pi * self.diameter**2 / 4

    @property
    def measures_grout(self) -> bool:
        return "grout_volume" in self.rig.fitted

    @property
    def target_grout_factor(self) -> float:
        return self.criteria.target_grout_factor or self.criteria.min_grout_factor

    @property
    def grout_resolution(self) -> float:
        """The volume (m³) by which counting alone can misstate the grout in any length of the pile."""
        return self.rig.stroke + self.rig.depth_step / 2 * (self.area or 0) * self.criteria.min_grout_factor

    @property
    def stroke_height(self) -> float:
        """The length of pile (m) that one count of the grout meter fills, or 0 with no diameter."""
        return self.rig.stroke / self.area if self.area else 0.0

    @property
    def toe_zone(self) -> float:
        """The lift (m) within which the tip still counts as being at the bottom."""
        return self.criteria.plug_lift + self.criteria.depth_tolerance

    @property
    def longest_step(self) -> float:
        """The longest time (s) between two readings that is no gap, since the counters bridge it."""
        # Half a period more, so that a clock's jitter does not decide a loss of just the limit.
        bridged = self.criteria.max_bridged_gap
        return max(self.criteria.max_gap, bridged and bridged + 1.5 * self.rig.period)

    def is_short(self, depth: float) -> bool:
        """Return whether this depth (m) misses the design depth by more than the tolerance."""
        if self.design_depth is None:
            return False
        return depth < self.design_depth - self.criteria.depth_tolerance - 1e-9

    def elevation(self, depth: float) -> float | None:
        """Return the elevation (m) at this depth along the pile, or None without a ground level."""
        return None if self.ground_level is None else self.ground_level - depth / math.hypot(1, self.rake)
