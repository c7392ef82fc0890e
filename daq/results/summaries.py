"""As much of a file's piles as a list, a plan and a summary need."""

from dataclasses import dataclass, field
from typing import Any, Literal

from analysis.acip.record import AcipRecord
from analysis.findings import Finding, Message, Verdict, verdict_of
from daq.config.job import Job
from daq.quantities.display import System
from daq.results.pile import PileResult
from daq.results.recording_results import RecordingResults

Position = tuple[float, float]
ACIP_LOGS = ("grout_factor", "penetration_rate", "kdk_pressure", "effort")
DRIVEN_LOGS = ("blows", "rmx", "csx", "emx")


@dataclass(frozen=True, slots=True)
class PileSummary:
    """In SI. What a kind of pile lacks is None."""

    file: str
    id: str
    recorded_id: str
    kind: Literal["acip", "driven"]
    findings: list[Finding]
    changes: list[Message]
    under_way: bool
    seal: str | None
    started: float | None
    duration: float | None
    depth: float | None
    logs: dict[str, list[float | None]]
    """Against `logs["depth"]`."""
    drilling_time: float | None = None
    diameter: float | None = None
    grout: float | None = None
    nominal: float | None = None
    factor: float | None = None
    lowest_factor: float | None = None
    blows: int | None = None
    rmx: float | None = None

    @property
    def verdict(self) -> Verdict:
        verdict = verdict_of(self.findings)
        return "review" if self.under_way and verdict == "pass" else verdict


@dataclass(slots=True)
class JobSummary:
    """The piles of one file or of many, and the schedule that they were built to."""

    piles: list[PileSummary] = field(default_factory=list)
    planned: dict[str, Position | None] = field(default_factory=dict)
    project: dict[str, str] = field(default_factory=dict)
    units: System = "si"
    synthetic: bool = False
    warnings: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """Why each file that could not be read could not."""

    @property
    def to_come(self) -> list[str]:
        begun = {pile.id for pile in self.piles}
        return [name for name in self.planned if name not in begun]

    def follow(self, job: Job) -> None:
        positions = job.schedule.positions
        self.planned |= {pile.id: positions.get(pile.id) for pile in job.schedule.piles}
        self.project |= {key: value for key, value in job.tables.project if value}
        self.units, self.synthetic = job.units, self.synthetic or job.synthetic

    def extend(self, other: "JobSummary") -> None:
        self.piles += other.piles
        self.planned |= other.planned
        self.project |= other.project
        self.units, self.synthetic = other.units, self.synthetic or other.synthetic
        self.warnings = list(dict.fromkeys(self.warnings + other.warnings))
        self.unread += other.unread


def summarise_job(results: RecordingResults, file: str, *, final: bool = True) -> JobSummary:
    summary = JobSummary(
        [_summarise_pile(pile, file) for pile in results.monitor.piles(final=final)],
        warnings=results.warnings,
    )
    summary.follow(results.monitor.job)
    return summary


def _summarise_pile(pile: PileResult, file: str) -> PileSummary:
    record = pile.record
    own: dict[str, Any]
    logs: dict[str, list[float | None]]
    if isinstance(record, AcipRecord):
        logs = {name: [getattr(i, name) for i in record.increments] for name in ACIP_LOGS}
        logs["depth"] = [(i.top + i.bottom) / 2 for i in record.increments]
        own = {
            "drilling_time": record.drilling_time,
            "diameter": record.plan.diameter,
            "grout": record.grout_volume,
            "nominal": record.nominal_volume,
            "factor": record.grout_factor,
            "lowest_factor": record.lowest_factor,
        }
    else:
        rows = record.log()
        logs = {name: [row.spread(name).mean for row in rows] for name in DRIVEN_LOGS}
        logs |= {"depth": [row.depth for row in rows], "blows": [row.blows_per_metre for row in rows]}
        own = {"blows": record.blow_count, "rmx": record.last_rmx}
    said = (list(pile.findings), list(pile.changes), pile.under_way, pile.seal)
    return PileSummary(
        file, pile.id, record.id, pile.kind, *said, record.started, pile.duration, pile.depth, logs, **own
    )
