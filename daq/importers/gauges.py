"""A table of gauge signals, as a job and a stretch of columns for each unbroken run of samples."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from daq.config.files import job_from
from daq.config.job import DrivenJob
from daq.importers.metadata import PileJobs, wiring_for
from daq.processing.recording import Content, GaugeColumns, Recording
from daq.quantities.channels import CHANNELS
from daq.quantities.units import unit_size
from drivers.errors import InputError
from drivers.files.logs import GaugeLog, LogColumn
from drivers.protocols import blocks

_BETWEEN_RECORDS = 5  # s; too long to be taken for a blow rate
_LEAD = 0.012  # s of zeros before a processed record, which may begin at the impact


def from_gauges(log: GaugeLog, path: Path, job: DrivenJob) -> Recording:
    times = _in_si(log.time, "time", path)
    signals = np.column_stack([_in_si(column, name, path) for name, column in log.columns.items()])
    whole = ~(np.isnan(times) | np.isnan(signals).any(axis=1))
    times, signals = times[whole], signals[whole]
    warnings = [f"Rows with an empty cell count as lost: {(~whole).sum()}"] if not whole.all() else []
    rate, indexes = _sample_numbers(times, f"{path}: column {log.time.label!r}")
    wired = job_from(job.document | wiring_for(log.columns, format="blocks"), str(path), job.schedule)
    name = PileJobs(job, str(path)).name_for(log.pile)
    wired = wired.for_pile_named(name) if log.pile or job.schedule.ids.spelling(name) else wired
    processed = "velocity" in log.columns and job.plan.hammer.kind != "vibratory"
    is_depth = np.array([name == "depth" for name in log.columns])
    edges, lead = [0, *(np.flatnonzero(np.diff(indexes) != 1) + 1), len(signals)], round(_LEAD * rate)

    def contents() -> Iterator[Content]:
        yield wired
        for start, end in pairwise(edges):
            record, first = signals[start:end], int(indexes[start]) + lead
            if processed and (start == 0 or indexes[start] - indexes[start - 1] > 4 * lead):
                rest = np.abs(record[0]) < 0.1 * np.abs(record).max(axis=0)
                record = np.vstack([np.tile(record[0] * (rest | is_depth), (lead, 1)), record])
                first = first - lead
            yield GaugeColumns(rate, first, record)

    return Recording(str(path), wired, contents, log.warnings + warnings, length=len(edges))


def _in_si(column: LogColumn, channel: str, path: Path) -> Floats:
    if np.isnan(column.values).sum() > len(column.values) / 2:
        raise InputError(f"{path}: column {column.label!r} is mostly empty. Fill it or remove it")
    return column.values * unit_size(column.unit, CHANNELS[channel].quantity)


def _sample_numbers(times: Floats, place: str) -> tuple[int, NDArray[np.int64]]:
    steps = np.diff(times)
    usual = np.median(steps) if len(steps) else 0.0
    if usual <= 0:
        raise InputError(f"{place}: time must increase from row to row")
    # Printed times are rounded, so the step is a mean, and only a clear jump is a hole.
    regular = (steps >= 0) & (steps < 1.6 * usual)
    rate = round(1 / steps[regular].mean())
    if not 0 < rate <= blocks.MAX_RATE:
        raise InputError(f"{place}: samples {usual:g} s apart. Check its unit")
    # Time that starts again is the next blow's record.
    jumps = np.where(steps > 0, np.rint(np.minimum(steps, 1e7) * rate), _BETWEEN_RECORDS * rate)
    return rate, np.concatenate([[0], np.cumsum(np.where(regular, 1, jumps))]).astype(np.int64)
