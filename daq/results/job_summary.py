"""What is known of a job without opening its files again: each pile's summary, and the schedule."""

from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from analysis.site.piles import ComparisonLimits, Position
from daq.config.acip import AcipTables
from daq.config.job import Job
from daq.quantities.display import System
from daq.results.job_totals import summary_in_job
from daq.results.pile import PileSummary
from daq.results.recording_results import RecordingResults


@dataclass(slots=True)
class JobSummary:
    """The piles of one file or of many, and the schedule that they were built to."""

    piles: list[PileSummary] = field(default_factory=list)
    planned: dict[str, Position | None] = field(default_factory=dict)
    project: dict[str, str] = field(default_factory=dict)
    units: System = "si"
    synthetic: bool = False
    warnings: list[str] = field(default_factory=list)
    warned_files: dict[str, list[str]] = field(default_factory=dict)
    """For a warning that is about some files' piles, those files."""
    unread: list[str] = field(default_factory=list)
    """Why each file that could not be read could not."""
    limits: ComparisonLimits = ComparisonLimits()
    own_files: list[str] = field(default_factory=list)
    """The names of its schedule and its boring table, which are no logs."""
    identity: str = ""
    """Of one file, and shared by its copies: a session's id, or another file's digest."""
    entries: int = 0
    """Of one session, as the next two are."""
    correction_hashes: list[str] = field(default_factory=list)
    is_altered: bool = False

    @property
    def to_come(self) -> list[str]:
        begun = {pile.listed_as for pile in self.piles}
        return [name for name in self.planned if name not in begun]

    def follow(self, job: Job) -> None:
        positions = job.schedule.positions
        self.planned |= {pile.id: positions.get(pile.id) for pile in job.schedule.piles}
        self.project |= {key: value for key, value in job.tables.project if value}
        self.units, self.synthetic = job.units, self.synthetic or job.synthetic
        self.own_files += files_named_by(job.document)
        if limits := limits_of(job):
            self.limits = limits

    def extend(self, other: "JobSummary") -> None:
        """Take in a later file. Its schedule and its settings revise the earlier ones."""
        self.piles += other.piles
        self.planned |= other.planned
        self.project |= other.project
        self.units = other.units
        self.synthetic |= other.synthetic
        self.own_files += other.own_files
        self.limits = self.limits if other.limits == ComparisonLimits() else other.limits


def limits_of(job: Job) -> ComparisonLimits | None:
    if not isinstance(job.tables, AcipTables):
        return None
    return ComparisonLimits(**job.tables.comparisons.model_dump(exclude_none=True))


def files_named_by(document: dict[str, Any]) -> list[str]:
    """Return the names of the schedule and the boring table in a job's tables, checked or not."""
    tables = (document.get(name) for name in ("schedule", "ground"))
    files = (table.get("file") for table in tables if isinstance(table, dict))
    return [PurePath(file.replace("\\", "/")).name for file in files if isinstance(file, str)]


def summarise_job(results: RecordingResults, file: str, *, final: bool = True) -> JobSummary:
    piles = [summary_in_job(pile, file) for pile in results.monitor.piles(final=final)]
    summary = JobSummary(piles, warnings=results.warnings, is_altered=results.monitor.is_altered)
    summary.follow(results.monitor.job)
    return summary
