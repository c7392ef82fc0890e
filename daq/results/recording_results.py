"""The results of a recording, as the JSON that `analyze` prints."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.acip.record import AcipRecord
from daq.processing.events import Event
from daq.processing.pipeline import Pipeline, StreamTotals
from daq.processing.recording import Recording
from daq.results.acip_json import acip_json, plan_warnings
from daq.results.monitors import DrivingMonitor, RigMonitor, monitor_for
from daq.results.pile_json import SI, Json, pile_json, record_json, scaled
from drivers.errors import InputError

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord

_NO_BLOW = (
    "No blow was found: the strain never rises by [trigger] level. "
    'For a vibratory hammer, set [hammer] kind = "vibratory"'
)


@dataclass(frozen=True, slots=True)
class RecordingResults:
    monitor: RigMonitor | DrivingMonitor
    stream: StreamTotals
    warnings: list[str]

    def match(self, scheduler: str | None = None, progress: Callable[[int, int], None] | None = None) -> None:
        """Signal-match every blow that can be."""
        if isinstance(self.monitor, DrivingMonitor):
            from daq.processing.batch_matching import match_all

            match_all(
                (s for record in self.monitor.driving.records for s in record.blows), scheduler, progress
            )

    def as_json(self) -> Json:
        monitor, stream, piles = self.monitor, self.stream, self.monitor.piles()
        ids = {pile.record.id: pile.id for pile in piles}
        return {
            "stream": {key: getattr(stream, key) for key in ("frames", "rejected", "duplicates", "lost")},
            "warnings": self.warnings,
            "notes": [
                {"pile": ids.get(n.pile, n.pile), "depth_m": scaled(n.depth), "text": n.text}
                for n in monitor.notes
            ],
            "changes": [
                {"pile": pile.id, "text": SI.message(what)} for pile in piles for what in pile.changes
            ],
            "sensors": [{"channel": w.channel, "serial": w.serial} for w in monitor.job.wires if w.serial],
            "records": [record_json(pile) for pile in piles],
            "piles": [pile_json(pile) | _json_of_kind(pile.record) for pile in piles],
        }


def _json_of_kind(record: "AcipRecord | DrivenRecord") -> Json:
    if isinstance(record, AcipRecord):
        return acip_json(record)
    from daq.results.driven_json import driven_json  # numba, which a rig does without

    return driven_json(record)


def analyse(
    recording: Recording,
    progress: Callable[[int, int], None] | None = None,
    after_event: Callable[[RigMonitor | DrivingMonitor, Event], None] | None = None,
) -> RecordingResults:
    pipeline, monitor = Pipeline(recording.name), monitor_for(recording.job)
    for event in pipeline.run(recording.counted_entries(progress)):
        monitor.apply(event, pipeline.entry)
        if after_event:
            after_event(monitor, event)
    return conclude(recording, monitor, pipeline.totals())


def conclude(
    recording: Recording, monitor: RigMonitor | DrivingMonitor, stream: StreamTotals
) -> RecordingResults:
    """Raises InputError for a file with nothing in it to analyse. An empty session is only warned of."""
    problem = None
    if not stream.frames:
        problem = "No frame could be decoded"
        if stream.problem:
            problem += f": {stream.problem}. Check the job's format and fields, and the baud rate"
    elif isinstance(monitor, DrivingMonitor):
        problem = _nothing_usable(monitor)
        match_for_criteria(monitor.driving.records)
    if problem and not recording.is_session:
        raise InputError(f"{recording.name}: {problem}")

    warnings = ["The data is synthetic: it comes from a simulator"] if monitor.job.synthetic else []
    warnings += [*recording.warnings, *([problem] if problem and problem not in monitor.warnings else [])]
    warnings += [
        text if count == 1 else f"{text} ({count} times)" for text, count in monitor.warnings.items()
    ]
    if stream.rejected and stream.frames:
        warnings.append(f"Corrupt frames skipped: {stream.rejected}. In the last, {stream.problem}")
    if unused := monitor.job.schedule.unused:
        warnings.append(f"Columns of the schedule not used: {', '.join(unused)}")
    if ground := monitor.job.document.get("ground"):
        warnings += ["[ground] has no water_table, so it is taken at the surface"] * (
            "water_table" not in ground
        )
        if unused := ground.get("unused"):
            warnings.append(f"Columns of the boring table not used: {', '.join(unused)}")
    if stream.restarts:
        warnings.append(f"Restarts of the device: {stream.restarts}")
    if stream.retained:
        warnings.append(f"Retained MQTT messages, or an earlier topic's, left out: {stream.retained}")
    if isinstance(monitor, RigMonitor):
        warnings += plan_warnings(monitor.workday.plan.for_pile(monitor.pile_id))
        warnings += monitor.left_out_words()
        if stream.frames and not monitor.workday.records():
            reversed_hint = (
                ", and went far above it: is its sign reversed?" if monitor.workday.highest < -3 else ""
            )
            warnings.append(f"No pile was found: depth never passed 0.3 m below its zero{reversed_hint}")
    elif monitor.driving.plan.criteria.ends_driving and not monitor.driving.plan.criteria.max_compression:
        warnings.append("Not checked: driving stresses (the job gives no strength and no max_compression)")
    return RecordingResults(monitor, stream, warnings)


def _nothing_usable(monitor: DrivingMonitor) -> str | None:
    records = monitor.driving.records
    if not records:
        vibratory = monitor.driving.plan.hammer.kind == "vibratory"
        return next(iter(monitor.warnings), "No steady vibration was found" if vibratory else _NO_BLOW)
    problems = [blow.result.problem for record in records for blow in record.blows]
    return f"The blow has no result, because {problems[0]}" if problems and all(problems) else None


def match_for_criteria(records: Iterable["DrivenRecord"]) -> None:
    """Where the criteria rest on signal matching, so does the verdict."""
    if records := [record for record in records if record.plan.criteria.method == "match"]:
        from analysis.driving.progress import judged_blows
        from daq.processing.batch_matching import match_all

        match_all(blow for record in records for blow in judged_blows(record))
