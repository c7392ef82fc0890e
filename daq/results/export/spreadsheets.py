"""CSV and XLSX, with each column's unit in its heading."""

import csv
import json
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from daq.quantities.display import System
from daq.quantities.units import KEY_UNITS
from daq.results.export.dataset import ExportSource
from daq.results.export.table import ExportTable
from daq.results.job_files import WORKBOOK_MARK
from daq.storage.output import refuse_to_overwrite, replacing

XLSX_BLOWS = 20  # of each pile; a whole drive's waveforms are millions of rows
_WIDTHS = {"message": 70, "text": 70, "decision_reason": 50, "file": 30, "seal": 24} | dict.fromkeys(
    ("started", "timestamp", "decision_at"), 26
)
_SHEET_ROWS = 1_048_575


def _in_units(sheet: ExportTable, system: System) -> Iterator[Sequence[Any]]:
    """The headings, and then the rows."""
    headings, sizes = [], list[float]()
    for key in sheet.keys:
        key = key.replace("_per_m", "_per_length_per_m")  # or it would be named as the plain count is
        ending = next((ending for ending in KEY_UNITS if key.endswith(f"_{ending}")), "")
        unit = KEY_UNITS.get(ending)
        is_us = unit and unit.us and system == "us"
        headings.append(f"{key[: -len(ending) - 1]} ({unit.us if is_us else unit.si})" if unit else key)
        sizes.append(unit.us_size / unit.size if unit and is_us else 1)
    yield headings
    if all(size == 1 for size in sizes):
        yield from sheet.rows
        return
    for row in sheet.rows:
        yield [
            v if v is None or size == 1 else round(v / size, 7) for v, size in zip(row, sizes, strict=True)
        ]


def write_csv(dataset: ExportSource, out: Path, system: System, tables: Sequence[str]) -> list[Path]:
    """`out` is a folder, or, ending in .csv, the first table, with the others beside it."""
    names = tables or dataset.usual_names
    if out.suffix.lower() == ".csv" and not out.is_dir():
        paths = [out, *(out.with_stem(f"{out.stem}-{name}") for name in names[1:])]
    else:
        paths = [out / f"{name}.csv" for name in names]
    for path in paths:
        refuse_to_overwrite(path, *dataset.inputs)
    for name, path in zip(names, paths, strict=True):
        sheet = dataset.table(name)
        words = sheet.rows if isinstance(sheet.rows, list) else [pile["id"] for pile in dataset.json["piles"]]
        # Excel needs the mark to read other letters, and some programs trip over it.
        encoding = "utf-8" if json.dumps(words, ensure_ascii=False).isascii() else "utf-8-sig"
        with (
            replacing(path) as fresh,
            fresh.open("w", encoding=encoding, errors="replace", newline="") as file,
        ):
            csv.writer(file).writerows(map(_no_formulas, _in_units(sheet, system)))
    return paths


def _no_formulas(row: Sequence[Any]) -> list[Any]:
    return [f"'{v}" if type(v) is str and v.lstrip()[:1] in ("=", "+", "-", "@") else v for v in row]


def write_xlsx(dataset: ExportSource, out: Path, system: System, tables: Sequence[str]) -> list[Path]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(out) as fresh:
        book = Workbook(fresh, {"constant_memory": True, "use_zip64": True})
        book.set_properties({"comments": WORKBOOK_MARK})
        bold = book.add_format({"bold": True, "bottom": 1})
        for name in tables or dataset.usual_names:
            rows = _in_units(dataset.table(name, XLSX_BLOWS), system)
            if (
                name == "notes"
                and "waveforms" in dataset.usual_names
                and any(len(pile.get("blows", ())) > XLSX_BLOWS for pile in dataset.json["piles"])
            ):
                rows = chain(
                    rows, [[None, None, f"Waveforms: each pile's last {XLSX_BLOWS} blows. CSV has all"]]
                )
            headings = next(rows)
            for part in count(1):
                if not (first := list(islice(rows, 1))) and part > 1:
                    break
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                _fill(sheet, headings, chain(first, islice(rows, _SHEET_ROWS - 1)), bold)
        try:
            book.close()
        except FileCreateError as error:
            raise OSError(str(error)) from error
    return [out]


def _fill(sheet: Any, headings: Sequence[str], rows: Iterator[Sequence[Any]], bold: object) -> None:
    sheet.freeze_panes(1, 1)
    for column, heading in enumerate(headings):
        sheet.set_column(
            column,
            column,
            _WIDTHS.get(heading, max(len(heading) + 4, 12)),
        )
        sheet.write_string(0, column, heading, bold)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(number, column, value)
            elif value:  # the library passes text between <r> and </r> through as XML
                sheet.write_string(number, column, value + " " * value.endswith("</r>"))
