"""A logger that sends an imported file's columns as wire bytes. Nothing else ever makes bytes of them."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan
from typing import Any

import numpy as np

from daq.config.files import job_from
from daq.processing.gauges import FRAME_LENGTH
from daq.processing.recording import GaugeColumns, LogColumns, Recording, job_entry
from daq.storage.entries import Entry
from drivers.protocols import blocks, lines

_FULL_SCALE = 32_000  # counts
_FAULTY = 1e30  # out of any sensor's range


def as_device(recording: Recording) -> Recording:
    """Return a recording of bytes, with the job that reads them. One already of bytes is unchanged."""
    if isinstance(next(recording.entries()), Entry):
        return recording
    document, contents = recording.job.document, list(recording.entries())
    source, channels = document["source"][0], document["channels"]
    if stretches := [each for each in contents if isinstance(each, GaugeColumns)]:
        channels, entries = _blocks(stretches, channels)
    else:
        entries = list(_lines([each for each in contents if isinstance(each, LogColumns)], source["fields"]))
        source = source | {"checksum": "nmea", "fields": ["row", "time", *source["fields"]]}
        channels = {"sequence": {"field": "row"}, "time": {"field": "time", "unit": "s"}} | channels
    job = job_from(document | {"source": [source], "channels": channels}, recording.name)
    return replace(recording, job=job, entries=lambda: iter([job_entry(job), *entries]))


def _lines(parts: list[LogColumns], fields: list[str]) -> Iterator[Entry]:
    columns = (np.array([p.clock, *(p.raw.get(name, p.clock * np.nan) for name in fields)]) for p in parts)
    for number, row in enumerate(np.concatenate(list(columns), axis=1).T.clip(-_FAULTY, _FAULTY).tolist(), 1):
        cells = ("" if isnan(value) else f"{value:.11g}" for value in row)
        yield Entry("bytes", row[0], lines.encode([str(number), *cells]), 0)


def _blocks(stretches: list[GaugeColumns], channels: dict[str, Any]) -> tuple[dict[str, Any], list[Entry]]:
    """Return the channels' calibrations for 16-bit counts that span the whole file, and its blocks."""
    zeros = np.where([name == "depth" for name in channels], stretches[0].raw[0], 0.0)
    spans = np.max([np.abs(each.raw - zeros).max(axis=0) for each in stretches], axis=0).clip(min=1e-7)
    tables = {
        name: {
            "field": name,
            "raw": [0, _FULL_SCALE],
            "range": [f"{end:.9g} {table['unit']}" for end in (zero, zero + span)],
        }
        for (name, table), zero, span in zip(channels.items(), zeros, spans, strict=True)
    }
    entries = []
    for rate, first, raw in stretches:
        counts = np.rint((raw - zeros) / spans * _FULL_SCALE).astype("<i2")
        for at in range(0, len(counts), FRAME_LENGTH):
            block = blocks.Block(len(channels), rate, 1, first + at, counts[at : at + FRAME_LENGTH].tobytes())
            entries.append(Entry("bytes", (first + at) / rate, blocks.encode(block), 0))
    return tables, entries
