"""A table with its columns recognised: each as numbers in a known unit, and its rows by pile."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Mask
from analysis.naming import id_key
from daq.config.job import Job
from daq.config.project import ImportTable
from daq.config.sources import ChannelTable
from daq.config.wiring import wire_of
from daq.importers.columns import VOCABULARY, ColumnFinder
from daq.importers.titles import add_scope_units, pile_named_in
from daq.processing.bounds import is_impossible
from daq.quantities.channels import CHANNELS
from daq.quantities.headings import NUMBER, TEXT, check_unit, fits, plain, text_at
from daq.quantities.units import ELECTRICAL, FOOT, SI_UNITS, TONS, parse_quantity, spelled_size, unit_size
from drivers.files.logs import LogColumn
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Table, TableColumn, is_blank, is_total, is_value
from drivers.protocols.decoder import is_true, number_parser

Rows = NDArray[np.int_]
MARKED_BAD = -np.inf
"""In a column, where the device says that it has no reading. An impossible one is infinite the other way."""
_TYPED_ROWS = 5000
_SCALES = ("unit", "per_count", "range")
_IN_FEET = re.compile(r"-?\d+ ?(ft|feet|['’′])[ .-]*\d", re.IGNORECASE)


class LogTable:
    def __init__(self, table: Table, job: Job | None) -> None:
        self.table, self.job = table, job
        add_scope_units(table)
        self.found = ColumnFinder(job).find(table)
        self.settings = job.tables.importing if job else ImportTable()
        self.warnings, self.doubts = [*table.warnings], list[str]()
        self._starts: dict[int, str] = {}  # the piles that a title between the rows names

    def need(self, keys: tuple[str, ...], example: str, more: str = "") -> None:
        if not any(key.startswith(keys) for key in self.found):
            channel = example.split()[0]
            way = f'Rename one, or name it in the job: [channels] {channel} = {{ field = "…" }}'
            raise self.table.error(f"there is no column such as '{example}'. {way}{more}")

    def drop_remarks(self, key: str) -> None:
        """Leave out the totals, and the titles and remarks, which have no number under `key`."""
        table, column = self.table, self.found[key].column
        if column.numbers is not None:
            numbers = [each.column.numbers for each in self.found.values() if each.column.numbers is not None]
            suspects = set(np.flatnonzero(np.logical_and.reduce(list(map(np.isnan, numbers)))).tolist())
        else:
            worded = {cell for cell in set(column.cells) if not is_value(cell)}
            suspects = {row for row, cell in enumerate(column.cells) if cell in worded} if worded else set()
        totals = {row for row in {*suspects, *self._worded_rows()} if is_total(table.row(row))}
        dropped = list[int]()
        for row in sorted(suspects | totals):
            if (name := "" if row in totals else self._pile_begun_by(row)) is not None:
                self._starts |= {row - len(dropped): name} if name else {}
                dropped.append(row)
        if dropped:
            self._keep(np.delete(np.arange(len(table.lines)), dropped))

    def _worded_rows(self) -> list[int]:
        """Return the rows that begin with a word. In a long table, only the last are looked at."""
        cells, start = self.table.columns[0].cells, max(len(self.table.lines) - _TYPED_ROWS, 0)
        last = cells[start:]
        totals = {cell for cell in set(last) if cell == "" or is_total([cell])}
        return [row for row, cell in enumerate(last, start) if cell in totals]

    def _pile_begun_by(self, row: int) -> str | None:
        """Return the pile that a row of words names, or nothing. Return None if it has readings after all."""
        cells, ids = self.table.row(row), self.found["pile"].column if "pile" in self.found else None
        measured = [
            each.column.cells[row] for key, each in self.found.items() if VOCABULARY.kinds[key] != TEXT
        ]
        first = str(next((cell for cell in cells if cell != ""), "")).strip()
        is_title = first.endswith(":") or plain(first) in ("pile", "pileno", "pileid")
        if not is_title and any(map(is_value, measured)):
            return None
        if ids and not is_title and is_blank(measured) and len(own := text_at(self.table, ids, row)) <= 20:
            return own
        return pile_named_in([cells])

    def _keep(self, rows: Rows) -> None:
        if not len(rows):
            raise self.table.error("there are no rows of numbers under the headings")
        kept = rows.tolist()
        for column in self.table.columns:
            cells = list(column.cells)
            column.cells = [cells[row] for row in kept]
            column.numbers = None if column.numbers is None else column.numbers[rows]
        self.table.lines = [self.table.lines[row] for row in kept]

    def texts(self, key: str) -> Iterator[tuple[str, int]]:
        """Yield the text of each run of equal cells, and the number of its rows."""
        row, column = 0, self.found[key].column
        for _, run in groupby(column.cells):
            yield text_at(self.table, column, row), (count := len(list(run)))
            row += count

    def piles(self, used: Mask | None = None) -> dict[str, Rows]:
        """Return each pile's rows, of those that are `used`. An empty id is that of the row above.

        With no id anywhere, there is one pile with an empty name.
        """
        starts, row, count = dict(self._starts), 0, len(self.table.lines)
        for text, length in self.texts("pile") if "pile" in self.found else ():
            starts |= {row: text} if text else {}
            row += length
        titled = self.table.hole or self._titled_pile()
        starts.setdefault(0, titled or (starts[min(starts)] if starts and "pile" in self.found else ""))
        edges = sorted(start for start in starts if start < count)
        listed, spellings = self.job.schedule.places if self.job else {}, dict[str, str]()
        groups: dict[str, list[Rows]] = {}
        for start, stop in zip(edges, [*edges[1:], count], strict=True):
            name, rows = starts[start], np.arange(start, stop)
            name = spellings.setdefault(id_key(name), name) if name not in listed else name
            if len(rows := rows if used is None else rows[used[rows]]):
                groups.setdefault(name, []).append(rows)
        return {name: np.concatenate(parts) for name, parts in groups.items()}

    def _titled_pile(self) -> str:
        """A caption such as "Log of pile 7" overrules the job's id only if the schedule knows it."""
        name, job = pile_named_in(self.table.titles), self.job
        if job and "id" in job.document["pile"] and not job.schedule.ids.spelling(name) and not self._starts:
            return pile_named_in(self.table.titles, loosely=False)
        return name

    def has_unit(self, key: str) -> bool:
        found = self.found[key]
        return bool(found.mapping or found.unit or self._numbers(key)[1])

    def in_si(self, key: str) -> Floats:
        """Return a column's values, with NaN for those that are blank or cannot be true."""
        column = self.column(key)
        size = 1.0 if VOCABULARY.kinds[key] == NUMBER else unit_size(column.unit, VOCABULARY.kinds[key])
        if count := np.isinf(column.values).sum():
            self.warnings.append(f"Cells of {column.label!r} that cannot be true were left out: {count}")
        return np.where(np.isinf(column.values), np.nan, column.values * size)

    def column(self, key: str, *, counters: bool = False) -> LogColumn:
        """With `counters`, a column that the job scales stays raw, since it may wrap."""
        found, kind = self.found[key], VOCABULARY.kinds[key]
        raw, in_cells = self._numbers(key)
        unit, label = in_cells or found.unit, found.column.label
        mapping = None if kind == NUMBER else self._scaling(key, unit)
        if mapping is None:
            unit = "" if kind == NUMBER else self._checked_unit(key, unit)
            column = LogColumn(unit, raw, label)
            values = raw * (unit_size(unit, kind) if unit else 1.0)
        else:
            raw = raw * self._electrical_size(key, unit, mapping, raw)
            scale, offset = self._scale(key, mapping)
            values = raw * scale + offset
            wiring = mapping.model_dump(exclude_defaults=True, include=_WIRING)
            column = (
                LogColumn("", raw, label, wiring) if counters else LogColumn(SI_UNITS[kind], values, label)
            )
        if key in CHANNELS and not (mapping and mapping.per_count and key == "depth"):
            column.values = np.where(is_impossible(CHANNELS[key], raw, values), np.inf, column.values)
        if (marked := self._marked_bad(key)) is not None:
            column.values = np.where(marked, MARKED_BAD, column.values)
        return column

    def _numbers(self, key: str) -> tuple[Floats, str]:
        found = self.found[key]
        column = found.column
        if found.mapping and (radix := found.mapping.radix):
            parse = number_parser(radix, signed=found.mapping.signed)
            texts = (text_at(self.table, column, row) for row in range(len(column.cells)))
            try:
                return np.array([parse(text) if text else np.nan for text in texts]), ""
            except ValueError as error:
                raise self.table.error(f"a cell is not a number in radix {radix}", column) from error
        if VOCABULARY.kinds[key] == "length" and column.numbers is None:
            mixed = {
                cell for cell in set(column.cells) if isinstance(cell, str) and _IN_FEET.match(cell.strip())
            }
            if mixed:
                return self._feet_and_inches(column), "ft"
        return numbers_of(self.table, column)

    def _feet_and_inches(self, column: TableColumn) -> Floats:
        values = np.full(len(column.cells), np.nan)
        for row, cell in enumerate(column.cells):
            text = str(cell).strip()
            try:
                is_bare = re.fullmatch(r"[-\d.,]+", text)
                values[row] = parse_quantity(f"{text} ft" if is_bare else text, "length") if text else np.nan
            except ValueError as error:
                raise self.table.error(str(error), column, row) from error
        return np.asarray(values / FOOT)

    def _checked_unit(self, key: str, unit: str) -> str:
        column, kind = self.found[key].column, VOCABULARY.kinds[key]
        if unit.lower() in TONS and kind == "force":
            in_feet = any(spelled_size(each.unit, "length") == FOOT for each in self.found.values())
            if in_feet or (self.job and self.job.units == "us"):
                self.warnings.append(f"Column {column.label!r} was read in short tons, of 2,000 lb")
                return "short ton"
        scale = 'raw = [0, 1], range = ["…", "…"]' if spelled_size(unit, "voltage") else 'unit = "…"'
        check_unit(
            self.table,
            column,
            unit,
            kind,
            f'[channels] {key} = {{ field = "{column.name}", {scale} }} in the job',
        )
        return unit

    def _scaling(self, key: str, unit: str) -> ChannelTable | None:
        """Return the job's entry for this column, with the heading's unit where that has the last word."""
        mapping, kind = self.found[key].mapping, VOCABULARY.kinds[key]
        if mapping is None or not any(getattr(mapping, scale) for scale in _SCALES):
            return mapping and mapping.model_copy(update={"unit": self._checked_unit(key, unit)})
        if mapping.overrule or not fits(unit, kind):
            return mapping
        own = self._scale(key, mapping.model_copy(update={"gain": 1.0, "reverse": False}))[0]
        if abs(abs(own) / unit_size(unit, kind) - 1) < 1e-3:
            return mapping
        self.doubts.append(
            f"Column {self.found[key].column.label!r} was read in {unit}, but the job's "
            f"[channels] {key} scales it otherwise. Take the scale out of the job or, if the heading is "
            "wrong, add overrule = true to it"
        )
        return mapping.model_copy(update=dict.fromkeys((*_SCALES, "raw")) | {"unit": unit})

    def _scale(self, key: str, mapping: ChannelTable) -> tuple[float, float]:
        try:
            if mapping.direction:
                raise ValueError("direction is for a live counter. Give a table a signed depth")
            wire = wire_of(key, mapping, 0, VOCABULARY.kinds[key])
        except ValueError as error:
            raise self.table.error(f"[channels] {key}: {error}", self.found[key].column) from error
        return wire.scale, wire.offset

    def _electrical_size(self, key: str, unit: str, mapping: ChannelTable, raw: Floats) -> float:
        """Return what turns the column into the unit of the job's `raw`. A scope picks V or mV itself."""
        kind = next((each for each in ELECTRICAL if spelled_size(unit, each)), None)
        if kind is None or mapping.raw is None:
            return 1.0
        size = unit_size(unit, kind)
        if mapping.raw_unit:
            return size / (spelled_size(mapping.raw_unit, kind) or np.nan)
        span, reach = max(map(abs, mapping.raw)), np.sort(np.abs(np.nan_to_num(raw)))[-3:].min()
        if size != 1 and span <= 20 and not span / 200 < reach < 20 * span:
            base = "V" if kind == "voltage" else "mA"
            words = f"[channels] {key}: raw was taken to be in {base}, and the column is in {unit}"
            self.warnings.append(f'{words}. To settle it, add raw_unit = "{base}" or "{unit}"')
            return size
        return 1.0

    def _marked_bad(self, key: str) -> Mask | None:
        column, mapping = self.found[key].column, self.found[key].mapping
        is_total = key in (
            "time",
            "grout_volume",
            "rotation",
            "strokes",
        )  # which passes every number on its way
        codes = [*(mapping.missing if mapping else ()), *(() if is_total else column.codes)]
        marked = np.isin(self._numbers(key)[0], codes) if codes else None
        if mapping and mapping.valid:
            flags = [
                each
                for each in self.table.columns
                if plain(mapping.valid) in (plain(each.name), plain(each.label))
            ]
            if not flags:
                raise self.table.error(f"[channels] {key}: there is no column {mapping.valid!r} for valid")
            marked = np.array([not is_true(str(cell)) for cell in flags[0].cells]) | (
                False if marked is None else marked
            )
        return marked

    def note_unused(self, used: set[str]) -> None:
        taken = [each.column for key, each in self.found.items() if key in used]
        if unused := [column.name for column in self.table.columns if column.name and column not in taken]:
            self.warnings.append(
                f"Columns not used: {', '.join(unused[:12])}. The job's [channels] can name one"
            )


_WIRING = {
    "field",
    "unit",
    "per_count",
    "counter_bits",
    "raw",
    "range",
    "gain",
    "offset",
    "reverse",
    "serial",
}


def taken(columns: dict[str, LogColumn], rows: Rows) -> dict[str, LogColumn]:
    return {name: replace(column, values=column.values[rows]) for name, column in columns.items()}
