"""A recording's results as flat tables, whose keys are those of the JSON results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from analysis.acip.samples import Samples, joined
from analysis.acip.sections import tip_depths
from daq.processing.events import Event
from daq.processing.recording import Recording
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.display import System
from daq.quantities.result_columns import Json
from daq.quantities.units import KEY_UNITS
from daq.results.export.table import ExportTable
from daq.results.export.waveforms import waveform_table
from daq.results.job_results import register_json
from daq.results.job_summary import summarise_job
from daq.results.monitor import Monitor
from daq.results.pile import PileResult
from daq.results.pile_json import timestamp
from daq.results.recording_results import analyse
from daq.results.register import JobRegister, register_of
from daq.results.rig_monitor import RigMonitor
from drivers.files.logs import LAPSES

JOB_TABLES = ("register", "quantities", "times", "observations")
SIGNAL_TABLES = ("samples", "waveforms")
_LEAST_KEYS = {
    "observations": ["pile", "code", "message"],
    "piles": ["id", "kind", "depth_m", "verdict"],
    "findings": ["pile", "code", "severity", "top_m", "bottom_m", "message"],
    "notes": ["pile", "depth_m", "text"],
}


class ExportSource(ABC):
    """What an export is written from: one recording, or a whole job."""

    name: str
    units: System
    register: JobRegister
    inputs: list[Path]
    """The files that it is read from, which no export may replace."""

    @property
    @abstractmethod
    def json(self) -> Json: ...

    @property
    @abstractmethod
    def names(self) -> list[str]:
        """The tables that it has. The first is its main one."""

    @property
    @abstractmethod
    def usual_names(self) -> list[str]:
        """The tables that are written unless others are asked for."""

    @abstractmethod
    def parts(self) -> Iterator[tuple["Dataset", list[PileResult[Any]]]]:
        """Yield each recording, with those of its piles that belong here."""

    @abstractmethod
    def _pile_facts(self) -> Iterator[Json]:
        """Yield for each pile the columns that the JSON lacks."""

    @abstractmethod
    def _signal_table(self, name: str, last_blows: int | None) -> ExportTable: ...

    def table(self, name: str, last_blows: int | None = None) -> ExportTable:
        """`last_blows` limits each pile's waveforms."""
        if name in SIGNAL_TABLES:
            return self._signal_table(name, last_blows)
        rows = [dict(_flat(row)) for row in self._rows(name)]
        keys = list(dict.fromkeys(key for row in rows for key in row)) or _LEAST_KEYS.get(name, ["pile"])
        return ExportTable(keys, [[row.get(key) for key in keys] for row in rows])

    def _rows(self, name: str) -> Iterator[Json]:
        results = self.json
        if name == "notes":
            yield from results["notes"]
            yield from ({"pile": c["pile"], "depth_m": None, "text": c["text"]} for c in results["changes"])
            yield from ({"pile": None, "depth_m": None, "text": text} for text in results["warnings"])
        elif name == "piles":
            for json, record, facts in zip(
                results["piles"], results["records"], self._pile_facts(), strict=True
            ):
                figures = {
                    k: v for k, v in (json | record).items() if not isinstance(v, list) and k != "pile"
                }
                codes = list(dict.fromkeys(finding["code"] for finding in json["findings"]))
                synthetic = facts.pop("synthetic")
                yield figures | facts | {"findings": codes, "synthetic": synthetic}
        elif name in JOB_TABLES:
            yield from register_json(self.register)[name]
        else:
            for json in results["piles"]:
                for number, row in enumerate(json.get(name, ()), 1):
                    yield {"pile": json["id"]} | ({"blow": number} if name == "blows" else {}) | row


class Dataset(ExportSource):
    def __init__(
        self, recording: Recording, *, match: bool = False, progress: Callable[[int, int], None] | None = None
    ) -> None:
        self.recording = recording
        self._parts = [Samples.of([], [])]
        self.results = analyse(recording, progress, self._keep_samples)
        if match:
            self.results.match(progress=progress)
        self.piles = self.results.monitor.piles()
        self.register = register_of(summarise_job(self.results, recording.name))
        self.name, self.units, self.inputs = (
            recording.name,
            self.results.monitor.job.units,
            [Path(recording.name)],
        )

    def _keep_samples(self, monitor: Monitor[Any], event: Event) -> None:
        if isinstance(event, Samples) and isinstance(monitor, RigMonitor) and monitor.newest:
            self._parts.append(monitor.newest)

    @cached_property
    def samples(self) -> Samples:
        """Within a pile, with the depth of the tip below that pile's ground."""
        samples = joined(*self._parts)
        for pile in self.piles if len(samples) else ():
            rows = slice(pile.record.span.samples.start, pile.record.span.samples.stop)
            samples.depth[rows] = tip_depths(samples[rows], pile.record.plan) - pile.record.ground_shift
        return samples

    @cached_property
    def json(self) -> Json:
        return self.results.as_json()

    @property
    def names(self) -> list[str]:
        if self.results.monitor.kind == "acip":
            own = ["increments", "samples"]
        else:
            own = [n for n in ("blows", "log", "vibration") if any(pile[n] for pile in self.json["piles"])]
            own += ["waveforms"] * ("blows" in own)
        return [*own, "piles", "findings", "notes", *JOB_TABLES]

    @property
    def usual_names(self) -> list[str]:
        return [name for name in self.names if name not in JOB_TABLES]

    def parts(self) -> Iterator[tuple["Dataset", list[PileResult[Any]]]]:
        yield self, self.piles

    def _pile_facts(self) -> Iterator[Json]:
        for pile in self.piles:
            place = pile.job.schedule.positions.get(pile.listed_as, ())
            yield dict(zip(("x_m", "y_m"), place, strict=False)) | {"synthetic": pile.synthetic}

    def _signal_table(self, name: str, last_blows: int | None) -> ExportTable:
        return self._sample_table() if name == "samples" else waveform_table(self.piles, last_blows)

    def _sample_table(self) -> ExportTable:
        samples = self.samples
        owners = np.full(len(samples), None, object)
        for pile in self.piles if len(samples) else ():
            owners[pile.record.span.samples] = pile.id
        columns: dict[str, Iterable[Any]] = {"pile": owners, "time_s": samples.time.round(3).tolist()}
        columns["timestamp"] = map(timestamp, samples.wall.tolist())
        for name, channel in RIG_CHANNELS.items():
            if not np.isnan(values := samples.column(name)).all():
                rounded = (values / KEY_UNITS[channel.unit].size).round(9).astype(object)
                columns[f"{name}_{channel.unit}"] = np.where(np.isnan(values), np.array(None), rounded)
        columns["faults"] = (
            "; ".join(f"{channel} {why}" for channel, why in each) for each in samples.faults
        )
        columns |= {name: getattr(samples, name).astype(int).tolist() for name in LAPSES}
        return ExportTable(list(columns), zip(*columns.values(), strict=True))


def _flat(row: Json, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}_")
        elif not isinstance(value, list):
            if value is not None or key not in ("match", "damage", "estimate"):
                yield prefix + key, value
        elif all(isinstance(each, str) for each in value):
            yield prefix + key, "; ".join(value)
