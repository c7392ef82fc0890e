"""A simulated crew: a day of piles with the habits of a real site, and some defects, all drawn at random.

It knows what it did to each pile, and takes nothing from the analysis, so it can say what is right.
"""

import math
import random
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from simulators.models.rig import DrillingLayer, RigScript

# Each with its chance on any one pile. Habits of one group exclude each other.
HABITS: tuple[dict[str, float], ...] = (
    {"platform": 0.2},
    {"cut-off": 0.1},
    {"rake": 0.1},
    {"refusal": 0.08},
    {"spotting": 0.08, "pre-drilled": 0.1},
    {"reaming": 0.15},
    {"hiccup": 0.15},
    {"plug": 0.2},
    {"short-pause": 0.1, "truck": 0.07, "mended-neck": 0.05, "mended-pause": 0.04},
    {"eased": 0.15, "stopped-early": 0.15, "marked-return": 0.15},
    {"top-up": 0.1},
)
_ON_ANY_RIG = ("platform", "cut-off", "rake", "hiccup", "short-pause")
_ON_GRAVITY = (*_ON_ANY_RIG, "refusal", "spotting", "pre-drilled", "reaming")
_ON_SECTIONS = (*_ON_ANY_RIG, "plug", "eased", "stopped-early", "marked-return")
_OF_DRILLING = ("short", "tilted", "mined", "dropout", "dead-counter")
PUMPED_DEFECTS = (
    *(*_OF_DRILLING, "neck", "air", "low-head", "long-pause", "shallow-redrill"),
    *("dry-lift", "dry-top", "counter-stops"),
)
GRAVITY_DEFECTS = (*_OF_DRILLING, "low-head", "runs-dry", "lean")
MENDED = ("truck", "mended-neck", "mended-pause")
"""Habits in which the cab is right to raise an alarm, though the pile ends up sound."""

_DEFECT_SHARE = 0.25  # of the piles
_HOVER = -0.5  # m; where the tip hangs while the rig moves
_TURN = 0.45  # turns/s
_ROCK = 29e6  # Pa of KDK pressure


class CrewPile(NamedTuple):
    id: str
    habits: frozenset[str]
    defect: str | None
    depth: float


class CrewDay(NamedTuple):
    script: RigScript
    stroke: float
    """The volume (m³) of one stroke of its pump."""
    tables: dict[str, Any]
    """The tables to add to its job."""
    marked_returns: list[float]
    """The times (s) at which the operator marked that grout had reached the surface."""
    piles: list[CrewPile]


