"""From one pile's samples to its log: all that was measured, before any of it is judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.acip.drilling import DrillingLog, log_drilling
from analysis.acip.grout import GroutProfile, account_for_grout, share_below_ground
from analysis.acip.incidents import Incident, gaps, pump_trouble, sensor_faults, waits
from analysis.acip.meter import read_meter
from analysis.acip.passes import GroutingPass, label_passes
from analysis.acip.plan import ENTRY_DEPTH, REDRILL_DESCENT, AcipPlan
from analysis.acip.pump import check_pump
from analysis.acip.samples import Samples
from analysis.arrays import STILL, first, last, steps


@dataclass(frozen=True, slots=True, eq=False)
class PileLog:
    samples: Samples
    """Those that have a depth."""
    ended: bool
    """No more samples will come."""
    depth: float
    """The greatest."""
    drilling: DrillingLog
    drilled_at: int
    """The sample at which the tip last got to the toe, or last strained there."""
    passes: list[GroutingPass]
    profiles: list[GroutProfile]
    """The last is the pile as it stands."""
    incidents: list[Incident]
    grout_volume: float
    """Pumped below the ground, on every pass."""
    returns: list[float]
    """The times at which one was marked."""
    marked_return: float | None
    """The depth of the tip when someone saw grout reach the surface."""
    bridged: float
    """Seconds that were lost, and that the counters carried across."""
    reentries: int
    is_out: bool
    """The record has ended with the tip at the top of the pile."""

    @property
    def tip(self) -> float:
        return float(self.samples.depth[-1])

    @property
    def profile(self) -> GroutProfile | None:
        return self.profiles[-1] if self.profiles else None

    def has(self, kind: str) -> bool:
        """Return whether the pile had an incident of this kind."""
        return any(incident.kind == kind for incident in self.incidents)


def measure(samples: Samples, plan: AcipPlan, returns: Sequence[float] = (), *, ended: bool) -> PileLog:
    """Return the log of the pile that `samples` hold, with depths from its ground. The first has a depth.

    `returns` are the times at which someone marked that grout had reached the surface.
    """
    has_depth = ~np.isnan(samples.depth)
    seen = samples if has_depth.all() else samples[has_depth]
    away = steps(samples.resumed.cumsum(dtype=float)[has_depth]) > 0
    seconds = steps(seen.time)
    lost = ((seconds > plan.longest_step) | (steps(seen.restarts) != 0)) & ~away
    bridged = (seconds > plan.criteria.max_gap) & ~lost & ~away
    top = max(plan.criteria.ground_tolerance, plan.cutoff_depth)
    is_out = ended and seen.depth[-1] <= min(top, max(seen.depth.max() - ENTRY_DEPTH, 0))

    meter = read_meter(seen, away, plan, ended=ended)
    passes = label_passes(seen, meter, plan, ended=ended)
    drilling = log_drilling(seen, lost | away, passes, plan)
    pump = check_pump(seen, meter, passes, plan)
    incidents = [
        *gaps(seen, lost, meter, passes, plan),
        *sensor_faults(samples, passes, plan),
        *pump_trouble(seen, pump),
        *waits(seen, pump.meter, passes, drilling.last_strain, plan),
    ]
    # A mark made while drilling is a slip of the finger. One made after the tip came out is at the ground.
    marks = [mark for mark in returns if passes and mark >= passes[0].arrived_at]
    within = [mark for mark in marks if mark <= seen.time[-1]]
    marked = max(float(np.interp(within[-1], seen.time, seen.depth)), 0.0) if within else 0.0
    return PileLog(
        samples=seen,
        ended=ended,
        depth=float(drilling.edges[-1]),
        drilling=drilling,
        drilled_at=max(_arrival(seen), drilling.last_strain),
        passes=passes,
        profiles=account_for_grout(seen, pump, passes, marks, plan, is_out=is_out),
        incidents=sorted(incidents, key=lambda incident: incident.time),
        grout_volume=float(pump.meter.volume @ share_below_ground(seen.depth)),
        returns=marks,
        marked_return=marked if marks else None,
        bridged=float((seconds[bridged] - plan.rig.period).sum()),
        reentries=int(away.sum()),
        is_out=bool(is_out),
    )


def _arrival(samples: Samples) -> int:
    """Return the sample at which the tip got to the toe, after the last time that it was well above it."""
    depth = samples.depth
    at_toe = depth >= depth.max() - STILL
    away = last((depth < depth.max() - REDRILL_DESCENT)[: last(at_toe)]) or 0
    return away + (first(at_toe[away:]) or 0)
