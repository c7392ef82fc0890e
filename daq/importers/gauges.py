"""A table of gauge signals, as blocks."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.driving.trigger import Array
from daq.config.files import job_from
from daq.config.job import DrivenJob
from daq.config.wiring import GAUGE_CHANNELS
from daq.importers.sentences import SI_UNITS, SOURCE
from daq.processing.recording import Recording, job_entry
from daq.quantities.units import unit_size
from daq.storage.entries import Entry
from drivers.errors import InputError
from drivers.files.logs import GaugeLog, LogColumn
from drivers.protocols import blocks

_KINDS = GAUGE_CHANNELS | {"depth": "length"}
_BLOCK_LENGTH = 200
_FULL_SCALE = 32_000  # counts
_BETWEEN_RECORDS = 5  # s; too long to be taken for a blow rate
_LEAD = 0.012  # s of zeros before a processed record, which may begin at the impact


def from_gauges(log: GaugeLog, path: Path, job: DrivenJob) -> Recording:
    times = _in_si(log.time, "time", path)
    signals = np.column_stack([_in_si(column, _KINDS[name], path) for name, column in log.columns.items()])
    whole = ~(np.isnan(times) | np.isnan(signals).any(axis=1))
    times, signals = times[whole], signals[whole]
    warnings = [f"Rows with an empty cell count as lost: {(~whole).sum()}"] if not whole.all() else []
    rate, indexes = _sample_numbers(times, f"{path}: column {log.time.label!r}")

    zeros = np.array([signals[0, n] if name == "depth" else 0.0 for n, name in enumerate(log.columns)])
    scales = np.maximum(np.abs(signals - zeros).max(axis=0) / _FULL_SCALE, 1e-12)
    counts = np.rint((signals - zeros) / scales).astype("<i2")
    channels = {name: _channel(name, *scale) for name, *scale in zip(log.columns, scales, zeros, strict=True)}
    source = SOURCE | {"format": "blocks", "fields": list(log.columns)}
    wired = job_from(job.document | {"source": [source], "channels": channels}, str(path))
    processed = "velocity" in log.columns and job.plan.hammer.kind != "vibratory"
    is_depth = np.array([name == "depth" for name in log.columns])

    def entries() -> Iterator[Entry]:
        yield job_entry(wired)
        edges, lead = [0, *(np.flatnonzero(np.diff(indexes) != 1) + 1), len(counts)], round(_LEAD * rate)
        for start, end in pairwise(edges):
            record, first = counts[start:end], int(indexes[start]) + lead
            if processed and (start == 0 or indexes[start] - indexes[start - 1] > 4 * lead):
                rest = np.abs(record[0]) < 0.1 * np.abs(record).max(axis=0)
                quiet = np.tile(record[0] * (rest | is_depth), (lead, 1)).astype("<i2")
                record, first = np.vstack([quiet, record]), first - lead
            for at in range(0, len(record), _BLOCK_LENGTH):
                block = blocks.Block(
                    len(scales), rate, 1, first + at, record[at : at + _BLOCK_LENGTH].tobytes()
                )
                yield Entry("bytes", (first + at) / rate, blocks.encode(block), 0)

    return Recording(str(path), wired, entries, log.warnings + warnings, length=len(counts) // _BLOCK_LENGTH)


def _channel(name: str, scale: float, zero: float) -> dict[str, Any]:
    if name == "depth":  # a plain reading, where per_count would start from zero
        return {
            "field": name,
            "raw": [0, _FULL_SCALE],
            "range": [f"{zero:.9f} m", f"{zero + scale * _FULL_SCALE:.9f} m"],
        }
    return {"field": name, "per_count": f"{scale:.9g} {SI_UNITS[_KINDS[name]]}"}


def _in_si(column: LogColumn, kind: str, path: Path) -> Array:
    values = np.array(column.values)
    if np.isnan(values).sum() > len(values) / 2:
        raise InputError(f"{path}: column {column.label!r} is mostly empty. Fill it or remove it")
    return np.asarray(values * unit_size(column.unit, kind))


def _sample_numbers(times: Array, place: str) -> tuple[int, NDArray[np.int64]]:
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
