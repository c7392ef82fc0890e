"""What the driving charts show, in SI, for screens and print alike."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_record import QUANTITIES, BlowRecord
from analysis.driving.cubic import model_of
from analysis.driving.matching.fit import curves_of
from analysis.driving.motion import Motion, motion_of
from analysis.driving.record import DrivenRecord
from analysis.driving.vibratory import Vibration


class ChartSeries(NamedTuple):
    name: str
    x: Floats
    y: Floats
    """NaN is a gap."""
    colour: str = "primary"
    dotted: bool = False


class Chart(NamedTuple):
    x_kind: str
    y_kind: str
    series: Sequence[ChartSeries]
    x_mark: tuple[float, str] | None = None
    y_mark: tuple[float, str] | None = None
    empty: str = "Nothing to show"


class ChartSubject(NamedTuple):
    record: DrivenRecord
    blow: BlowRecord | None
    overlay: BlowRecord | None = None


@lru_cache(maxsize=4)
def _motion(blow: BlowRecord) -> Motion:
    return motion_of(blow.setup.pile, blow.waveform.capture().without(blow.setup.off))


def _nothing(blow: BlowRecord | None, otherwise: str = "This blow has no result") -> Chart:
    return Chart("ms", "force", [], empty=otherwise if blow else "Waiting for a blow")


def _has_motion(blow: BlowRecord) -> bool:
    return not blow.result.problem and (blow.result.fmx is not None or bool(blow.result.faults))


def _traces(
    kind: str, whole: bool, curves: dict[str, Callable[[Motion], Floats]], subject: ChartSubject
) -> Chart:
    blow = subject.blow
    if blow is None or not _has_motion(blow):
        return _nothing(blow)
    return_time = blow.setup.pile.return_time
    end, series = 2.0 if whole else max(0.04, 4 * return_time), []
    for drawn, is_overlay in ((blow, False), (subject.overlay, True)):
        if drawn and _has_motion(drawn):
            motion = _motion(drawn)
            shown = (motion.time >= -0.002) & (motion.time <= end)
            for n, (name, curve) in enumerate(curves.items()):
                label = ("" if n else "overlay") if is_overlay else name
                colour = "secondary" if is_overlay else ("primary", "accent")[n]
                series.append(
                    ChartSeries(label, motion.time[shown], curve(motion)[shown], colour, dotted=n > 0)
                )
    # 2L/c counts from the peak of the impact, as the Case method does.
    peak = float(_motion(blow).time[_motion(blow).first_peak])
    return Chart("ms", kind, series, None if whole else (peak + return_time, "2L/c"))


forces = partial(
    _traces, "force", False, {"force": lambda m: m.force, "Zv": lambda m: m.impedance * m.velocity}
)
waves = partial(_traces, "force", False, {"wave down": lambda m: m.down, "wave up": lambda m: m.up})
displacement = partial(_traces, "displacement", True, {"displacement": lambda m: m.displacement})
energy = partial(_traces, "energy", False, {"energy": lambda m: m.energy})


def _cubic(of_velocity: bool, subject: ChartSubject) -> Chart:
    blow = subject.blow
    if blow is None or not (stiffness := blow.result.cubic.stiffness):
        return _nothing(blow, "The cubic method has no result")
    motion = _motion(blow)
    x, v = model_of(blow.setup.pile, motion, stiffness).path.T
    shown = slice(motion.impact, motion.impact + len(x))
    time, measured = motion.time[shown], (motion.velocity if of_velocity else motion.force)[shown]
    model = (
        ChartSeries("model's velocity", time, v)
        if of_velocity
        else ChartSeries("R x³", time, stiffness * x**3)
    )
    other = ChartSeries("measured" if of_velocity else "force", time, measured, "accent", dotted=True)
    return Chart("ms", "velocity" if of_velocity else "force", [model, other], (time[v.argmax()], "fastest"))


cubic_resistance, cubic_velocity = partial(_cubic, False), partial(_cubic, True)


def _matched(part: str, subject: ChartSubject) -> Chart:
    blow = subject.blow
    if blow is None or not (match := blow.match):
        return _nothing(blow, "Matching…" if blow and blow.awaits_match else "This blow cannot be matched")
    outcome, test = curves_of(blow.setup, _motion(blow), match)
    pile = blow.setup.pile
    if part == "wave":
        computed = ChartSeries("computed", outcome.time, outcome.computed, "accent", dotted=True)
        return Chart(
            "ms", "force", [ChartSeries("measured wave up", outcome.time, outcome.measured), computed]
        )
    if part == "load":
        elastic = test.offset + test.load * pile.length / (pile.modulus * pile.area)
        line = ChartSeries("Davisson", elastic, test.load, "accent", dotted=True)
        return Chart("displacement", "force", [ChartSeries("static load", test.settlement, test.load), line])
    depths = np.linspace(0, pile.length, len(outcome.reached))
    if part == "friction":
        friction = outcome.reached[:-2] / depths[1]
        return Chart(
            "length", "line_load", [ChartSeries("friction below the gauges", depths[1:-1], friction)]
        )
    carried = match.capacity - np.r_[0, outcome.reached[:-1].cumsum()]
    return Chart("length", "force", [ChartSeries("load in the pile", depths, carried)])


MATCH = tuple(partial(_matched, part) for part in ("wave", "friction", "load", "carried"))


def _trend(
    kind: str, names: dict[str, str], limit: str | None, by_depth: bool, subject: ChartSubject
) -> Chart:
    record, series = subject.record, []
    rows = record.log() if by_depth or record.imported else []
    for n, (name, label) in enumerate(names.items()):
        if by_depth or record.imported:
            x = np.array(
                [row.depth for row in rows] if by_depth else np.cumsum([r.blows for r in rows]), float
            )
            y = [row.blows_per_metre if name == "blows" else row.spread(name).mean for row in rows]
        else:
            x = np.arange(1.0, len(record.blows) + 1)
            y = [None if blow.excluded else QUANTITIES[name](blow) for blow in record.blows]
        values = np.array(y, float)
        if not np.isnan(x + values).all():
            series.append(ChartSeries(label, x, values, ("primary", "accent")[n], dotted=n > 0))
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
        return Chart("ms", "force", [ChartSeries("force", time, force)])
    series = [
        ChartSeries("displacement", time, measured),
        ChartSeries("equation 9", time, model, "accent", dotted=True),
    ]
    return Chart("ms", "displacement", series)
