"""A table with its columns recognised: its rows without the remarks among them, and by pile."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Mask
from analysis.naming import id_key
from daq.config.job import Job
from daq.config.project import ImportTable
from daq.importers.columns import VOCABULARY, ColumnFinder
from daq.importers.titles import add_scope_units, pile_named_in
from daq.quantities.headings import TEXT, plain, text_at
from drivers.files.logs import LogColumn
from drivers.files.tables.table import Table, is_blank, is_total, is_value
from drivers.files.text import BLANKS

Rows = NDArray[np.int_]
_TYPED_ROWS = 5000
_LONGEST_ID = 20  # letters
_LAST_NUMBER = re.compile(r"(?:^|[ ~@])-?(\d+(?:[.,]\d+)?) ?(?:ft|feet|m|')?\.?$")


class LogTable:
    def __init__(self, table: Table, job: Job | None) -> None:
        self.table, self.job = table, job
        add_scope_units(table)
        self.found = ColumnFinder(job).find(table)
        self.settings = job.tables.importing if job else ImportTable()
        self.warnings, self.doubts = [*table.warnings], list[str]()
        self.starts: dict[int, str] = {}
        """The piles that something other than a column of ids names, by their first rows."""
        self.captions: dict[int, str] = {}
        """Words that stood alone above a row."""

    def need(self, keys: tuple[str, ...], example: str, more: str = "") -> None:
        """Refuse the table unless a column's key starts with one of `keys`. `more` ends the message."""
        if not any(key.startswith(keys) for key in self.found):
            channel = example.split()[0]
            way = f'Rename one, or name it in the job: [channels] {channel} = {{ field = "…" }}'
            raise self.table.error(f"there is no column such as '{example}'. {way}{more}")

    def drop_remarks(self, key: str, *, is_typed: bool = False) -> None:
        """Leave out the totals, and the titles and remarks, which have no number under `key`.

        In a form that `is_typed`, words under `key` make a remark even of a row that has numbers.
        """
        table, suspects = self.table, self._rows_without_number(key)
        totals = {row for row in {*suspects, *self._possible_totals()} if is_total(table.row(row))}
        dropped = list[int]()
        for row in sorted(suspects | totals):
            name = "" if row in totals else self._pile_begun_by(row)
            words = str(self.found[key].column.cells[row]).strip()
            if name is None and is_typed and _is_remark(self.found[key].column.cells, row):
                self.warnings.append(f"The row {words[:40]!r} has no depth, and was left out")
                name = pile_named_in([table.row(row)])
            if name:
                self.starts[row - len(dropped)] = name
            elif name is not None and len(cells := [cell for cell in table.row(row) if cell != ""]) == 1:
                self.captions[row - len(dropped)] = str(cells[0]).strip()
            if name is not None:
                dropped.append(row)
        if dropped:
            self._keep(np.delete(np.arange(len(table.lines)), dropped))

    def _rows_without_number(self, key: str) -> set[int]:
        column = self.found[key].column
        if column.numbers is not None:  # a long table, in which a remark has no number at all
            numbers = [each.column.numbers for each in self.found.values() if each.column.numbers is not None]
            return set(np.flatnonzero(np.logical_and.reduce(list(map(np.isnan, numbers)))).tolist())
        words = {cell for cell in set(column.cells) if not is_value(cell)}
        return {row for row, cell in enumerate(column.cells) if cell in words} if words else set()

    def _possible_totals(self) -> list[int]:
        """Return the rows that begin with a blank or a word such as Total, among a long table's last."""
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
        if ids and not is_title and is_blank(measured):
            own = text_at(self.table, ids, row)
            if len(own) <= _LONGEST_ID:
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
        starts, count = self._first_rows(), len(self.table.lines)
        edges = sorted(start for start in starts if start < count)
        listed, spellings = self.job.schedule.places if self.job else {}, dict[str, str]()
        groups: dict[str, list[Rows]] = {}
        for start, stop in zip(edges, [*edges[1:], count], strict=True):
            name, rows = starts[start], np.arange(start, stop)
            name = spellings.setdefault(id_key(name), name) if name not in listed else name
            if len(rows := rows if used is None else rows[used[rows]]):
                groups.setdefault(name, []).append(rows)
        return {name: np.concatenate(parts) for name, parts in groups.items()}

    def _first_rows(self) -> dict[int, str]:
        """Return the id that begins at each row where one does. The first row always has one, or ""."""
        starts, row, has_ids = dict(self.starts), 0, "pile" in self.found
        for text, length in self.texts("pile") if has_ids else ():
            if text:
                starts[row] = text
            row += length
        starts = self._with_groups(starts) if has_ids and "group" in self.found else starts
        first_id = starts[min(starts)] if starts and has_ids else ""
        starts.setdefault(0, self.table.hole or self._titled_pile() or first_id)
        return starts

    def _with_groups(self, starts: dict[int, str]) -> dict[int, str]:
        """Where each bent or footing numbers its own piles, put its name before theirs."""
        groups, row = dict[int, str](), 0
        for text, length in self.texts("group"):
            groups |= {row: text} if text else {}
            row += length
        pairs, group, name = {}, "", ""
        for row in sorted({*starts, *groups}):
            pairs[row] = group, name = groups.get(row, group), starts.get(row, name)
        if len(set(pairs.values())) == len({name for _, name in pairs.values()}):
            return starts
        self.warnings.append(f"Pile ids repeat, so each begins with its {self.found['group'].column.label!r}")
        return {row: "-".join(filter(None, pair)) for row, pair in pairs.items()}

    def _titled_pile(self) -> str:
        """Return the titles' id. A caption overrules the job's id only if the schedule knows it."""
        name, job = pile_named_in(self.table.titles), self.job
        if job and "id" in job.document["pile"] and not job.schedule.ids.spelling(name) and not self.starts:
            return pile_named_in(self.table.titles, loosely=False)
        return name

    def note_unused(self, used: set[str]) -> None:
        taken = [each.column for key, each in self.found.items() if key in used]
        if unused := [column.name for column in self.table.columns if column.name and column not in taken]:
            self.warnings.append(
                f"Columns not used: {', '.join(unused[:12])}. The job's [channels] can name one"
            )


def _is_remark(cells: Sequence[str | float], row: int) -> bool:
    """Whether this cell is words alone. "about 29" beside 28 is a depth, and its row must not be lost."""
    words = str(cells[row]).strip()
    if not re.match(r"[^\W\d]{3}", words) or words.lower() in BLANKS:
        return False
    own, *beside = (
        float(found[1].replace(",", ".")) if (found := _LAST_NUMBER.search(str(cell).strip())) else np.nan
        for cell in (words, *cells[max(row - 1, 0) : row], *cells[row + 1 : row + 2])
    )
    return not np.isclose(own, beside, rtol=0.1, atol=1).any()


def taken(columns: dict[str, LogColumn], rows: Rows) -> dict[str, LogColumn]:
    return {name: replace(column, values=column.values[rows]) for name, column in columns.items()}
