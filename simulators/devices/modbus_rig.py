"""A rig as three stock modules on one Modbus: counters, 4–20 mA inputs and an inclinometer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import isnan
from typing import Any

from daq.config.files import job_from
from daq.config.job import AcipJob
from daq.config.sources import RegisterEntry
from daq.processing.recording import Recording, job_entry
from daq.processing.rig_source import RigChannels, RigSource
from daq.storage.entries import Entry
from drivers.errors import InputError
from drivers.protocols import modbus
from drivers.protocols.modbus import Reply


def as_modbus(recording: Recording) -> Recording:
    """Return a recording of the same readings as Modbus replies, with the job that polls them."""
    job = recording.job
    if all(source.format == "modbus" for source in job.sources):
        return recording
    if not isinstance(job, AcipJob) or len(job.sources) > 1 or any(wire.direction for wire in job.wires):
        raise InputError(
            f"{recording.name}: only a rig with one source, and no direction field, is served as Modbus"
        )
    tables: dict[str, dict[str, Any]] = {}
    used = Counter[int]()
    for wire in job.wires:
        if wire.channel != "sequence" and not wire.iso_time:  # polling has no sequence
            unit_id = 3 if wire.channel.startswith("tilt") else 2 if "pressure" in wire.channel else 1
            kind = {1 << 16: "uint16", 1 << 32: "uint32"}.get(wire.modulus or 0, "float64")
            tables[wire.field] = {"unit_id": unit_id, "address": used[unit_id], "type": kind}
            used[unit_id] += RegisterEntry(**tables[wire.field]).as_register().words
    channels = {w.channel: job.document["channels"][w.channel] for w in job.wires if w.field in tables}
    name = job.sources[0].name or "modbus"
    source = {"url": "loop://", "format": "modbus", "registers": tables, "name": name}
    served = job_from(job.document | {"source": [source], "channels": channels}, recording.name)

    def entries() -> Iterator[Entry]:
        yield job_entry(served)
        decoder = RigSource(RigChannels(job.sources, job.wires, 1, 1, 1), 0).link.decoder
        registers = served.sources[0].register_map
        for entry in recording.data():
            for frame in decoder.decode([entry]).frames:
                replies = [
                    Reply(*register.keys[0], register.encode(raw))
                    for wire, raw in zip(job.wires, frame, strict=True)
                    if (register := registers.get(wire.field)) and not (isnan(raw) and "int" in register.type)
                ]
                yield Entry("message", entry.clock, modbus.encode(replies), 0)

    return replace(recording, job=served, entries=entries)
