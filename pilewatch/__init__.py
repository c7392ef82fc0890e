"""Pilewatch records and judges deep foundations while they are being installed.

What this package exports is the public API. Every other package is internal.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drivers.errors import InputError
from pilewatch.session import Session

if TYPE_CHECKING:
    from pandas import DataFrame

    from daq.processing.recording import Recording
    from daq.results.folder import JobFolder

__all__ = ["InputError", "Session", "__version__", "analyze", "design", "open"]
__version__ = "0.1.0"

_File = str | PathLike[str]
_Files = _File | Sequence[_File]
_Job = _File | dict[str, Any] | None


def analyze(path: "_Files | DataFrame", job: _Job = None, *, match: bool = False) -> dict[str, Any]:
    """Return the results of a session or any readable file, as `pilewatch analyze --json` prints them.

    A folder, or a list of files, is one job, whose results have its register and its quantities too.
    A DataFrame of a rig's samples, of gauge signals or of a driving log may stand in place of the file,
    and a dict of a job file's tables in place of the job.
    Raises InputError, whose message names the file, the place and the cause.
    """
    from daq.results.folder import JobFolder
    from daq.results.recording_results import analyse

    source = _source(path, job)
    if isinstance(source, JobFolder):
        from daq.results.job_results import read_results

        return read_results(source, match=match).json
    results = analyse(source)
    if match:
        results.match()
    return results.as_json()


def open(path: "_Files | DataFrame", job: _Job = None, *, match: bool = False) -> Session:
    """Return the piles, increments and blows of anything that `analyze` takes, as DataFrames."""
    from daq.results.export.dataset import Dataset
    from daq.results.export.job_dataset import JobDataset
    from daq.results.folder import JobFolder

    source = _source(path, job)
    return Session(
        JobDataset(source, match=match) if isinstance(source, JobFolder) else Dataset(source, match=match)
    )


def design(path: _File) -> dict[str, Any]:
    """Return a design file's results, as `pilewatch design --json` prints them. Raises InputError."""
    from daq.design.files import calculate_file
    from daq.design.results import design_json

    return design_json(calculate_file(Path(path)))


def _source(data: "_Files | DataFrame", job: _Job) -> "Recording | JobFolder":
    from daq.config.files import job_of_tables, load_job
    from daq.importers.opening import open_recording
    from daq.results.folder import JobFolder

    given = job_of_tables(job) if isinstance(job, dict) else None if job is None else load_job(Path(job))
    if isinstance(data, str | PathLike):
        return JobFolder(Path(data), given) if Path(data).is_dir() else open_recording(Path(data), given)
    if isinstance(data, Sequence):
        if not all(isinstance(each, str | PathLike) for each in data):
            raise InputError("Give a path, a list of paths or a DataFrame, and not a list of anything else")
        return JobFolder([Path(each) for each in data], given)
    from daq.importers.files import from_data_frame

    return from_data_frame(data, given)
