"""The results of a recording, as the JSON that `analyze` prints."""

from collections.abc import Callable
from dataclasses import dataclass

from daq.monitors import DrivingMonitor, RigMonitor, monitor_for
from daq.pipeline import Pipeline, StreamTotals
from daq.recordings import Recording
from daq.results.acip import acip_json, plan_warnings
from daq.results.common import SI, Json, scaled
from drivers.errors import InputError

_NO_BLOW = (
    "No blow was found: the strain never rises by [trigger] level. "
    'For a vibratory hammer, set [hammer] kind = "vibratory"'
)


@dataclass(frozen=True, slots=True)
class Results:
    monitor: RigMonitor | DrivingMonitor
    stream: StreamTotals
    warnings: list[str]

    def match(self, scheduler: str | None = None, progress: Callable[[int, int], None] | None = None) -> None:
        """Signal-match every blow that can be."""
        if isinstance(self.monitor, DrivingMonitor):
            from daq.matching.batch import match_all

            match_all(
                (s for record in self.monitor.drive.records for s in record.strikes), scheduler, progress
            )

    def as_json(self) -> Json:
        monitor, stream = self.monitor, self.stream
        if isinstance(monitor, RigMonitor):
            piles = [acip_json(record) for record in monitor.shift.records()]
        else:
            from daq.results.driven import driven_json  # numpy, which a rig does without

            piles = [driven_json(record) for record in monitor.drive.records]
        return {
            "stream": {key: getattr(stream, key) for key in ("frames", "rejected", "duplicates", "lost")},
            "warnings": self.warnings,
            "notes": [{"pile": n.pile, "depth_m": scaled(n.depth), "text": n.text} for n in monitor.notes],
            "changes": [{"pile": c.pile, "text": SI.phrase(c.what)} for c in monitor.changes],
            "sensors": [{"channel": w.channel, "serial": w.serial} for w in monitor.job.wires if w.serial],
            "piles": piles,
        }


def analyse(recording: Recording) -> Results:
    pipeline, monitor = Pipeline(recording.name), monitor_for(recording.job)
    for event in pipeline.run(recording.entries()):
        monitor.apply(event)
    return conclude(recording, monitor, pipeline.totals())


def conclude(recording: Recording, monitor: RigMonitor | DrivingMonitor, stream: StreamTotals) -> Results:
    """Raises InputError for a file with nothing in it to analyse. An empty session is only warned of."""
    problem = None
    if not stream.frames:
        problem = "No frame could be decoded"
        if stream.problem:
            problem += f": {stream.problem}. Check the job's format and fields, and the baud rate"
    elif isinstance(monitor, DrivingMonitor):
        problem = _nothing_usable(monitor)
        _match_for_criteria(monitor)
    if problem and not recording.is_session:
        raise InputError(f"{recording.name}: {problem}")

    warnings = ["The data is synthetic: it comes from a simulator"] if monitor.job.synthetic else []
    warnings += [*recording.warnings, *([problem] if problem and problem not in monitor.warnings else [])]
    warnings += [
        text if count == 1 else f"{text} ({count} times)" for text, count in monitor.warnings.items()
    ]
    if stream.rejected and stream.frames:
        warnings.append(f"Corrupt frames skipped: {stream.rejected}. In the last, {stream.problem}")
    if stream.restarts:
        warnings.append(f"Restarts of the device: {stream.restarts}")
    if stream.retained:
        warnings.append(f"Retained MQTT messages, left out as stale: {stream.retained}")
    if isinstance(monitor, RigMonitor):
        warnings += plan_warnings(monitor.shift.plan)
        if stream.frames and not monitor.pile_count:
            reversed_hint = (
                ", and went far above it: is its sign reversed?" if monitor.shift.highest < -3 else ""
            )
            warnings.append(f"No pile was found: depth never passed 0.3 m below its zero{reversed_hint}")
    elif monitor.drive.plan.criteria.ends_driving and not monitor.drive.plan.criteria.max_compression:
        warnings.append("Not checked: driving stresses (the job gives no strength and no max_compression)")
    return Results(monitor, stream, warnings)


def _nothing_usable(monitor: DrivingMonitor) -> str | None:
    records = monitor.drive.records
    if not records:
        vibratory = monitor.drive.plan.hammer.kind == "vibratory"
        return next(iter(monitor.warnings), "No steady vibration was found" if vibratory else _NO_BLOW)
    problems = [strike.blow.problem for record in records for strike in record.strikes]
    return f"The blow has no result, because {problems[0]}" if problems and all(problems) else None


def _match_for_criteria(monitor: DrivingMonitor) -> None:
    if records := [record for record in monitor.drive.records if record.plan.criteria.method == "match"]:
        from analysis.driving.progress import judged_strikes
        from daq.matching.batch import match_all

        match_all(strike for record in records for strike in judged_strikes(record))
