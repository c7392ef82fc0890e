"""What loggers call their columns, and which of a table's columns feeds each channel."""

from typing import NamedTuple

from daq.config.job import Job
from daq.config.sources import ChannelTable
from daq.config.table import nearest
from daq.quantities.channels import CHANNELS
from daq.quantities.headings import NUMBER, TEXT, KnownColumn, Vocabulary, plain
from drivers.files.logs import LAPSES
from drivers.files.tables.table import Table, TableColumn

VOCABULARY = Vocabulary(
    {
        "date": KnownColumn(TEXT, ("day", "datum")),
        "pile": KnownColumn(
            TEXT,
            ("pile id", "pile no", "pile number", "pile name", "hole", "hole id", "borehole", "borehole id"),
        ),
        "faults": KnownColumn(TEXT),
        **dict.fromkeys(LAPSES, KnownColumn(NUMBER)),
        **{
            name: KnownColumn(
                NUMBER if name == "blows" else each.quantity, tuple(filter(None, each.names.split(", ")))
            )
            for name, each in CHANNELS.items()
            if name != "sequence"
        },
    }
)


class FoundColumn(NamedTuple):
    column: TableColumn
    unit: str
    mapping: ChannelTable | None = None


class ColumnFinder:
    """A job's [channels] name columns by their headings, and these come before the names that are known."""

    def __init__(self, job: Job | None) -> None:
        self._mapped = (
            {name: tables[0] for name, tables in job.tables.channels.items() if tables} if job else {}
        )
        self._wired = bool(job and job.sources)
        self._mapped.pop("sequence", None)

    def _maps(self, mapping: ChannelTable, column: TableColumn) -> bool:
        # A job that is wired to a device describes its raw fields, and not columns already in units.
        named = plain(mapping.field) in (plain(column.name), plain(column.label))
        return named and not (self._wired and column.unit)

    def knows(self, column: TableColumn) -> bool:
        return VOCABULARY.knows(column) or any(self._maps(m, column) for m in self._mapped.values())

    def find(self, table: Table) -> dict[str, FoundColumn]:
        found = {}
        for channel, mapping in self._mapped.items():
            columns = [column for column in table.columns if self._maps(mapping, column)]
            columns = [column for column in columns if column.label == mapping.field] or columns
            if len(columns) > 1:
                raise table.error(f"[channels] {channel}: several columns are {mapping.field!r}")
            if columns:
                found[channel] = FoundColumn(columns[0], columns[0].unit, mapping)
            elif not self._wired:
                hint = nearest(mapping.field, [column.name.lower() for column in table.columns])
                raise table.error(f"[channels] {channel}: there is no column {mapping.field!r}. {hint}")
        taken = [each.column for each in found.values()]
        free = [
            column
            for column in table.columns
            if column not in taken and (VOCABULARY.identify(column) or [""])[0] not in found
        ]
        known = VOCABULARY.columns_of(table, free)
        return {channel: FoundColumn(*each) for channel, each in known.items()} | found
