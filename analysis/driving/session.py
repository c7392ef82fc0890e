"""The blows of a day, pile by pile, and what the inspector does to them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from analysis.driving.blow_record import LANDING, BlowRecord, Waveform
from analysis.driving.blow_result import BlowResult, BlowSetup
from analysis.driving.counted_record import CountedRecord
from analysis.driving.log import DrivingBreak
from analysis.driving.plan import DrivingPlan
from analysis.driving.record import DrivenRecord
from analysis.forking import Forkable
from analysis.naming import free_id

_DEPTH_STANDS = 10.0  # s for which a depth reading counts
_UNFINISHED = {"drift", "impossible_set"}  # flags that the rest of a blow may clear
_SETTLING = 4.0  # s after a blow in which a reading is that blow's depth


class DrivingSession(Forkable):
    def __init__(self, plan: DrivingPlan) -> None:
        self.plan = plan
        self.off: frozenset[str] = frozenset()
        self._all = {plan.id: self._new_record(plan.id)}
        self._current = plan.id
        self._next_pile = plan.pile
        self._latest = (plan.id, -1)  # where the latest blow went, and its serial number
        self._reading: float | None = None
        self._read_at = 0.0
        self._offset = 0.0
        self._rebase_to = plan.start_depth  # the depth that the channel's reading means at the next blow

    def _new_record(self, name: str) -> DrivenRecord:
        return (CountedRecord if self.plan.counts_blows else DrivenRecord)(name, self.plan.for_pile(name))

    @property
    def record(self) -> DrivenRecord:
        """The pile under the hammer, or about to be."""
        return self._all[self._current]

    @property
    def records(self) -> list[DrivenRecord]:
        """The piles that have been begun, in order."""
        return [record for record in self._all.values() if record.begun]

    def add(self, serial: int, time: float, wall: float | None, waveform: Waveform, *, whole: bool) -> None:
        """A blow may come before it is `whole`, and then comes again under the same serial number."""

        def analysed(setup: BlowSetup) -> BlowResult:
            result = waveform.result(setup)
            return LANDING if not whole and (result.problem or _UNFINISHED & {*result.flags}) else result

        if serial == self._latest[1]:
            record = self._all[self._latest[0]]
            record.change(
                range(len(record.blows))[-1:],
                lambda s: replace(s, waveform=waveform, result=analysed(s.setup)),
            )
            return
        record = self.record
        assert record.pile is not None
        self._depth_before_blow(time)
        setup = BlowSetup(record.pile, self.off)
        interval = time - record.blows[-1].time if record.blows else None
        record.started = record.started or wall
        record.add(
            BlowRecord(serial, time, wall, interval, record.plan.hammer, waveform, setup, analysed(setup))
        )
        self._latest = (record.id, serial)

    def count(self, time: float, wall: float | None) -> None:
        """A blow fell on a pile that has no gauges."""
        if isinstance(record := self.record, CountedRecord):
            self._depth_before_blow(time)
            record.started = record.started or wall
            record.count(time)

    def _depth_before_blow(self, time: float) -> None:
        if self.record.plan.has_depth_channel:
            if time - self._read_at > _DEPTH_STANDS:
                self._reading = None
            if self._rebase_to is not None and self._reading is not None:
                self.set_depth(self._rebase_to)
            self._pass_on_depth()

    def read_depth(self, time: float, reading: float | None) -> None:
        self._reading, self._read_at = reading, time
        # Once the hammer has stopped, the sensor may be on its way to the next pile.
        last = self.record.last_blow_at
        if self._rebase_to is None and (last is None or time - last <= _SETTLING):
            self._pass_on_depth()

    def _pass_on_depth(self) -> None:
        self.record.read_depth(None if self._reading is None else self._reading + self._offset)

    def set_depth(self, depth: float) -> None:
        if self.record.plan.has_depth_channel:
            self._rebase_to = depth if self._reading is None else None
            self._offset = depth - (self._reading or 0.0)
        self.record.mark(depth)

    def mark(self) -> None:
        """The next mark on the pile has reached the ground."""
        if (depth := self.record.next_mark) is not None and not self.record.plan.has_depth_channel:
            self.record.mark(depth)

    def name_next(self, name: str) -> None:
        """The id of an earlier pile means a restrike of it."""
        if not self.record.begun:
            del self._all[self._current]
        self._current = name
        if name in self._all:
            self._rebase_to = self.record.depth
            self.restrike()
        else:
            self._all[name], self._rebase_to = self._new_record(name), self.plan.start_depth
            self.record.pile = self._next_pile

    @property
    def next_id(self) -> str:
        """The id to offer for the next pile."""
        taken, newest = {record.id for record in self.records}, next(reversed(self._all))
        return (newest in taken and next(self.to_come(), None)) or free_id(newest, taken)

    def to_come(self) -> Iterator[str]:
        """Yield the ids of the schedule that have not been struck, the next first."""
        return self.plan.schedule.to_come([record.id for record in self.records])

    def change_plan(self, plan: DrivingPlan) -> None:
        old, self.plan = self.plan, plan
        if plan.pile != old.pile:
            self._next_pile = plan.pile
        if plan.id not in (old.id, self.record.id):
            self.name_next(plan.id)
        if plan.counts_blows != old.counts_blows:  # gauges were put on or taken off
            self.name_next(self.next_id if self.record.begun else self.record.id)
        self.record.change_plan(plan.for_pile(self.record.id))

    def restrike(self) -> None:
        self.record.add_break(DrivingBreak("restrike", self.record.blow_count, self.record.depth))

    def splice(self, length: float) -> None:
        """From here on, this much of the pile is below the gauges."""
        record = self.record
        record.pile = record.pile and record.pile.corrected("length", length or record.pile.length)
        record.add_break(DrivingBreak("splice", record.blow_count, record.depth))
        self._rebase_to = record.depth if record.plan.has_depth_channel else None

    def first_corrected(self, setting: str) -> int:
        """Return the index of the first blow that a correction changes: a length stops at a splice."""
        return self.record.since("splice") if setting == "length" else 0

    def correct(self, setting: str, value: float) -> None:
        """Change J, the length (m) or the wave speed (m/s), for this pile's blows and later ones."""
        record, first = self.record, self.first_corrected(setting)
        if record.pile and self._next_pile:
            record.pile = record.pile.corrected(setting, value)
            record.reanalyse(first, lambda setup: setup.corrected(setting, value))
            if not first:
                self._next_pile = self._next_pile.corrected(setting, value)

    def switch(self, gauge: str, *, on: bool) -> None:
        """It holds from the start of the present run of flagged blows, which is when the gauge failed."""
        self.off = self.off - {gauge} if on else self.off | {gauge}
        blows = self.record.blows
        if not on:
            flagged = sum(1 for _ in takewhile(lambda blow: blow.result.faulty, reversed(blows)))
            self.record.reanalyse(len(blows) - flagged, lambda setup: setup._replace(off=setup.off | {gauge}))

    def exclude(self, number: int, *, excluded: bool) -> None:
        """`number` counts this pile's blows from 1."""
        if 0 < number <= len(self.record.blows):
            self.record.change(range(number - 1, number), lambda blow: replace(blow, excluded=excluded))
