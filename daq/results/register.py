"""A job's register: the summary of each pile in its files, and the schedule that they were built to."""

from dataclasses import dataclass, field

from daq.config.job import Job
from daq.quantities.display import System
from daq.results.pile import PileSummary
from daq.results.recording_results import RecordingResults

Position = tuple[float, float]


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
        begun = {pile.listed_as for pile in self.piles}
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
        self.units = self.units if other.unread else other.units
        self.synthetic |= other.synthetic
        self.warnings = list(dict.fromkeys(self.warnings + other.warnings))
        self.unread += other.unread


def summarise_job(results: RecordingResults, file: str, *, final: bool = True) -> JobSummary:
    summary = JobSummary(
        [pile.listed_in(file) for pile in results.monitor.piles(final=final)],
        warnings=results.warnings,
    )
    summary.follow(results.monitor.job)
    return summary
