"""A whole job's results as flat tables: the register's first, and then those of all its piles together."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from daq.processing.recording import Progress
from daq.quantities.result_columns import Json
from daq.results.export.dataset import JOB_TABLES, SIGNAL_TABLES, Dataset, ExportSource
from daq.results.export.table import ExportTable
from daq.results.folder import JobFolder
from daq.results.job_results import read_results
from daq.results.pile import PileResult
from daq.results.register import RegisterFilter


class JobDataset(ExportSource):
    def __init__(
        self,
        folder: JobFolder,
        wanted: RegisterFilter | None = None,
        *,
        match: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self.folder = folder
        self.register, self._json = read_results(folder, wanted or RegisterFilter(), progress, match=match)
        self.name, self.units = str(folder.path), self.register.job.units
        self.inputs = folder.inputs(self.register.job)

    @property
    def json(self) -> Json:
        return self._json

    @property
    def names(self) -> list[str]:
        piles = self.json["piles"]
        own = [
            name for name in ("increments", "blows", "log", "vibration") if any(p.get(name) for p in piles)
        ]
        signals = ["samples"] * ("increments" in own) + ["waveforms"] * ("blows" in own)
        return [*JOB_TABLES, "piles", "findings", "notes", *own, *signals]

    @property
    def usual_names(self) -> list[str]:
        """A job's samples and waveforms are millions of rows, so they are written only when asked for."""
        return [name for name in self.names if name not in SIGNAL_TABLES]

    def parts(self, kind: str = "") -> Iterator[tuple[Dataset, list[PileResult[Any]]]]:
        ids: dict[str, set[str]] = {}
        for pile in self.register.piles:
            if kind in ("", pile.kind):
                ids.setdefault(pile.file, set()).add(pile.id)
        for file, own in ids.items():
            dataset = Dataset(self.folder.open(Path(file)))
            yield dataset, [pile for pile in dataset.piles if pile.id in own]

    def _pile_facts(self) -> Iterator[Json]:
        job = self.register.job
        for pile in self.register.piles:
            place = job.planned.get(pile.listed_as) or ()
            yield dict(zip(("x_m", "y_m"), place, strict=False)) | {"synthetic": pile.synthetic}

    def _signal_table(self, name: str, last_blows: int | None) -> ExportTable:
        tables = [
            (dataset.table(name, last_blows), {pile.id for pile in piles})
            for dataset, piles in self.parts("acip" if name == "samples" else "driven")
        ]
        keys = list(dict.fromkeys(key for table, _ in tables for key in table.keys)) or ["pile"]

        def rows() -> Iterator[list[Any]]:
            for table, ids in tables:
                places = [table.keys.index(key) if key in table.keys else None for key in keys]
                own = (row for row in table.rows if row[0] in ids)
                yield from ([None if n is None else row[n] for n in places] for row in own)

        return ExportTable(keys, rows())
