"""What loggers call their columns, and which of a table's columns feeds each channel."""

from typing import NamedTuple

from daq.config.job import Job
from daq.config.sources import ChannelTable
from daq.config.table import nearest
from daq.quantities.channels import CHANNELS, QUALIFIERS, TABLE_COLUMNS
from daq.quantities.headings import NUMBER, KnownColumn, Vocabulary, fits, plain
from daq.quantities.units import KINDS, spelled_size
from drivers.files.logs import LAPSES
from drivers.files.tables.table import Table, TableColumn


def _named(key: str, kind: str, names: str) -> KnownColumn:
    return KnownColumn(kind, tuple(filter(None, names.split(", "))), QUALIFIERS.get(key, ""))


_COLUMNS = {key: _named(key, own.quantity, own.names) for key, own in CHANNELS.items() if key != "sequence"}
_COLUMNS["blows"] = _COLUMNS["blows"]._replace(kind=NUMBER)
_COLUMNS |= {key: _named(key, kind, names) for key, (kind, names) in TABLE_COLUMNS.items()}
VOCABULARY = Vocabulary(_COLUMNS | dict.fromkeys(LAPSES, KnownColumn(NUMBER)))
COUNTS = ("blows", "blows_per_length", "total_blows")
DEPTHS = ("depth", "z", "elevation", "depth_from", "advance")
_WEAK_NAMES = {"n", "count", "total", "cumulative", "z", "el", "rl", "set", "fall", "drop", "interval"}
_WEAK_NAMES |= {"increment", "from", "top", "bottom", "base", "end", "elevation", "elev", "resistance"}
_WEAK_NAMES |= {letter + n for letter in "sea" for n in "1234"}
_NOT_WITHOUT_A_UNIT = {key for key, each in _COLUMNS.items() if each.kind in KINDS} - {"time", "depth"}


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
        named = bool(column.label) and plain(mapping.field) in (plain(column.name), plain(column.label))
        return named and not (self._wired and column.unit)

    def knows(self, column: TableColumn) -> bool:
        return VOCABULARY.knows(column) or any(self._maps(m, column) for m in self._mapped.values())

    def find(self, table: Table) -> dict[str, FoundColumn]:
        found = {}
        for channel, mapping in self._mapped.items():
            columns = [column for column in table.columns if self._maps(mapping, column)]
            columns = [column for column in columns if column.label == mapping.field] or columns
            columns = [column for column in columns if not column.hidden] or columns
            if len(columns) > 1:
                raise table.error(f"[channels] {channel}: several columns are {mapping.field!r}")
            if columns:
                _, unit = VOCABULARY.identify(columns[0]) or ("", columns[0].unit)
                found[channel] = FoundColumn(columns[0], unit, mapping)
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
        found = {channel: FoundColumn(*each) for channel, each in known.items()} | found
        # A letter or a common word is a heading of ours only with the right unit, or where it is needed.
        for key, each in list(found.items()):
            is_weak = plain(each.column.name) in _WEAK_NAMES or (
                VOCABULARY.is_reworded(each.column) and key in _NOT_WITHOUT_A_UNIT
            )
            if is_weak and not each.mapping and not _is_borne_out(key, found):
                del found[key]
        if "depth_to" in found and "depth_from" in found:
            found.setdefault("depth", found.pop("depth_to"))
        first = table.columns[0]  # an oscilloscope may call its time anything
        if "time" not in found and first not in taken and spelled_size(first.unit, "time"):
            found["time"] = FoundColumn(first, first.unit)
        return found


def _is_borne_out(key: str, found: dict[str, FoundColumn]) -> bool:
    if key in ("blows", "total_blows"):
        return "time" not in found and not (found.keys() - {key}) & {"blows", "blows_per_length"}
    return fits(found[key].unit, VOCABULARY.kinds[key])
