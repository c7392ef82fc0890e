"""A recording's results as flat tables, whose keys are those of the JSON results."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from analysis.acip.record import AcipRecord
from analysis.acip.sample import Sample
from analysis.acip.samples import Samples
from analysis.acip.sections import tip_depths
from daq.processing.events import Event
from daq.processing.recording import Recording
from daq.results.monitors import DrivingMonitor, RigMonitor
from daq.results.pile_json import Json, timestamp
from daq.results.recording_results import analyse
from drivers.files.logs import LAPSES

_SAMPLE_KEYS = {
    "depth": ("depth_m", 1.0),
    "rotation": ("rotation_turns", 1.0),
    "grout_volume": ("grout_volume_m3", 1.0),
    "kdk_pressure": ("kdk_pressure_kPa", 1e3),
    "crowd_pressure": ("crowd_pressure_kPa", 1e3),
    "crowd_force": ("crowd_force_kN", 1e3),
    "grout_pressure": ("grout_pressure_kPa", 1e3),
    "tilt_x": ("tilt_x_deg", math.pi / 180),
    "tilt_y": ("tilt_y_deg", math.pi / 180),
}
_LEAST_KEYS = {
    "piles": ["id", "kind", "depth_m", "verdict"],
    "findings": ["pile", "code", "severity", "top_m", "bottom_m", "message"],
    "notes": ["pile", "depth_m", "text"],
}


class ExportTable(NamedTuple):
    keys: list[str]
    rows: Iterable[Sequence[Any]]


class Dataset:
    def __init__(
        self, recording: Recording, *, match: bool = False, progress: Callable[[int, int], None] | None = None
    ) -> None:
        self.recording = recording
        self.samples: list[Sample] = []
        """Within a pile, with the depth of the tip below that pile's ground."""
        self.results = analyse(recording, progress, self._keep_sample)
        if match:
            self.results.match(progress=progress)
        self.piles = self.results.monitor.piles()
        for pile in self.piles:
            if isinstance(pile.record, AcipRecord):
                self._measure_from_ground(pile.record)

    def _keep_sample(self, monitor: RigMonitor | DrivingMonitor, event: Event) -> None:
        if isinstance(event, Sample) and isinstance(monitor, RigMonitor) and monitor.workday.latest:
            self.samples.append(monitor.workday.latest)

    def _measure_from_ground(self, record: AcipRecord) -> None:
        span = record.span.samples
        if record.plan.rig.section_length or record.ground_shift:
            own = self.samples[span.start : span.stop]
            depths = (tip_depths(Samples.of(own), record.plan) - record.ground_shift).tolist()
            self.samples[span.start : span.stop] = [
                s._replace(depth=d) for s, d in zip(own, depths, strict=True)
            ]

    @cached_property
    def json(self) -> Json:
        return self.results.as_json()

    @property
    def names(self) -> list[str]:
        """The tables that this recording has. The first is its main one."""
        if isinstance(self.results.monitor, RigMonitor):
            own = ["increments", "samples"]
        else:
            own = [n for n in ("blows", "log", "vibration") if any(pile[n] for pile in self.json["piles"])]
            own += ["waveforms"] * ("blows" in own)
        return [*own, "piles", "findings", "notes"]

    def table(self, name: str, last_blows: int | None = None) -> ExportTable:
        """`last_blows` limits each pile's waveforms."""
        if name == "samples":
            return self._sample_table()
        if name == "waveforms":
            from daq.results.export.waveforms import waveform_table  # numba, which a rig does without

            return waveform_table(self.piles, last_blows)
        rows = [dict(_flat(row)) for row in self._rows(name)]
        keys = list(dict.fromkeys(key for row in rows for key in row)) or _LEAST_KEYS.get(name, ["pile"])
        return ExportTable(keys, [[row.get(key) for key in keys] for row in rows])

    def _rows(self, name: str) -> Iterator[Json]:
        results = self.json
        if name == "notes":
            yield from results["notes"]
            yield from ({"pile": c["pile"], "depth_m": None, "text": c["text"]} for c in results["changes"])
            yield from ({"pile": None, "depth_m": None, "text": text} for text in results["warnings"])
        for pile, json, record in zip(self.piles, results["piles"], results["records"], strict=True):
            if name == "piles":
                figures = {
                    key: value for key, value in (json | record).items() if not isinstance(value, list)
                }
                place = dict(zip(("x_m", "y_m"), pile.job.schedule.positions.get(pile.id, ()), strict=False))
                del figures["pile"]
                codes = list(dict.fromkeys(finding.code for finding in pile.findings))
                yield figures | place | {"findings": codes, "synthetic": pile.job.synthetic}
            for number, row in enumerate(json.get(name, ()), 1):
                yield {"pile": pile.id} | ({"blow": number} if name == "blows" else {}) | row

    def _sample_table(self) -> ExportTable:
        owners: list[str | None] = [None] * len(self.samples)
        for pile in self.piles:
            span = pile.record.span.samples if isinstance(pile.record, AcipRecord) else range(0)
            owners[span.start : span.stop] = [pile.id] * len(span)
        columns = [
            (Sample._fields.index(field), *key)
            for field, key in _SAMPLE_KEYS.items()
            if any(not math.isnan(getattr(sample, field)) for sample in self.samples)
        ]

        def row(owner: str | None, sample: Sample) -> list[object]:
            values: Sequence[Any] = sample
            readings = (
                None if math.isnan(values[n]) else round(values[n] / size, 9) for n, _, size in columns
            )
            faults = "; ".join(f"{channel} {why}" for channel, why in sample.faults)
            return [
                owner,
                round(sample.time, 3),
                timestamp(sample.wall),
                *readings,
                faults,
                sample.restarts,
                sample.unmetered,
            ]

        keys = ["pile", "time_s", "timestamp", *(key for _, key, _ in columns), "faults", *LAPSES]
        return ExportTable(keys, map(row, owners, self.samples))


def _flat(row: Json, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}_")
        elif not isinstance(value, list):
            if value is not None or key not in ("match", "damage", "estimate"):
                yield prefix + key, value
        elif all(isinstance(each, str) for each in value):
            yield prefix + key, "; ".join(value)
