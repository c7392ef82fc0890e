"""Data for other programs. A format is a function that writes a `ExportSource`, listed in `FORMATS`."""

from collections.abc import Callable, Sequence
from pathlib import Path

from daq.quantities.display import System
from daq.results.export.dataset import ExportSource
from daq.results.export.diggs import write_diggs
from daq.results.export.spreadsheets import write_csv, write_xlsx
from daq.storage.output import refuse_to_overwrite
from drivers.errors import InputError

FORMATS: dict[str, Callable[[ExportSource, Path, System, Sequence[str]], list[Path]]] = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "diggs": write_diggs,
}
"""Each takes the units and the names of the tables wanted, and returns the files that it wrote."""


def write_export(
    dataset: ExportSource, out: Path, form: str | None, system: System | None, tables: Sequence[str] = ()
) -> list[Path]:
    form = (form or out.suffix[1:]).lower()
    form = "diggs" if form == "xml" else form
    if form not in FORMATS:
        raise InputError(f"{out}: give its format: {', '.join(FORMATS)}")
    if unknown := [name for name in tables if name not in dataset.names]:
        has = ", ".join(dataset.names)
        raise InputError(f"{dataset.name}: has no table {unknown[0]!r}. It has {has}")
    if tables and form == "diggs":
        raise InputError("DIGGS is written whole: choose tables only for csv or xlsx")
    refuse_to_overwrite(out, *dataset.inputs)
    return FORMATS[form](dataset, out, system or dataset.units, list(dict.fromkeys(tables)))
