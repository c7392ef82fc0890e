"""The results of a recording, as the JSON that `analyze` prints."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from analysis.acip.plan import Plan
from analysis.acip.record import Increment, PileRecord
from analysis.findings import Finding
from daq.display import Display
from daq.monitor import DrivingMonitor, RigMonitor, monitor_for
from daq.pipeline import Pipeline, StreamTotals
from daq.recordings import Recording
from drivers.errors import InputError

if TYPE_CHECKING:
    from analysis.driving.blow import Blow
    from analysis.driving.drive import DrivenRecord

Json = dict[str, Any]

_COARSE = 0.05  # of an increment's volume, in one stroke
_SI = Display()


@dataclass(frozen=True, slots=True)
class Results:
    monitor: RigMonitor | DrivingMonitor
    stream: StreamTotals
    warnings: list[str]

    def as_json(self) -> Json:
        monitor, stream = self.monitor, self.stream
        if isinstance(monitor, RigMonitor):
            piles = [_acip(record) for record in monitor.shift.records()]
        else:
            piles = [_driven(record) for record in monitor.drive.records]
        return {
            "stream": {key: getattr(stream, key) for key in ("frames", "rejected", "duplicates", "lost")},
            "warnings": self.warnings,
            "notes": [{"pile": n.pile, "depth_m": _in(n.depth), "text": n.text} for n in monitor.notes],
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
    elif isinstance(monitor, DrivingMonitor) and not monitor.pile_count:
        problem = next(iter(monitor.warnings), "No blow was found: the strain never passes [trigger] level")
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
        warnings += _plan_warnings(monitor.shift.plan)
        if stream.frames and not monitor.pile_count:
            reversed_hint = (
                ", and went far above it: is its sign reversed?" if monitor.shift.highest < -3 else ""
            )
            warnings.append(f"No pile was found: depth never passed 0.3 m below its zero{reversed_hint}")
    return Results(monitor, stream, warnings)


def _plan_warnings(plan: Plan) -> list[str]:
    warnings = []
    if (share := plan.stroke_share) and share > _COARSE:
        warnings.append(
            f"The grout meter is too coarse for the increment: one stroke is {share:.0%} of its volume. "
            "One increment's factor may be off by that much, so only a larger shortfall is a finding"
        )
    fitted = plan.rig.fitted
    unchecked = {
        "length (no design_depth)": plan.design_depth is None,
        "tilt (no inclinometer)": "tilt_x" not in fitted,
        "turns per pitch (no rotation or auger_pitch)": "rotation" not in fitted or not plan.auger_pitch,
        "grout pressure (no gauge)": "grout_pressure" not in fitted,
    }
    if missing := [words for words, is_missing in unchecked.items() if is_missing]:
        warnings.append(f"Not checked: {', '.join(missing)}")
    return warnings


def _in(value: float | None, size: float = 1.0) -> float | None:
    return None if value is None else round(value / size, 6) + 0.0


def _finding(finding: Finding) -> Json:
    return {
        "code": finding.code,
        "severity": finding.severity,
        "top_m": _in(finding.top),
        "bottom_m": _in(finding.bottom),
        "message": _SI.phrase(finding.detail),
    }


def _acip(record: PileRecord) -> Json:
    return {
        "id": record.id,
        "kind": "acip",
        "depth_m": _in(record.depth),
        "verdict": record.verdict,
        "findings": [_finding(finding) for finding in record.findings],
        "grout_m3": _in(record.grout_volume),
        "grout_factor": _in(record.grout_factor),
        "initial_head_m": _in(record.initial_head),
        "grout_return_m": _in(record.grout_return),
        "redrills": record.redrills,
        "increments": [_increment(increment) for increment in record.increments],
    }


def _increment(increment: Increment) -> Json:
    return {
        "top_m": _in(increment.top),
        "bottom_m": _in(increment.bottom),
        "penetration_rate_m_s": _in(increment.penetration_rate),
        "rotation_rpm": _in(increment.rotation_speed, 1 / 60),
        "turns_per_pitch": _in(increment.turns_per_pitch),
        "kdk_pressure_kPa": _in(increment.kdk_pressure, 1e3),
        "torque_kNm": _in(increment.torque, 1e3),
        "crowd_pressure_kPa": _in(increment.crowd_pressure, 1e3),
        "crowd_force_kN": _in(increment.crowd_force, 1e3),
        "tilt_pct": _in(increment.tilt, 0.01),
        "installation_effort": _in(increment.effort),
        "cumulative_effort_m": _in(increment.cumulative_effort),
        "grout_pressure_kPa": _in(increment.grout_pressure, 1e3),
        "grout_m3": _in(increment.grout_volume),
        "grout_factor": _in(increment.grout_factor),
        "diameter_m": _in(increment.diameter),
    }


def _driven(record: "DrivenRecord") -> Json:
    return {
        "id": record.id,
        "kind": "driven",
        "depth_m": None,
        "verdict": record.verdict,
        "findings": [_finding(finding) for finding in record.findings],
        "blow_count": len(record.blows),
        "blows": [_blow(blow) for blow in record.blows],
    }


def _blow(blow: "Blow") -> Json:
    return {
        "fmx_kN": _in(blow.fmx, 1e3),
        "vmx_m_s": _in(blow.vmx),
        "dmx_mm": _in(blow.dmx, 1e-3),
        "dfn_mm": _in(blow.dfn, 1e-3),
        "emx_kJ": _in(blow.emx, 1e3),
        "csx_MPa": _in(blow.csx, 1e6),
        "rsp_kN": _in(blow.rsp, 1e3),
        "rmx_kN": _in(blow.rmx, 1e3),
        "flags": list(blow.flags),
        "cubic": {
            "approximate_kN": _in(blow.cubic.approximate, 1e3),
            "capacity_kN": _in(blow.cubic.improved, 1e3),
            "in_range": None,
        },
    }
