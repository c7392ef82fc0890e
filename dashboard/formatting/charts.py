"""What the driving charts show, in SI, for screens and print alike."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_record import BlowRecord
from analysis.driving.cubic import model_of
from analysis.driving.elastic_cubic import elastic_fit
from analysis.driving.matching.fit import curves_of
from analysis.driving.motion import Motion, motion_of
from analysis.driving.record import DrivenRecord
from analysis.driving.vibratory import Vibration
from daq.quantities.result_columns import BLOW_FIGURES, LOG_ROW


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


ChartMaker = Callable[[ChartSubject], Chart]


def _series(x: Floats, curves: dict[str, Floats]) -> list[ChartSeries]:
    """Return one or two named curves against `x`: the first solid, and the second dotted."""
    styles = zip(curves, ("primary", "accent"), (False, True), strict=False)
    return [ChartSeries(name, x, curves[name], colour, dotted) for name, colour, dotted in styles]


@lru_cache(maxsize=4)
def _motion(blow: BlowRecord) -> Motion:
    return motion_of(blow.setup.pile, blow.waveform.capture().without(blow.setup.off))


def _nothing(blow: BlowRecord | None, otherwise: str = "This blow has no result") -> Chart:
    return Chart("ms", "force", [], empty=otherwise if blow else "Waiting for a blow")


def _has_motion(blow: BlowRecord) -> bool:
    return not blow.result.problem and (blow.result.fmx is not None or bool(blow.result.faults))


def _signals(kind: str, curves: Callable[[Motion], dict[str, Floats]], subject: ChartSubject) -> Chart:
    blow, overlay = subject.blow, subject.overlay
    if blow is None or not _has_motion(blow):
        return _nothing(blow)
    motion, return_time, whole = _motion(blow), blow.setup.pile.return_time, kind == "displacement"

    def series_of(motion: Motion) -> list[ChartSeries]:
        start = -0.01 if motion.force[motion.impact] > 0.04 * motion.force.max() else -0.002  # a diesel's
        shown = (motion.time >= start) & (motion.time <= (2.0 if whole else max(0.04, 4 * return_time)))
        return _series(motion.time[shown], {name: y[shown] for name, y in curves(motion).items()})

    series = series_of(motion)
    for each in series_of(_motion(overlay)) if overlay and _has_motion(overlay) else ():
        series.append(each._replace(name="" if each.dotted else "overlay", colour="secondary"))
    # 2L/c counts from the peak of the impact, as the Case method does.
    mark = float(motion.time[motion.first_peak]) + return_time, "2L/c"
    return Chart("ms", kind, series, None if whole else mark)


def _cubic(kind: str, subject: ChartSubject) -> Chart:
    blow = subject.blow
    if blow is None or not (stiffness := blow.result.cubic.stiffness):
        return _nothing(blow, "The cubic method has no result")
    motion = _motion(blow)
    x, v = model_of(blow.setup.pile, motion, stiffness).path.T
    shown = slice(motion.impact, motion.impact + len(x))
    time = motion.time[shown]
    if kind == "velocity":
        curves = {"model's velocity": v, "measured": motion.velocity[shown]}
    else:
        curves = {"R x³": stiffness * x**3, "force": motion.force[shown]}
    return Chart("ms", kind, _series(time, curves), (time[v.argmax()], "fastest"))


def _elastic(subject: ChartSubject) -> Chart:
    blow = subject.blow
    if not (blow and blow.result.cubic.elastic and (fit := elastic_fit(blow.setup.pile, _motion(blow)))):
        return _nothing(blow, "The elastic form has no result")
    curves = {"measured resistance": fit.measured, "cubic law": fit.fitted}
    return Chart("displacement", "force", _series(fit.displacement, curves), y_mark=(fit.capacity, "static"))


def _matched(part: str, subject: ChartSubject) -> Chart:
    blow = subject.blow
    if blow is None or not (match := blow.match):
        return _nothing(blow, "Matching…" if blow and blow.awaits_match else "This blow cannot be matched")
    (run, test), pile = curves_of(blow.setup, _motion(blow), match), blow.setup.pile
    if part == "wave":
        waves = {"measured wave up": run.measured, "computed": run.computed}
        return Chart("ms", "force", _series(run.time, waves))
    if part == "load":
        elastic = test.offset + test.load * pile.length / (pile.modulus * pile.area)
        line = ChartSeries("Davisson", elastic, test.load, "accent", dotted=True)
        return Chart("displacement", "force", [ChartSeries("static load", test.settlement, test.load), line])
    depths = np.linspace(0, pile.length, len(run.reached))
    if part == "friction":
        friction = ChartSeries(
            "friction below the gauges", depths[1:] - depths[1] / 2, run.reached[:-1] / depths[1]
        )
        return Chart("length", "line_load", [friction])
    carried = match.capacity - np.r_[0, run.reached[:-1].cumsum()]
    return Chart("length", "force", [ChartSeries("load in the pile", depths, carried)])


def _trend(x_kind: str, names: Sequence[str], subject: ChartSubject) -> Chart:
    """Return the log's columns `names` against "length", which is depth, or against "blow"."""
    record, kind, by_depth = subject.record, LOG_ROW[names[0]].kind, x_kind == "length"
    if by_depth or record.imported:
        rows = record.log()
        x = np.array([row.depth for row in rows] if by_depth else np.cumsum([r.blows for r in rows]), float)
        values = {name: list(map(LOG_ROW[name].value, rows)) for name in names}
    else:
        x = np.arange(1.0, len(record.blows) + 1)
        values = {n: [None if b.excluded else BLOW_FIGURES[n].value(b) for b in record.blows] for n in names}
    curves = {kind if kind == "blows" else LOG_ROW[n].title: np.array(y, float) for n, y in values.items()}
    series = [each for each in _series(x, curves) if not np.isnan(x + each.y).all()]
    criteria = record.plan.criteria
    limit = {"force": criteria.capacity, "stress": criteria.max_compression}.get(kind)
    mark = (limit, "required" if kind == "force" else "limit") if limit else None
    empty = "No depth yet" if by_depth else "Nothing measured yet"
    return Chart(x_kind, kind, series, y_mark=mark, empty=empty)


