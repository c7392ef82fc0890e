"""A job's channels, raw and calibrated, straight from the sensors. Nothing is stored."""

import time
from collections import deque
from contextlib import ExitStack
from functools import partial
from math import inf, isnan, nan
from statistics import fmean
from typing import NamedTuple, Self

from analysis.acip.samples import NO_READING
from daq.acquisition.links import await_open, transport_for
from daq.config.job import DrivenJob, Job
from daq.config.sources import SourceTable
from daq.config.wiring import Wire
from daq.processing.counting_intake import CountingIntake
from daq.processing.events import CountedBlow
from daq.processing.rig_source import RigChannels, RigSource
from daq.processing.sensors import FAULT_WORDS
from daq.quantities.channels import sample_column
from daq.storage.entries import DATA_KINDS, Entry
from drivers.protocols.blocks import Block
from drivers.transports.link import Arrival
from drivers.transports.mqtt_address import is_mqtt

_MEAN_OF = 5  # readings
_MOST_WAITING = 2000  # arrivals
_EXCERPT = 60  # bytes


class ChannelReading(NamedTuple):
    wire: Wire
    raw: float
    value: float
    """In SI. A total counts from when the check began."""
    fault: str | None
    swing: float | None = None
    """A gauge's greatest reading less its least, in SI."""


class SourceState(NamedTuple):
    understood: bool
    words: str
    latest: str = ""
    """The start of what last arrived, if that is not understood."""


def _advice(source: SourceTable) -> str:
    """Return what to check when nothing decodes. Only a serial line has a baud rate."""
    if is_mqtt(source.url):
        return "the topic, the format and the fields"
    return "the registers" if source.format == "modbus" else "the baud rate, the format and the fields"


def _excerpt(entry: Entry) -> str:
    """Return the start of an arrival, with what is not plain text written as \\xNN."""
    text = repr(entry.data[:_EXCERPT])[2:-1] + "…" * (len(entry.data) > _EXCERPT)
    return f"{entry.topic}: {text}" if entry.topic else text


