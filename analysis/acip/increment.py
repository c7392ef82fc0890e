"""One increment of a pile's depth, as drilled and as grouted."""

from typing import NamedTuple

from analysis.acip.meter import GroutKnowledge


class Increment(NamedTuple):
    """A value is unknown where it is not measured, not reached yet, or hidden by a gap."""

    top: float
    bottom: float
    penetration_rate: float | None
    rotation_speed: float | None
    turns_per_pitch: float | None
    kdk_pressure: float | None
    torque: float | None
    tilt: float | None
    effort: float | None
    cumulative_effort: float | None
    grout_pressure: float | None
    grout_volume: float | None
    """Fed to the pile while the tip was here. At the toe that includes the head."""
    grout_factor: float | None
    """As built, and so without the head, which rides up with the tip."""
    diameter: float | None
    head_in_hand: float | None
    """As the tip left the increment."""
    known: GroutKnowledge | None
    """None until the tip has risen clear of it."""
    means: dict[str, float | None]
    """Of the channels that no rule is about, while drilling."""

    @property
    def length(self) -> float:
        return self.bottom - self.top
