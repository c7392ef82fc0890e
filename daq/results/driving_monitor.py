"""The state of a hammer's session."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from analysis.alarms import Alarm
from analysis.findings import Finding, Message
from daq.config.job import DrivenJob, Job
from daq.processing.events import BlowEvent, DepthEvent, Event, LogRowEvent, UnusableSignals, VibrationEvent
from daq.results.monitor import Extent, Monitor
from daq.results.pile import Change, Note
from daq.storage.entries import Action, Entry

if TYPE_CHECKING:
    from analysis.acip.record import AcipRecord
    from analysis.driving.record import DrivenRecord

_CORRECTIONS = {
    "case_damping": "J corrected to {:g}",
    "length": "Length below the gauges corrected to {:depth}",
    "wave_speed": "Wave speed corrected to {:wave_speed}",
}


class DrivingMonitor(Monitor):
    def __init__(self, job: DrivenJob) -> None:
        from analysis.driving.session import DrivingSession  # numba, which a rig does without

        super().__init__(job)
        self.driving = DrivingSession(job.plan)
        self._extents: dict[str, Extent] = {}
        self._began: dict[str, float] = {}

    @property
    def pile_id(self) -> str:
        return self.driving.record.id

    @property
    def next_id(self) -> str:
        return self.driving.next_id

    def to_come(self) -> list[str]:
        return self.driving.to_come()

    @property
    def pile_count(self) -> int:
        return len(self.driving.records)

    def _records(self, final: bool) -> Iterator[tuple["DrivenRecord", Sequence[Finding]]]:
        from analysis.driving.acceptance import findings_of

        return ((record, findings_of(record)) for record in self.driving.records)

    def _extent(self, record: "AcipRecord | DrivenRecord") -> Extent:
        return self._extents.get(record.id) or Extent(self.job)

    def _measure(self, event: Event, entry: Entry) -> None:
        driving, record = self.driving, self.driving.record
        match event:
            case BlowEvent():
                driving.add(event.serial, event.time, event.wall, event.waveform, whole=event.whole)
            case DepthEvent():
                driving.read_depth(event.time, event.depth)
            case VibrationEvent():
                record.started = record.started or event.wall
                record.vibrations.append(event.vibration)
            case LogRowEvent():
                record.started = record.started or event.wall
                record.add_row(event.row)
            case UnusableSignals():
                self.warnings[f"Part of the record has no result, because {event.problem}"] += 1
        if isinstance(event, BlowEvent | VibrationEvent | LogRowEvent):
            pile = self.pile_id
            began = (
                self._began.get(pile)
                if isinstance(event, LogRowEvent)
                else self._began.setdefault(pile, event.time)
            )
            self._extents[pile] = Extent(
                self.job, entry, None if began is None else event.time - began, self.wall
            )

    def _act(self, action: Action) -> bool:
        driving, value = self.driving, action.value or 0.0
        match action.name:
            case "name_next_pile":
                driving.name_next(action.text)
            case "note":
                self.notes.append(Note(self.pile_id, action.text, driving.record.depth))
            case "mark":
                driving.mark()
            case "set_depth":
                driving.set_depth(value)
            case "splice":
                driving.splice(value)
            case "restrike":
                driving.restrike()
            case "correct":
                driving.correct(action.text, value)
                self._changed(Message(_CORRECTIONS[action.text], value))
            case "gauge_off" | "gauge_on":
                driving.switch(action.text, on=action.name == "gauge_on")
                words = "{} switched {} after blow {}"
                self._changed(Message(words, action.text, action.name[6:], driving.record.blow_count))
            case "exclude" | "include":
                driving.exclude(int(value), excluded=action.name == "exclude")
                self._changed(Message("Blow {} {}d", int(value), action.name))
        return action.name not in ("name_next_pile", "zero_depth")

    def _changed(self, what: Message) -> None:
        self.changes.append(Change(self.pile_id, what))

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, DrivenJob)
        self.driving.change_plan(job.plan)

    def _judge(self, event: Event) -> list[Alarm]:
        from analysis.driving.acceptance import alarms_of

        if isinstance(event, UnusableSignals):
            unusable = Finding("no_result", None, None, Message("No result, because {}", event.problem))
            return self.alarms.update(self.pile_id, [unusable])
        # Only a whole blow is judged: live, one that is still landing is seen, and in replay it is not.
        if isinstance(event, LogRowEvent | VibrationEvent) or (isinstance(event, BlowEvent) and event.whole):
            return self.alarms.update(self.pile_id, alarms_of(self.driving.record))
        return []
