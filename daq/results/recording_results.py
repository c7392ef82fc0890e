"""The results of a recording, and the JSON that `analyze` prints of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from daq.config.job import AcipJob, Job
from daq.importers.sessions import RejudgedSession
from daq.processing.batch_matching import match_all
from daq.processing.events import Event
from daq.processing.intake import StreamTotals
from daq.processing.pipeline import Pipeline
from daq.processing.recording import Progress, Recording
from daq.quantities.result_columns import Json, scaled
from daq.results.driving_monitor import DrivingMonitor
from daq.results.monitor import Monitor
from daq.results.pile_json import SI, pile_json, record_json
from daq.results.rig_monitor import RigMonitor
from drivers.errors import InputError

SYNTHETIC_WARNING = "The data is synthetic: it comes from a simulator"


@dataclass(frozen=True, slots=True)
class RecordingResults:
    monitor: Monitor[Any]
    stream: StreamTotals
    warnings: list[str]

    def match(self, scheduler: str | None = None, progress: Progress | None = None) -> None:
        """Signal-match every blow that can be."""
        match_all(self.monitor.blows(), scheduler, progress)
        self.monitor.all_matched = True

    def as_json(self) -> Json:
        monitor, stream, piles = self.monitor, self.stream, self.monitor.piles()
        ids = {pile.recorded_id: pile.id for pile in piles}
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
            "piles": [pile_json(pile) | monitor.own_json(pile.record) for pile in piles],
        }


def monitor_for(job: Job) -> Monitor[Any]:
    return RigMonitor(job) if isinstance(job, AcipJob) else DrivingMonitor(job)


def analyse(
    recording: Recording,
    progress: Progress | None = None,
    after_event: Callable[[Monitor[Any], Event], None] | None = None,
) -> RecordingResults:
    pipeline, monitor = Pipeline(recording.name), monitor_for(recording.job)
    for event in pipeline.run(recording.counted_entries(progress)):
        monitor.apply(event, pipeline.entry)
        if after_event:
            after_event(monitor, event)
    return conclude(recording, monitor, pipeline.totals())


def conclude(recording: Recording, monitor: Monitor[Any], stream: StreamTotals) -> RecordingResults:
    """Raises InputError for a file with nothing in it to analyse. An empty session is only warned of."""
    problem = (
        monitor.why_no_result()
        if stream.frames or (monitor.pile_count or not monitor.job.sources)
        else "No frame could be decoded"
    )
    if problem and stream.problem and not stream.frames:
        problem = f"{problem}: {stream.problem}. Check the job's format and fields, and the baud rate"
    if problem and not recording.is_session:
        raise InputError(f"{recording.name}: {problem}")
    match_all(monitor.blows(judged=True))

    if isinstance(recording, RejudgedSession):
        first = analyse(recording.as_recorded).monitor.piles()
        # By place, since a job that names the first pile gives them all other ids.
        if len(now := monitor.piles()) == len(first):
            first = [replace(was, recorded_id=pile.recorded_id) for was, pile in zip(first, now, strict=True)]
        monitor.recorded_verdicts = {pile.recorded_id: pile.verdict for pile in first}

    job, own = monitor.job, monitor.warnings()
    warnings = [SYNTHETIC_WARNING] * job.synthetic + recording.warnings + monitor.doubts
    warnings += [problem] if problem and not any(words.startswith(problem) for words in own) else []
    warnings += [
        text if count == 1 else f"{text} ({count} times)"
        for text, count in monitor.integrity_warnings.items()
    ]
    if stream.rejected and stream.frames:
        warnings.append(
            f"Corrupt frames skipped, in whole or in part: {stream.rejected}. In the last, {stream.problem}"
        )
    if unlisted := [pile.id for pile in monitor.piles() if pile.unlisted] if job.schedule.piles else []:
        more = f" and {len(unlisted) - 12} more" * (len(unlisted) > 12)
        warnings.append(f"Unlisted piles, which are not in the schedule: {', '.join(unlisted[:12])}{more}")
    warnings += job.schedule.warnings
    if unused := job.schedule.unused:
        warnings.append(f"Columns of the schedule not used: {', '.join(unused)}")
    if ground := job.document.get("ground"):
        warnings += ["[ground] has no water_table, so it is taken at the surface"] * (
            "water_table" not in ground
        )
        warnings += ground.get("warnings", [])
        if unused := ground.get("unused"):
            warnings.append(f"Columns of the boring table not used: {', '.join(unused)}")
    warnings += stream.remarks
    if stream.restarts:
        warnings.append(f"Restarts of the device: {stream.restarts}")
    if stream.retained:
        warnings.append(f"Retained MQTT messages, or an earlier topic's, left out: {stream.retained}")
    return RecordingResults(monitor, stream, warnings + own)
