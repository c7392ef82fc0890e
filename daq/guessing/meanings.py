"""Which channel each signal may be: by its name, else by its unit, else by the shape of its readings."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from daq.guessing.signals import Signal
from daq.importers.columns import VOCABULARY
from daq.quantities.channels import CHANNELS, RIG_CHANNELS
from daq.quantities.units import ELECTRICAL, spelled_size
from drivers.files.tables.table import TableColumn

# Too loose to be read unasked, and good enough for a guess. The first that fits is taken.
_HINTS = {
    "sequence": r"seq\w*|counter|frame|record|msgid",
    "time": r"t|ts|ms|millis|\w*time\w*|clock|epoch|secs?|seconds|tijd|tiempo|tempo|czas",
    "blows": r"\w*blow\w*|schl[aä]g\w*|coups|golpes|slagen|colpi",
    "tilt_x": r"tx|(tilt|incl\w*|angle) ?x|roll",
    "tilt_y": r"ty|(tilt|incl\w*|angle) ?y|pitch",
    "kdk_pressure": r"kdk|torque|hyd\w*|drehmoment|couple",
    "crowd_pressure": r"crowd|thrust",
    "grout_pressure": r"p|line|press\w*|\w*druck|presi[oó]n|druk",
    "grout_flow": r"q|flow\w*|d[eé]bit|durchfluss|caudal",
    "grout_volume": r"v|\w*vol(um\w*)?|pump|strokes|grout|concrete|b[eé]ton\w*|menge|h[uü]be",
    "rotation_speed": r"rpm|rot",
    "rotation": r"turntable|turns|revs",
    "depth": r"d|z|\w*depth|winch|enc(oder)?|pos(ition)?|t(ie|eu)fe|prof\w*|diepte|pene\w*",
    "pile": r"pile|pfahl\w*|pieu|pilote|paal",
}
_NOT_OF_THE_PILE = re.compile(r"\b(water|oil|fuel|air|batt\w*|temp|temperature|design|target|rssi)\b")
_BY_UNIT = (
    *("time", "depth", "grout_volume", "grout_flow", "grout_pressure", "rotation_speed"),
    "blows_per_length",
)
_SMOOTH = 0.2
_FOLLOWS = 0.5  # the correlation of a pressure with the flow
_CLEARLY_APART = 0.15


class Meaning(NamedTuple):
    signal: Signal
    unit: str
    """Empty unless the data states one."""
    why: str = ""
    """What the guess rests on. Empty where the signal has one of the channel's own names."""


Meanings = dict[str, Meaning]


def by_own_names(signals: Iterable[Signal], channels: Collection[str]) -> Meanings:
    """Return the signals that have a name which a table's heading could have."""
    found = Meanings()
    for signal in signals:
        known = VOCABULARY.identify(TableColumn(signal.field, signal.name, signal.unit))
        if known and known[0] in channels and (len(signal.known) or signal.is_clock):
            found.setdefault(known[0], Meaning(signal, known[1]))
    return found


def add_by_hints(found: Meanings, signals: list[Signal], channels: Collection[str]) -> None:
    """Add the signals whose names hold a telling word, and then those that alone have a channel's unit."""
    for signal in _free(found, signals):
        words = _words(signal.name)
        for channel in (each for each in _HINTS if each in channels and _is_open(each, found)):
            unit = signal.unit or _unit_among(signal.name, channel)
            is_readable = len(signal.known) or (signal.is_clock and channel == "time") or channel == "pile"
            is_flag = channel == "grout_flow" and not signal.span and signal.known.any()  # q may be a quality
            if is_readable and not is_flag and _has_hint(words, channel) and _may_measure(unit, channel):
                found[channel] = Meaning(signal, unit, "by its name")
                break
    for channel in (each for each in _BY_UNIT if each in channels and _is_open(each, found)):
        kind = CHANNELS[channel].quantity
        fitting = [each for each in _free(found, signals) if spelled_size(each.unit, kind)]
        if len(fitting) == 1:
            found[channel] = Meaning(fitting[0], fitting[0].unit, "by its unit")


def add_clock(found: Meanings, signals: list[Signal], channels: Collection[str]) -> None:
    for signal in _free(found, signals):
        if signal.is_clock or (signal.ticks and not signal.unit):
            counts = signal.step == 1 and signal.known[0] < 1e9 and "sequence" in channels
            # An auger that goes down steadily ticks too, but no clock of a rig has such steps.
            if signal.is_clock or signal.step >= 0.5 or signal is signals[0]:
                found.setdefault("sequence" if counts else "time", Meaning(signal, "", "as it rises evenly"))


