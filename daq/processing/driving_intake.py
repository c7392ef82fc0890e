"""A driven pile's sources: its gauges and perhaps a depth sensor, or else a log with no signals."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from math import inf, isnan
from operator import itemgetter

import numpy as np

from analysis.arrays import Floats
from analysis.driving.log import LogRow, Spread
from daq.config.job import DrivenJob
from daq.config.wiring import Wire
from daq.processing.events import DepthEvent, Event, LogRowEvent
from daq.processing.gauges import GaugeSource
from daq.processing.intake import Intake, PlacedEvents
from daq.processing.recording import GaugeColumns, LogColumns
from daq.processing.rig_source import RigChannels, RigSource
from daq.processing.timeline import ARRIVED, WALL
from daq.quantities.channels import LOGGED, SPREAD_ENDINGS
from daq.storage.entries import Action, Entry

_LANDED = 0.04  # s by which the next block is late, when a burst has ended
_MAX_GAP = 5.0  # s
_MAX_DEPTH_RATE = 5.0  # m/s; a pile can run under its own weight


def slow_source(job: DrivenJob, index: int, wires: Sequence[Wire] = ()) -> RigSource:
    """Return a source that sends frames and not blocks, with the job's wires unless others are given."""
    return RigSource(RigChannels(job.sources, wires or job.wires, _MAX_GAP, _MAX_DEPTH_RATE, inf), index)


class DrivingIntake(Intake):
    def __init__(self, job: DrivenJob) -> None:
        index = next(n for n, source in enumerate(job.sources) if source.format == "blocks")
        self._gauges = GaugeSource(job, index)
        self._depth = slow_source(job, 1 - index) if len(job.sources) > 1 else None
        self.links = [self._depth.link] if self._depth else []
        self.links.insert(index, self._gauges.link)

    def follow(self, earlier: Intake | None) -> None:
        if isinstance(earlier, DrivingIntake):
            new, old = self._gauges, earlier._gauges
            new.time, new.arrived, new.serial, new.off = old.time, old.arrived, old.serial, old.off
            if self._depth and earlier._depth:
                self._depth.follow(earlier._depth)

    def feed(self, entries: Sequence[Entry]) -> PlacedEvents:
        gauges, events = self._gauges, PlacedEvents()
        blocks, places = gauges.link.decode(entries)
        done = 0
        for place, depth in self._depths(entries):
            stop, clock = bisect_left(places, place), entries[place].clock
            events += gauges.feed(blocks[done:stop], places[done:stop], entries)
            reading = DepthEvent(gauges.time_at(clock), None if isnan(depth) else depth)
            events += [(place, event) for event in (*gauges.settle(clock), *gauges.preview(), reading)]
            done = stop
        events += gauges.feed(blocks[done:], places[done:], entries)
        return sorted(events + self.new_statuses(), key=itemgetter(0))

    def _depths(self, entries: Sequence[Entry]) -> list[tuple[int, float]]:
        if self._depth is None:
            return []
        timed = self._depth.receive(entries)
        depth = self._depth.calibrate(timed)[0]["depth"]
        is_new = depth.is_new(timed.time)
        return list(
            zip(timed.places[is_new].astype(int).tolist(), depth.value[1:][is_new].tolist(), strict=True)
        )

    def take_columns(self, columns: GaugeColumns) -> list[Event]:
        return self._gauges.take_columns(columns)

    def settle(self, entry: Entry, clock: float, action: Action | None = None) -> list[Event]:
        """A blow that is still arriving has happened, so it counts before what the inspector does."""
        gauges = self._gauges
        if action and action.name in ("gauge_off", "gauge_on"):
            gauges.off = (
                gauges.off | {action.text} if action.name == "gauge_off" else gauges.off - {action.text}
            )
        return [*gauges.settle(clock), *gauges.preview()]

    def preview(self, quiet: float) -> list[Event] | None:
        return self._gauges.preview() if quiet > _LANDED + self._gauges.block_time else None


class LogIntake(Intake):
    """Each frame is a row of a driving log."""

    def __init__(self, job: DrivenJob) -> None:
        self._source, self._depth = slow_source(job, 0), job.plan.start_depth
        self.links = [self._source.link]

    def feed(self, entries: Sequence[Entry]) -> PlacedEvents:
        frames, _, places, _ = self._source.receive(entries)
        raw = {wire.channel: column for wire, column in zip(self._source.wires, frames.T, strict=False)}
        rows = zip(
            places.astype(int).tolist(), self._rows(raw, frames[:, ARRIVED], frames[:, WALL]), strict=True
        )
        return sorted([*rows, *self.new_statuses()], key=itemgetter(0))

    def take_columns(self, columns: LogColumns) -> list[Event]:
        self._source.link.tally.frames += len(columns.clock)
        return self._rows(columns.raw, columns.clock, columns.wall)

    def _rows(self, raw: dict[str, Floats], clock: Floats, wall: Floats) -> list[Event]:
        wires, events = self._source.wires, list[Event]()
        columns = np.array([clock, wall, *(raw[wire.channel] * wire.scale + wire.offset for wire in wires)])
        for time, moment, *cells in columns.T.tolist():
            values = {wire.channel: cell for wire, cell in zip(wires, cells, strict=True) if not isnan(cell)}
            top, self._depth = self._depth, values.get("depth")
            length = values.get("advance", None if top is None or self._depth is None else self._depth - top)
            spreads = {
                name: Spread(*(values.get(name + ending) for ending in SPREAD_ENDINGS)) for name in LOGGED
            }
            row = LogRow(self._depth, length, max(round(values.get("blows", 0)), 0), spreads)
            row = replace(row, stated_count=values.get("blows_per_length"))
            events.append(LogRowEvent(time, None if isnan(moment) else moment, row))
        return events
