"""The first way down, totalled by increment."""

import math
from dataclasses import dataclass

from analysis.acip.increments import split
from analysis.acip.plan import Rig
from analysis.acip.sample import Sample

_LONGEST_LULL = 5.0  # s with no turn and no movement, beyond which the rig is waiting, not drilling


def slope(tilt_x: float, tilt_y: float) -> float:
    """Run over rise of a mast with these two angles from plumb."""
    return math.hypot(math.tan(tilt_x), math.tan(tilt_y))


def installation_effort(rate: float, kdk_pressure: float, rig: Rig) -> float:
    """An index of how hard the ground is to drill, not a capacity."""
    torque_index = 2.78 * math.pow(max(kdk_pressure, 0) / rig.base_kdk_pressure, 1.36)
    return torque_index / math.sqrt(rate / rig.base_penetration_rate)


@dataclass(slots=True)
class Mean:
    total: float = 0.0
    weight: float = 0.0

    def add(self, value: float, weight: float) -> None:
        if value == value:
            self.total += value * weight
            self.weight += weight

    @property
    def value(self) -> float | None:
        return self.total / self.weight if self.weight > 0 else None


class Drilled:
    """Totals over the part of one increment that was seen."""

    __slots__ = (
        "advance",
        "crowd_force",
        "crowd_pressure",
        "kdk_pressure",
        "seconds",
        "tilt",
        "turns_per_metre",
    )

    def __init__(self) -> None:
        self.advance = self.seconds = 0.0
        self.turns_per_metre, self.kdk_pressure, self.tilt = Mean(), Mean(), Mean()
        self.crowd_pressure, self.crowd_force = Mean(), Mean()


class DrillingLog:
    def __init__(self, increment: float) -> None:
        self._increment = increment
        self.cells: dict[int, Drilled] = {}
        # Time and turns without progress count only if the tip then goes deeper: not at final depth.
        self._seconds = self._turns = self._lull = 0.0

    def dwell(self, before: Sample, now: Sample) -> None:
        """A step that drilled no new ground."""
        seconds, turns = now.time - before.time, now.rotation - before.rotation
        self._lull = 0.0 if turns > 0 or now.depth != before.depth else self._lull + seconds
        if self._lull <= _LONGEST_LULL:
            self._seconds += seconds
        if turns > 0:
            self._turns += turns

    def forget_dwell(self) -> None:
        self._seconds = self._turns = self._lull = 0.0

    def advance(self, top: float, before: Sample, now: Sample) -> None:
        """A step that drilled new ground, from `top` down."""
        seconds = now.time - before.time + self._seconds
        turns_per_metre = (now.rotation - before.rotation + self._turns) / (now.depth - top)
        self.forget_dwell()
        tilt = slope(now.tilt_x, now.tilt_y)
        for index, upper, lower, share in split(top, now.depth, self._increment):
            cell = self.cells.get(index) or self.cells.setdefault(index, Drilled())
            length = lower - upper
            cell.advance += length
            cell.seconds += seconds * share
            cell.turns_per_metre.add(turns_per_metre, length)
            cell.kdk_pressure.add(now.kdk_pressure, length)
            cell.crowd_pressure.add(now.crowd_pressure, length)
            cell.crowd_force.add(now.crowd_force, length)
            cell.tilt.add(tilt, length)
