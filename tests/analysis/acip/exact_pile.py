"""A rig with exact sensors, so that each figure of its pile can be worked out by hand.

The pile is 6 m deep and 0.25 m² in area. The tip moves 50 mm a second, and volumes are in metres of pile.
"""

import math
from dataclasses import fields, replace

import numpy as np
from pytest import approx

from analysis.acip.acceptance import judge
from analysis.acip.measurement import measure
from analysis.acip.plan import AcipCriteria, AcipPlan, Rig
from analysis.acip.samples import Samples

AREA, STEP = 0.25, 0.05
_PLAN = AcipPlan(
    "P1",
    Rig(frozenset({"depth", "grout_volume"})),
    AcipCriteria(infer_grout_return=False),
    diameter=math.sqrt(4 * AREA / math.pi),
    design_depth=6.0,
    auger_pitch=0.4,
)


def plan_with(**settings):
    """Each setting goes to whichever of the rig, the criteria and the plan has it."""

    def own(part):
        return replace(part, **{f.name: settings.pop(f.name) for f in fields(part) if f.name in settings})

    rig, criteria = own(_PLAN.rig), own(_PLAN.criteria)
    return replace(_PLAN, rig=rig, criteria=criteria, **settings)


class ExactPile:
    def __init__(self, depth=0.0):
        self.now = {"time": 0.0, "depth": depth, "grout_volume": 0.0, "rotation": 0.0, "restarts": 0.0}
        self.now |= {"unmetered": 0.0, "tilt_x": 0.0, "tilt_y": 0.0, "grout_pressure": 2e5}
        self.rows, self.returns = [dict(self.now)], []

    def step(self, seconds=1.0, down=0.0, pumped=0.0, turns=0.0, **readings):
        """One sample. `readings` hold for that sample alone."""
        changes = {"time": seconds, "depth": down, "grout_volume": pumped * AREA, "rotation": turns}
        self.now |= {name: round(self.now[name] + change, 12) for name, change in changes.items()}
        self.rows.append(self.now | readings)
        return self

    def _travel(self, to, factor, turns_a_metre, readings):
        while abs(left := to - self.now["depth"]) > 1e-9:
            length = min(abs(left), STEP)
            self.step(1.0, math.copysign(length, left), factor * length, turns_a_metre * length, **readings)
        return self

    def drill(self, to=6.0, turns_per_pitch=2.0, tilt=0.0, **readings):
        return self._travel(to, 0.0, turns_per_pitch / 0.4, {"tilt_x": math.atan(tilt), **readings})

    def lift(self, to=0.0, factor=1.3, **readings):
        return self._travel(to, factor, 0.0, readings)

    def pump(self, height=2.0, seconds=10, **readings):
        for _ in range(seconds):
            self.step(pumped=height / seconds, **readings)
        return self

    def wait(self, seconds, **readings):
        return self.pump(0.0, seconds, **readings)

    def gap(self, seconds, to, factor=1.3):
        """The logger is silent, and its counters carry on."""
        return self.step(seconds, to - self.now["depth"], factor * max(self.now["depth"] - to, 0))

    def count(self, name):
        """The next sample shows one more of `restarts` or of `unmetered`."""
        self.now[name] += 1
        return self

    def mark_return(self):
        self.returns.append(self.now["time"])
        return self

    def log(self, *, ended=True, **settings):
        columns = {name: np.array([row[name] for row in self.rows]) for name in self.now}
        counts = {name: columns.pop(name) for name in ("restarts", "unmetered")}
        samples = replace(Samples.of(**columns), **counts)
        samples.faults[:] = np.fromiter((row.get("faults", ()) for row in self.rows), object)
        return measure(samples, plan_with(**settings), self.returns, ended=ended)

    def judged(self, *, ended=True, **settings):
        """The findings that stand, and those that were cleared."""
        return judge(self.log(ended=ended, **settings), plan_with(**settings), None)

    def codes(self, **settings):
        return [finding.code for finding in self.judged(**settings)[0]]

    def found(self, code, **settings):
        """Each finding of this kind as (top, bottom, redrill_to, time, the figures in its message)."""
        return [
            approx((each.top, each.bottom, each.redrill_to, each.time, *each.detail.values), abs=1e-6)
            for each in self.judged(**settings)[0]
            if each.code == code
        ]


def at_toe(head=2.0, depth=6.0):
    """At 6 m, pumping ends at 130 s, and a steady lift then passes a depth z at 250 − 20 z."""
    return ExactPile().drill(depth).pump(head)
