"""Other makers' logs, as a job and columns, which then take the same path as live data."""

from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from daq.config.job import AcipJob, DrivenJob, Job
from daq.importers.columns import ColumnFinder
from daq.importers.driving_log import from_driving_log
from daq.importers.gauges import from_gauges
from daq.importers.rig import from_rig
from daq.importers.table import log_of
from daq.processing.events import InputDoubt
from daq.processing.recording import Recording
from drivers.errors import InputError
from drivers.files.logs import DrivingLog, GaugeLog, Log
from drivers.files.readers.registry import read_log
from drivers.files.tables.rows import read_tables
from drivers.files.tables.table import Settings, Table

if TYPE_CHECKING:
    from pandas import DataFrame


def from_file(path: Path, job: Job | None) -> Recording | None:
    """Return None if it is of no kind that can be read."""
    settings = job.tables.importing.settings if job else Settings()
    log = read_log(path, settings) or read_tables(path, settings, ColumnFinder(job).knows)
    if isinstance(log, list | Table):
        return _from_tables(log if isinstance(log, list) else [log], path, job) if log else None
    return _from_log(log, path, job)


def from_data_frame(frame: "DataFrame", job: Job | None) -> Recording:
    from drivers.files.tables import data_frame  # pandas, which is slow to load

    table = data_frame.table_of(frame, job.tables.importing.settings if job else Settings())
    return replace(_from_tables([table], Path(table.file), job), digest=data_frame.digest_of(frame))


def _from_tables(tables: list[Table], path: Path, job: Job | None) -> Recording:
    log, doubts = log_of(tables, job)
    recording = _from_log(log, path, job)
    return replace(recording, entries=lambda: chain(map(InputDoubt, doubts), recording.entries()))


def _from_log(log: Log, path: Path, job: Job | None) -> Recording:
    if isinstance(log, GaugeLog):
        if not isinstance(job, DrivenJob):
            raise InputError(
                f'{path}: blows need --job, with a [pile] of kind "driven" that gives '
                "length_below_gauges, area, modulus and density"
            )
        return from_gauges(log, path, job)
    if isinstance(log, DrivingLog):
        if isinstance(job, AcipJob):
            raise InputError(f'{path}: is a driving log, so the job\'s [pile] must be of kind "driven"')
        return from_driving_log(log, path, job)
    if isinstance(job, DrivenJob):
        raise InputError(f"{path}: is a rig's log, so the job's [pile] must be of kind \"acip\"")
    return from_rig(log, path, job)
