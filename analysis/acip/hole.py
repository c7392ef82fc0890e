"""One hole is one pile, however often the auger goes into it. This decides whether a visit is a return."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from analysis.acip.measurement import PileLog, measure
from analysis.acip.plan import ENTRY_DEPTH, REDRILL_DESCENT, AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.samples import Samples
from analysis.acip.summary import summarise, time_of_entry
from analysis.arrays import EPSILON, held, last, median, steps
from analysis.findings import Code, Finding, Message

Sameness = Literal["same", "likely", "new"]

_PRE_DRILLED = 0.8  # of the full depth; a dry hole that is deeper was meant as the pile
_LIGHT = 0.5  # of the load that the first drilling took
_QUICKEST_MOVE = 15.0  # s in which a rig can get from one hole to the next
_SHORTEST_WAIT = 180.0  # s for which a crew would take the auger out
_UNCONFIRMED = Message("The auger went deep again, in this hole or the next. Say which, to settle it")


class JudgedHole(NamedTuple):
    log: PileLog
    record: AcipRecord


@dataclass(frozen=True, eq=False)
class Hole:
    id: str
    plan: AcipPlan
    job_id: str
    """The first id of the job that it was begun under."""
    samples: Samples
    """Of all its visits, with depths from its ground."""
    ground_shift: float
    tip_is_out: bool
    returns: tuple[float, ...] = ()
    """The times at which someone marked that grout had reached the surface."""
    unconfirmed: float | None = None
    """The time of a descent that may have been into another hole."""

    @cached_property
    def final(self) -> JudgedHole:
        """As it stands if the auger does not come back."""
        return self._judged(ended=True)

    @cached_property
    def present(self) -> JudgedHole:
        """As the cab shows it: what is still to do is no fault while the hole is open."""
        return self._judged(ended=False) if self.is_open else self.final

    @property
    def is_open(self) -> bool:
        return not self.tip_is_out or self._is_pre_drilled(self.plan.design_depth or 0) or self._wants_grout

    def _judged(self, *, ended: bool) -> JudgedHole:
        log = measure(self.samples, self.plan, self.returns, ended=ended)
        record = summarise(self.id, self.samples, log, self.plan, self.ground_shift)
        if self.unconfirmed is not None:
            findings = (*record.findings, Finding(Code.NOT_JUDGED, None, None, _UNCONFIRMED))
            record = replace(
                record, findings=findings, span=replace(record.span, unconfirmed=self.unconfirmed)
            )
        return JudgedHole(log, record)

    def _is_pre_drilled(self, full_depth: float) -> bool:
        log, record = self.final
        dry = self.plan.measures_grout and not (log.passes or log.has("dead_counter"))
        return dry and not record.at_refusal and record.depth < _PRE_DRILLED * full_depth

    @cached_property
    def _pump_stopped(self) -> float:
        """The depth (m) of the last grout."""
        log = self.final.log
        return float(log.samples.depth[last(log.samples.flowing) or 0])

    @property
    def _wants_grout(self) -> bool:
        """The auger came out while the top of the hole was still empty."""
        findings, top = self.final.record.findings, self.plan.cutoff_depth + EPSILON
        empty = any(f.code == Code.LOW_GROUT and f.top is not None and f.top <= top for f in findings)
        return empty and self._pump_stopped > top + self.plan.criteria.ground_tolerance

    def sameness_of(self, visit: Samples, own_depth: float, next_plan: AcipPlan, *, named: bool) -> Sameness:
        """Return whether `visit` goes back into this hole.

        Its depths are from this hole's ground. `own_depth` (m) is its greatest from the ground that it would
        have as a new hole. `named` means that the operator has named a new pile.

        Joined in error, the next pile would mend this one's defects on paper. So a visit that could well be
        the next pile is taken to be that, and one that could be either can give no pass.
        """
        log, record = self.final
        criteria, depth = self.plan.criteria, float(np.nanmax(visit.depth))
        away = float(visit.time[0] - self.samples.time[-1])
        if not log.passes:
            pre_drilled = self._is_pre_drilled(self.plan.design_depth or depth)
            return "same" if not named and (pre_drilled or self._is_loosened(visit)) else "new"
        if away > criteria.max_reentry_wait:
            return "new"

        # The next pile's own depth is no re-drill's, even where one was due at about that depth.
        past_design = own_depth - (next_plan.design_depth or np.inf) + criteria.depth_tolerance
        is_full = depth >= record.depth - criteria.depth_tolerance or 0 <= past_design <= REDRILL_DESCENT
        dip = criteria.top_up_depth if depth < record.depth / 2 else 0.0
        if self.plan.feed == "pumped" and self._pump_stopped > criteria.ground_tolerance:
            dip = max(dip, self._pump_stopped + criteria.redrill_overlap + REDRILL_DESCENT)
        if depth <= dip + EPSILON and not is_full and _is_grouted(visit):
            return "same"

        target = record.redrill_to
        if not log.is_out:
            target = max(target or 0, log.tip + criteria.redrill_overlap)
        if (
            named
            or target is None
            or depth > min(target + criteria.redrill_overlap, record.depth + REDRILL_DESCENT)
        ):
            return "new"
        if self._is_loosened(visit):
            return "same"
        waiting = self._wants_grout or not log.is_out or (away < _QUICKEST_MOVE and not is_full)
        if not is_full:  # well past the depth that was asked for, it could be a pile that is short
            return "new" if not waiting else "same" if depth <= target + 2 * REDRILL_DESCENT else "likely"
        as_asked = -criteria.depth_tolerance <= depth - min(target, record.depth) <= ENTRY_DEPTH
        return "likely" if waiting and as_asked and (away > _SHORTEST_WAIT or not log.is_out) else "new"

    def _is_loosened(self, visit: Samples) -> bool:
        """Whether the visit went down with far less load than these depths first took."""
        first_time, bottom = self.samples, min(self.final.record.depth, float(np.nanmax(visit.depth)))

        def load(samples: Samples) -> float:
            depth = np.fmax.accumulate(samples.depth)
            return median(samples.load[(steps(depth) > 0) & (depth > REDRILL_DESCENT) & (depth <= bottom)])

        return (
            bottom > 3 * REDRILL_DESCENT
            and self.plan.measures_grout
            and load(visit) < _LIGHT * load(first_time)
        )

    def revisited(self, visit: Samples, *, tip_is_out: bool, sameness: Sameness) -> "Hole":
        """Return this hole with the samples of a later visit added."""
        samples = self.samples + visit[visit.number > self.samples.number[-1]]
        unconfirmed = time_of_entry(visit) if sameness == "likely" else self.unconfirmed
        return replace(self, samples=samples, tip_is_out=tip_is_out, unconfirmed=unconfirmed)


def _is_grouted(visit: Samples) -> bool:
    """Whether anything was pumped below the ground, other than while going down."""
    depth = held(visit.depth)
    return bool((visit.flowing & (steps(depth) <= 0) & (depth > ENTRY_DEPTH)).any())
