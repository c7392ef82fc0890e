"""Pilewatch records and judges deep foundations while they are being installed.

What this package exports is the public API. Every other package is internal.
"""

from os import PathLike
from pathlib import Path
from typing import Any

from drivers.errors import InputError
from pilewatch.session import Session

__all__ = ["InputError", "Session", "__version__", "analyze", "open"]
__version__ = "0.1.0"


def analyze(
    path: str | PathLike[str], job: str | PathLike[str] | None = None, *, match: bool = False
) -> dict[str, Any]:
    """The results of a session or any readable file, as `pilewatch analyze --json` prints them.

    Raises InputError, whose message names the file, the place and the cause.
    """
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse

    results = analyse(open_file(Path(path), None if job is None else Path(job)))
    if match:
        results.match()
    return results.as_json()


def open(
    path: str | PathLike[str], job: str | PathLike[str] | None = None, *, match: bool = False
) -> Session:
    """A session or any readable file, with its piles, increments and blows as DataFrames.

    Raises InputError, as `analyze` does.
    """
    from daq.importers.opening import open_file
    from daq.results.export.dataset import Dataset

    return Session(Dataset(open_file(Path(path), None if job is None else Path(job)), match=match))
