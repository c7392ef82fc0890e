"""The state of a hammer's session."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from analysis.alarms import Alarm
from analysis.findings import Finding, Phrase
from daq.entries import Action, Entry
from daq.events import Event, Logged, Penetration, Struck, Unusable, Vibrated
from daq.job.job import DrivenJob, Job
from daq.monitors.base import Extent, Monitor
from daq.piles import Change, Note

if TYPE_CHECKING:
    from analysis.acip.record import PileRecord
    from analysis.driving.record import DrivenRecord

_CORRECTIONS = {
    "case_damping": "J corrected to {:g}",
    "length": "Length below the gauges corrected to {:depth}",
    "wave_speed": "Wave speed corrected to {:wave_speed}",
}


class DrivingMonitor(Monitor):
    def __init__(self, job: DrivenJob) -> None:
        from analysis.driving.drive import Drive  # numba, which a rig does without

        super().__init__(job)
        self.drive = Drive(job.plan)
        self._extents: dict[str, Extent] = {}
        self._began: dict[str, float] = {}

    @property
    def pile_id(self) -> str:
        return self.drive.record.id

    @property
    def next_id(self) -> str:
        return self.drive.next_id

    def to_come(self) -> list[str]:
        return self.drive.to_come()

    @property
    def pile_count(self) -> int:
        return len(self.drive.records)

    def _records(self, final: bool) -> Iterator[tuple["DrivenRecord", Sequence[Finding]]]:
        from analysis.driving.judge import findings_of

        return ((record, findings_of(record)) for record in self.drive.records)

    def _extent(self, record: "PileRecord | DrivenRecord") -> Extent:
        return self._extents.get(record.id) or Extent(self.job)

    def _measure(self, event: Event, entry: Entry) -> None:
        drive, record = self.drive, self.drive.record
        match event:
            case Struck():
                drive.add(event.serial, event.time, event.wall, event.signals, whole=event.whole)
            case Penetration():
                drive.read_depth(event.time, event.depth)
            case Vibrated():
                record.started = record.started or event.wall
                record.vibrations.append(event.vibration)
            case Logged():
                record.started = record.started or event.wall
                record.add_row(event.row)
            case Unusable():
                self.warnings[f"Part of the record has no result, because {event.problem}"] += 1
        if isinstance(event, Struck | Vibrated | Logged):
            pile = self.pile_id
            began = (
                self._began.get(pile)
                if isinstance(event, Logged)
                else self._began.setdefault(pile, event.time)
            )
            self._extents[pile] = Extent(
                self.job, entry, None if began is None else event.time - began, self.wall
            )

    def _act(self, action: Action) -> bool:
        drive, value = self.drive, action.value or 0.0
        match action.name:
            case "name_next_pile":
                drive.name_next(action.text)
            case "note":
                self.notes.append(Note(self.pile_id, action.text, drive.record.depth))
            case "mark":
                drive.mark()
            case "set_depth":
                drive.set_depth(value)
            case "splice":
                drive.splice(value)
            case "restrike":
                drive.restrike()
            case "correct":
                drive.correct(action.text, value)
                self._changed(Phrase(_CORRECTIONS[action.text], value))
            case "gauge_off" | "gauge_on":
                drive.switch(action.text, on=action.name == "gauge_on")
                words = "{} switched {} after blow {}"
                self._changed(Phrase(words, action.text, action.name[6:], drive.record.blow_count))
            case "exclude" | "include":
                drive.exclude(int(value), excluded=action.name == "exclude")
                self._changed(Phrase("Blow {} {}d", int(value), action.name))
        return action.name not in ("name_next_pile", "zero_depth")

    def _changed(self, what: Phrase) -> None:
        self.changes.append(Change(self.pile_id, what))

    def _change_job(self, job: Job) -> None:
        assert isinstance(job, DrivenJob)
        self.drive.change_plan(job.plan)

    def _judge(self, event: Event) -> list[Alarm]:
        from analysis.driving.judge import alarms_of

        if isinstance(event, Unusable):
            unusable = Finding("no_result", None, None, Phrase("No result, because {}", event.problem))
            return self.alarms.update(self.pile_id, [unusable])
        # Only a whole blow is judged: live, one that is still landing is seen, and in replay it is not.
        if isinstance(event, Logged | Vibrated) or (isinstance(event, Struck) and event.whole):
            return self.alarms.update(self.pile_id, alarms_of(self.drive.record))
        return []
