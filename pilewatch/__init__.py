"""Pilewatch records and judges deep foundations while they are being installed.

What this package exports is the public API. Every other package is internal.
"""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drivers.errors import InputError
from pilewatch.session import Session

if TYPE_CHECKING:
    from pandas import DataFrame

    from daq.processing.recording import Recording

__all__ = ["InputError", "Session", "__version__", "analyze", "design", "open"]
__version__ = "0.1.0"

_File = str | PathLike[str]
_Job = _File | dict[str, Any] | None


def analyze(path: "_File | DataFrame", job: _Job = None, *, match: bool = False) -> dict[str, Any]:
    """Return the results of a session or any readable file, as `pilewatch analyze --json` prints them.

    A DataFrame of a rig's samples, of gauge signals or of a driving log may stand in place of the file,
    and a dict of a job file's tables in place of the job.
    Raises InputError, whose message names the file, the place and the cause.
    """
    from daq.results.recording_results import analyse

    results = analyse(_recording(path, job))
    if match:
        results.match()
    return results.as_json()


def open(path: "_File | DataFrame", job: _Job = None, *, match: bool = False) -> Session:
    """Return the piles, increments and blows of anything that `analyze` takes, as DataFrames."""
    from daq.results.export.dataset import Dataset

    return Session(Dataset(_recording(path, job), match=match))


def design(path: _File) -> dict[str, Any]:
    """Return a design file's results, as `pilewatch design --json` prints them. Raises InputError."""
    from daq.design.files import calculate_file
    from daq.design.results import design_json

    return design_json(calculate_file(Path(path)))


def _recording(data: "_File | DataFrame", job: _Job) -> "Recording":
    from daq.config.files import job_of_tables, load_job
    from daq.importers.opening import open_recording

    given = job_of_tables(job) if isinstance(job, dict) else None if job is None else load_job(Path(job))
    if isinstance(data, str | PathLike):
        return open_recording(Path(data), given)
    from daq.importers.files import from_data_frame

    return from_data_frame(data, given)
