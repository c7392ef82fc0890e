"""A driven pile's record."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from analysis.driving.acceptance import advise
from analysis.driving.blow_record import BlowRecord
from analysis.driving.record import DrivenRecord
from daq.quantities.display import UNKNOWN, Display
from daq.quantities.result_columns import VIBRATION
from daq.results.pile import PileResult
from dashboard.formatting import blow_words, charts
from dashboard.formatting.charts import Chart, ChartSubject
from dashboard.formatting.text import MARKS
from dashboard.reports import common
from dashboard.reports.paper import Beside, Block, Facts, Grid, Heading, Lines, Plots, Sheet, Together, Tone
from dashboard.reports.plots import Axis, Panel, Trace, panel

_METHODS = {"case": "Case method", "cubic": "cubic method", "match": "signal matching"}
_TITLES = {
    "ms": "time",
    "length": "depth",
    "blow": "blow",
    "displacement": "movement",
    "line_load": "friction",
}
_TITLES |= {"blows": "blows", "force": "", "stress": "stress", "energy": "energy"}


def chosen_blow(record: DrivenRecord, number: int | None) -> BlowRecord | None:
    """Blow `number`, or else the last that is sound, or else the last."""
    if number:
        return record.blows[number - 1] if number <= len(record.blows) else None
    return next((blow for blow in record.counted() if not blow.result.flags), next(record.counted(), None))


def driven_sheet(
    pile: PileResult[Any],
    record: DrivenRecord,
    blow: BlowRecord | None,
    origin: common.SourceFile,
    display: Display,
) -> Sheet:
    subject = ChartSubject(record, blow)
    blocks: list[Block] = [
        Beside(
            [
                [Heading("Pile"), Facts([*common.identity(pile), *_facts(pile, record, display)])],
                [
                    Heading("Criteria"),
                    Facts(list(_criteria(record, display))),
                    Heading("Stresses, greatest of all blows"),
                    _stresses(record, display),
                ],
            ]
        ),
        *common.findings(pile, origin, display),
    ]
    if any(row.depth is not None for row in record.log()):
        blocks += [Heading("Trends against depth"), _plots(charts.BY_DEPTH, subject, display, 24)]
    elif record.blow_count > 1:
        blocks += [Heading("Trends against blow"), _plots(charts.BY_BLOW, subject, display, 24)]
    if blow:
        blocks += _blow(subject, blow, display)
    if record.vibrations:
        blocks += _vibration(record, display)
    if record.blow_count:
        blocks += [Heading("Driving log"), _log(record, display)]
    return common.sheet(pile, origin, "Driving record", blocks)


def _facts(pile: PileResult[Any], record: DrivenRecord, display: Display) -> Iterator[tuple[str, str]]:
    hammer, show = record.plan.hammer, display.quantity
    yield "Duration", common.time_taken(pile.duration if record.started else None)
    yield "Depth", show(pile.depth, "penetration")
    yield "Blows", str(record.blow_count)
    if "hammer" in pile.job.document:
        yield (
            "Hammer",
            hammer.kind + (f", rated {show(hammer.rated_energy, 'energy')}" if hammer.rated_energy else ""),
        )
    if record.pile:
        yield "Length below gauges", show(record.pile.length, "depth")
        yield "Area, modulus", f"{show(record.pile.area, 'section')}, {show(record.pile.modulus, 'modulus')}"
        yield "Wave speed", show(record.pile.wave_speed, "wave_speed")


def _criteria(record: DrivenRecord, display: Display) -> Iterator[tuple[str, str]]:
    criteria, advice = record.plan.criteria, advise(record)
    if criteria.capacity:
        words = "{:force} over {} blows, by the {}".replace("the ", "the " * (criteria.method != "match"))
        yield "Capacity", display.format(words, criteria.capacity, criteria.blows, _METHODS[criteria.method])
    if criteria.min_depth:
        yield "Least depth", display.quantity(criteria.min_depth, "depth")
    if criteria.refusal_blows:
        yield (
            "Refusal",
            display.format("{} blows in {:displacement}", criteria.refusal_blows, criteria.refusal_length),
        )
    yield "Least BTA", display.quantity(criteria.min_bta, "percent")
    yield "At the end", f"{advice.action}: {display.message(advice.detail)}"


def _stresses(record: DrivenRecord, display: Display) -> Grid:
    criteria, rows, tones = record.plan.criteria, [], list[Tone]()
    within = "within, where known" if any(row.flagged for row in record.log()) else f"{MARKS['pass']} within"
    for name, words, limit in (
        ("csx", "CSX, at the gauges", criteria.max_compression),
        ("csb", "CSB, at the toe", criteria.max_compression),
        ("tsx", "TSX, tension", criteria.max_tension),
    ):
        most = max((v for row in record.log() for v in row.spread(name) if v is not None), default=None)
        over = most is not None and limit is not None and most > limit
        result = (
            "not checked" if most is None or limit is None else f"{MARKS['review']} over" if over else within
        )
        rows.append([words, display.quantity(most, "stress"), display.quantity(limit, "stress"), result])
        tones.append("review" if over else "")
    return Grid(["", "measured", "limit", ""], rows, tones, "wrrl")


def _panel(chart: Chart, display: Display) -> Panel:
    traces = [
        Trace(s.x.tolist(), s.y.tolist(), s.name, s.colour, "dashed" if s.dotted else "line")
        for s in chart.series
    ]
    x, y = (Axis(_TITLES.get(kind, ""), kind) for kind in (chart.x_kind, chart.y_kind))
    return panel(
        traces,
        x._replace(from_zero=False),
        y,
        display,
        x_mark=chart.x_mark,
        y_mark=chart.y_mark,
        empty=chart.empty,
        ticks=8,
    )


def _plots(
    makers: Iterable[Callable[[ChartSubject], Chart]], subject: ChartSubject, display: Display, height: float
) -> Plots:
    return Plots([_panel(make(subject), display) for make in makers], height)


def _figures(figures: Iterable[blow_words.Figure]) -> Facts:
    return Facts([(figure.name, f"{figure.value}  {figure.remark}".rstrip()) for figure in figures], 4)


def _blow(subject: ChartSubject, blow: BlowRecord, display: Display) -> Iterator[Block]:
    record = subject.record
    number = next(n for n, each in enumerate(record.blows) if each is blow)
    depth = (
        "" if record.depths[number] is None else display.format(", at {:penetration}", record.depths[number])
    )
    title = f"Blow {number + 1} of {len(record.blows)}{depth}" + ", excluded" * blow.excluded
    figures = [
        f
        for f in blow_words.blow_figures(record, blow, display)[3:]
        if f.name[:2] not in ("cu", "eq", "RS", "RT")
    ]
    flags: list[tuple[str, Tone]] = [
        (f"{MARKS['review']} {advice}", "review") for advice in blow.result.advice
    ]
    signals = _plots((charts.forces, charts.waves, charts.displacement, charts.energy), subject, display, 27)
    yield Together([Heading(title), Lines(flags), signals, _figures(figures)])
    yield Together([Heading(f"Capacity from blow {number + 1}, by each method"), _capacities(blow, display)])
    if blow.match:
        figures = blow_words.match_figures(blow, display)
        yield Together(
            [Heading("Signal match"), _plots(charts.MATCH, subject, display, 27), _figures(figures)]
        )


def _capacities(blow: BlowRecord, display: Display) -> Grid:
    result, match, damping = blow.result, blow.match, blow.setup.pile.case_damping
    matched = "This blow cannot be matched."
    if match and match.poor:
        matched = "✖ The match is poor. Do not use this figure."
    elif match:
        matched = display.format("From {:force} to {:force} fits about as well. ", match.low, match.high)
        matched += "▲ The set is small, so this is a lower bound. " * match.lower_bound
        matched += (
            "It is the resistance mobilised at the time, and its accuracy is known only on synthetic piles."
        )
    case = (
        "The job gives no J."
        if damping is None
        else f"With J = {damping:g}, which is assumed and not measured."
    )
    cubic = "In the range in which it was within 20 % on most synthetic piles."
    cubic = cubic if result.cubic.in_range else f"▲ Out of range. {blow_words.CUBIC_CAUTION}"
    methods = [
        ("Signal matching", match.capacity if match else None, matched),
        ("Case, RMX", result.rmx, case),
        (
            "Case, RSP",
            result.rsp,
            "As RMX, but at the first peak only. It is low where the toe's quake is large.",
        ),
        ("Case, RTL", result.rtl, "Static and dynamic resistance together. It is no capacity."),
        ("Cubic, improved", result.cubic.improved, cubic),
        (
            "Cubic, approximate",
            result.cubic.approximate,
            "A first estimate for the improved one, with the same limits.",
        ),
        *(
            (f"Rigid body, eq. {n}", v, "It ignores waves and damping. For comparison only.")
            for n, v in enumerate(result.rigid, 1)
        ),
    ]
    rows = [[name, display.quantity(value, "force"), limits] for name, value, limits in methods]
    return Grid(["method", "result", "its limits"], rows, align="lrw")


def _vibration(record: DrivenRecord, display: Display) -> list[Block]:
    last = record.vibrations[-1]
    facts = [(c.title, display.quantity(c.value(last), c.kind)) for c in VIBRATION.values() if c.title]
    panels = [_panel(charts.vibration_cycle(last, of_force=of_force), display) for of_force in (True, False)]
    return [Heading("The last second of steady vibration"), Plots(panels, 35), Facts(facts, 4)]


def _log(record: DrivenRecord, display: Display) -> Grid:
    measured = [
        n for n in blow_words.LOG_QUANTITIES if any(row.spread(n).mean is not None for row in record.log())
    ]
    rows = [
        [line[0].upper() + line[1:]]
        if isinstance(line, str)
        else blow_words.log_cells(line, display, measured, spreads=True)
        for line in blow_words.log_lines(record, display)
    ]
    if any(row.flagged for row in record.log()):
        rows.append([f"▲ marks a row with flagged blows. {UNKNOWN} is unknown."])
    return Grid(["\n".join(pair) for pair in blow_words.log_headings(display, measured, spreads=True)], rows)