SIGNALS = (
    partial(_signals, "force", lambda m: {"force": m.force, "Zv": m.impedance * m.velocity}),
    partial(_signals, "force", lambda m: {"wave down": m.down, "wave up": m.up}),
    partial(_signals, "displacement", lambda m: {"displacement": m.displacement}),
    partial(_signals, "energy", lambda m: {"energy": m.energy}),
)
CUBIC: list[ChartMaker] = [partial(_cubic, "force"), partial(_cubic, "velocity"), _elastic]
MATCH = [partial(_matched, part) for part in ("wave", "friction", "load", "carried")]
_CAPACITY, _STRESS = ["rmx", "cubic", "capacity"], ["csx", "tsx"]
count_against_depth = partial(_trend, "length", ["blows_per_m"])
COUNT_BY_DEPTH = [
    count_against_depth,
    *(partial(_trend, "length", [name]) for name in ("stroke", "capacity")),
]
BY_BLOW = [partial(_trend, "blow", names) for names in (_CAPACITY[:2], _STRESS, ["emx"], ["dmx", "dfn"])]
BY_DEPTH = [partial(_trend, "length", names) for names in (_CAPACITY, ["blows_per_m"], _STRESS, ["emx"])]


def vibration_cycle(vibration: Vibration | None, kind: str) -> Chart:
    """Return one cycle of the "force" or of the "displacement"."""
    if vibration is None:
        return Chart("ms", "force", [], empty="Waiting for steady vibration")
    force, measured, model = vibration.cycle.astype(float)
    time = np.arange(len(force)) / len(force) / vibration.frequency
    curves = {"force": force} if kind == "force" else {"displacement": measured, "equation 9": model}
    return Chart("ms", kind, _series(time, curves))
