"""A driven pile's gauge samples: ordered, calibrated, and cut into blows or into seconds of vibration."""

from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from math import ceil, inf, isnan
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.motion import UnusableBlowError, check_rate
from analysis.driving.trigger import Capture, Trigger, VibrationWindows
from analysis.driving.vibratory import WINDOW, analyse_vibration
from daq.config.job import DrivenJob
from daq.processing.events import BlowEvent, DepthEvent, Event, UnusableSignals, VibrationEvent
from daq.processing.intake import REMEMBERED, PlacedEvents, Reorder, SourceLink
from daq.processing.recording import GaugeColumns
from daq.processing.sensors import DepthSensor, RawReadings
from daq.processing.waveform_cache import WaveformCache
from daq.storage.entries import Entry
from drivers.protocols.blocks import Block

LONGEST_LOSS = 0.1  # s; a longer hole between blows is a device that sends only around them
FRAME_LENGTH = 200  # samples of a file that are tallied as one frame
_QUIET = 0.5  # s without a block, after which the blow under way is taken as whole
_DEPTH_SAMPLES = 32
_LONGEST_STRETCH = 64  # blocks that are calibrated together


class _Piece(NamedTuple):
    raw: Floats
    end: int
    """The number of the sample after it."""
    place: int
    wall: float | None


