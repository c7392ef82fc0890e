"""New calibrations, worked out from what was measured, and written into the job file."""

import math
import os
import shutil
from pathlib import Path
from typing import Any

import tomlkit

from daq.config.files import load_job, parse_job
from daq.config.job import Job
from daq.config.toml import load_text
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.units import parse_quantity, unit_size
from drivers.errors import InputError

Edits = dict[str, dict[str, object]]
"""For each channel, its new keys."""

_LEAST_COUNTS = 20  # one count is then 5 % at most
_MOST_TILT = math.radians(10)


def _table(document: Any, channel: str) -> Any:
    table = document["channels"][channel]
    return table[0] if isinstance(table, list) else table


def rescaled(job: Job, channel: str, measured: float, known: float) -> Edits:
    """The channel moved by `measured` while the truth moved by `known`. Raises ValueError."""
    wire, table = next(w for w in job.wires if w.channel == channel), _table(job.document, channel)
    if math.isnan(measured) or not measured:
        raise ValueError("the sensor showed no change. Check its wiring and its field")
    if wire.counts and abs(measured / wire.scale) < _LEAST_COUNTS - 1e-6 and "per_count" in table:
        raise ValueError(
            f"that was {abs(measured / wire.scale):.0f} counts. Go on to {_LEAST_COUNTS} or more"
        )
    ratio, kind = known / measured, RIG_CHANNELS[channel].quantity
    keys: dict[str, object] = {"reverse": not table.get("reverse", False)} if ratio < 0 else {}
    if "per_count" not in table:
        return {channel: keys | {"gain": float(f"{table.get('gain', 1) * abs(ratio):.5g}")}}
    unit = table["per_count"].lstrip("0123456789.,+-/ ")
    try:
        size = unit_size(unit, kind)
    except ValueError:
        unit, size = ("mm", 1e-3) if kind == "length" else ("L", 1e-3)
    return {
        channel: keys
        | {"per_count": f"{parse_quantity(table['per_count'], kind) * abs(ratio) / size:.5g} {unit}"}
    }


def tilt_zeroed(job: Job, tilts: dict[str, float]) -> Edits:
    """With the mast plumb, the channels read `tilts`. Raises ValueError."""
    if not all(abs(tilt) <= _MOST_TILT for tilt in tilts.values()):
        raise ValueError("tilt has no reading, or reads over 10°. Check its unit and its mounting")
    offsets = {c: parse_quantity(_table(job.document, c).get("offset", "0 deg"), "tilt") for c in tilts}
    return {c: {"offset": f"{math.degrees(offsets[c] - tilt):z.3f} deg"} for c, tilt in tilts.items()}


def save_edits(path: Path, edits: Edits) -> Job:
    """Its comments stay, and a failure leaves it as it was."""
    document = tomlkit.parse(load_text(path))
    for channel, keys in edits.items():
        _table(document, channel).update(keys)
    parse_job(text := document.as_string(), str(path))
    fresh = Path(f"{path.resolve()}.new")
    try:
        with fresh.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, fresh)
        fresh.replace(path.resolve())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    return load_job(path)
