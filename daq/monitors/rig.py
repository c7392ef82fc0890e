"""The state of a rig's session."""

from collections.abc import Iterator, Sequence

from analysis.acip.cab import Cab
from analysis.acip.record import PileRecord
from analysis.acip.sample import NO_READING, Sample
from analysis.acip.shift import Shift
from analysis.alarms import Alarm
from analysis.findings import Finding
from daq.entries import Action
from daq.events import Event
from daq.job.job import SAMPLE_FIELD, AcipJob, Job
from daq.job.wiring import ORDERING
from daq.monitors.base import Monitor
from daq.piles import Note


class RigMonitor(Monitor):
    def __init__(self, job: AcipJob) -> None:
        super().__init__(job)
        self.shift = Shift(job.plan)
        self.cab = Cab(self.shift)

    @property
    def pile_id(self) -> str:
        shift = self.shift
        return shift.pile.id if shift.pile else shift.finished[-1].id if shift.finished else shift.next_id

    @property
    def next_id(self) -> str:
        return self.shift.next_id

    def to_come(self) -> list[str]:
        return self.shift.to_come()

    @property
    def open_pile(self) -> str | None:
        return self.shift.pile.id if self.shift.pile else None

    working_on = open_pile

    @property
    def _is_fresh(self) -> bool:
        return self.shift.pile is not None and not self.shift.pile.lifted

    def _began(self, now: float) -> float:
        return self.shift.pile.began if self.shift.pile else now

    @property
    def silent_sources(self) -> set[int | None]:
        """Those none of whose channels has a reading."""
        silent = (
            {name for name, why in self.shift.sample.faults if why == NO_READING} if self.shift.sample else ()
        )
        wires = [wire for wire in self.job.wires if wire.channel not in ORDERING]
        heard = {wire.source for wire in wires if SAMPLE_FIELD.get(wire.channel, wire.channel) not in silent}
        return {wire.source for wire in wires if wire.source not in heard}

    @property
    def pile_count(self) -> int:
        return len(self.shift.finished) + (self.shift.pile is not None)

    def _records(self, final: bool) -> Iterator[tuple[PileRecord, Sequence[Finding]]]:
        under_way = self.cab.record() if self.shift.pile and not final else None
        records = [*self.shift.finished, under_way] if under_way else self.shift.records()
        return ((record, record.findings) for record in records)

    def _measure(self, event: Event) -> None:
        assert isinstance(event, Sample)
        self.shift.add(event)

    def _act(self, action: Action) -> None:
        shift = self.shift
        if action.name == "name_next_pile":
            shift.name_next(action.text)
        elif action.name == "grout_return":
            shift.mark_grout_return()
        elif action.name == "note":
            self.notes.append(Note(self.pile_id, action.text, shift.pile.last.depth if shift.pile else None))
        elif action.name == "zero_depth":
            if shift.pile and not shift.pile.grouting_began:
                self.warnings[
                    f"Depth was zeroed {shift.pile.depth:.2f} m down, and that hole is left out"
                ] += 1
                self.alarms.update(shift.pile.id, [])
            shift.zero_depth()
            self.cab.recent.clear()

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, AcipJob)
        self.shift.change_plan(job.plan)

    def _judge(self, event: Event) -> list[Alarm]:
        record = self.cab.follow() if isinstance(event, Sample) else None
        return self.alarms.update(record.id, list(record.findings)) if record else []