class GaugeSource:
    def __init__(self, job: DrivenJob, index: int) -> None:
        self.job, fields = job, job.sources[index].fields
        self.link = SourceLink(index, job.sources[index].decoder())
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
        depth = next((w for w in job.wires if w.channel == "depth" and w.source == index), None)
        self._depth = DepthSensor(depth, inf, inf, 1.0) if depth else None
        self._columns = [fields.index(wire.field) for wire in (*wires, depth) if wire]
        self._scales = np.append(self._cache.scales, [1.0] * bool(depth))
        self._reorder: Reorder[Block] = Reorder(self._ahead, patience=0.3)
        self._seen: OrderedDict[tuple[int, int], None] = OrderedDict()
        self._cutter: Trigger | VibrationWindows | None = None
        self._stretch: list[_Piece] = []  # unbroken, and not yet given to the cutter
        self._events: PlacedEvents = []
        self._raw_depths: list[tuple[int, float, float, int]] = []
        self._run = (0, 0)  # boot id and rate
        self._due, self._is_file = 0, False
        self._epoch = 0.0  # the time of sample 0
        self._wall: float | None = None

    def time_at(self, clock: float) -> float:
        return self.time + clock - self.arrived

    def feed(self, blocks: Sequence[Block], places: Sequence[int], entries: Sequence[Entry]) -> PlacedEvents:
        for block, place in zip(blocks, places, strict=True):
            entry = entries[place]
            self._wall, self.block_time = entry.wall, block.length / block.rate
            if self._cutter is None or block.boot != self._run[0]:
                self.time = self.time_at(entry.clock)
            self.arrived = entry.clock
            for due in self._reorder.in_order(entry.clock, block) if entry.kind == "message" else (block,):
                self._take_block(due, place)
        return self._taken()

    def take_columns(self, columns: GaugeColumns) -> list[Event]:
        self._is_file = True
        self.link.tally.frames += ceil(len(columns.raw) / FRAME_LENGTH)
        self.time = columns.first / columns.rate if self._cutter is None else self.time
        self._take(columns.raw, (0, columns.rate), columns.first, 0, min(len(columns.raw), FRAME_LENGTH))
        return [event for _, event in (*self._taken(), *self.link.new_statuses())]

    def settle(self, clock: float) -> list[Event]:
        """Use the blocks that have waited long enough, and end a blow whose device has gone quiet."""
        for block in self._reorder.release(clock):
            self._take_block(block, 0)
        if clock - self.arrived > _QUIET:
            self._flush(0)
        return [event for _, event in self._taken()]

    def preview(self) -> list[Event]:
        """Return the blow under way, as if the stream ended now. A burst has no mark at its end."""
        if not self._reorder.held and not (self._cutter and self._cutter.pending()):
            return []
        shared = {id(self.job): self.job, id(self._seen): self._seen.copy(), id(self.link.decoder): None}
        events = deepcopy(self, shared).settle(inf)
        for n, event in enumerate(events):
            if isinstance(event, BlowEvent):
                return [*events[:n], event._replace(whole=False)]
        return []

    def _ahead(self, block: Block) -> int:
        return block.first - self._due if (block.boot, block.rate) == self._run else 0

    def _take_block(self, block: Block, place: int) -> None:
        if (key := (block.boot, block.first)) in self._seen:
            self.link.tally.duplicates += 1
            return
        self._seen[key] = None
        if len(self._seen) > REMEMBERED:
            self._seen.popitem(last=False)
        self.link.tally.frames += 1
        if -block.rate < self._ahead(block) < 0:
            self.link.count_lost(place, -1)
        else:
            counts = np.frombuffer(block.samples, "<i2").reshape(-1, block.channels)
            self._take(counts, (block.boot, block.rate), block.first, place, len(counts))

    def _take(self, raw: Floats, run: tuple[int, int], first: int, place: int, frame_length: int) -> None:
        hole, rate = first - self._due, run[1]
        if self._cutter is None or run != self._run or hole < 0:
            self._start_run(run, first, place)
        elif hole or len(self._stretch) >= _LONGEST_STRETCH:
            self._cut()
            if 0 < hole <= LONGEST_LOSS * rate:
                self.link.count_lost(place, max(1, round(hole / frame_length)))
        self._due = first + len(raw)
        self.time = self._epoch + self._due / rate
        self._stretch.append(_Piece(raw, self._due, place, self._wall))

    def _start_run(self, run: tuple[int, int], first: int, place: int) -> None:
        self._flush(place)
        self.link.tally.restarts += self._cutter is not None
        self._run, self._epoch = run, self.time - first / run[1]
        if self.job.plan.hammer.kind == "vibratory":
            self._cutter = VibrationWindows(WINDOW, run[1], self._strain_gauges)
            return
        self._cutter = Trigger(self.job.trigger, run[1], self._strain_gauges)
        try:
            check_rate(run[1])  # here too, as so slow a stream may never trigger
        except UnusableBlowError as error:
            self._events.append((place, UnusableSignals(str(error))))

    def _taken(self) -> PlacedEvents:
        self._cut()
        events, self._events = self._events, []
        if self._depth and self._raw_depths:  # they are calibrated together, and put into their events
            (indexes, raw, time, restarts), self._raw_depths = np.array(self._raw_depths).T, []
            depths = self._depth.calibrate(RawReadings(raw, time, restarts, raw * 0 + 1)).value[1:]
            for at, moment, depth in zip(map(int, indexes), time.tolist(), depths.tolist(), strict=True):
                events[at] = (events[at][0], DepthEvent(moment, None if isnan(depth) else depth))
        return events

    def _cut(self) -> None:
        pieces, self._stretch = self._stretch, []
        if not pieces or self._cutter is None:
            return
        if isinstance(self._cutter, Trigger):
            every = list(range(self._strain_gauges))
            self._cutter.watched = [n for n in every if self._names[n] not in self.off] or every
        # Column by column in memory, which makes the work on each gauge several times quicker.
        raw = np.concatenate([piece.raw for piece in pieces]).T[self._columns]
        rows = (raw * self._scales[:, None]).T
        for column, wire in enumerate(self.job.gauge_wires):
            if wire.missing:
                rows[np.isin(raw[column], wire.missing)] = np.nan
        for capture in self._cutter.add(pieces[-1].end - len(rows), rows):
            end = capture.index - capture.trigger + len(capture.strain)
            piece = pieces[bisect_left(pieces, end, key=lambda piece: piece.end)]  # which made it whole
            self._give(capture, piece.place, piece.wall)

    def _flush(self, place: int) -> None:
        self._cut()
        for capture in self._cutter.flush() if self._cutter else ():
            self._give(capture, place, self._wall)

    def _give(self, raw: Capture, place: int, wall: float | None) -> None:
        time = self._epoch + raw.index / raw.rate
        motion = raw.motion[:, : len(self._names) - self._strain_gauges]
        capture = replace(raw, motion=motion, gauges=self._names, integrated=self._names[-1] == "velocity")
        if isinstance(self._cutter, VibrationWindows):
            measured = self._vibration(capture, time, wall)
        else:
            measured = [
                BlowEvent(time, wall, self.serial, self._cache.put(capture, are_counts=not self._is_file))
            ]
            self.serial += 1
        self._note_depth(raw.motion[:_DEPTH_SAMPLES, -1], time, place)
        self._events += [(place, event) for event in measured]
        self._note_depth(raw.motion[-_DEPTH_SAMPLES:, -1], time, place)

    def _note_depth(self, raw: Floats, time: float, place: int) -> None:
        if self._depth and (seen := sorted(count for count in raw.tolist() if not isnan(count))):
            self._raw_depths.append((len(self._events), seen[len(seen) // 2], time, self.link.tally.restarts))
            self._events.append((place, DepthEvent(time, None)))

    def _vibration(self, capture: Capture, time: float, wall: float | None) -> list[Event]:
        assert self.job.plan.pile
        try:
            vibration = analyse_vibration(self.job.plan.pile, capture.without(self.off))
        except UnusableBlowError as error:
            return [UnusableSignals(str(error))]
        return [VibrationEvent(time, wall, vibration)] if vibration else []
