"""A rig's day, as its samples come in. It only holds them: the analysis is asked for when a result is."""

from dataclasses import replace

import numpy as np

from analysis.acip.hole import Hole
from analysis.acip.plan import ENTRY_DEPTH, AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.samples import Sample, Samples
from analysis.acip.segmentation import OmittedHole, PilesSoFar, Statement, StatementKind
from analysis.acip.visits import Visit, approach_start, first_visit
from analysis.arrays import first
from analysis.forking import Forkable

_PIECE = 2048  # samples that are looked through at a time


class Workday(Forkable):
    """Its results depend on the samples and the marks alone, and never on how often they were asked for."""

    def __init__(self, plan: AcipPlan) -> None:
        self.plan = plan
        self.latest: Sample | None = None
        """With its depth from the operator's zero."""
        self.count = 0
        self.highest = 0.0
        """The least depth (m) so far."""
        self._zero = 0.0
        self._open = Samples.of([], [])  # since the last visit that is over
        self._unsettled = 0
        self._open_plan = plan
        self._settled = PilesSoFar()
        self._views: dict[bool, PilesSoFar] = {}

    def add(self, samples: Samples) -> Samples:
        """Return these next samples numbered and measured from the operator's zero, and take them in."""
        numbers = np.arange(self.count, self.count + len(samples))
        samples = replace(samples, depth=samples.depth - self._zero, number=numbers)
        self.latest, self.count, self._views = samples.last, self.count + len(samples), {}
        self.highest = float(np.fmin.reduce(samples.depth, initial=self.highest))
        rest = samples
        while len(rest):
            size = max(_PIECE, len(self._open))
            self._open, self._unsettled = self._open + rest[:size], self._unsettled + min(size, len(rest))
            rest = rest[size:]
            if self._unsettled >= max(_PIECE, len(self._open)) / 2:  # so that memory stays flat
                self._settle()
        return samples

    def mark(self, kind: StatementKind, text: str = "") -> None:
        """Take what the operator says now."""
        self.add_mark(Statement(kind, self.latest.time if self.latest else -np.inf, text))

    def add_mark(self, mark: Statement) -> None:
        """Take a mark that is not earlier than the latest sample.

        The office's come before any sample, and each overrules what the office said earlier of that moment.
        """
        marks = (
            m for m in self._settled.marks if not (m.by_office and mark.by_office and m.time == mark.time)
        )
        self._settled, self._views = replace(self._settled, marks=(*marks, mark)), {}

    def change_plan(self, plan: AcipPlan) -> None:
        """A pile under way keeps the plan that it started with."""
        if self.plan.one_hole and plan.id != self.plan.id:
            self._close()
        shown = self.piles().last
        under_way = shown is not None and len(self._open) and shown.samples.number[-1] > self._open.number[0]
        self.plan, self._open_plan, self._views = plan, self._open_plan if under_way else plan, {}

    def zero_depth(self) -> None:
        """The tip is at the ground. A hole with no grout in it was the old zero's error."""
        if self.latest is None or np.isnan(self.latest.depth):
            return
        hole = self.piles().last
        at_ground = replace(self._open[-1:], depth=np.zeros(1))
        if hole and not hole.tip_is_out and not hole.present.log.passes:
            left_out = (*self._settled.left_out, OmittedHole(hole.final.record, "zero"))
            self._settled, self._open = replace(self._settled, left_out=left_out), self._open[:0]
        self._close()
        self._open = at_ground
        self._zero += self.latest.depth
        self.latest = self.latest._replace(depth=0.0)
        self._settled = replace(self._settled, ground=0.0, just_zeroed=True)

    def piles(self, *, ended: bool = False) -> PilesSoFar:
        """Return the piles up to the latest sample. With `ended`, it is the last that will come."""
        if ended not in self._views:
            piles = self._with_open(ended=ended)
            self._views[ended] = piles.heeding(
                np.nextafter(self.latest.time if self.latest else -np.inf, np.inf)
            )
        return self._views[ended]

    def records(self, *, final: bool = True) -> list[AcipRecord]:
        """Return every pile. With `final`, the open one is judged as if the recording ended now."""
        piles = self.piles(ended=final)
        recent = [hole.final if final or hole is not piles.last else hole.present for hole in piles.recent]
        return [*piles.earlier, *(judged.record for judged in recent)]

    @property
    def open_hole(self) -> Hole | None:
        """The hole that has the auger in it, or that is waiting for it to come back."""
        hole = self.piles().last
        if hole is None or self.latest is None or not hole.is_open:
            return None
        if self.latest.time - hole.samples.time[-1] <= hole.plan.criteria.max_reentry_wait:
            return hole
        return None

    @property
    def recent_samples(self) -> Samples:
        """The last two minutes at least, with depths on the sensor's scale."""
        self.piles()
        return self._open

    def _settle(self) -> Visit | None:
        """Put away the visits that are over, and return the one that is not."""
        self._unsettled = 0
        if self._open_plan.one_hole or not len(self._open):
            return None
        while (visit := self._first_visit(ended=False)) and visit.is_over:
            self._settled, end = self._settled.with_visit(visit, self._open_plan)
            self._open = self._open[max(end - self._open.number[0], 1) :]
            self._open_plan = self.plan
        if visit is None:
            self._open = self._open[approach_start(self._open, len(self._open) - 1) :]
        return visit

    def _first_visit(self, *, ended: bool) -> Visit | None:
        piles, job = self._settled, self._open_plan
        entered = self._open.time[first(self._open.depth > piles.ground + ENTRY_DEPTH) or 0]
        plan = job.for_pile(piles.heeding(entered).next_id(job)) if job.schedule.ids.places else job
        breaks = [mark.time for mark in piles.marks if mark.kind == "new_hole"]
        return first_visit(self._open, plan, piles.ground, breaks, just_zeroed=piles.just_zeroed, ended=ended)

    def _with_open(self, *, ended: bool) -> PilesSoFar:
        """Return the piles, with the visit that is not over as it stands."""
        visit = self._settle()
        if self._open_plan.one_hole and len(self._open):
            return self._settled.with_whole_hole(self._open, self._open_plan, tip_is_out=ended)
        visit = self._first_visit(ended=True) if visit and ended else visit
        return self._settled.with_visit(visit, self._open_plan)[0] if visit else self._settled

    def _close(self) -> None:
        """End whatever is open at the latest sample."""
        piles = self._with_open(ended=True)
        self._settled = replace(piles, recent=tuple(replace(h, tip_is_out=True) for h in piles.recent))
        self._open, self._open_plan, self._views = self._open[:0], self.plan, {}
