"""An ACIP rig in layered soil, as a script of steady moves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self, get_args

from analysis.acip.plan import AcipCriteria

_SHAFT_FAULTS = ("necked", "redrilled", "short", "tilted", "over-rotated")
_PUMP_FAULTS = ("low-head", "low-pressure", "interrupted", "jammed-plug")
_IDLE_PRESSURE = 1e6  # Pa in the KDK, with no load on the auger
LoggerFault = Literal["dropout", "noisy-link", "reboot", "cut-wire", "depth-spike"]
FAULTS: tuple[str, ...] = (*_SHAFT_FAULTS, *_PUMP_FAULTS, *get_args(LoggerFault))


class DrillingLayer(NamedTuple):
    bottom: float
    penetration_rate: float
    kdk_pressure: float


SOIL = (
    DrillingLayer(2.5, 0.085, 9e6),  # fill
    DrillingLayer(6.5, 0.105, 6e6),  # soft clay
    DrillingLayer(9.5, 0.070, 14e6),  # sand
    DrillingLayer(12.5, 0.080, 11e6),  # stiff clay
    DrillingLayer(math.inf, 0.050, 22e6),  # till
)


class Move(NamedTuple):
    seconds: float
    descent: float = 0.0
    rotation_speed: float = 0.0
    flow: float = 0.0
    kdk_pressure: float = _IDLE_PRESSURE
    grout_pressure: float = 0.0
    tilt: float = 0.005
    logger: LoggerFault | None = None
    head_travel: float = 0.0
    """How fast (m/s) the drive head goes down on its own, while a section is changed."""
    is_counted: bool = True
    """The stroke counter works."""


@dataclass
class RigScript:
    diameter: float = 0.457
    design_depth: float = 15.0
    pitch: float = 0.3
    flow: float = 0.009
    soil: Sequence[DrillingLayer] = SOIL
    depth: float = 0.0
    moves: list[Move] = field(default_factory=list)
    tilt: float = 0.005
    grout_pressure: float = 1e6
    logger: LoggerFault | None = None
    """What goes wrong with the logger in the moves that follow."""
    ground: float = 0.0
    """What the depth sensor reads at the ground. The script's own depths are from the ground."""
    is_counted: bool = True

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def wait(self, seconds: float, rotation_speed: float = 0.0) -> Self:
        return self._add(Move(seconds, rotation_speed=rotation_speed))

    def hoist(self, depth: float, speed: float = 0.1) -> Self:
        """Move the tip with no grout and no drilling."""
        return self.turn(depth, speed, 0.0, _IDLE_PRESSURE)

    def drill(self, depth: float, turns_per_pitch: float = 1.5, flush: float = 0.0) -> Self:
        for layer in self.soil:
            if (length := min(depth, layer.bottom) - self.depth) > 1e-9:
                rate = layer.penetration_rate
                rotation_speed = turns_per_pitch * rate / self.pitch
                self._add(Move(length / rate, rate, rotation_speed, flush, layer.kdk_pressure))
        return self

    def turn(self, depth: float, speed: float, rotation_speed: float, kdk_pressure: float) -> Self:
        """Move the tip at one speed and load, whatever the soil."""
        descent = math.copysign(speed, depth - self.depth)
        return self._add(Move(abs(depth - self.depth) / speed, descent, rotation_speed, 0.0, kdk_pressure))

    def move_rig(self, ground: float) -> Self:
        """Go to a place whose ground the sensor reads as `ground`. The tip stays where it is on the mast."""
        self.depth, self.ground = self.depth + self.ground - ground, ground
        return self

    def travel_head(self, length: float) -> Self:
        """Run the uncoupled drive head down by `length`, or up if it is negative."""
        return self._add(Move(abs(length) / 0.2, head_travel=math.copysign(0.2, length)))

    def block(self, seconds: float, pressure: float) -> Self:
        """Hold this pressure in the line, with nothing flowing."""
        self.moves.append(Move(seconds, grout_pressure=pressure, tilt=self.tilt))
        return self

    def pump(self, head: float) -> Self:
        """Pump this height of grout, standing still."""
        return self._add(Move(head * self.area / self.flow, 0.0, 0.08, self.flow, 3.5e6))

    def grout(self, depth: float, factor: float = 1.35) -> Self:
        """Lift to `depth` at the speed that gives this grout factor."""
        lift = self.flow / (self.area * factor)
        return self._add(Move((self.depth - depth) / lift, -lift, 0.08, self.flow, 3.5e6))

    def install(self, fault: str | None = None) -> Self:
        """Add one whole pile, sound or with one of `FAULTS`."""
        toe = self.design_depth * 0.85 if fault == "short" else self.design_depth + 0.25
        weak_top, weak_bottom = 0.4 * self.design_depth, 0.52 * self.design_depth
        self.tilt = 0.03 if fault == "tilted" else 0.005
        self.grout_pressure = 1e4 if fault == "low-pressure" else 1e6
        self.wait(10).hoist(0.0).drill(weak_top).drill(weak_bottom, 4.5 if fault == "over-rotated" else 1.5)
        self.drill(toe).wait(5, 0.1)
        if fault == "jammed-plug":
            self.block(20, 3.5e6)
        self.pump(0.6 if fault == "low-head" else 2.0).grout(weak_bottom)
        if fault == "interrupted":
            self.wait(AcipCriteria().max_grout_pause + 60)
        self.logger = next((name for name in get_args(LoggerFault) if name == fault), None)
        self.grout(weak_top, 0.6 if fault in ("necked", "redrilled") else 1.35)
        self.logger = None
        if fault == "redrilled":
            self.grout(weak_top - 0.6).wait(12).drill(min(weak_bottom + 1.8, toe)).wait(3).pump(0.3)
        return self.grout(0.0).hoist(-0.4).wait(30)

    def _add(self, move: Move) -> Self:
        pressure = self.grout_pressure if move.flow else 0.0
        move = move._replace(grout_pressure=pressure, tilt=self.tilt)
        self.moves.append(move._replace(logger=self.logger, is_counted=self.is_counted))
        self.depth += move.descent * move.seconds
        return self
