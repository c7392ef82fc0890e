"""The state of a hammer's session."""

from collections import Counter
from collections.abc import Iterator

from analysis.alarms import Alarm
from analysis.driving.acceptance import GATES_IS_ROUGH, alarms_of, cautions_of, findings_of
from analysis.driving.blow_record import BlowRecord
from analysis.driving.counted_record import CountedRecord
from analysis.driving.progress import judged_blows
from analysis.driving.record import DrivenRecord
from analysis.driving.session import DrivingSession
from analysis.findings import Code, Finding, Message
from daq.config.job import DrivenJob
from daq.processing.events import (
    BlowEvent,
    CountedBlow,
    DepthEvent,
    Event,
    LogRowEvent,
    UnusableSignals,
    VibrationEvent,
)
from daq.quantities.result_columns import Json
from daq.results.monitor import Extent, JudgedPile, Monitor
from daq.results.pile import Note
from daq.results.pile_json import SI, driven_json
from daq.storage.entries import Action, Entry

_NO_BLOW = (
    "No blow was found: the strain never rises by [trigger] level. "
    'For a vibratory hammer, set [hammer] kind = "vibratory"'
)
_CORRECTIONS = {
    "case_damping": "J corrected to {:g}",
    "length": "Length below the gauges corrected to {:depth}",
    "wave_speed": "Wave speed corrected to {:wave_speed}",
}


class DrivingMonitor(Monitor[DrivenRecord]):
    kind = "driven"

    def __init__(self, job: DrivenJob) -> None:
        super().__init__(job)
        self.driving = DrivingSession(job.plan)
        self._extents: dict[str, Extent] = {}
        self._unusable = Counter[str]()

    @property
    def pile_id(self) -> str:
        return self.driving.record.id

    @property
    def next_id(self) -> str:
        return self.driving.next_id

    def to_come(self) -> Iterator[str]:
        return self.driving.to_come()

    @property
    def pile_count(self) -> int:
        return len(self.driving.records)

    def own_json(self, record: DrivenRecord) -> Json:
        return driven_json(record, matches=self.all_matched or record.plan.criteria.method == "match")

    def warnings(self) -> list[str]:
        words = [text if count == 1 else f"{text} ({count} times)" for text, count in self._unusable.items()]
        plan = self.driving.plan
        if (
            plan.criteria.ends_driving
            and (plan.counts_blows or plan.criteria.reads_the_count)
            and not plan.gauges
        ):
            words.append("Not checked: driving stresses and damage, which only gauges can show")
        elif plan.criteria.ends_driving and not plan.criteria.max_compression:
            words.append("Not checked: driving stresses (the job gives no strength and no max_compression)")
        for record in self.driving.records:
            said = map(SI.message, cautions_of(record))
            words += [each if each == GATES_IS_ROUGH else f"{record.id}: {each}" for each in said]
        return list(dict.fromkeys(words))

    def why_no_result(self) -> str | None:
        if not self.driving.records:
            if self.driving.plan.counts_blows:
                return "No blow was counted"
            vibratory = self.driving.plan.hammer.kind == "vibratory"
            return next(iter(self._unusable), "No steady vibration was found" if vibratory else _NO_BLOW)
        problems = [blow.result.problem for blow in self.blows()]
        return f"The blow has no result, because {problems[0]}" if problems and all(problems) else None

    def blows(self, *, judged: bool = False) -> list[BlowRecord]:
        records = self.driving.records
        return [blow for record in records for blow in (judged_blows(record) if judged else record.blows)]

    def preparation(self, event: Event) -> Iterator[object]:
        """A correction's results are remembered with each blow's signals, to be ready when it is applied."""
        if isinstance(event, Action) and event.name == "correct":
            for blow in self.driving.record.blows[self.driving.first_corrected(event.text) :]:
                yield blow.waveform.result(blow.setup.corrected(event.text, event.value or 0.0))

    def _judged_piles(self, final: bool) -> Iterator[JudgedPile[DrivenRecord]]:
        for record in self.driving.records:
            extent = self._extents.get(record.id) or Extent(self.job)
            yield JudgedPile(record.id, record.started, record, findings_of(record), extent, record.log())

    def _measure(self, event: Event, entry: Entry) -> None:
        driving, record = self.driving, self.driving.record
        match event:
            case BlowEvent():
                driving.add(event.serial, event.time, event.wall, event.waveform, whole=event.whole)
            case CountedBlow():
                driving.count(event.time, event.wall)
            case DepthEvent():
                driving.read_depth(event.time, event.depth)
            case VibrationEvent():
                record.started = record.started or event.wall
                record.vibrations.append(event.vibration)
            case LogRowEvent():
                record.started = record.started or event.wall
                record.add_row(event.row)
            case UnusableSignals():
                self._unusable[f"Part of the record has no result, because {event.problem}"] += 1
        if isinstance(event, BlowEvent | CountedBlow | VibrationEvent | LogRowEvent):
            before, self.wall = self._extents.get(self.pile_id), event.wall
            began = before.period[0] if before else event.time
            duration = None if isinstance(event, LogRowEvent) else event.time - began
            self._extents[self.pile_id] = Extent(self.job, entry, (began, event.time), duration)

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
            case "fuel_setting":
                driving.record.fuel_settings.append((driving.record.blow_count, action.text))
            case "mend_count" | "recount" | "set_stroke" if isinstance(driving.record, CountedRecord):
                self._mend(driving.record, action)
        return action.name not in ("name_next_pile", "zero_depth")

    def _mend(self, record: CountedRecord, action: Action) -> None:
        before, value = record.blow_count, action.value or 0.0
        if action.name == "set_stroke":
            record.stroke = value
            return self._changed(Message("Stroke given as {:depth} after blow {}", value, before))
        if action.name == "recount":
            record.recount(int(action.text), int(value))
        else:
            record.mend(int(value))
        return self._changed(Message("Count mended from {} to {} blows", before, record.blow_count))

    def _changed(self, what: Message) -> None:
        self.changes.append((self.pile_id, what))

    def _change_job(self, job: DrivenJob) -> None:
        self.driving.change_plan(job.plan)

    def _judge(self, event: Event) -> list[Alarm]:
        if isinstance(event, UnusableSignals):
            unusable = Finding(Code.NO_RESULT, None, None, Message("No result, because {}", event.problem))
            return self.alarms.update(self.pile_id, [unusable])
        # Only a whole blow is judged: live, one that is still landing is seen, and in replay it is not.
        if isinstance(event, LogRowEvent | VibrationEvent) or (isinstance(event, BlowEvent) and event.whole):
            return self.alarms.update(self.pile_id, alarms_of(self.driving.record))
        return []
