"""A job's files: a folder of sessions and other makers' logs, or several files."""

import hashlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

from daq.config.files import job_from, load_job
from daq.config.job import Job
from daq.importers.opening import open_recording
from daq.processing.recording import Progress, Recording
from daq.results.index import recall, remember, stamp_of
from daq.results.job_files import FileRole, files_under, is_being_written, role_of, tables_of_job
from daq.results.job_summary import JobSummary, files_named_by, summarise_job
from daq.results.merging import merge, on_one_schedule
from daq.results.recording_results import RecordingResults, analyse
from daq.storage.store import SessionReader
from daq.sync.names import rig_of
from drivers.errors import InputError

_WORTH_PROCESSES = 8 << 20  # bytes to read; each process takes most of a second to start
_Result = TypeVar("_Result")
_Detail = Callable[[RecordingResults], Any]


def is_one_file(paths: Sequence[Path]) -> bool:
    return len(paths) == 1 and not paths[0].is_dir()


def on_every_core(
    work: Callable[[Path], _Result], files: Sequence[Path], progress: Progress | None = None
) -> Iterator[_Result]:
    """Yield the result of `work` for each file in turn. Several processes share it where that pays."""
    results: Iterator[_Result] = map(work, files)
    if len(files) > 1 and sum(path.stat().st_size for path in files if path.is_file()) > _WORTH_PROCESSES:
        import joblib

        results = joblib.Parallel(n_jobs=-1, return_as="generator")(map(joblib.delayed(work), files))
    for done in range(len(files)):
        if progress:
            progress(done, len(files))
        yield next(results)
    next(results, None)  # so that the processes are known to be done


def _named_after(log: Path, job: Job) -> Job:
    """Return the job with the log's name as its first pile's id."""
    name, document, schedule = log.stem.strip()[:70] or log.name, job.document, job.schedule
    if schedule.lacks(name):  # or the log's second hole would take the schedule's first id
        schedule = schedule.model_copy(update={"recorded_order": ()})
        document = document | {"schedule": document["schedule"] | {"recorded_order": []}}
    return job_from(document | {"pile": document["pile"] | {"id": name}}, str(log), schedule)