@dataclass
class _Crew:
    """One rig, with what stays the same all day."""

    draw: random.Random
    script: RigScript
    is_gravity: bool
    stem_volume: float
    section: float | None
    drift: float
    marks_returns: bool
    zero: float = 0.0
    sections_on: int = 0
    returns: list[float] = field(default_factory=list)

    def build(self, pile_id: str, defect: str | None) -> tuple[CrewPile, dict[str, Any]]:
        """Add one pile to the script. Return what it is, and its row of the schedule."""
        draw, script = self.draw, self.script
        habits = self._habits(defect)
        design = round(script.design_depth + draw.uniform(-1, 1), 1)
        row: dict[str, Any] = {"id": pile_id, "design_depth": f"{design} m"}
        row["ground_level"] = f"{12 + draw.uniform(-0.3, 0.3):.2f} m"
        cutoff = round(draw.uniform(0.8, 2.0), 1) if "cut-off" in habits else 0.0
        rake = draw.choice((4, 6, 8, 10)) if "rake" in habits else 0
        row |= ({"cutoff_depth": f"{cutoff} m"} if cutoff else {}) | ({"rake": f"1:{rake}"} if rake else {})

        ground = self.zero + draw.uniform(-0.5, 0.5) * ("platform" in habits)
        script.hoist(min(_HOVER, _HOVER + ground - script.ground), 0.15).move_rig(ground).wait(10)
        self.zero += self.drift
        off = draw.uniform(0.03, 0.06) if defect == "tilted" else draw.uniform(0, 0.01)
        script.tilt = 1 / rake + draw.choice((-1, 1)) * off if rake else off
        toe = design - draw.uniform(0.3, 2.0) if defect == "short" or "refusal" in habits else design + 0.03
        self._drill(toe, habits, defect)
        script.is_counted = defect != "dead-counter"
        (self._feed_by_gravity if self.is_gravity else self._pump)(toe, cutoff, habits, defect)
        script.is_counted, script.tilt = True, 0.003
        script.hoist(_HOVER, 0.15).wait(draw.uniform(20, 120))
        if "top-up" in habits:
            script.hoist(draw.uniform(0.5, 1.3)).pump(draw.uniform(0.2, 0.6)).grout(-0.05, 1.3)
            script.hoist(_HOVER, 0.15).wait(draw.uniform(20, 60))
        return CrewPile(pile_id, habits, defect, toe), row

    def _habits(self, defect: str | None) -> frozenset[str]:
        allowed = _ON_GRAVITY if self.is_gravity else _ON_SECTIONS if self.section else None
        habits = set()
        for group in HABITS:
            (habit,) = self.draw.choices([*group, ""], [*group.values(), 1 - sum(group.values())])
            if habit and (allowed is None or habit in allowed):
                habits.add(habit)
        if "cut-off" in habits or defect in ("dry-top", "counter-stops", "dead-counter"):
            habits -= {"eased", "stopped-early", "marked-return", "top-up"}
        if not self.marks_returns:
            habits.discard("marked-return")
        if not self.script.moves:  # the operator zeroes the depth on the day's first pile
            habits.discard("platform")
        if defect:  # nothing may mend it, or excuse it
            habits -= {*MENDED, "refusal", "short-pause"}
        return frozenset(habits)

    def _drill(self, toe: float, habits: frozenset[str], defect: str | None) -> None:
        draw, script = self.draw, self.script
        script.hoist(0.0, 0.15).wait(draw.uniform(4, 15))
        if habits & {"spotting", "pre-drilled"}:
            script.drill(draw.uniform(0.4, 1.2) if "spotting" in habits else draw.uniform(1.7, 0.5 * toe))
            script.turn(_HOVER, 0.2, 0.1, 2e6).wait(draw.uniform(20, 300)).hoist(0.0, 0.15).wait(5)
        middle = toe * draw.uniform(0.35, 0.6)
        self._down(middle)
        if "reaming" in habits:
            script.turn(middle - draw.uniform(0.7, 1.8), 0.12, _TURN, 6e6).turn(middle, 0.12, _TURN, 6e6)
        if "hiccup" in habits:
            self._lose(draw.uniform(3, 8))
        if defect == "mined":
            self._down(script.depth + 1.5, draw.uniform(4.5, 7))
        if "refusal" in habits:
            self._down(toe - 0.3)
            script.turn(toe, draw.uniform(0.002, 0.004), 0.33, _ROCK)
        else:
            self._down(toe)
        script.wait(draw.uniform(3, 40), 0.1)

    def _down(self, depth: float, turns_per_pitch: float = 1.6) -> None:
        while self.section and (joint := self.section * (self.sections_on + 1)) < depth - 0.1:
            self.script.drill(joint, turns_per_pitch).wait(40).travel_head(-self.section).wait(30)
            self.sections_on += 1
        self.script.drill(depth, turns_per_pitch)

    def _up(self, depth: float, factor: float | None) -> None:
        """Lift to `depth` at this grout factor, or with the pump stopped."""
        script = self.script

        def lift(to: float) -> None:
            if to < script.depth:
                script.grout(to, factor) if factor else script.turn(to, 0.12, 0.08, 3e6)

        while self.section and self.sections_on and (joint := self.section * self.sections_on) > depth:
            lift(joint)
            script.wait(30).travel_head(self.section).wait(40)
            self.sections_on -= 1
        lift(depth)

    def _lose(self, seconds: float) -> None:
        """The logger sends nothing for the end of the last move."""
        last = self.script.moves.pop()
        lost = min(seconds, last.seconds)
        self.script.moves.append(last._replace(seconds=last.seconds - lost))
        self.script.moves.append(last._replace(seconds=lost, logger="dropout"))

    def _pump(self, toe: float, cutoff: float, habits: frozenset[str], defect: str | None) -> None:
        draw, script = self.draw, self.script
        factor, pressure = draw.uniform(1.25, 1.5), draw.uniform(7e5, 14e5)
        if "plug" in habits:
            script.hoist(toe - draw.uniform(0.15, 0.3), 0.08).block(draw.uniform(3, 12), 2.2 * pressure)
            if draw.random() < 0.6:
                script.hoist(toe, 0.08)
        script.grout_pressure = 1.5e5
        script.pump(self.stem_volume / script.area)
        script.grout_pressure = pressure
        script.pump(draw.uniform(0.2, 0.9) if defect == "low-head" else draw.uniform(2.0, 3.0))

        trouble = draw.uniform(4.6, toe - 2.0)  # deep enough that the return can excuse none of it
        self._up(trouble, factor)
        if "hiccup" in habits and draw.random() < 0.5:
            self._lose(draw.uniform(3, 8))
        self._trouble(trouble, toe, factor, habits, defect)
        if defect != "dry-top":
            self._grout_top(cutoff, factor, habits)
        self._up(0.0, None)

    def _grout_top(self, cutoff: float, factor: float, habits: frozenset[str]) -> None:
        draw, script = self.draw, self.script
        if cutoff:
            self._up(cutoff - draw.uniform(0.1, 0.6), factor)
        elif habits & {"eased", "stopped-early"}:
            self._up(draw.uniform(1.0, 2.2), factor)
            if "eased" in habits:
                script.flow *= 0.72
                self._up(-0.05, 0.72 * factor)
                script.flow /= 0.72
        elif "marked-return" in habits:
            self._up(draw.uniform(2.0, 3.0), factor)
            self.returns.append(sum(move.seconds for move in script.moves))
            self._up(script.depth - 0.1, factor)
            self._up(-0.05, 1.08)
        else:
            self._up(-0.05, factor)

    def _trouble(
        self, depth: float, toe: float, factor: float, habits: frozenset[str], defect: str | None
    ) -> None:
        """Do what goes wrong part of the way up, and whatever the crew does about it."""
        draw, script, top = self.draw, self.script, depth - self.draw.uniform(1.0, 1.6)
        if defect == "neck" or "mended-neck" in habits:
            self._up(top, draw.uniform(0.4, 0.75))
        elif defect in ("long-pause", "shallow-redrill") or "mended-pause" in habits:
            script.wait(draw.uniform(330, 600))
        elif "short-pause" in habits:
            script.wait(draw.uniform(20, 150))
        elif "truck" in habits:
            script.turn(_HOVER, 0.2, 0.1, 2e6).wait(draw.uniform(200, 900)).hoist(0.0, 0.15)
        elif defect == "air":
            script.grout_pressure /= 10
            self._up(top, factor)
            script.grout_pressure *= 10
        elif defect == "dry-lift":
            self._up(top, None)
        elif defect == "dropout":
            script.logger = "dropout"
            self._up(top, factor)
            script.wait(12).logger = None
        script.is_counted &= defect != "counter-stops"
        if habits & set(MENDED) or defect == "shallow-redrill":
            overlap = draw.uniform(0.6, 1.2) if defect else draw.uniform(1.52, 1.9)
            script.wait(5).drill(min(depth + overlap, toe)).pump(draw.uniform(0.3, 1.0))

    def _feed_by_gravity(self, toe: float, cutoff: float, habits: frozenset[str], defect: str | None) -> None:
        draw, script = self.draw, self.script
        script.grout_pressure = 0.0
        in_all = toe * draw.uniform(1.2, 1.35) + 0.9  # m of pile
        too_little = {"runs-dry": (toe - cutoff) * draw.uniform(0.7, 0.95), "lean": toe - cutoff + 0.8}
        in_all = too_little.get(defect or "", in_all)
        ahead = draw.uniform(0.3, 0.9) if defect == "low-head" else min(draw.uniform(6, 10), 0.8 * in_all)
        script.pump(ahead / 4).wait(draw.uniform(10, 400)).pump(ahead * 3 / 4)
        stops = max(toe - (in_all - ahead), 0.0)
        self._up((toe + stops) / 2, 1.0)
        if defect == "dropout" or "hiccup" in habits:
            script.wait(14 * bool(defect))
            self._lose(14 if defect else draw.uniform(3, 8))
        script.wait(draw.uniform(20, 150) * ("short-pause" in habits))
        self._up(stops, 1.0)
        self._up(0.0, None)


