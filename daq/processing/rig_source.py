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
from daq.processing.sensors import Calibrated, RawReadings, Sensor
from daq.processing.timeline import FrameTimeline, TimedFrames
from daq.quantities.channels import CHANNELS, ORDERING, RIG_CHANNELS, sample_column
from daq.storage.entries import Entry
from drivers.protocols.decoder import Frame, WantedField

_IDLE_PRESSURE = 2e5  # Pa; a gauge may rest below this for ever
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
        fields = [WantedField(wire.field, _iso_time if wire.iso_time else float) for wire in wires]
        fields += [WantedField(w.direction.field, _matches(w.direction.down)) for w in wires if w.direction]
        self.link = SourceLink(index, table.decoder(fields))
        self.timeline = FrameTimeline(self.link, wires, len(fields), table.period, rig.max_gap)
        self.frame: Floats = np.full(len(fields), nan)
        """The latest, with a raw reading for each wire."""
        self.hold = max(rig.max_gap, 3 * table.period)
        """For how long a reading stands when no new one comes."""
        self.began, self.restarts = inf, 0.0
        self.sensors = {
            sample_column(wire.channel): _sensor(wire, rig, self.hold, table.period)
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
        return self._timed(frames, [0] * len(frames), [entry])

    def _timed(self, frames: Sequence[Frame], places: list[int], entries: Sequence[Entry]) -> TimedFrames:
        arrived = [entries[at].clock for at in places]
        wall = np.array([entries[at].wall for at in places], float)
        columns = np.column_stack([np.reshape(frames, (len(places), self._width)), arrived, wall])
        timed = self.timeline.place(columns, places, may_wait=self._sends_messages)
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


def _sensor(wire: Wire, rig: RigChannels, hold: float, period: float) -> Sensor:
    match CHANNELS[wire.channel].sensor:
        case "depth":
            return sensors.DepthSensor(wire, hold, rig.max_depth_rate, period)
        case "turns":
            return sensors.TurnCounter(wire, hold)
        case "volume":
            return sensors.VolumeCounter(wire, hold, rig.max_flow, period, rig.stroke)
        case "turn rate":  # an auger's speed changes little in a short gap, while a pump may stop in one
            return sensors.Integrator(
                wire, hold, _MAX_ROTATION_SPEED, max(hold, rig.longest_step), signed=True
            )
        case "flow":
            return sensors.Integrator(wire, hold, rig.max_flow, hold, signed=False)
        case "pressure":
            return sensors.NoisySensor(wire, hold, _IDLE_PRESSURE)
        case "tilt":
            return sensors.NoisySensor(wire, hold, 0.0)
        case "plain":
            return Sensor(wire, hold)