class SensorCheck:
    def __init__(self, job: Job) -> None:
        self._waiting: deque[Entry] = deque(maxlen=_MOST_WAITING)
        self._retained: dict[int, Entry] = {}
        sources = range(len(job.sources))
        self.transports = [transport_for(job, n, partial(self._arrived, n), None) for n in sources]
        self.calibrate(job)

    def calibrate(self, job: Job) -> None:
        """Start again with this job's channels, on the same links."""
        self.job = job
        # No limits, as a calibration that is far out must still be measured.
        unlimited = RigChannels(job.sources, job.wires, 5.0, inf, inf)
        self._slow = {n: RigSource(unlimited, n) for n, s in enumerate(job.sources) if s.format != "blocks"}
        self._decoders = {n: source.decoder() for n, source in enumerate(job.sources) if n not in self._slow}
        self._blocks: deque[tuple[float, Block]] = deque(maxlen=_MOST_WAITING)
        self._recent = {wire.channel: deque[float](maxlen=_MEAN_OF) for wire in job.wires}
        self._latest: dict[int, Entry] = {}
        self._blow_wire, self._blows = job.blow_wire if isinstance(job, DrivenJob) else None, 0
        self._counter = CountingIntake(job) if isinstance(job, DrivenJob) and job.blow_wire else None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            for transport in self.transports:
                transport.start()
                stack.callback(transport.stop)
            await_open(self.transports)
            self._running = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._running.close()

    def _arrived(self, source: int, arrival: Arrival) -> None:
        entry = Entry(arrival.kind, time.monotonic(), arrival.data, source, arrival.topic)
        if arrival.kind in DATA_KINDS:
            self._waiting.append(entry)
        elif arrival.kind == "retained":
            self._retained[source] = entry
        if arrival.stored:
            arrival.stored()

    def poll(self) -> None:
        for _ in range(len(self._waiting)):
            entry = self._waiting.popleft()
            assert entry.source is not None
            self._latest[entry.source] = entry
            if self._counter:
                self._blows += sum(isinstance(event, CountedBlow) for _, event in self._counter.feed([entry]))
            if entry.source in self._decoders:
                self._blocks += ((entry.clock, b) for b in self._decoders[entry.source].feed(entry.data))
            else:
                source = self._slow[entry.source]
                for name, column in source.calibrate(source.receive([entry]))[0].items():
                    self._recent[source.sensors[name].wire.channel].extend(column.value[1:].tolist())
                source.link.new_statuses()
        while self._blocks and self._blocks[0][0] < self._blocks[-1][0] - 2:
            self._blocks.popleft()

    def readings(self) -> list[ChannelReading]:
        return [self._slow_reading(w) if w.source in self._slow else self._gauge(w) for w in self.job.wires]

    def steady(self, channel: str) -> float:
        """Return the mean of the channel's last few readings in SI, or NaN if it has no reading now."""
        return fmean(self._recent[channel] or [nan]) + 0 * self.value(channel)

    def value(self, channel: str) -> float:
        return next(reading.value for reading in self.readings() if reading.wire.channel == channel)

    def link_states(self) -> list[SourceState]:
        """Return, for each source, whether its data is being read, and a description."""
        return [self._link_state(n) for n in range(len(self.transports))]

    def _link_state(self, n: int) -> SourceState:
        if failure := self.transports[n].failure:
            return SourceState(False, failure)
        if n not in self._latest:
            if retained := self._retained.get(n):
                words = "only a retained message has arrived, which is not used, as its age is unknown"
                return SourceState(False, words, _excerpt(retained))
            return SourceState(False, "nothing has arrived")
        if self._blows and self._blow_wire and self._blow_wire.source == n:
            return SourceState(True, f"{self._blows} blows counted")
        slow, latest = self._slow.get(n), self._latest[n]
        decoder = slow.link.decoder if slow else self._decoders[n]
        frames = slow.link.tally.frames if slow else len(self._blocks)
        if not frames:
            what, source = "messages" if latest.kind == "message" else "bytes", self.job.sources[n]
            words = f"{what} arrive, but {decoder.problem or 'they make no frame'}: check {_advice(source)}"
            return SourceState(False, words, "" if source.format == "modbus" else _excerpt(latest))
        bad = f", {decoder.rejected} bad: {decoder.problem}" if decoder.rejected else ""
        return SourceState(True, (f"{frames} frames" if slow else f"{self._blocks[-1][1].rate} Hz") + bad)

    def _slow_reading(self, wire: Wire) -> ChannelReading:
        source = self._slow[wire.source]
        raw = float(source.frame[source.wires.index(wire)])
        if not time.monotonic() - source.timeline.arrived <= source.hold:
            return ChannelReading(wire, nan, nan, NO_READING)
        sensor = source.sensors.get(sample_column(wire.channel))
        value, fault = (sensor.value, FAULT_WORDS.get(sensor.fault)) if sensor else (raw * wire.scale, None)
        return ChannelReading(wire, raw, value, fault or (NO_READING if isnan(value) else None))

    def _gauge(self, wire: Wire) -> ChannelReading:
        if not self._blocks:
            return ChannelReading(wire, nan, nan, NO_READING)
        column = self.job.sources[wire.source].fields.index(wire.field)
        counts = [n for _, b in self._blocks for n in memoryview(b.samples).cast("h")[column :: b.channels]]
        mean, least, most = fmean(counts), min(counts), max(counts)
        fault = "is at the end of its range" if max(most, -least) >= 32_767 else None
        if not fault and least == most and wire.channel != "depth":
            fault = "never changes: check its cable"
        swing = (most - least) * abs(wire.scale)
        return ChannelReading(wire, round(mean), mean * wire.scale + wire.offset, fault, swing)
