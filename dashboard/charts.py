"""What the driving charts show, in SI, for screens and print alike."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from analysis.driving.cubic import model_of
from analysis.driving.motion import Motion, motion_of
from analysis.driving.record import DrivenRecord
from analysis.driving.strike import QUANTITIES, Strike
from analysis.driving.trigger import Array
from analysis.driving.vibratory import Vibration
from analysis.matching.fit import curves_of


class Series(NamedTuple):
    name: str
    x: Array
    y: Array
    """NaN is a gap."""
    colour: str = "primary"
    dotted: bool = False


class Chart(NamedTuple):
    x_kind: str
    y_kind: str
    series: Sequence[Series]
    x_mark: tuple[float, str] | None = None
    y_mark: tuple[float, str] | None = None
    empty: str = "Nothing to show"


class Subject(NamedTuple):
    record: DrivenRecord
    strike: Strike | None
    overlay: Strike | None = None


@lru_cache(maxsize=4)
def _motion(strike: Strike) -> Motion:
    return motion_of(strike.setup.pile, strike.signals.capture().without(strike.setup.off))


def _nothing(strike: Strike | None, otherwise: str = "This blow has no result") -> Chart:
    return Chart("ms", "force", [], empty=otherwise if strike else "Waiting for a blow")


def _has_motion(strike: Strike) -> bool:
    return not strike.blow.problem and (strike.blow.fmx is not None or bool(strike.blow.faults))


def _traces(kind: str, whole: bool, curves: dict[str, Callable[[Motion], Array]], subject: Subject) -> Chart:
    strike = subject.strike
    if strike is None or not _has_motion(strike):
        return _nothing(strike)
    return_time = strike.setup.pile.return_time
    end, series = 2.0 if whole else max(0.04, 4 * return_time), []
    for drawn, is_overlay in ((strike, False), (subject.overlay, True)):
        if drawn and _has_motion(drawn):
            motion = _motion(drawn)
            shown = (motion.time >= -0.002) & (motion.time <= end)
            for n, (name, curve) in enumerate(curves.items()):
                label = ("" if n else "overlay") if is_overlay else name
                colour = "secondary" if is_overlay else ("primary", "accent")[n]
                series.append(Series(label, motion.time[shown], curve(motion)[shown], colour, dotted=n > 0))
    # 2L/c counts from the peak of the impact, as the Case method does.
    peak = float(_motion(strike).time[_motion(strike).first_peak])
    return Chart("ms", kind, series, None if whole else (peak + return_time, "2L/c"))


forces = partial(
    _traces, "force", False, {"force": lambda m: m.force, "Zv": lambda m: m.impedance * m.velocity}
)
waves = partial(_traces, "force", False, {"wave down": lambda m: m.down, "wave up": lambda m: m.up})
displacement = partial(_traces, "displacement", True, {"displacement": lambda m: m.displacement})
energy = partial(_traces, "energy", False, {"energy": lambda m: m.energy})


def _cubic(of_velocity: bool, subject: Subject) -> Chart:
    strike = subject.strike
    if strike is None or not (stiffness := strike.blow.cubic.stiffness):
        return _nothing(strike, "The cubic method has no result")
    motion = _motion(strike)
    x, v = model_of(strike.setup.pile, motion, stiffness).path.T
    shown = slice(motion.impact, motion.impact + len(x))
    time, measured = motion.time[shown], (motion.velocity if of_velocity else motion.force)[shown]
    model = Series("model's velocity", time, v) if of_velocity else Series("R x³", time, stiffness * x**3)
    other = Series("measured" if of_velocity else "force", time, measured, "accent", dotted=True)
    return Chart("ms", "velocity" if of_velocity else "force", [model, other], (time[v.argmax()], "fastest"))


cubic_resistance, cubic_velocity = partial(_cubic, False), partial(_cubic, True)


def _matched(part: str, subject: Subject) -> Chart:
    strike = subject.strike
    if strike is None or not (match := strike.match):
        return _nothing(
            strike, "Matching…" if strike and strike.awaits_match else "This blow cannot be matched"
        )
    outcome, test = curves_of(strike.setup, _motion(strike), match)
    pile = strike.setup.pile
    if part == "wave":
        computed = Series("computed", outcome.time, outcome.computed, "accent", dotted=True)
        return Chart("ms", "force", [Series("measured wave up", outcome.time, outcome.measured), computed])
    if part == "load":
        elastic = test.offset + test.load * pile.length / (pile.modulus * pile.area)
        line = Series("Davisson", elastic, test.load, "accent", dotted=True)
        return Chart("displacement", "force", [Series("static load", test.settlement, test.load), line])
    depths = np.linspace(0, pile.length, len(outcome.reached))
    if part == "friction":
        friction = outcome.reached[:-2] / depths[1]
        return Chart("length", "line_load", [Series("friction below the gauges", depths[1:-1], friction)])
    carried = match.capacity - np.r_[0, outcome.reached[:-1].cumsum()]
    return Chart("length", "force", [Series("load in the pile", depths, carried)])


MATCH = tuple(partial(_matched, part) for part in ("wave", "friction", "load", "carried"))


def _trend(kind: str, names: dict[str, str], limit: str | None, by_depth: bool, subject: Subject) -> Chart:
    record, series = subject.record, []
    rows = record.log() if by_depth or record.imported else []
    for n, (name, label) in enumerate(names.items()):
        if by_depth or record.imported:
            x = np.array(
                [row.depth for row in rows] if by_depth else np.cumsum([r.blows for r in rows]), float
            )
            y = [row.blows_per_metre if name == "blows" else row.spread(name).mean for row in rows]
        else:
            x = np.arange(1.0, len(record.strikes) + 1)
            y = [None if strike.excluded else QUANTITIES[name](strike) for strike in record.strikes]
        values = np.array(y, float)
        if not np.isnan(x + values).all():
            series.append(Series(label, x, values, ("primary", "accent")[n], dotted=n > 0))
    value = getattr(record.plan.criteria, limit) if limit else None
    mark = (value, "required" if limit == "capacity" else "limit") if value else None
    empty = "No depth yet" if by_depth else "Nothing measured yet"
    return Chart("length" if by_depth else "blow", kind, series, y_mark=mark, empty=empty)


_CAPACITY = partial(_trend, "force", {"rmx": "RMX", "cubic": "cubic"}, "capacity")
_STRESS = partial(_trend, "stress", {"csx": "CSX", "tsx": "TSX"}, "max_compression")
_ENERGY = partial(_trend, "energy", {"emx": "EMX"}, None)
BY_BLOW = (
    *(partial(chart, False) for chart in (_CAPACITY, _STRESS, _ENERGY)),
    partial(_trend, "displacement", {"dmx": "DMX", "dfn": "DFN"}, None, False),
)
BY_DEPTH = (
    partial(_CAPACITY, True),
    partial(_trend, "blows", {"blows": "blows"}, None, True),
    *(partial(chart, True) for chart in (_STRESS, _ENERGY)),
)


def vibration_cycle(vibration: Vibration | None, *, of_force: bool) -> Chart:
    if vibration is None:
        return Chart("ms", "force", [], empty="Waiting for steady vibration")
    force, measured, model = vibration.cycle.astype(float)
    time = np.arange(len(force)) / len(force) / vibration.frequency
    if of_force:
        return Chart("ms", "force", [Series("force", time, force)])
    series = [
        Series("displacement", time, measured),
        Series("equation 9", time, model, "accent", dotted=True),
    ]
    return Chart("ms", "displacement", series)
