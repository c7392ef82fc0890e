"""Blows from a key, a switch, a sound trigger or a counter, and perhaps a depth sensor."""

from collections.abc import Iterator, Sequence
from math import inf, isfinite, isnan, nan
from operator import itemgetter

from daq.config.job import DrivenJob
from daq.processing.driving_intake import slow_source
from daq.processing.events import CountedBlow, DepthEvent, Event
from daq.processing.intake import Intake, PlacedEvents
from daq.processing.timeline import ARRIVED, WALL, TimedFrames, signed_step
from daq.storage.entries import Action, Entry
from drivers.protocols.decoder import LineSplitter

# A switch bounces and a blow echoes. A diesel is slow, so it can be deaf for longer.
_DEAD_TIME, _DIESEL_DEAD_TIME = 0.25, 0.6  # s
_FASTEST = 4.0  # blows a second


class CountingIntake(Intake):
    def __init__(self, job: DrivenJob) -> None:
        assert job.counter
        self._table, self._wire = job.counter, job.blow_wire
        wires = [*job.wires, *([self._wire] if self._wire and self._wire.field else [])]
        self._sources = [slow_source(job, index, wires) for index in range(len(job.sources))]
        self.links = [source.link for source in self._sources]
        self._dead_time = job.counter.dead_time or (
            _DIESEL_DEAD_TIME if job.plan.hammer.kind == "open-end-diesel" else _DEAD_TIME
        )
        self._lines = LineSplitter()
        self._reading, self._read_at, self._last_blow = nan, nan, -inf
        self._lead = 0.0  # of the counter's time over the session's clock

    def feed(self, entries: Sequence[Entry]) -> PlacedEvents:
        events = PlacedEvents()
        for index, source in enumerate(self._sources):
            if self._wire and self._wire.source == index and not self._wire.field:
                events += self._any_lines(entries, index)
                continue
            timed = source.receive(entries)
            events += self._of_frames(index, timed)
        return sorted(events + self.new_statuses(), key=itemgetter(0))

    def take_columns(self, columns: object) -> list[Event]:
        return []

    def settle(self, entry: Entry, clock: float, action: Action | None = None) -> list[Event]:
        events = [
            event
            for n, each in enumerate(self._sources)
            for _, event in self._of_frames(n, each.settle(clock))
        ]
        if action and action.name == "blow":  # a key that is held down repeats itself
            events += self._blow(entry.clock + self._lead, entry.wall, min(self._dead_time, _DEAD_TIME))
        return events

    def _any_lines(self, entries: Sequence[Entry], index: int) -> Iterator[tuple[int, Event]]:
        for place, entry in enumerate(entries):
            if entry.source == index:
                lines = [entry.data] if entry.kind == "message" else self._lines.feed(entry.data)
                if any(map(bytes.strip, lines)):
                    self.links[index].tally.frames += 1
                    yield from (
                        (place, each) for each in self._blow(entry.clock, entry.wall, self._dead_time)
                    )

    def _of_frames(self, index: int, timed: TimedFrames) -> PlacedEvents:
        source, events = self._sources[index], PlacedEvents()
        depth = source.calibrate(timed)[0].get("depth")
        is_new = depth.is_new(timed.time) if depth else None
        column = source.wires.index(self._wire) if self._wire in source.wires else None
        for row, (frame, time) in enumerate(zip(timed.frames.tolist(), timed.time.tolist(), strict=True)):
            own: list[Event] = []
            if column is not None:
                self._lead, wall = time - frame[ARRIVED], None if isnan(frame[WALL]) else frame[WALL]
                self._reading = nan if timed.restarted[row] else self._reading
                own += self._of_reading(frame[column], time, wall)
            if depth and is_new is not None and is_new[row]:
                value = float(depth.value[row + 1])
                own.append(DepthEvent(frame[ARRIVED] + self._lead, None if isnan(value) else value))
            events += [(int(timed.places[row]), event) for event in own]
        return events

    def _of_reading(self, reading: float, time: float, wall: float | None) -> list[Event]:
        if not isfinite(reading):
            return []
        before, since, self._reading, self._read_at = self._reading, self._read_at, reading, time
        if self._table.reads == "count":
            assert self._wire
            count = signed_step(reading, before, self._wire.modulus)
            # A counter that falls has been reset, and one that leaps has been misread. Neither is a blow.
            if not 0 < count <= _FASTEST * (time - since) + 1:
                return []
            self._last_blow, count = time, round(count)
            return [CountedBlow(since + (time - since) * (n + 1) / count, wall) for n in range(count)]
        rose = reading > self._table.above and (self._table.reads == "line" or before <= self._table.above)
        return self._blow(time, wall, self._dead_time) if rose else []

    def _blow(self, time: float, wall: float | None, dead_time: float) -> list[Event]:
        if time - self._last_blow < dead_time:
            return []
        self._last_blow = time
        return [CountedBlow(time, wall)]