def draw_day(seed: int, piles: int = 8, *, marks_returns: bool = True) -> CrewDay:
    """Return one rig's day, and what was really done to each of its piles.

    A mark of the grout's return is a key press, which no wire carries, so a day for a port has none.
    """
    draw = random.Random(seed)
    is_gravity = draw.random() < 0.2
    diameter = draw.choice((0.406, 0.457, 0.61))
    area = math.pi * diameter**2 / 4
    bottoms = sorted(draw.uniform(1, 18) for _ in range(3))
    soil = [DrillingLayer(z, draw.uniform(0.05, 0.11), draw.uniform(6e6, 18e6)) for z in (*bottoms, math.inf)]
    flow = area * (draw.uniform(0.1, 0.16) if is_gravity else draw.uniform(0.055, 0.09))
    script = RigScript(diameter, round(draw.uniform(10, 20), 1), flow=flow, soil=soil)
    stem = 0.0 if is_gravity or draw.random() < 0.6 else round(draw.uniform(0.08, 0.16), 3)
    section = None if is_gravity or draw.random() < 0.88 else draw.choice((3.0, 4.5))
    drift = draw.choice((0, 0, 1, -1)) * draw.uniform(0.03, 0.12)
    crew = _Crew(draw, script, is_gravity, stem, section, drift, marks_returns)

    defects: tuple[str, ...] = GRAVITY_DEFECTS if is_gravity else PUMPED_DEFECTS
    defects = tuple(each for each in defects if not (section and each == "shallow-redrill"))
    built = [
        crew.build(f"P-{number}", draw.choice(defects) if draw.random() < _DEFECT_SHARE else None)
        for number in range(1, piles + 1)
    ]
    rig = {"stem_volume": f"{stem} m^3"} if stem else {}
    rig |= {"section_length": f"{section} m"} if section else {}
    tables = {
        "pile": {"id": "P-1", "feed": "gravity" if is_gravity else "pumped"},
        "criteria": {"refusal_rate": "0.3 m/min", "refusal_length": "0.2 m"},
        "rig": rig,
        "schedule": {"piles": [row for _, row in built]},
    }
    stroke = draw.choice((0.045, 0.057) if is_gravity else (0.001, 0.008, 0.014, 0.028, 0.045))
    return CrewDay(script, stroke, tables, crew.returns, [pile for pile, _ in built])
