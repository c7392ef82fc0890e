"""The state of a rig's session."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from math import inf
from typing import TYPE_CHECKING

from analysis.acip.cab import CabView, cab_view
from analysis.acip.record import AcipRecord
from analysis.acip.sample import NO_READING, Sample
from analysis.acip.segmentation import Statement, StatementKind
from analysis.acip.workday import Workday
from analysis.alarms import Alarm, most_pressing_first
from analysis.findings import Finding, Message
from daq.config.job import SAMPLE_FIELD, AcipJob, Job
from daq.config.wiring import ORDERING
from daq.processing.events import Event
from daq.results.monitor import Extent, Monitor, acknowledgement
from daq.results.pile import Change, Note
from daq.storage.corrections import Correction
from daq.storage.entries import Action, Entry

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord

_OFFICE_MARKS: dict[str, StatementKind] = {
    "join": "same_hole",
    "split": "new_hole",
    "drop": "not_a_pile",
    "restore": "restore",
}
_SAID = {
    "same_hole": Message("The operator said that the auger went back into the same hole"),
    "new_hole": Message("The operator said that this is a new hole"),
}
_LEFT_OUT = {
    "zero": "Depth was zeroed {depth:.2f} m down, and that hole is left out",
    "operator": "The operator said that a hole was no pile, and it is left out: {what}",
    "office": "The office left out a hole as no pile: {what}",
}
_SAME_PLACE = 0.3  # m within which an acknowledged defect is still the same one


def alarms_of(record: AcipRecord) -> list[Alarm]:
    """Return an alarm for each finding, and for each that a re-drill has cleared."""
    found = [(each, True) for each in record.findings] + [(each, False) for each in record.cleared]
    return [
        Alarm(0, record.id, finding, active, time=record.span.ended if finding.time is None else finding.time)
        for finding, active in found
    ]


class RigMonitor(Monitor):
    def __init__(self, job: AcipJob) -> None:
        super().__init__(job)
        self.workday = Workday(job.plan)
        self._jobs: list[tuple[int, Job]] = [(0, job)]  # each with the number of its first sample
        self._acknowledged: dict[str, list[tuple[float | None, float]]] = {}  # depths and times, by text

    @property
    def cab(self) -> CabView:
        return cab_view(self.workday)

    @property
    def pile_id(self) -> str:
        last = self.workday.piles().last
        return last.id if last else self.next_id

    @property
    def next_id(self) -> str:
        piles = self.workday.piles()
        return (
            piles.last.id if piles.last and piles.named == piles.last.id else piles.next_id(self.workday.plan)
        )

    def to_come(self) -> list[str]:
        return self.workday.piles().to_come(self.workday.plan)

    @property
    def open_pile(self) -> str | None:
        hole = self.workday.open_hole
        return hole.id if hole else None

    working_on = open_pile

    @property
    def pile_count(self) -> int:
        return len(self.workday.piles().ids)

    @property
    def latched(self) -> list[Alarm]:
        on_piles = (alarm for record in self.workday.records(final=False) for alarm in alarms_of(record))
        return most_pressing_first(
            [*self.alarms.latched, *(a for a in on_piles if not self._is_acknowledged(a))]
        )

    @property
    def silent_sources(self) -> set[int | None]:
        """Those none of whose channels has a reading."""
        sample = self.workday.latest
        silent = {name for name, why in sample.faults if why == NO_READING} if sample else ()
        wires = [wire for wire in self.job.wires if wire.channel not in ORDERING]
        heard = {wire.source for wire in wires if SAMPLE_FIELD.get(wire.channel, wire.channel) not in silent}
        return {wire.source for wire in wires if wire.source not in heard}

    def left_out_words(self) -> list[str]:
        """Return a sentence for each hole that is no pile, so that none vanishes unseen."""
        words = []
        for record, cause in self.workday.piles(ended=True).left_out:
            grout = f"{record.grout_volume:.2f} m³ of" if record.grout_volume else "no"
            what = f"{record.id}, {record.depth:.2f} m deep, with {grout} grout"
            words.append(_LEFT_OUT[cause].format(depth=record.depth, what=what))
        return words

    @property
    def _now(self) -> float:
        return self.workday.latest.time if self.workday.latest else 0.0

    def _records(self, final: bool) -> Iterator[tuple[AcipRecord, Sequence[Finding]]]:
        return ((record, record.findings) for record in self.workday.records(final=final))

    def _extent(self, record: "AcipRecord | DrivenRecord") -> Extent:
        assert isinstance(record, AcipRecord)
        span = record.span
        assert isinstance(span.last_origin, Entry)
        job = self._jobs[bisect_right(self._jobs, span.samples[-1], key=lambda each: each[0]) - 1][1]
        return Extent(job, span.last_origin, span.ended - span.began, span.ended_wall)

    def _measure(self, event: Event, entry: Entry) -> None:
        assert isinstance(event, Sample)
        self.workday.add(event, entry)

    def _act(self, action: Action) -> bool:
        day, hole = self.workday, self.workday.open_hole
        in_ground = hole is not None and not hole.tip_is_out
        match action.name:
            case "note":
                depth = hole.present.log.tip if hole and in_ground else None
                self.notes.append(Note(self.pile_id, action.text, depth))
            case "zero_depth":
                day.zero_depth()
                return in_ground
            case "name_next_pile" | "not_a_pile":
                day.mark(action.name, action.text)
                return False
            case "grout_return":
                day.mark(action.name)
            case "same_hole" | "new_hole":
                day.mark(action.name)
                if in_ground or action.name == "same_hole":
                    self.changes.append(Change(self.pile_id, _SAID[action.name]))
                return in_ground
        return True

    def _acknowledge(self, action: Action) -> None:
        if action.text.isdigit() and all(str(a.number) != action.text for a in self.alarms.latched):
            # An earlier release numbered a pile's alarms too. The one that was showing is the most pressing.
            action = next((acknowledgement(alarm) for alarm in self.latched), action)
        if action.text.isdigit():
            super()._acknowledge(action)
        else:
            self._acknowledged.setdefault(action.text, []).append((action.value, self._now))

    def _is_acknowledged(self, alarm: Alarm) -> bool:
        top, bottom, raised = (
            alarm.finding.top or 0.0,
            alarm.finding.bottom or inf,
            alarm.finding.time or -inf,
        )
        return any(
            raised <= time and (depth is None or top - _SAME_PLACE <= depth <= bottom + _SAME_PLACE)
            for depth, time in self._acknowledged.get(acknowledgement(alarm).text, ())
        )

    def _correct(self, correction: Correction) -> None:
        super()._correct(correction)
        if kind := _OFFICE_MARKS.get(correction.key):
            self.workday.add_mark(Statement(kind, float(correction.new), by_office=True))

    def _concerns(self, correction: Correction, record: "AcipRecord | DrivenRecord") -> bool:
        if correction.key not in _OFFICE_MARKS:
            return super()._concerns(correction, record)
        assert isinstance(record, AcipRecord)
        # It changes the pile that it names, and may change the id of each one after.
        return bool(record.span.ended >= correction.new) or (
            correction.key == "split" and correction.old == record.id
        )

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, AcipJob)
        self._jobs.append((self.workday.count, job))
        self.workday.change_plan(job.plan)
