"""A rig's sources, merged into samples at the pace of the one that carries depth."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from math import inf, nan
from typing import NamedTuple

from analysis.acip.sample import NO_READING, Sample
from daq.config.job import SAMPLE_FIELD
from daq.config.sources import SourceTable
from daq.config.wiring import ORDERING, Wire
from daq.processing.sensors import (
    Counter,
    DepthSensor,
    Integrator,
    NoisySensor,
    Sensor,
    TurnCounter,
    VolumeCounter,
)
from daq.processing.stream import Reorder
from daq.processing.timeline import FrameTimeline, Step
from daq.storage.entries import Action, Entry
from drivers.protocols.decoder import Field, Frame
from drivers.protocols.json_objects import JsonDecoder
from drivers.protocols.lines import LinesDecoder
from drivers.protocols.modbus import ModbusDecoder

_MEASURED = Sample._fields[1 : Sample._fields.index("faults")]
_DEPTH, _VOLUME = _MEASURED.index("depth"), _MEASURED.index("grout_volume")
_IDLE_PRESSURE = 2e5  # Pa; a gauge may rest below this for ever
_MAX_ROTATION_SPEED = 50.0  # turns/s

_Received = tuple[Frame, float, float | None]


def _iso_time(text: str) -> float:
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _matches(word: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            return float(float(text) == float(word))
        except ValueError:
            return float(text.lower() == word.lower())

    return parse


class RigChannels(NamedTuple):
    """Sources that send a frame about once a second, and the limits of what they can mean."""

    sources: Sequence[SourceTable]
    wires: Sequence[Wire]
    max_gap: float
    max_depth_rate: float
    max_flow: float
    stroke: float = 0.0
    longest_step: float = 0.0
    """Between two readings, that is bridged."""


def _decoder(table: SourceTable, fields: list[Field]) -> LinesDecoder | JsonDecoder | ModbusDecoder:
    if table.format == "modbus":
        return ModbusDecoder(table.register_map, fields)
    if table.format == "json":
        return JsonDecoder(fields, table.period)
    return LinesDecoder(table.fields, fields, nmea=table.checksum == "nmea", delimiter=table.delimiter)


class RigSource:
    def __init__(self, job: RigChannels, index: int) -> None:
        table, max_gap = job.sources[index], job.max_gap
        wires = [wire for wire in job.wires if wire.source == index]
        fields = [Field(wire.field, _iso_time if wire.iso_time else float) for wire in wires]
        fields += [Field(w.direction.field, _matches(w.direction.down)) for w in wires if w.direction]
        self.decoder = _decoder(table, fields)
        self.wires = wires
        self.frame: Frame = (nan,) * len(fields)
        """The latest, with a raw reading for each wire."""
        columns = {wire.channel: (column, wire) for column, wire in enumerate(wires)}
        self.timeline = FrameTimeline(columns.get("sequence"), columns.get("time"), table.period, max_gap)
        self.tally = self.timeline.tally
        self.reorder: Reorder[_Received] = Reorder(lambda held: self.timeline.ahead(held[0]), patience=1.5)
        self.hold = max(max_gap, 3 * table.period)
        """For how long a reading stands when no new one comes."""
        self.began = inf

        def sensor(column: int, wire: Wire) -> Sensor:
            match wire.channel:
                case "depth":
                    direction = len(wires) if wire.direction else None
                    return DepthSensor(wire, column, direction, job.max_depth_rate, table.period)
                case "rotation":
                    return TurnCounter(wire, column)
                case "grout_volume":
                    return VolumeCounter(wire, column, job.max_flow, table.period, job.stroke)
                case "rotation_speed":
                    # An auger's speed changes little in a short gap. A pump may stop in one.
                    bridged = max(self.hold, job.longest_step)
                    return Integrator(wire, column, _MAX_ROTATION_SPEED, bridged, signed=True)
                case "grout_flow":
                    return Integrator(wire, column, job.max_flow, self.hold, signed=False)
                case "kdk_pressure" | "grout_pressure" | "crowd_pressure":
                    return NoisySensor(wire, column, _IDLE_PRESSURE)
                case "tilt_x" | "tilt_y":
                    return NoisySensor(wire, column, 0.0)
            return Sensor(wire, column)

        self.sensors = [
            (_MEASURED.index(SAMPLE_FIELD.get(channel, channel)), sensor(column, wire))
            for channel, (column, wire) in columns.items()
            if SAMPLE_FIELD.get(channel, channel) in _MEASURED
        ]
        self.reads = [(slot, sensor.column, sensor.read, sensor) for slot, sensor in self.sensors]
        """Looked up once, as sensors of mixed classes make each lookup slow."""
        # With no sequence or clock to show a restart, a total on the depth's device that falls back does.
        units = {name: register.unit_id for name, register in table.register_map.items()}
        home = units.get(columns["depth"][1].field) if "depth" in columns else None
        ordered = any(w.channel in ORDERING and units.get(w.field) == home for w in wires)
        self.witnesses = [
            sensor
            for _, sensor in self.sensors
            if isinstance(sensor, Counter) and units.get(sensor.wire.field) == home and not ordered
        ]


class RigIntake:
    def __init__(self, job: RigChannels) -> None:
        self.sources = [RigSource(job, index) for index in range(len(job.sources))]
        self._sensors = {slot: sensor for source in self.sources for slot, sensor in source.sensors}
        self._meter = self._sensors.get(_VOLUME)
        self._pacer = self.sources[self._sensors[_DEPTH].wire.source]
        self._others = [source for source in self.sources if source is not self._pacer]
        self._values = [nan] * len(_MEASURED)
        self._restarts = 0
        self._faulty = False

    def reading(self, channel: str) -> tuple[float, str | None]:
        """A channel's latest value, and its fault."""
        slot = _MEASURED.index(SAMPLE_FIELD.get(channel, channel))
        return self._sensors[slot].value, self._sensors[slot].fault

    def time_at(self, clock: float) -> float:
        """The session's clock, in the time of the samples."""
        timeline = self._pacer.timeline
        return timeline.time + clock - timeline.arrived if timeline.tally.frames else clock

    def follow(self, earlier: object) -> None:
        """Take over from the intake of a job that was wired otherwise: to the pile, that is a restart."""
        if not isinstance(earlier, RigIntake):
            return
        self._restarts = earlier._restarts + 1
        self._pacer.timeline.time = earlier._pacer.timeline.time
        self._pacer.timeline.arrived = earlier._pacer.timeline.arrived
        depth = self._sensors[_DEPTH]
        if isinstance(depth, DepthSensor) and earlier._values[_DEPTH] == earlier._values[_DEPTH]:
            depth.start_from(earlier._values[_DEPTH])

    def lapse(self, *, restart: bool) -> None:
        self._restarts += restart
        if self._meter:
            self._meter.unmetered += 1

    def limit_flow(self, max_flow: float) -> None:
        """The limit follows the pile's size, which may change with no new wiring."""
        if isinstance(self._meter, VolumeCounter | Integrator):
            self._meter.limit = max_flow

    def feed(self, entry: Entry) -> list[Sample]:
        assert entry.source is not None
        source = self.sources[entry.source]
        samples: list[Sample] = []
        if entry.kind == "bytes":
            for frame in source.decoder.feed(entry.data):
                self._take(source, frame, entry.clock, entry.wall, samples)
            return samples
        for frame in source.decoder.message(entry.topic or "", entry.data, entry.clock):
            source.reorder.add(entry.clock, (frame, entry.clock, entry.wall))
            samples += self.settle(entry.clock)
        return samples

    def act(self, action: Action, clock: float) -> list[Sample]:
        """What comes before the action."""
        return self.settle(clock)

    def settle(self, clock: float) -> list[Sample]:
        """Use the frames that have waited long enough for those before them."""
        samples: list[Sample] = []
        for source in self.sources:
            for received in source.reorder.release(clock):
                self._take(source, *received, samples)
        return samples

    def broke_off(self, index: int, entry: Entry) -> list[Sample]:
        source, samples = self.sources[index], list[Sample]()
        for frame in source.decoder.flush():
            self._take(source, frame, entry.clock, entry.wall, samples)
        return samples

    def _take(
        self, source: RigSource, frame: Frame, arrived: float, wall: float | None, out: list[Sample]
    ) -> None:
        step = source.timeline.place(frame, arrived)
        if step is not Step.NEXT:
            if step is Step.STALE:
                return
            self._restart(source)
        elif source.witnesses and any(counter.fell_back(frame) for counter in source.witnesses):
            source.tally.restarts += 1
            self._restart(source)
        source.frame = frame
        time, values = source.timeline.time, self._values
        if time < source.began:
            source.began = time
        for slot, column, read, sensor in source.reads:
            if frame[column] is not nan:
                values[slot] = sensor.value = read(frame, time)
                sensor.read_at = time
                if sensor.fault:
                    self._faulty = True
            elif time - max(sensor.read_at, source.began) > source.hold:
                self._silence(slot, sensor)
        if source is not self._pacer:
            return
        depth = self._sensors[_DEPTH]
        if depth.read_at != time and depth.fault != NO_READING:
            return
        for other in self._others:
            heard = other.timeline.arrived
            if (arrived - heard if heard == heard else time - source.began) > other.hold:
                for slot, sensor in other.sensors:
                    self._silence(slot, sensor)

        faults: tuple[tuple[str, str], ...] = ()
        if self._faulty:
            faults = tuple((_MEASURED[slot], s.fault) for slot, s in self._sensors.items() if s.fault)
            self._faulty = bool(faults)
        unmetered = self._meter.unmetered if self._meter else 0
        out.append(tuple.__new__(Sample, (time, *values, faults, self._restarts, unmetered, wall)))
        # An old volume beside a new depth would read as a lift with no flow.
        values[_VOLUME] = nan

    def _restart(self, source: RigSource) -> None:
        for _, sensor in source.sensors:
            sensor.restart()
        if source is self._pacer:
            self._restarts += 1

    def _silence(self, slot: int, sensor: Sensor) -> None:
        self._values[slot], sensor.value, sensor.fault, self._faulty = nan, nan, NO_READING, True
