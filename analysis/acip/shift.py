"""A day's work: finds where each pile starts and ends, with no key press."""

from dataclasses import replace

from analysis.acip.pile import OUT_DEPTH, REDRILL_DESCENT, START_DEPTH, Phase, Pile
from analysis.acip.plan import Plan
from analysis.acip.record import PileRecord
from analysis.acip.sample import Sample
from analysis.acip.summary import summarise
from analysis.naming import free_id

_FALSE_START = 1.5  # m; a shallower hole, left with no grout, is the auger being spotted
_SETTLED = 30.0  # s without grout, near the ground, after which the pile is over
_DRIFT = 1.0  # m by which the depth's zero may have crept


class Shift:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.finished: list[PileRecord] = []
        self.pile: Pile | None = None
        self.sample: Sample | None = None
        """The latest sample, from the operator's zero."""
        self.highest = 0.0
        self._zero = 0.0
        self._named: str | None = None
        self._counting_from = plan.id
        self._approach: Pile | None = None  # a descent too shallow to call a pile yet
        self._previous: Pile | None = None

    @property
    def phase(self) -> Phase:
        if self.pile:
            return self.pile.phase
        return Phase.DONE if self.finished else Phase.IDLE

    @property
    def next_id(self) -> str:
        if self._reopens():
            return self.finished[-1].id
        taken = {record.id for record in self.finished} | ({self.pile.id} if self.pile else set())
        if self._named in taken:
            return free_id(f"{self._named}-2", taken)  # counting up would borrow another pile's id
        if self._named or self._counting_from not in taken:
            return self._named or self._counting_from
        return next(iter(self.to_come()), None) or free_id(self._counting_from, taken)

    @property
    def next_plan(self) -> Plan:
        return self.plan.for_pile(self.next_id) if self.plan.schedule.plans else self.plan

    def to_come(self) -> list[str]:
        """The piles of the schedule that this shift has not begun."""
        begun = [record.id for record in self.finished] + ([self.pile.id] if self.pile else [])
        return self.plan.schedule.to_come(begun, set(begun))

    def records(self) -> list[PileRecord]:
        """Every pile, as it would stand if the record ended now."""
        return [*self.finished, summarise(self.pile, final=True)] if self.pile else list(self.finished)

    def add(self, sample: Sample) -> None:
        if self._zero:
            sample = sample._replace(depth=sample.depth - self._zero)
        before, self.sample = self.sample, sample
        if self.pile:
            self._follow(self.pile, sample)
        elif self.plan.one_hole:
            self.pile = self._start(
                Pile(self.next_plan, sample if sample.depth == sample.depth else _at_ground(sample))
            )
        elif sample.depth == sample.depth:
            self._watch(before, sample)

    def change_plan(self, plan: Plan) -> None:
        """A pile under way keeps the plan that it started with."""
        if plan.id != self.plan.id:
            self._counting_from = plan.id
            if self.pile and self.plan.one_hole:
                self._finish(self.pile)
        self.plan, self._approach = plan, None

    def name_next(self, name: str) -> None:
        """The id of the pile just finished means that the auger is going back into it."""
        self._named = name
        if self._approach and self._approach.plan is not self.next_plan:
            self._approach = None

    def zero_depth(self) -> None:
        """The tip is at the ground. A hole with no grout in it was the old zero's error."""
        if self.sample is None or self.sample.depth != self.sample.depth:
            return
        if self.pile and self.pile.grouting_began:
            self._finish(self.pile)
        elif self.pile:
            self._abandon(self.pile)
        self._zero += self.sample.depth
        self.sample, self._approach = _at_ground(self.sample), None

    def mark_grout_return(self) -> None:
        if self.pile:
            self.pile.grout_return = max(self.pile.last.depth, 0.0)
        elif self.finished and self.finished[-1].grout_return is None:
            self.finished[-1] = replace(self.finished[-1], grout_return=0.0)

    def _watch(self, before: Sample | None, sample: Sample) -> None:
        self.highest = min(self.highest, sample.depth)
        if sample.depth <= 0:
            self._approach = None
            return
        if self._approach is None:
            known = before is not None and before.depth == before.depth
            self._approach = Pile(self.next_plan, before if before and known else sample)
        self._approach.add(sample)
        if self._approach.depth > START_DEPTH and sample.depth >= self._approach.depth:
            self.pile, self._approach = self._start(self._approach), None
        elif sample.depth <= START_DEPTH and before and sample.depth <= before.depth:
            self._approach = None  # resting or lifting: whatever happens here belongs to no pile

    def _reopens(self) -> bool:
        return self.pile is None and self._previous is not None and self._named == self._previous.id

    def _start(self, pile: Pile) -> Pile:
        if self._previous and self._reopens():
            self.finished.pop()
            self._previous.resume(pile.last)
            pile = self._previous
        else:
            pile.id = self._counting_from = self.next_id
        self._named = self._previous = None
        return pile

    def _follow(self, pile: Pile, sample: Sample) -> None:
        if self.plan.one_hole or pile.apex > _DRIFT:
            pile.add(sample)
        elif self._is_next_pile(pile, sample):
            before = pile.last
            self._finish(pile)
            self._approach = Pile(self.next_plan, before._replace(depth=min(before.depth, START_DEPTH)))
            self._watch(before, sample)
            return
        else:
            pile.add(sample)
        if self.plan.one_hole or pile.apex > START_DEPTH:
            return
        dry = sample.grout_volume == sample.grout_volume and sample.time - pile.flowed_at > _SETTLED
        settled = pile.lifted and sample.depth <= START_DEPTH and dry
        if sample.depth <= 0 or settled:
            if pile.pumped or pile.depth > _FALSE_START:
                self._finish(pile)
            else:
                self._abandon(pile)

    def _is_next_pile(self, pile: Pile, sample: Sample) -> bool:
        """Going down again from near the ground. Taken for a re-drill, it would erase a finished pile."""
        if not pile.lifted or pile.redrilling:
            return False
        if pile.apex <= OUT_DEPTH or sample.time - pile.flowed_at > 2 * _SETTLED:
            return sample.depth > pile.apex + (START_DEPTH if pile.apex <= OUT_DEPTH else REDRILL_DESCENT)
        return False

    def _finish(self, pile: Pile) -> None:
        self.finished.append(summarise(pile, final=True))
        self.pile, self._previous = None, pile

    def _abandon(self, pile: Pile) -> None:
        self.pile, self._named = None, self._named or pile.id


def _at_ground(sample: Sample) -> Sample:
    return sample._replace(depth=0.0)
