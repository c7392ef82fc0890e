"""Sends a recording back out as the bytes that its devices sent."""

import json
import threading
import time
from collections.abc import Iterator, Sequence

from daq.config.files import job_from
from daq.config.job import Job
from daq.config.sources import LoginTable
from daq.processing.recording import Recording
from daq.storage.entries import Entry
from drivers.protocols.decoder import LineSplitter
from simulators.servers.outlet_base import Outlet

_FASTEST_POLLING = 150  # times; much faster, and the recorder takes the device's clock to be in a wrong unit
_LONGEST_WAIT = 300.0  # s; a simulated rest before a restrike is cut short
_LOGIN_KEYS = ("client_id", *LoginTable.model_fields)


def job_for(recording: Recording, outlets: Sequence[Outlet], speed: float = 1.0) -> Job:
    """Return the job with which a recorder reads what is played on `outlets`."""
    sources = recording.job.document["source"]
    sources = sources if isinstance(sources, list) else [sources]
    moved = []
    for source, table, outlet in zip(sources, recording.job.sources, outlets, strict=True):
        # With its client id, the reader would take over the real recorder's backlog.
        kept = {key: value for key, value in source.items() if key not in _LOGIN_KEYS}
        faster = min(speed or _FASTEST_POLLING, _FASTEST_POLLING)
        polling = {"period": f"{table.period / faster:g} s"} if table.registers else {}
        moved.append(kept | polling | {"url": outlet.url})
    # Nor may it pass itself off as the rig, in the office.
    document = {key: value for key, value in recording.job.document.items() if key != "forward"}
    return job_from(document | {"source": moved}, recording.name)


def play(recording: Recording, outlets: Sequence[Outlet], speed: float, stop: threading.Event) -> int:
    """Send each source on its outlet, and return the bytes sent. At `speed` 0, the reader sets the pace."""
    splitters = [LineSplitter() for _ in outlets]
    for outlet in outlets:
        outlet.await_reader(stop)
    zero, sent = None, 0
    for entry in recording.data():
        if entry.source is None or entry.source >= len(outlets):
            continue
        if speed:
            zero = zero or time.monotonic() - entry.clock / speed
            wait = zero + entry.clock / speed - time.monotonic()
            if recording.job.synthetic and wait > _LONGEST_WAIT:
                zero, wait = zero - wait + _LONGEST_WAIT / 10, _LONGEST_WAIT / 10
            stop.wait(max(wait, 0))
        if stop.is_set():
            break
        outlet, wire_format = outlets[entry.source], recording.job.sources[entry.source].format
        for data in _reframe(entry, wire_format, outlet, splitters[entry.source]):
            outlet.send(data, entry.topic, stop)
            sent += len(data)
    for outlet in outlets:
        outlet.drain(stop)
    return sent


def _reframe(entry: Entry, wire_format: str, outlet: Outlet, splitter: LineSplitter) -> Iterator[bytes]:
    """Yield the entry as the outlet needs it: with line ends on a stream, and in whole lines as messages."""
    if wire_format == "blocks" or (entry.kind == "message") == outlet.carries_messages:
        yield entry.data
    elif outlet.carries_messages:
        yield from (line + b"\n" for line in splitter.feed(entry.data) if line)
    elif wire_format == "lines":
        yield entry.data.rstrip(b"\r\n") + b"\r\n"
    elif entry.data.lstrip().startswith(b"{"):
        yield b" ".join(entry.data.splitlines()) + b"\n"
    else:
        name = (entry.topic or "").rpartition("/")[2]
        yield json.dumps({name: entry.data.decode(errors="replace").strip('" \r\n')}).encode() + b"\n"