class JobFolder:
    """`job` judges every file. Without it a session keeps its own, and a log takes the one of its name."""

    def __init__(self, paths: Path | Sequence[Path], job: Job | None = None) -> None:
        self.paths, self._job = [paths] if isinstance(paths, Path) else list(paths), job
        if not self.paths:
            raise InputError("name a folder, or one file or more")
        if missing := [path for path in self.paths if not path.exists()]:
            raise InputError(f"{missing[0]}: no such folder or file")
        self.path = self.paths[0]
        """What messages call the job."""
        homes = [(path if path.is_dir() else path.parent).resolve() for path in self.paths]
        self._root = homes[0]
        if len(self.paths) > 1:
            with suppress(ValueError):  # on different drives
                self.path = self._root = Path(os.path.commonpath(homes))

    @property
    def name(self) -> str:
        return self.path.resolve().name

    def roles(self) -> dict[Path, FileRole]:
        """Return what each file is. One that was named is tried as a log, whatever it is called."""
        roles = {path: role_of(path) for path in files_under(self.paths)}
        tried = ("other", "results", "job") if is_one_file(self.paths) else ("other",)
        named = (path for path in self.paths if roles.get(path) in tried)
        return roles | {path: "log" for path in named if path.suffix.lower() not in (".pdf", ".html")}

    def inputs(self, job: JobSummary) -> list[Path]:
        """Return the files that `job` rests on, which nothing may be written over."""
        own = (path for path, role in self.roles().items() if role in ("session", "job", "log"))
        return [*own, *(Path(file) for file in {pile.file for pile in job.piles})]

    def _job_for(self, path: Path) -> Job | None:
        if self._job or role_of(path) in ("session", "job"):
            return self._job
        return load_job(beside) if (beside := path.with_suffix(".toml")).is_file() else None

    @cached_property
    def _has_several(self) -> bool:
        tables = files_named_by(self._job.document) if self._job else []
        return (
            sum(role in ("session", "log") and p.name not in tables for p, role in self.roles().items()) > 1
        )

    def _names_its_piles(self, path: Path) -> bool:
        """Whether a file's name stands for the ids that it lacks, which would else be other piles' too."""
        return role_of(path) not in ("session", "job") and self._has_several

    def open(self, path: Path) -> Recording:
        job = self._job_for(path)
        if not self._names_its_piles(path):
            return open_recording(path, job, shared=not is_one_file(self.paths))
        if job is None:
            recording = open_recording(path)
            if "id" in recording.job.document["pile"]:
                return recording
            job = job_from({"pile": {"kind": recording.job.kind}}, str(path))
        elif job is not self._job and (job.schedule.piles or "id" in job.document["pile"]):
            return open_recording(path, job)  # its own job says which piles it holds
        return open_recording(path, _named_after(path, job))

    def summary(self, progress: Progress | None = None) -> JobSummary:
        """Return the job, from the index for each file that has not changed."""
        return self.read(None, progress)[0]

    def read(
        self, detail: _Detail | None, progress: Progress | None = None
    ) -> tuple[JobSummary, dict[str, Any]]:
        """Return the job, and by file what `detail` makes of its results. That needs each file analysed."""
        roles = self.roles()
        tables = files_named_by(self._job.document) if self._job else []
        tables += [name for path, role in roles.items() if role == "job" for name in tables_of_job(path)]
        logs = ("session", "log", "exported log")
        files = [p for p, role in roles.items() if role in logs and not (role == "log" and p.name in tables)]
        if not files:
            raise InputError(
                f"{self.path}: is a folder that holds no session, and no log that Pilewatch reads"
            )
        read = {path: known for path in files if not detail and (known := self._indexed(path))}
        unknown, details = [path for path in files if path not in read], {}
        found = on_every_core(partial(self.index, detail=detail), unknown, progress)
        for path, (summary, extra) in zip(unknown, found, strict=True):
            read[path], details[str(path)] = summary, extra

        job = merge(roles, read, tables, self._root)
        named = (
            p for p in self.paths if p in read and roles[p] != "exported log" and p.name not in job.own_files
        )
        if problems := [why for path in named for why in read[path].unread]:
            raise InputError("\n".join(problems))
        if self._job:
            job.follow(self._job)
        job.piles = [
            replace(pile, rig=pile.rig or self._rig_of(Path(pile.file))) for pile in on_one_schedule(job)
        ]
        return job, details

    def _rig_of(self, path: Path) -> str:
        """A collector keeps each rig's sessions in a folder of its name, and ends their names with an id."""
        return rig_of(path.resolve().parent) if re.search(r"(^|-)[0-9a-f]{12}$", path.stem) else ""

    def _stamp(self, path: Path) -> str:
        job = self._job_for(path)
        how = f"{is_one_file(self.paths)} {job is self._job} {job.text}" if job else ""
        return stamp_of(path, f"{self._names_its_piles(path)} {how}")

    def _indexed(self, path: Path) -> JobSummary | None:
        with suppress(InputError):
            return recall(path, self._stamp(path))
        return None

    def summary_of(self, path: Path) -> JobSummary:
        """Return one file's own summary, made in this process if the index lacks it."""
        return self._indexed(path) or self.index(path)[0]

    def index(self, path: Path, detail: _Detail | None = None) -> tuple[JobSummary, Any]:
        try:
            stamp, recording = self._stamp(path), self.open(path)
            results = analyse(recording)
            summary = summarise_job(results, "", final=not is_being_written(path))
            if recording.is_session:
                with SessionReader(path) as reader:
                    summary.identity, summary.entries = reader.id, reader.count
                    summary.correction_hashes = [entry.hash.hex() for entry in reader.corrections()]
            else:
                with path.open("rb") as file:
                    summary.identity = hashlib.file_digest(file, "sha256").hexdigest()
                if not self._job and self._job_for(path):
                    # The same bytes under two jobs of their own are two sets of piles.
                    summary.identity += recording.job.plan.id
        except InputError as error:
            return JobSummary(unread=[str(error)]), None
        remember(path, stamp, summary)
        return summary, detail(results) if detail else None
