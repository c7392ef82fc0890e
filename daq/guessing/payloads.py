"""Which wire format a device speaks, and the fields that it sends."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from daq.guessing.draft import GUESS, Setting
from daq.guessing.signals import Signal
from drivers.files.tables.table import TableColumn, is_value
from drivers.files.text import decode
from drivers.protocols import blocks, lines, sparkplug
from drivers.protocols.decoder import WantedField, WireLayout

MOST_FIELDS = 256
_PAIR = re.compile(r"([^\W\d][\w.]*) ?[:=] ?([^\s,;|]*)")
_DELIMITERS = ";\t|, "  # a comma may be a decimal mark, so the others come before it
_MOST = 0.6  # of the lines, which must agree


class Payload(NamedTuple):
    data: bytes
    topic: str | None = None
    """None for the bytes of a port or a capture."""


@dataclass
class Sent:
    format: str
    signals: list[Signal]
    settings: list[Setting] = field(default_factory=list)
    """What else [[source]] must say of it."""
    is_framed: bool = False
    """Its lines have checksums or names, which the rows of a table never do."""
    may_hold: bool = False
    """A field could be left out of a frame while it does not change."""


def signals_of(
    records: Sequence[dict[str, str]], units: dict[str, str], names: dict[str, str]
) -> list[Signal]:
    """Return a signal for each field. `units` and `names` give those that its own text does not."""
    signals = []
    for key in list(dict.fromkeys(key for record in records for key in record))[:MOST_FIELDS]:
        heading, texts = TableColumn.headed(names.get(key, key)), [record.get(key, "") for record in records]
        signals.append(Signal.of_texts(key, heading.name, units.get(key, heading.unit), texts))
    return signals


def blocks_in(data: bytes) -> Sent | None:
    for channels in blocks.channel_counts(data):
        fields = [f"ch{n}" for n in range(1, channels + 1)]
        if found := blocks.BlocksDecoder(WireLayout(fields)).feed(data):
            samples = np.frombuffer(b"".join(block.samples for block in found), "<i2").reshape(-1, channels)
            signals = [Signal(name, "", "", own * 1.0) for name, own in zip(fields, samples.T, strict=True)]
            return Sent("blocks", signals, [Setting("fields", fields)])
    return None


def sparkplug_in(payloads: Sequence[Payload]) -> Sent | None:
    """Raises ValueError if its metrics cannot be named."""
    own = [each for each in payloads if (each.topic or "").startswith("spBv1.0/")]
    if not own:
        return None
    names = list(dict.fromkeys(name for each in own for name in sparkplug.metric_names(each.data)))
    if not names:
        raise ValueError("its Sparkplug metrics come by alias. Restart the gateway while this listens")
    fields = ["timestamp", *names[:MOST_FIELDS]]
    decoder = sparkplug.SparkplugDecoder(WireLayout(wanted=[WantedField(name) for name in fields]))
    frames = [frame for each in own for frame in decoder.message(each.topic or "", each.data, 0.0)]
    records = [{name: f"{value:.15g}" for name, value in zip(fields, each, strict=True)} for each in frames]
    return Sent("sparkplug", signals_of(records, {}, {name: name.rpartition("/")[2] for name in names}))


def lines_in(data: bytes) -> Sent | None:
    texts = [line.strip() for line in decode(data)[0].split("\n") if line.strip()]
    bodies = [lines.checked_body(text.encode()) for text in texts]
    is_nmea = sum(body is not None for body in bodies) > _MOST * len(texts)
    if is_nmea:
        texts = [body.decode(errors="replace") for body in bodies if body is not None]
    if not texts:
        return None
    delimiter, count = _delimiter(texts)
    whole = texts[1:-1] or texts  # listening may begin and end inside a line
    pairs = [dict(_PAIR.findall(text)) for text in whole]
    is_named = sum(len(each) >= min(count, 2) for each in pairs) > _MOST * len(whole)
    if is_named:
        seen = Counter(name for each in pairs for name in each)
        rare = 1 if len(whole) > 20 else 0  # a name that comes once is in a banner
        records = [{name: each[name] for name in each if seen[name] > rare} for each in pairs]
    else:
        records = _by_place([text.split(None if delimiter == " " else delimiter) for text in texts], count)
    signals = signals_of(records, {}, {})
    if len(records) <= _MOST * len(whole) or not any(len(each.known) for each in signals):
        return None
    are_numbered = all(re.fullmatch(r"field\d+", each.field) for each in signals)
    notes = (f"{GUESS}: the lines name no field, so these names are made up",) * are_numbered
    settings = [Setting("checksum", "nmea")] * is_nmea + [Setting("delimiter", delimiter)] * (
        delimiter != ","
    )
    settings.append(Setting("fields", [each.field for each in signals], notes))
    return Sent("lines", signals, settings, is_nmea or is_named, is_named)


def _delimiter(texts: list[str]) -> tuple[str, int]:
    """Return the mark that parts most lines, and their usual number of cells."""
    for mark in _DELIMITERS:
        counts = [len(text.split(None if mark == " " else mark)) for text in texts]
        if parted := [count for count in counts if count > 1]:
            is_one_pair = mark == " " and all(_PAIR.fullmatch(text) for text in texts[1:-1])
            if len(parted) > 0.3 * len(texts) and not is_one_pair:
                return mark, Counter(parted).most_common(1)[0][0]
    return ",", 1


def _by_place(rows: list[list[str]], count: int) -> list[dict[str, str]]:
    """Return the rows of `count` cells, by the names in a line of headings if the device printed one."""
    rows = [[cell.strip() for cell in row] for row in rows if len(row) == count <= MOST_FIELDS]
    headings = (
        row for row in rows[:20] if all(row) and len(set(row)) == count and not any(map(is_value, row))
    )
    names = next(headings, [f"field{n}" for n in range(1, count + 1)])
    return [dict(zip(names, row, strict=True)) for row in rows if any(map(is_value, row))]
