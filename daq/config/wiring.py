"""Which field of which source feeds each channel, and how it is scaled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from daq.config.sources import ChannelTable, DirectionTable, SourceTable
from daq.config.table import nearest
from daq.quantities.channels import CHANNELS, ORDERING, TABLE_COLUMNS, Channel
from daq.quantities.units import parse_quantity, unit_size

ISO_TIME = "iso8601"
_OVERRANGE = 0.15  # of the scale. A PLC's code for a broken wire is at 18.5 %
_COUNTERS = ("sequence", "time", "depth", "rotation", "grout_volume")


@dataclass(frozen=True, slots=True)
class Wire:
    """value = raw × scale + offset, in SI."""

    channel: str
    source: int
    field: str
    scale: float = 1.0
    offset: float = 0.0
    counts: bool = False
    """The raw value is a count, whose first reading is its zero."""
    modulus: int | None = None
    live_range: tuple[float, float] | None = None
    """Raw values outside this mean a broken 4–20 mA loop."""
    direction: DirectionTable | None = None
    iso_time: bool = False
    serial: str | None = None
    """The sensor's serial number."""
    scale_ends: tuple[float, float] | None = None
    """Raw values outside this are far past the ends of the sensor's scale."""
    radix: int | None = None
    signed: bool = False
    missing: tuple[float, ...] = ()
    """The device's codes for no reading."""
    valid: str | None = None
    """The field that says whether a reading counts."""


def wire_up(
    channels: dict[str, list[ChannelTable]], sources: Sequence[SourceTable], kinds: Mapping[str, Channel]
) -> list[Wire]:
    """Raises ValueError, naming the place."""
    wires: list[Wire] = []
    known = [*kinds] if sources else [*kinds, *TABLE_COLUMNS]
    for channel, tables in channels.items():
        if channel not in known:
            raise ValueError(f'[channels]: unknown key "{channel}". {nearest(channel, known)}')
        if not sources:  # it names a column of a table that is yet to be opened
            continue
        try:
            found = [
                wire_of(channel, _with_register(channel, table, sources[source]), source)
                for table in tables
                for source in _sources_of(channel, table, sources)
            ]
            if len({wire.source for wire in found}) < len(found) or (
                len(found) > 1 and channel not in ORDERING
            ):
                raise ValueError("it is given more than once")
        except ValueError as error:
            raise ValueError(f"[channels] {channel}: {error}") from error
        wires += found
    return wires


def _sources_of(channel: str, table: ChannelTable, sources: Sequence[SourceTable]) -> list[int]:
    places = list(range(len(sources)))
    if table.source is not None:
        places = [n for n in places if sources[n].name == table.source]
        if not places:
            names = [source.name for source in sources if source.name]
            raise ValueError(f'no source is named "{table.source}". {nearest(table.source, names)}')
    listing = [n for n in places if table.field in sources[n].field_names]
    unlisted = [n for n in places if not sources[n].field_names]  # JSON may hold any field
    found = listing + unlisted if channel in ORDERING else listing or unlisted
    if not found:
        fields = [field for n in places for field in sources[n].field_names]
        raise ValueError(f'no source has a field "{table.field}". {nearest(table.field, fields)}')
    if len(found) > 1 and channel not in ORDERING:
        raise ValueError(
            f'"{table.field}" could be in several sources. Name them, and add source = "name" here'
        )
    for n in found:
        for field in (table.direction and table.direction.field, table.valid):
            if field and (listed := sources[n].field_names) and field not in listed:
                raise ValueError(f'its source has no field "{field}". {nearest(field, listed)}')
        if sources[n].format == "blocks" and (table.radix or table.valid):
            raise ValueError('radix and valid do not apply to format "blocks"')
    return found


def _with_register(channel: str, table: ChannelTable, source: SourceTable) -> ChannelTable:
    """A counter in a register wraps at the register's size."""
    register = source.register_map.get(table.field)
    counts = channel in _COUNTERS and (table.per_count is not None or channel == "sequence")
    if register is None or not counts or table.counter_bits or "int" not in register.type:
        return table
    return table.model_copy(update={"counter_bits": 16 * register.words})


def wire_of(channel: str, table: ChannelTable, source: int, kind: str | None = None) -> Wire:
    """`kind` is that of a table's column which is no channel."""
    kind = kind or CHANNELS[channel].quantity
    modulus = 1 << table.counter_bits if table.counter_bits else None
    scales = [key for key in ("unit", "per_count", "range") if getattr(table, key) is not None]
    if (table.raw is None) != (table.range is None):
        raise ValueError('raw and range go together, as in raw = [4, 20], range = ["0 bar", "400 bar"]')
    if modulus and (channel not in _COUNTERS or table.range):
        raise ValueError(f"counter_bits applies only to counters: {', '.join(_COUNTERS)}")
    if table.direction and (channel != "depth" or table.per_count is None):
        raise ValueError("direction applies only to a depth with per_count")
    wire = Wire(channel, source, table.field, modulus=modulus, direction=table.direction, serial=table.serial)
    wire = replace(wire, radix=table.radix, signed=table.signed, missing=table.missing, valid=table.valid)
    if channel == "sequence":
        if scales:
            raise ValueError(f"a sequence number has no {scales[0]}")
        return replace(wire, counts=True)
    if len(scales) != 1:
        raise ValueError("give exactly one of unit, per_count, or raw with range")
    if channel == "time" and table.unit == ISO_TIME:
        return replace(wire, iso_time=True, modulus=None)

    offset = 0.0
    if table.raw and table.range:
        (raw_low, raw_high), (low, high) = table.raw, (parse_quantity(end, kind) for end in table.range)
        scale = (high - low) / (raw_high - raw_low) if raw_high != raw_low else 0.0
        offset = low - scale * raw_low
        if raw_low > 0 and raw_high == 5 * raw_low:  # 4–20 mA, also as µA or as 1–5 V across a resistor
            wire = replace(wire, live_range=(raw_low * 3.6 / 4, raw_low * 21 / 4))
        elif abs(span := raw_high - raw_low) > 1 and channel not in _COUNTERS:  # 0 to 1 is a sensitivity
            margin = _OVERRANGE * abs(span)
            wire = replace(wire, scale_ends=(min(table.raw) - margin, max(table.raw) + margin))
    else:
        scale = (
            unit_size(table.unit, kind) if table.unit is not None else parse_quantity(table.per_count, kind)
        )
    if scale == 0:
        raise ValueError("its scale is zero")
    gain = -table.gain if table.reverse else table.gain
    scale, offset = scale * gain, offset * gain
    if table.offset is not None:
        offset += parse_quantity(table.offset, kind)
    counts = channel in _COUNTERS and (table.per_count is not None or modulus is not None)
    return replace(wire, scale=scale, offset=offset, counts=counts)
