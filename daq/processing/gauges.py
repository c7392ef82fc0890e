"""A driven pile's blocks: ordered, calibrated, and cut into blows or into seconds of vibration."""

from collections import OrderedDict
from copy import deepcopy
from dataclasses import replace
from math import inf, isnan

import numpy as np

from analysis.driving.motion import UnusableBlowError, check_rate
from analysis.driving.trigger import Capture, Trigger, VibrationWindows
from analysis.driving.vibratory import WINDOW, analyse_vibration
from daq.config.job import DrivenJob
from daq.processing.events import BlowEvent, DepthEvent, Event, UnusableSignals, VibrationEvent
from daq.processing.sensors import DepthSensor
from daq.processing.stream import REMEMBERED, Reorder, Tally
from daq.processing.waveform_cache import WaveformCache
from daq.storage.entries import Entry
from drivers.protocols.blocks import Block, BlocksDecoder

LONGEST_LOSS = 0.1  # s; a longer hole between blows is a device that sends only around them
_QUIET = 0.5  # s without a block, after which the blow under way is taken as whole
_DEPTH_SAMPLES = 32


class GaugeSource:
    def __init__(self, job: DrivenJob, index: int) -> None:
        self.job, fields = job, job.sources[index].fields
        self.decoder = BlocksDecoder(len(fields))
        self.tally = Tally()
        self.off: frozenset[str] = frozenset()
        self.serial = 0
        """Of the next blow."""
        self.time = self.arrived = 0.0
        self.block_time = 0.0
        """The length of the latest block, in seconds."""
        wires = job.gauge_wires
        self._names = tuple(wire.channel for wire in wires)
        self._strain_gauges = len(job.strain_wires)
        self._cache = WaveformCache(np.array([wire.scale for wire in wires]))
        self._columns, self._scales = [fields.index(wire.field) for wire in wires], self._cache.scales
        self._depth = None
        if depth := next((w for w in job.wires if w.channel == "depth" and w.source == index), None):
            self._depth = DepthSensor(depth, 0, None, inf, 1.0)
            self._columns, self._scales = (
                [*self._columns, fields.index(depth.field)],
                np.r_[self._scales, 1.0],
            )
        self._reorder: Reorder[Block] = Reorder(self._ahead, patience=0.3)
        self._seen: OrderedDict[tuple[int, int], None] = OrderedDict()
        self._cutter: Trigger | VibrationWindows | None = None
        self._run = (0, 0)  # boot id and rate
        self._due = 0
        self._epoch = 0.0  # the time of sample 0
        self._wall: float | None = None

    def time_at(self, clock: float) -> float:
        return self.time + clock - self.arrived

    def feed(self, entry: Entry) -> list[Event]:
        events = []
        for block in self.decoder.feed(entry.data):
            self._wall, self.block_time = entry.wall, block.length / block.rate
            if self._cutter is None or block.boot != self._run[0]:
                self.time = self.time_at(entry.clock)
            self.arrived = entry.clock
            self._reorder.add(entry.clock, block)
            for due in self._reorder.release(entry.clock if entry.kind == "message" else inf):
                events += self._take(due)
        return events

    def settle(self, clock: float) -> list[Event]:
        """Use the blocks that have waited long enough, and end a blow whose device has gone quiet."""
        events = [event for block in self._reorder.release(clock) for event in self._take(block)]
        if self._cutter and clock - self.arrived > _QUIET:
            events += self._events(self._cutter.flush())
        return events

    def preview(self) -> list[Event]:
        """The blow under way, as it would be if the stream ended now. A burst has no mark at its end."""
        if not self._reorder.held and not (self._cutter and self._cutter.pending()):
            return []
        copy = deepcopy(self, {id(self.job): self.job, id(self._seen): self._seen.copy()})
        events = copy.settle(inf)
        for n, event in enumerate(events):
            if isinstance(event, BlowEvent):
                return [*events[:n], event._replace(whole=False)]
        return []

    def _ahead(self, block: Block) -> int:
        return block.first - self._due if (block.boot, block.rate) == self._run else 0

    def _take(self, block: Block) -> list[Event]:
        key = (block.boot, block.first)
        if key in self._seen:
            self.tally.duplicates += 1
            return []
        self._seen[key] = None
        if len(self._seen) > REMEMBERED:
            self._seen.popitem(last=False)
        self.tally.frames += 1

        events = []
        hole = self._ahead(block)
        if -block.rate < hole < 0:
            self.tally.lost = max(self.tally.lost - 1, 0)
            return []
        if self._cutter is None or (block.boot, block.rate) != self._run or hole < 0:
            events = self._start_run(block)
        elif 0 < hole <= LONGEST_LOSS * block.rate:
            self.tally.lost += max(1, round(hole / block.length))
        assert self._cutter
        self._due = block.first + block.length
        self.time = self._epoch + self._due / block.rate
        if isinstance(self._cutter, Trigger):
            every = list(range(self._strain_gauges))
            self._cutter.watched = [n for n in every if self._names[n] not in self.off] or every
        counts = np.frombuffer(block.samples, "<i2").reshape(-1, block.channels)
        return events + self._events(self._cutter.add(block.first, counts[:, self._columns] * self._scales))

    def _start_run(self, block: Block) -> list[Event]:
        events = []
        if self._cutter:
            events = self._events(self._cutter.flush())
            self.tally.restarts += 1
        self._run, self._epoch = (block.boot, block.rate), self.time - block.first / block.rate
        if self._depth:
            self._depth.restart()
        if self.job.plan.hammer.kind == "vibratory":
            self._cutter = VibrationWindows(WINDOW, block.rate, self._strain_gauges)
            return events
        self._cutter = Trigger(self.job.trigger, block.rate, self._strain_gauges)
        try:
            check_rate(block.rate)  # here too, as so slow a stream may never trigger
        except UnusableBlowError as error:
            events.append(UnusableSignals(str(error)))
        return events

    def _events(self, captures: list[Capture]) -> list[Event]:
        events: list[Event] = []
        for raw in captures:
            time = self._epoch + raw.index / raw.rate
            motion = raw.motion[:, : len(self._names) - self._strain_gauges]
            capture = replace(
                raw, motion=motion, gauges=self._names, integrated=self._names[-1] == "velocity"
            )
            events += self._penetration(raw, time, slice(_DEPTH_SAMPLES))
            if isinstance(self._cutter, VibrationWindows):
                events += self._vibration(capture, time)
            else:
                events.append(BlowEvent(time, self._wall, self.serial, self._cache.put(capture)))
                self.serial += 1
            events += self._penetration(raw, time, slice(-_DEPTH_SAMPLES, None))
        return events

    def _penetration(self, raw: Capture, time: float, rows: slice) -> list[Event]:
        if self._depth is None or not len(seen := [x for x in raw.motion[rows, -1].tolist() if not isnan(x)]):
            return []
        depth = self._depth.read((sorted(seen)[len(seen) // 2],), time)
        return [DepthEvent(time, None if isnan(depth) else depth)]

    def _vibration(self, capture: Capture, time: float) -> list[Event]:
        assert self.job.plan.pile
        try:
            vibration = analyse_vibration(self.job.plan.pile, capture.without(self.off))
        except UnusableBlowError as error:
            return [UnusableSignals(str(error))]
        return [VibrationEvent(time, self._wall, vibration)] if vibration else []
