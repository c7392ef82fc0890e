"""The live view of a shift: rates, the record so far, and the next instruction."""

from analysis.acip.coach import Rates, Recent, advise
from analysis.acip.increments import index_at
from analysis.acip.pile import Phase
from analysis.acip.plan import Plan
from analysis.acip.record import PileRecord
from analysis.acip.shift import Shift
from analysis.acip.summary import summarise
from analysis.findings import Advice


class Cab:
    def __init__(self, shift: Shift) -> None:
        self.shift = shift
        self.recent = Recent()
        self._judged_at: object = None
        self.redrill_to: float | None = None

    def follow(self) -> PileRecord | None:
        """Take in the shift's latest sample. Returns the pile's record if its findings may have changed."""
        shift, pile = self.shift, self.shift.pile
        if shift.sample:
            self.recent.add(shift.sample, shift.plan.criteria.max_gap)
        if pile is None:
            self.redrill_to = None
            stage: object = len(shift.finished)
        else:
            if self.redrill_to is not None and pile.phase is Phase.REDRILLING:
                reached = pile.last.depth >= self.redrill_to - pile.plan.criteria.depth_tolerance
                self.redrill_to = None if reached else self.redrill_to
            increment = index_at(pile.apex, pile.plan.criteria.increment)
            stage = (pile.id, pile.phase, increment, pile.incidents.changes)
        if stage == self._judged_at:
            return None
        self._judged_at = stage
        record = self.record()
        if pile and record:
            cures = [f.redrill_to for f in record.findings if f.redrill_to is not None]
            # The defect is wiped as the tip passes it, and the overlap below it is still to drill.
            if pile.phase is Phase.REDRILLING and self.redrill_to is not None:
                cures.append(self.redrill_to)
            self.redrill_to = max(cures, default=None)
        return record

    def record(self) -> PileRecord | None:
        """The pile under way, or else the one just finished."""
        if self.shift.pile:
            return summarise(self.shift.pile, final=False)
        return self.shift.finished[-1] if self.shift.finished else None

    @property
    def plan(self) -> Plan:
        """Of the pile under way, or else of the next."""
        return self.shift.pile.plan if self.shift.pile else self.shift.next_plan

    def rates(self) -> Rates:
        return self.recent.rates(self.shift.plan.rig.stroke)

    def advice(self, record: PileRecord | None) -> Advice:
        return advise(self.plan, self.shift.pile, record, self.rates(), self.redrill_to)
