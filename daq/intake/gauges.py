"""A driven pile's blocks: ordered, calibrated, triggered and analysed."""

from collections import OrderedDict
from copy import deepcopy
from math import inf
from typing import NamedTuple

import numpy as np

from analysis.driving.blow import Blow, analyse_blow
from analysis.driving.motion import UnusableBlowError, check_rate
from analysis.driving.trigger import Capture, Trigger
from daq.entries import Entry
from daq.intake.stream import REMEMBERED, Reorder, Tally
from daq.job.job import DrivenJob
from drivers.formats.blocks import Block, BlocksDecoder

_LONGEST_LOSS = 0.1  # s; a longer hole between blows is a device that sends only around them
_QUIET = 0.5  # s without a block, after which the operator's action follows the blow under way


class Struck(NamedTuple):
    time: float
    wall: float | None
    blow: Blow | None
    problem: str = ""
    """Why there is no result."""


class GaugeIntake:
    """It is its own only source."""

    def __init__(self, job: DrivenJob) -> None:
        self.job = job
        self.decoder = BlocksDecoder(len(job.sources[0].fields))
        self.tally = Tally()
        wires = sorted(job.wires, key=lambda wire: (wire.channel.startswith("accel"), wire.channel))
        self._columns = [job.sources[0].fields.index(wire.field) for wire in wires]
        self._scales = np.array([wire.scale for wire in wires])
        self._strain_gauges = sum(wire.channel.startswith("strain") for wire in wires)
        self._reorder: Reorder[Block] = Reorder(self._ahead, patience=0.3)
        self._seen: OrderedDict[tuple[int, int], None] = OrderedDict()
        self._trigger: Trigger | None = None
        self._run = (0, 0)  # boot id and rate
        self._due = 0
        self._epoch = 0.0  # the time of sample 0
        self._time = self._arrived = 0.0
        self._wall: float | None = None

    @property
    def sources(self) -> list["GaugeIntake"]:
        return [self]

    def time_at(self, clock: float) -> float:
        return self._time + clock - self._arrived

    def follow(self, earlier: "GaugeIntake") -> None:
        self._time, self._arrived = earlier._time, earlier._arrived

    def feed(self, entry: Entry) -> list[Struck]:
        struck = []
        for block in self.decoder.feed(entry.data):
            self._wall = entry.wall
            if self._trigger is None:
                self._time = self.time_at(entry.clock)
            self._arrived = entry.clock
            self._reorder.add(entry.clock, block)
            for due in self._reorder.release(entry.clock if entry.kind == "message" else inf):
                struck += self._take(due)
        return struck

    def settle(self, clock: float) -> list[Struck]:
        """Use the blocks that have waited long enough, and end a blow whose device has gone quiet."""
        struck = [one for block in self._reorder.release(clock) for one in self._take(block)]
        if self._trigger and clock - self._arrived > _QUIET:
            struck += self._analyse(self._trigger.flush())
        return struck

    def broke_off(self, index: int, entry: Entry) -> list[Struck]:
        self.decoder.flush()
        return []

    def preview(self) -> list[Struck]:
        """What would follow if the stream ended now. A burst has no mark at its end."""
        if not self._reorder.held and not (self._trigger and self._trigger.pending()):
            return []
        return deepcopy(self, {id(self.job): self.job}).settle(inf)

    def _ahead(self, block: Block) -> int:
        return block.first - self._due if (block.boot, block.rate) == self._run else 0

    def _take(self, block: Block) -> list[Struck]:
        key = (block.boot, block.first)
        if key in self._seen:
            self.tally.duplicates += 1
            return []
        self._seen[key] = None
        if len(self._seen) > REMEMBERED:
            self._seen.popitem(last=False)
        self.tally.frames += 1

        struck = []
        hole = self._ahead(block)
        if -block.rate < hole < 0:
            self.tally.lost = max(self.tally.lost - 1, 0)
            return []
        if self._trigger is None or (block.boot, block.rate) != self._run or hole < 0:
            if self._trigger:
                struck = self._analyse(self._trigger.flush())
                self.tally.restarts += 1
            self._trigger = Trigger(self.job.trigger, block.rate, self._strain_gauges)
            self._run, self._epoch = (block.boot, block.rate), self._time - block.first / block.rate
            try:
                check_rate(block.rate)  # here too, as so slow a stream may never trigger
            except UnusableBlowError as error:
                struck.append(Struck(self._time, self._wall, None, str(error)))
        elif 0 < hole <= _LONGEST_LOSS * block.rate:
            self.tally.lost += max(1, round(hole / block.length))
        self._due = block.first + block.length
        self._time = self._epoch + self._due / block.rate
        counts = np.frombuffer(block.samples, "<i2").reshape(-1, block.channels)
        return struck + self._analyse(self._trigger.add(block.first, counts[:, self._columns] * self._scales))

    def _analyse(self, captures: list[Capture]) -> list[Struck]:
        struck = []
        for capture in captures:
            time = self._epoch + capture.index / capture.rate
            try:
                struck.append(Struck(time, self._wall, analyse_blow(self.job.pile, capture)))
            except UnusableBlowError as error:
                struck.append(Struck(time, self._wall, None, str(error)))
        return struck
