"""A folder of sessions, or of other makers' files."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from daq.config.files import load_job
from daq.config.job import Job
from daq.importers.opening import open_recording
from daq.processing.recording import Recording
from daq.results.index import recall, remember, stamp_of
from daq.results.recording_results import analyse
from daq.results.register import JobSummary, summarise_job
from daq.storage.store import SQLITE_MAGIC
from drivers.errors import InputError
from drivers.files.text import read_bytes

MAX_FILES = 50_000
_WORTH_PROCESSES = 20 << 20  # bytes to read; each process takes most of a second to start
_OTHER_MAKERS = (".xml", ".guh", ".bor", ".tdms", ".csv", ".tsv", ".xlsx", ".stream")


class JobFolder:
    """A session keeps its own job. Another file takes `job`, or else the job of its own name beside it."""

    def __init__(self, path: Path, job: Job | None = None) -> None:
        if not path.exists():
            raise InputError(f"{path}: no such folder")
        self.path, self._job = path, job

    def files(self) -> list[Path]:
        """Its sessions, if it has any, since exports of them would list each pile twice."""
        if not self.path.is_dir():
            return [self.path]
        found = sorted(islice(self._walk(), MAX_FILES + 1))
        if len(found) > MAX_FILES:
            raise InputError(f"{self.path}: is over the limit of {MAX_FILES:,} files. Name one job's folder")
        schedule = (
            self._job and self._job.schedule.file and (self._job.folder / self._job.schedule.file).resolve()
        )
        others = [
            path for path in found if path.suffix.lower() in _OTHER_MAKERS and path.resolve() != schedule
        ]
        return [path for path in found if _is_session(path)] or others

    def _walk(self) -> Iterator[Path]:
        for parent, folders, names in os.walk(self.path):
            folders[:] = [name for name in folders if not name.startswith(".")]
            yield from (Path(parent, name) for name in names if not name.startswith((".", "~$")))

    def _job_for(self, path: Path) -> Job | None:
        if _is_session(path):
            return None
        beside = path.with_suffix(".toml")
        return self._job or (load_job(beside) if beside.is_file() else None)

    def open(self, path: Path) -> Recording:
        return open_recording(path, self._job_for(path))

    def summary(self, progress: Callable[[int, int], None] = lambda done, total: None) -> JobSummary:
        summary, files = JobSummary(), self.files()
        if not files:
            raise InputError(f"{self.path}: holds no session, and no log that Pilewatch reads")
        known = {path: self._indexed(path) for path in files}
        unknown = [path for path in files if known[path] is None]
        found: Iterator[JobSummary] = map(self._index, unknown)
        if (
            len(unknown) > 1
            and sum(path.stat().st_size for path in unknown if path.is_file()) > _WORTH_PROCESSES
        ):
            import joblib

            found = joblib.Parallel(n_jobs=-1, return_as="generator")(
                map(joblib.delayed(self._index), unknown)
            )
        for done, path in enumerate(files):
            progress(done, len(files))
            own = known[path] or next(found)
            summary.extend(replace(own, piles=[pile.listed_in(str(path)) for pile in own.piles]))
        if self._job:
            summary.follow(self._job)
        summary.piles.sort(key=lambda pile: pile.started or 0)
        return summary

    def _stamp(self, path: Path) -> str:
        return stamp_of(path, job.text if (job := self._job_for(path)) else "")

    def _indexed(self, path: Path) -> JobSummary | None:
        with suppress(InputError):
            return recall(path, self._stamp(path))
        return None

    def _index(self, path: Path) -> JobSummary:
        try:
            stamp = self._stamp(path)
            summary = summarise_job(analyse(self.open(path)), "", final=not is_being_written(path))
        except InputError as error:
            return JobSummary(unread=[str(error)])
        remember(path, stamp, summary)
        return summary


def is_being_written(path: Path) -> bool:
    from filelock import FileLock, Timeout

    if not (lock := Path(f"{path.resolve()}-lock")).exists():
        return False
    try:
        with FileLock(lock, blocking=False):  # a recorder that was killed leaves its file behind
            return False
    except (Timeout, OSError):
        return True


def _is_session(path: Path) -> bool:
    if path.suffix.lower() == ".pilewatch":
        return True
    try:
        return read_bytes(path, 16, head_only=True) == SQLITE_MAGIC
    except InputError:
        return False
