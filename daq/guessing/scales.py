"""The entry of [channels] for a signal. A scale that the data does not state is said to be a guess."""

import numpy as np

from analysis.arrays import median
from daq.config.wiring import ISO_TIME
from daq.guessing.draft import GUESS, PLACEHOLDER, Keys, Setting
from daq.guessing.meanings import Meaning, is_electrical
from daq.guessing.signals import Signal
from daq.importers.columns import VOCABULARY
from daq.quantities.channels import GAUGE_CHANNELS
from daq.quantities.headings import NUMBER, TEXT, fits
from daq.quantities.units import spelled_size

_UNITS_BY_SIZE = {
    "length": ((150, "m"), (np.inf, "mm")),
    "volume": ((60, "m^3"), (np.inf, "L")),
    "pressure": ((400, "bar"), (np.inf, "kPa")),
    "flow": ((np.inf, "L/min"),),
    "rotation": ((np.inf, "turn"),),
    "rotation speed": ((np.inf, "rpm"),),
    "tilt": ((np.inf, "deg"),),
    "force": ((np.inf, "kN"),),
    "speed": ((np.inf, "m/s"),),
    "energy": ((np.inf, "kJ"),),
    "blow rate": ((np.inf, "bpm"),),
    "blows per length": ((np.inf, "blows/m"),),
    "strain": ((0.01, "strain"), (np.inf, "microstrain")),
    "acceleration": ((np.inf, "g"),),
}
"""For each quantity, the unit that is likeliest for readings that span up to each size."""
_US_UNITS = {"m": "ft", "m^3": "yd3", "L": "ft3", "bar": "psi", "kPa": "psi", "L/min": "gpm", "kN": "kips"}
_US_UNITS |= {"blows/m": "blows/ft", "kJ": "kip*ft"}
_FULL_SCALES = {"depth": (30, "m"), "grout_pressure": (60, "bar"), "grout_flow": (1500, "L/min")}
_FULL_SCALES |= dict.fromkeys(("kdk_pressure", "crowd_pressure"), (400, "bar"))
_COUNTS = {"depth": "10 mm", "rotation": "0.25 turn", "grout_volume": "10 L"}
_COUNTS |= {name: "0.1 microstrain" if name.startswith("strain") else "0.05 g" for name in GAUGE_CHANNELS}
_CLOCK_UNITS = (("s", 1.0), ("ms", 1e3), ("us", 1e6))
_FROM_THE_SHEET = "take its scale from the sensor's calibration sheet"


def channel_setting(channel: str, meaning: Meaning, *, us: bool = False, in_blocks: bool = False) -> Setting:
    """Return the channel's line of a job. `us` says that the data's other units are feet and the like."""
    signal, unit, why = meaning
    keys: Keys = {"field": signal.field} | ({"radix": 16} if signal.is_hexadecimal else {})
    notes = [f"{GUESS}: this is taken for {channel} {why}"] if why else []
    kind = VOCABULARY.kinds.get(channel, NUMBER)
    if channel == "sequence":
        keys |= _wrapping(signal)
        notes += ["If it wraps, as from 255 to 0, add counter_bits = 8."] * ("counter_bits" not in keys)
    elif kind in (NUMBER, TEXT):
        pass
    elif signal.is_clock:
        keys["unit"] = ISO_TIME
    elif fits(unit, kind):
        keys["unit"] = unit
    elif in_blocks or (channel in _COUNTS and not unit and _is_a_count(channel, signal)):
        keys |= {"per_count": _COUNTS.get(channel, "")} | ({} if in_blocks else _wrapping(signal))
        notes.append(f"{PLACEHOLDER}: it seems to be a count, so give the size of one")
    elif channel != "time" and (is_electrical(unit) or _is_a_loop(channel, signal)):
        keys |= _electrical(channel, signal, unit)
        notes.append(f"{PLACEHOLDER}: it is in {unit or 'mA, it seems'}, so {_FROM_THE_SHEET}")
    else:
        keys |= _clock(signal) if channel == "time" else {"unit": _likely_unit(kind, signal, us=us)}
        stated = f"{unit} is no unit of {kind}" if unit else "the data gives no unit"
        notes.append(f"{GUESS}: {stated}, and its readings ({signal.summary}) suggest this one")
    return Setting(channel, keys, tuple(notes))


def _likely_unit(kind: str, signal: Signal, *, us: bool) -> str:
    unit = next(unit for most, unit in _UNITS_BY_SIZE[kind] if signal.span <= most)
    return _US_UNITS.get(unit, unit) if us else unit


def _clock(signal: Signal) -> Keys:
    """A date shows its unit by its size. Otherwise a rig sends about once a second."""
    middle = median(signal.known)
    if middle > 1e18:
        return {"unit": "ns"}
    dated = (unit for unit, size in _CLOCK_UNITS if 1e9 < middle / size < 4e9 and not signal.step > 60 * size)
    paced = (unit for unit, size in _CLOCK_UNITS if not signal.step > 30 * size)
    return {"unit": next(dated, None) or next(paced, "us")}


def _is_a_count(channel: str, signal: Signal) -> bool:
    if signal.is_whole and _wrapping(signal):
        return True
    if channel == "depth":  # one in millimetres has thousands of them
        return signal.is_whole and (150 < signal.span < 3000 or median(signal.known) > 30_000)
    counted = ("pump", "stroke", "count", "pulse", "turntable")
    return signal.is_whole and any(word in signal.field.lower() for word in counted)


def _wrapping(signal: Signal) -> Keys:
    """Return the counter's size, if it was seen to wrap."""
    jump = np.abs(np.diff(signal.known)).max(initial=0)
    wraps = (bits for bits in (8, 16, 32) if 0.9 * 2**bits < jump < 2**bits)
    return next(({"counter_bits": bits} for bits in wraps if bits > 8 or signal.ticks), {})


def _is_a_loop(channel: str, signal: Signal) -> bool:
    """A pressure that rests at 4 and never passes 20 is likelier a current than a pressure."""
    if not channel.endswith("pressure") or not len(signal.known):
        return False
    return bool(3.6 < signal.known.min() < 4.4 and signal.known.max() < 21)


def _electrical(channel: str, signal: Signal, unit: str) -> Keys:
    volts = spelled_size(unit, "voltage")
    kind = VOCABULARY.kinds[channel]
    size, in_unit = _FULL_SCALES.get(channel, (100, _UNITS_BY_SIZE[kind][-1][1]))
    raw = [0, 10] if volts else [4, 20]
    if volts and channel in GAUGE_CHANNELS:  # so that the blow is large enough to be found
        peak = np.abs(signal.known - median(signal.known)).max(initial=0) * volts
        raw, size = [0, 1], 10 ** round(np.log10((1 if kind == "speed" else 500) / peak)) if peak else size
    return {"raw": raw, "raw_unit": "V" if volts else "mA", "range": [f"0 {in_unit}", f"{size:g} {in_unit}"]}
