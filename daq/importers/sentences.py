"""Rows of SI values as checksummed lines, and the part of a job that reads them back."""

from collections.abc import Iterable, Mapping
from math import isnan
from typing import Any

from drivers.protocols import lines

SOURCE = {"name": "file", "url": "loop://"}
SI_UNITS = {"length": "m", "rotation": "turn", "rotation speed": "turn/s", "volume": "m^3", "flow": "m^3/s"}
SI_UNITS |= {"pressure": "Pa", "force": "N", "tilt": "rad", "time": "s", "energy": "J", "blow rate": "Hz"}
SI_UNITS |= {"count": "blow", "strain": "strain", "acceleration": "m/s^2", "speed": "m/s"}


def wiring_for(kinds: Mapping[str, str]) -> dict[str, Any]:
    """`kinds` gives each channel's kind of quantity, in the order of the values."""
    return {
        "source": [SOURCE | {"format": "lines", "checksum": "nmea", "fields": ["row", *kinds]}],
        "channels": {"sequence": {"field": "row"}}
        | {channel: {"field": channel, "unit": SI_UNITS[kind]} for channel, kind in kinds.items()},
    }


def sentence(number: int, values: Iterable[float | None]) -> bytes:
    return lines.encode([str(number), *("" if v is None or isnan(v) else f"{v:.11g}" for v in values)])
