"""A driven pile's sources: its gauges and perhaps a depth sensor, or else a log with no signals."""

from dataclasses import replace
from math import inf, isnan

from analysis.driving.log import LogRow, Spread
from daq.config.job import DrivenJob
from daq.config.wiring import LOGGED, SPREAD_ENDINGS
from daq.processing.events import DepthEvent, Event, LogRowEvent
from daq.processing.gauges import GaugeSource
from daq.processing.rig_intake import RigChannels, RigIntake, RigSource
from daq.processing.timeline import Step
from daq.storage.entries import Action, Entry
from drivers.protocols.decoder import Frame

_LANDED = 0.04  # s by which the next block is late, when a burst has ended
_MAX_GAP = 5.0  # s
_MAX_DEPTH_RATE = 5.0  # m/s; a pile can run under its own weight


def _alone(job: DrivenJob, index: int) -> RigChannels:
    wires = [replace(wire, source=0) for wire in job.wires if wire.source == index]
    return RigChannels([job.sources[index]], wires, _MAX_GAP, _MAX_DEPTH_RATE, inf)


class DrivingIntake:
    def __init__(self, job: DrivenJob) -> None:
        self._index = next(n for n, source in enumerate(job.sources) if source.format == "blocks")
        self._gauges = GaugeSource(job, self._index)
        self._depth = RigIntake(_alone(job, 1 - self._index)) if len(job.sources) > 1 else None
        self.sources: list[GaugeSource | RigSource] = [*(self._depth.sources if self._depth else ())]
        self.sources.insert(self._index, self._gauges)

    def time_at(self, clock: float) -> float:
        return self._gauges.time_at(clock)

    def follow(self, earlier: object) -> None:
        if isinstance(earlier, DrivingIntake):
            new, old = self._gauges, earlier._gauges
            new.time, new.arrived, new.serial, new.off = old.time, old.arrived, old.serial, old.off
            if self._depth and earlier._depth:
                self._depth.follow(earlier._depth)

    def feed(self, entry: Entry) -> list[Event]:
        if entry.source == self._index or self._depth is None:
            return self._gauges.feed(entry)
        depths = [None if isnan(s.depth) else s.depth for s in self._depth.feed(entry._replace(source=0))]
        time = self.time_at(entry.clock)
        return [*self._before(entry.clock), *(DepthEvent(time, depth) for depth in depths)] if depths else []

    def act(self, action: Action, clock: float) -> list[Event]:
        """What comes before the action."""
        if action.name in ("gauge_off", "gauge_on"):
            off = self._gauges.off
            self._gauges.off = off | {action.text} if action.name == "gauge_off" else off - {action.text}
        return self._before(clock)

    def settle(self, clock: float) -> list[Event]:
        return self._gauges.settle(clock)

    def broke_off(self, index: int, entry: Entry) -> list[Event]:
        self.sources[index].decoder.flush()
        return []

    def preview(self, quiet: float) -> list[Event] | None:
        return self._gauges.preview() if quiet > _LANDED + self._gauges.block_time else None

    def _before(self, clock: float) -> list[Event]:
        """A blow that is still arriving has happened, so it counts before a mark or a depth."""
        return [*self.settle(clock), *self._gauges.preview()]


class LogIntake:
    """Each frame is a row of a driving log."""

    def __init__(self, job: DrivenJob) -> None:
        self._wires = job.wires
        self._source = RigSource(_alone(job, 0), 0)
        self.sources = [self._source]
        self._depth: float | None = job.plan.start_depth

    def time_at(self, clock: float) -> float:
        return clock

    def follow(self, earlier: object) -> None:
        pass

    def feed(self, entry: Entry) -> list[Event]:
        decoder, timeline = self._source.decoder, self._source.timeline
        message = entry.kind == "message"
        frames = (
            decoder.message(entry.topic or "", entry.data, entry.clock)
            if message
            else decoder.feed(entry.data)
        )
        new = [frame for frame in frames if timeline.place(frame, entry.clock) is not Step.STALE]
        return [LogRowEvent(entry.clock, entry.wall, self._row(frame)) for frame in new]

    def act(self, action: Action, clock: float) -> list[Event]:
        return []

    def settle(self, clock: float) -> list[Event]:
        return []

    def broke_off(self, index: int, entry: Entry) -> list[Event]:
        self._source.decoder.flush()
        return []

    def _row(self, frame: Frame) -> LogRow:
        pairs = zip(self._wires, frame, strict=False)
        values = {wire.channel: raw * wire.scale + wire.offset for wire, raw in pairs if not isnan(raw)}
        top, self._depth = self._depth, values.get("depth")
        length = values.get("advance", None if top is None or self._depth is None else self._depth - top)
        spreads = {name: Spread(*(values.get(name + ending) for ending in SPREAD_ENDINGS)) for name in LOGGED}
        return LogRow(self._depth, length, max(round(values.get("blows", 0)), 0), spreads)
