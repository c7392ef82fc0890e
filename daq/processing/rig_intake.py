"""A rig's sources, merged into samples at the pace of the one that carries depth."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf, nan

import numpy as np

from analysis.acip.samples import Samples
from analysis.arrays import Floats
from daq.config.job import AcipJob, Job
from daq.processing.events import Event
from daq.processing.intake import Intake, PlacedEvents
from daq.processing.recording import LogColumns
from daq.processing.rig_source import RigChannels, RigSource
from daq.processing.sensors import FAULT_WORDS, Integrator, SensorFault, VolumeCounter
from daq.processing.timeline import ARRIVED, WALL, TimedFrames, on_tick
from daq.storage.entries import Action, Entry


class RigIntake(Intake):
    def __init__(self, rig: RigChannels) -> None:
        self.sources = [RigSource(rig, index) for index in range(len(rig.sources))]
        self.links = [source.link for source in self.sources]
        self.sensors = {name: sensor for source in self.sources for name, sensor in source.sensors.items()}
        self._pacer = self.sources[self.sensors["depth"].wire.source]
        self._heard = [nan] * len(self.sources)
        self._metered_at = -inf
        self._earlier_restarts = 0.0

    def follow(self, earlier: Intake | None) -> None:
        """To the pile, that is a restart."""
        if isinstance(earlier, RigIntake):
            self._earlier_restarts = earlier._earlier_restarts + earlier._pacer.restarts + 1
            self._pacer.follow(earlier._pacer)

    def change_job(self, job: Job) -> None:
        """The greatest flow follows the pile's size."""
        if isinstance(meter := self.sensors.get("grout_volume"), VolumeCounter | Integrator):
            assert isinstance(job, AcipJob)
            meter.limit = job.max_flow

    def feed(self, entries: Sequence[Entry]) -> PlacedEvents:
        samples, places = self.read(entries)
        events, start = PlacedEvents(), 0
        for place, status in [*self.new_statuses(), (len(entries), None)]:
            if (stop := int(np.searchsorted(places, place, "right"))) > start:
                events.append((int(places[stop - 1]), samples[start:stop]))
            events += [(place, status)] if status else []
            start = stop
        return events

    def read(self, entries: Sequence[Entry]) -> tuple[Samples, Floats]:
        """Return the samples in `entries`, and the place of the one that each came from."""
        return self._merged(lambda source: source.receive(entries), entries)

    def settle(self, entry: Entry, clock: float, action: Action | None = None) -> list[Event]:
        samples, _ = self._merged(lambda source: source.settle(clock), [entry])
        return [samples] if len(samples) else []

    def broke_off(self, source: int, entry: Entry) -> list[Event]:
        broken = self.sources[source]
        samples, _ = self._merged(lambda s: s.broke_off(entry) if s is broken else s.settle(-inf), [entry])
        return [samples] if len(samples) else []

    def take_columns(self, columns: LogColumns) -> list[Event]:
        frames = np.array(
            [*(columns.raw[wire.channel] for wire in self._pacer.wires), columns.clock, columns.wall]
        ).T
        rows = np.arange(len(frames), dtype=float)
        timed = TimedFrames(frames, on_tick(columns.clock), rows, np.zeros(len(rows)))
        self._pacer.link.tally.frames += len(rows)
        samples, places = self._merged(lambda _: timed, [])
        kept = places.astype(int)
        restarts = samples.restarts + columns.restarts[kept]
        unmetered = samples.unmetered + columns.unmetered[kept]
        return [replace(samples, restarts=restarts, unmetered=unmetered)] if len(samples) else []

    def _merged(
        self, frames_of: Callable[[RigSource], TimedFrames], entries: Sequence[Entry]
    ) -> tuple[Samples, Floats]:
        timed = [frames_of(source) for source in self.sources]
        calibrated = [source.calibrate(each) for source, each in zip(self.sources, timed, strict=True)]
        pacer = self.sources.index(self._pacer)
        paced, (own, restarts) = timed[pacer], calibrated[pacer]
        rows = np.flatnonzero(own["depth"].is_new(paced.time))
        time, places, arrived = paced.time[rows], paced.places[rows], paced.frames[rows, ARRIVED]

        values, faults, unmetered = {}, {}, np.zeros(len(rows))
        for index, (source, (columns, own_restarts)) in enumerate(zip(self.sources, calibrated, strict=True)):
            at, silent = rows + 1, None
            if index != pacer:  # what it had last said, when each of the pacer's frames came
                at = np.searchsorted(timed[index].places, places, "right")
                heard = np.append(self._heard[index], timed[index].frames[:, ARRIVED])
                silent = (
                    np.where(np.isnan(heard[at]), time - self._pacer.began, arrived - heard[at]) > source.hold
                )
                self._heard[index] = heard[-1]
            for name, column in columns.items():
                values[name], faults[name] = column.value[at], column.fault[at]
                if silent is not None:
                    values[name][silent], faults[name][silent] = nan, SensorFault.SILENT
            if (meter := columns.get("grout_volume")) and len(rows):
                is_counter = isinstance(source.sensors["grout_volume"], VolumeCounter)
                unmetered, read_at = meter.unmetered[at] + own_restarts[at] * is_counter, meter.read_at[at]
                if index != pacer or not (read_at == time).all():
                    # An old volume beside a new depth would read as a lift with no flow.
                    values["grout_volume"][read_at == np.append(self._metered_at, read_at[:-1])] = nan
                self._metered_at = read_at[-1]

        origins = (
            np.fromiter(entries, object, len(entries))[places.astype(int)]
            if entries
            else np.empty(len(rows), object)
        )
        counts = (restarts[rows + 1] + self._earlier_restarts, unmetered)
        depth, wall = values.pop("depth"), paced.frames[rows, WALL]
        return Samples(time, depth, _in_words(faults), *counts, wall, rows, origins, values), places


def _in_words(faults: dict[str, Floats]) -> np.ndarray:
    """Return, for each sample, a tuple of its faulty channels and the reasons."""
    codes = np.array(list(faults.values()))
    words = np.empty(codes.shape[1], object)
    words.fill(())
    if len(faulty := np.flatnonzero(codes.any(axis=0))):
        patterns, which = np.unique(codes[:, faulty], axis=1, return_inverse=True)
        told = (
            tuple((name, FAULT_WORDS[code]) for name, code in zip(faults, row, strict=True) if code)
            for row in patterns.T.tolist()
        )
        words[faulty] = np.fromiter(told, object)[which.ravel()]
    return words
