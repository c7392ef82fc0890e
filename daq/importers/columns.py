"""What loggers call their columns, and which of a table's columns feeds each channel."""

from typing import NamedTuple

from daq.config.job import Job
from daq.config.sources import ChannelTable
from daq.config.table import nearest
from daq.config.wiring import GAUGE_CHANNELS, LOG_CHANNELS, RIG_CHANNELS
from daq.quantities.headings import NUMBER, TEXT, KnownColumn, Vocabulary, plain
from drivers.files.logs import LAPSES
from drivers.files.tables.table import Table, TableColumn

# A bare "flow", "volume" or "pressure" may be of water or of oil, so it must be mapped in the job.
_NAMES = {
    "time": "t, elapsed, elapsed time, timestamp, date time, clock, zeit, temps",
    "date": "day, datum",
    "pile": "pile id, pile no, pile number, pile name, hole, hole id, borehole, borehole id",
    "depth": "penetration, tip depth, auger depth, drill depth, measured depth, tiefe, profondeur",
    "rotation_speed": "rpm, rotation, rotation rate, rotary speed, auger speed, auger rpm, rsp, drehzahl",
    "rotation": "turns, revolutions, rotations",
    "grout_volume": "grout, concrete, concrete volume, grout vol, pumped volume, total grout",
    "grout_flow": "grout, concrete, concrete flow, grout rate, grout flow rate",
    "grout_pressure": "grout, concrete, concrete pressure, grout press, grout p",
    "kdk_pressure": "kdk, torque pressure, rotary pressure, rotation pressure, turntable pressure, tq",
    "crowd_pressure": "crowd, thrust, thrust pressure, pulldown pressure, pull down, tp",
    "crowd_force": "crowd, thrust, thrust force, pull down",
    "tilt_x": "inclination x, incl x, x tilt, x inclination",
    "tilt_y": "inclination y, incl y, y tilt, y inclination",
    "strain_1": "strain",
    "accel_1": "accel, acc, acceleration, accelerometer",
    "force": "f",
    "velocity": "v, vel",
    "blows": "blow count, number of blows",
    "advance": "penetration increment, length",
    "rate": "blow rate, bpm",
}
_KINDS = {"time": "time", "date": TEXT, "pile": TEXT, "faults": TEXT}
_KINDS |= {"rotation_speed": "rotation speed"} | RIG_CHANNELS | GAUGE_CHANNELS | LOG_CHANNELS
_KINDS |= dict.fromkeys(("blows", *LAPSES), NUMBER)


def _names(channel: str) -> tuple[str, ...]:
    names = tuple(_NAMES[channel].split(", ")) if channel in _NAMES else ()
    kind, _, gauge = channel.partition("_")
    if kind == "accel":
        names += tuple(f"{name} {gauge}" for name in _NAMES["accel_1"].split(", "))
    return names


VOCABULARY = Vocabulary({channel: KnownColumn(kind, _names(channel)) for channel, kind in _KINDS.items()})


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