def add_rig_by_shape(found: Meanings, signals: list[Signal]) -> None:
    """Add depth, the grout and its pressure, where no name or unit has shown them."""

    def candidates(channel: str) -> list[Signal]:
        free = _free(found, signals) if _is_open(channel, found) else []
        return [each for each in free if len(each.known) and _may_measure(each.unit, channel)]

    if free := candidates("depth"):
        tip = min(free, key=lambda each: (each.roughness > _SMOOTH, each.is_total, each.roughness))
        why = "as it moves smoothly" if tip.roughness <= _SMOOTH else "only because a rig needs one"
        found["depth"] = Meaning(tip, tip.unit, why)
    if "depth" in found and (totals := [each for each in candidates("grout_volume") if each.is_total]):
        drilling = found["depth"].signal.changes > 0
        grout = min(totals, key=lambda each: _share_of_rise(each, drilling))
        if _share_of_rise(grout, drilling) < 0.3:  # the auger's turns add up too, but on the way down
            found["grout_volume"] = Meaning(grout, grout.unit, "as it adds up after the drilling")
    if "grout_volume" in found and (free := [each for each in candidates("grout_pressure") if each.span]):
        pumping = found["grout_volume"].signal.changes > 0
        line = max(free, key=lambda each: _correlation(each, pumping))
        if _correlation(line, pumping) > _FOLLOWS:
            found["grout_pressure"] = Meaning(line, line.unit, "as it is high while grout flows")


def add_gauges(found: Meanings, signals: list[Signal]) -> None:
    """Take half of the other signals for strain gauges, and half for accelerometers."""
    free = [each for each in _free(found, signals) if len(each.known)]
    for kind, quantity, whole in (("strain", "strain", "force"), ("accel", "acceleration", "velocity")):
        for signal in [each for each in free if spelled_size(each.unit, quantity) and whole not in found]:
            _add_gauge(found, kind, Meaning(signal, signal.unit, "by its unit"))
    lacking = [
        kind
        for kind, whole in (("strain", "force"), ("accel", "velocity"))
        if not any(channel.startswith((kind, whole)) for channel in found)
    ]
    free = [each for each in _free(found, free) if not each.unit or is_electrical(each.unit)][:8]
    why, half = "by its place", (len(free) + 1) // 2 if len(lacking) > 1 else len(free)
    if len(lacking) > 1 and len(free) > 1:
        ranked = sorted(free, key=lambda each: -each.one_sidedness)
        if ranked[half - 1].one_sidedness - ranked[half].one_sidedness > _CLEARLY_APART:
            free, why = sorted(free, key=lambda each: each not in ranked[:half]), "by its shape"
    for kind, own in zip(lacking, (free[:half], free[half:]), strict=False):
        for signal in own:
            _add_gauge(found, kind, Meaning(signal, signal.unit, why))


def is_electrical(unit: str) -> bool:
    return any(spelled_size(unit, kind) for kind in ELECTRICAL)


def _add_gauge(found: Meanings, kind: str, meaning: Meaning) -> None:
    if channel := next((f"{kind}_{n}" for n in "1234" if f"{kind}_{n}" not in found), None):
        found[channel] = meaning


def _free(found: Meanings, signals: list[Signal]) -> list[Signal]:
    taken = [meaning.signal for meaning in found.values()]
    return [each for each in signals if each not in taken and not _NOT_OF_THE_PILE.search(_words(each.name))]


def _is_open(channel: str, found: Meanings) -> bool:
    """A job takes a total or its rate, and not both."""
    pairs = ({rate, each.summed_into} for rate, each in RIG_CHANNELS.items() if each.summed_into)
    return not found.keys() & next((pair for pair in pairs if channel in pair), {channel})


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))).lower()


def _has_hint(words: str, channel: str) -> bool:
    """A single letter tells something only at the start: the V of "supply V" is its unit."""
    hints = re.finditer(rf"\b(?:{_HINTS[channel]})\b", words)
    return any(len(hint[0]) > 1 or hint.start() == 0 for hint in hints)


def _unit_among(name: str, channel: str) -> str:
    """Return the unit that ends a name such as clock_ms or line_bar, or nothing."""
    *before, last = re.split(r"[\s_]+", name.strip())
    kind = CHANNELS[channel].quantity if channel in CHANNELS else ""
    return last if (spelled_size(last, kind) or (before and last == "mA")) else ""


def _may_measure(unit: str, channel: str) -> bool:
    if not unit or channel not in CHANNELS or channel == "blows" or is_electrical(unit):
        return True
    return bool(spelled_size(unit, CHANNELS[channel].quantity))


def _share_of_rise(signal: Signal, during: np.ndarray) -> float:
    rises = signal.changes.clip(min=0)
    return float(rises[during].sum() / rises.sum())


def _correlation(signal: Signal, state: np.ndarray) -> float:
    values, known = signal.values, np.isfinite(signal.values)
    return float(np.corrcoef(values[known], state[known])[0, 1]) if np.ptp(state[known] * 1) else 0.0
