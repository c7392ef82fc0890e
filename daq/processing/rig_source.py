"""One source that sends a frame about once a second: decoded, put in time, and calibrated."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from math import inf, nan
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from daq.config.sources import SourceTable
from daq.config.wiring import Wire
from daq.processing import sensors
from daq.processing.intake import SourceLink
from daq.processing.on_change import HeldFields
from daq.processing.sensors import Calibrated, RawReadings, Sensor
from daq.processing.timeline import ARRIVED, FrameTimeline, TimedFrames
from daq.quantities.channels import CHANNELS, ORDERING, RIG_CHANNELS, sample_column
from daq.storage.entries import Entry
from drivers.protocols.decoder import Frame, WantedField, is_true, number_parser

_IDLE_PRESSURE = 2e5  # Pa; a gauge may rest below this for ever
_IDLE_FLOW = 2e-4  # m³/s
_MAX_ROTATION_SPEED = 50.0  # turns/s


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


def _wanted(wire: Wire, period: float) -> WantedField:
    orders = wire.channel in ORDERING
    step = period / wire.scale if wire.channel == "time" else 0.0
    field = WantedField(wire.field, orders=orders, step=step, sets_zero=wire.counts and not orders)
    if wire.radix or wire.iso_time:
        return field._replace(
            parse=number_parser(wire.radix, signed=wire.signed) if wire.radix else _iso_time
        )
    return field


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


class RigSource:
    def __init__(self, rig: RigChannels, index: int) -> None:
        table = rig.sources[index]
        self.wires = wires = [wire for wire in rig.wires if wire.source == index]
        fields = [_wanted(wire, table.period) for wire in wires]
        fields += [WantedField(w.direction.field, _matches(w.direction.down)) for w in wires if w.direction]
        flagged = [column for column, wire in enumerate(wires) if wire.valid]
        self._flags = {column: len(fields) + n for n, column in enumerate(flagged)}
        fields += [WantedField(wire.valid, lambda text: float(is_true(text))) for wire in wires if wire.valid]
        self.link = SourceLink(index, table.decoder(fields))
        self.timeline = FrameTimeline(self.link, wires, len(fields), table, rig.max_gap)
        sequence = next(
            ((n, wire.modulus) for n, wire in enumerate(wires) if wire.channel == "sequence"), None
        )
        self._held = HeldFields(table.period, sequence) if table.holds_fields else None
        is_timed = any(wire.channel == "time" for wire in wires)
        self._spacing = table.period if self.link.decoder.sends_batches and not is_timed else 0.0
        self._spaced_until = -inf
        self.frame: Floats = np.full(len(fields), nan)
        """The latest, with a raw reading for each wire."""
        self.hold = inf if self._held else max(rig.max_gap, 3 * table.period)
        """For how long a reading stands when no new one comes."""
        self.began, self.restarts = inf, 0.0
        self.sensors = {
            sample_column(wire.channel): _sensor(wire, rig, table)
            for wire in wires
            if wire.channel in RIG_CHANNELS
        }
        self._width, self._sends_messages = len(fields), False
        # With no sequence or clock to show a restart, a total on the depth's device that falls back does.
        units = {name: register.unit_id for name, register in table.register_map.items()}
        home = units.get(self.sensors["depth"].wire.field) if "depth" in self.sensors else None
        ordered = any(w.channel in ORDERING and units.get(w.field) == home for w in wires)
        totals = [each for each in self.sensors.values() if isinstance(each, sensors.TotalSensor)]
        self._witnesses = [
            t for t in totals if t.wire.counts and units.get(t.wire.field) == home and not ordered
        ]

    def follow(self, earlier: "RigSource") -> None:
        """Go on from the time and the depth of a source that was wired otherwise."""
        self.timeline.follow(earlier.timeline)
        if isinstance(depth := self.sensors["depth"], sensors.DepthSensor):
            depth.start_from(earlier.sensors["depth"].value)

    def receive(self, entries: Sequence[Entry]) -> TimedFrames:
        frames, places = self.link.decode(entries)
        if places:
            self._sends_messages = entries[places[0]].kind == "message"
        return self._timed(frames, places, entries)

    def broke_off(self, entry: Entry) -> TimedFrames:
        frames = self.link.decoder.flush()
        timed = self._timed(frames, [0] * len(frames), [entry])
        if self._held and entry.kind == "down":
            self._held.was_down = True
        return timed

    def settle(self, clock: float) -> TimedFrames:
        return self._readings(self.timeline.settle(clock))

    def _timed(self, frames: Sequence[Frame], places: list[int], entries: Sequence[Entry]) -> TimedFrames:
        arrived = [entries[at].clock for at in places]
        wall = np.array([entries[at].wall for at in places], float)
        columns = np.column_stack([np.reshape(frames, (len(places), self._width)), arrived, wall])
        for column, wire in enumerate(self.wires):
            if wire.missing or wire.channel in ORDERING:
                is_code = np.isin(columns[:, column], wire.missing) | np.isinf(columns[:, column])
                columns[is_code, column] = nan if wire.channel in ORDERING else -inf
        if self._spacing:
            self._space_batches(columns[:, ARRIVED], places)
        return self._readings(self.timeline.place(columns, places, may_wait=self._sends_messages))

    def _space_batches(self, arrived: Floats, places: list[int]) -> None:
        """With no clock of their own, the samples of one message are a period apart."""
        for row, place in enumerate(places):
            in_batch = place in places[max(row - 1, 0) : row] + places[row + 1 : row + 2]
            arrived[row] = self._spaced_until = max(
                arrived[row], self._spaced_until + self._spacing * in_batch
            )

    def _readings(self, timed: TimedFrames) -> TimedFrames:
        """Return frames that are in order, with fields held, flags heeded and restarts found."""
        timed = self._held.filled(timed) if self._held else timed
        for column, flag in self._flags.items():
            timed.frames[(timed.frames[:, flag] != 1) & ~np.isnan(timed.frames[:, column]), column] = -inf
        for counter in self._witnesses:
            fell = counter.fell_back(timed.frames[:, self.wires.index(counter.wire)]) & (timed.restarted == 0)
            timed.restarted[fell] = 1
            self.link.tally.restarts += int(fell.sum())
        return timed

    def calibrate(self, timed: TimedFrames) -> tuple[dict[str, Calibrated], Floats]:
        """Return each of the source's columns of the samples, and its restarts so far."""
        restarts = np.append(self.restarts, timed.restarted).cumsum()
        if len(timed.time):
            self.frame = timed.frames[-1]
            self.began = min(self.began, timed.time[0])
            self.restarts = restarts[-1]
        raw = np.ascontiguousarray(timed.frames.T)
        rest = (timed.time, restarts[1:], raw[len(self.wires)])
        return {
            name: sensor.calibrate(RawReadings(raw[self.wires.index(sensor.wire)], *rest), self.began)
            for name, sensor in self.sensors.items()
        }, restarts


def _sensor(wire: Wire, rig: RigChannels, table: SourceTable) -> Sensor:
    period, hold = table.period, max(rig.max_gap, 3 * table.period)
    rests = inf if table.holds_fields else 0.0  # a field that is held has no noise to lose
    match CHANNELS[wire.channel].sensor:
        case "depth":
            return sensors.DepthSensor(wire, hold, rig.max_depth_rate, period)
        case "turns":
            return sensors.TurnCounter(wire, hold)
        case "volume":
            return sensors.VolumeCounter(wire, hold, rig.max_flow, period, rig.stroke)
        case "turn rate":  # an auger's speed changes little in a short gap, and a governor can hold it still
            return sensors.Integrator(
                wire, hold, _MAX_ROTATION_SPEED, max(hold, rig.longest_step), inf, signed=True
            )
        case "flow":
            return sensors.Integrator(wire, hold, rig.max_flow, hold, rests + _IDLE_FLOW, signed=False)
        case "pressure":
            return sensors.NoisySensor(wire, hold, rests + _IDLE_PRESSURE)
        case "tilt":
            return sensors.NoisySensor(wire, hold, rests)
        case "plain":
            return Sensor(wire, hold)
