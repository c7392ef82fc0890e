"""Other makers' logs, turned into device bytes and a job, so that they take the same path as live data."""

from dataclasses import replace
from pathlib import Path

from daq.config.job import AcipJob, DrivenJob, Job
from daq.importers.columns import ColumnFinder
from daq.importers.table import log_of
from daq.processing.recording import Recording
from drivers.errors import InputError
from drivers.files.logs import DrivingLog, GaugeLog, Log
from drivers.files.readers.registry import read_log
from drivers.files.tables.rows import read_table
from drivers.files.tables.table import Settings, Table


def from_file(path: Path, job: Job | None) -> Recording | None:
    """None if it is of no kind that can be read."""
    settings = job.tables.importing.settings if job else Settings()
    log = read_log(path) or read_table(path, settings, ColumnFinder(job).knows)
    if isinstance(log, Table):
        log = log_of(replace(log, settings=settings), job)
    return log and _from_log(log, path, job)


def _from_log(log: Log, path: Path, job: Job | None) -> Recording:
    if isinstance(log, GaugeLog):
        from daq.importers.gauges import from_gauges

        if not (isinstance(job, DrivenJob) and job.plan.pile):
            raise InputError(
                f'{path}: blows need --job, with a [pile] of kind "driven" that gives '
                "length_below_gauges, area, modulus and density"
            )
        return from_gauges(log, path, job)
    if isinstance(log, DrivingLog):
        from daq.importers.driving_log import from_driving_log

        if isinstance(job, AcipJob):
            raise InputError(f'{path}: is a driving log, so the job\'s [pile] must be of kind "driven"')
        return from_driving_log(log, path, job)
    from daq.importers.rig import from_rig

    if isinstance(job, DrivenJob):
        raise InputError(f"{path}: is a rig's log, so the job's [pile] must be of kind \"acip\"")
    return from_rig(log, path, job)
