"""A driven pile's record."""

from collections.abc import Iterable, Iterator

from analysis.driving.acceptance import cautions_of
from analysis.driving.blow_record import BlowRecord
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import greatest_tension
from daq.errors import InputError
from daq.processing.batch_matching import match_all
from daq.quantities.display import UNKNOWN, Display
from daq.quantities.result_columns import LOG_ROW, VIBRATION
from daq.results.pile import PileResult
from dashboard.formatting import blow_words, charts
from dashboard.formatting.blow_words import log_cells, log_columns, log_headings, log_lines
from dashboard.formatting.charts import Chart, ChartMaker, ChartSubject
from dashboard.formatting.text import MARKS
from dashboard.reports import common
from dashboard.reports.driven_facts import criteria_facts, final_facts, hammer_facts, pile_facts
from dashboard.reports.paper import Beside, Block, Facts, Grid, Heading, Lines, Plots, Sheet, Together, Tone
from dashboard.reports.plots import Axis, Panel, Trace, panel

_AXIS_TITLES = {"ms": "time", "length": "depth", "displacement": "movement", "line_load": "friction"}
_AXIS_TITLES |= {kind: kind for kind in ("blow", "blows", "stress", "energy")}
_CAPACITY_FIGURES = ("RMX", "RSP", "RTL", "match", "cubic", "eq.")  # which have a table of their own
_MATCH_LIMITS = (
    "It is the resistance mobilised at the time, and its accuracy is known only on synthetic piles."
)
_RSP_LIMITS = "As RMX, but at the first peak only. It is low where the toe's quake is large."
_APPROXIMATE_LIMITS = "A first estimate for the improved one, with the same limits."
_ELASTIC_LIMITS = "The same law, with the waves allowed for. It reads low in sand."
_RIGID_LIMITS = "It ignores waves and damping. For comparison only."


def driven_sheet(
    pile: PileResult[DrivenRecord], origin: common.SourceFile, display: Display, blow_number: int | None
) -> Sheet:
    """Return the record, with blow `blow_number`, or else the last that is sound, or else the last."""
    record, count = pile.record, len(pile.record.blows)
    if not blow_number:
        blow = next((b for b in record.counted() if not b.result.faulty), next(record.counted(), None))
    elif blow_number <= count:
        blow = record.blows[blow_number - 1]
    else:
        raise InputError(f"{origin.name}: pile {pile.id} has {count} blows with signals, not {blow_number}")
    if blow:
        match_all([blow])
    subject, is_measured = ChartSubject(record, blow), "rmx" in blow_words.logged_quantities(record)
    left: list[Block] = [Heading("Pile"), Facts([*common.place_and_time(pile), *pile_facts(pile, display)])]
    if hammer := list(hammer_facts(pile, display)):
        left += [Heading("Hammer"), Facts(hammer)]
    right: list[Block] = [
        Heading("Criteria"),
        Facts(list(criteria_facts(pile, display)) or [("None", "are set")]),
    ]
    right += [Heading("End of driving"), Facts(list(final_facts(record, display)))]
    if is_measured:
        right += [Heading("Stresses, greatest of all blows"), _stresses(record, display)]
    cautions = cautions_of(record)
    blocks = [Beside([left, right]), *common.findings(pile, origin, display)]
    blocks += [
        Lines(
            [
                (f"{MARKS['review']} {display.message(each)}.", "review")
                for each in cautions
                if display.message(each) not in origin.warnings
            ]
        )
    ]
    if any(row.depth is not None for row in record.log()):
        makers = (
            charts.BY_DEPTH
            if is_measured
            else charts.COUNT_BY_DEPTH[: 2 + record.plan.criteria.reads_the_count]
        )
        trends = _plots(makers, subject, display, 60 if is_measured else 50, columns=len(makers))
        blocks += [Together([Heading("Trends against depth"), trends])]
    elif record.blow_count > 1 and is_measured:
        blocks += [Heading("Trends against blow"), _plots(charts.BY_BLOW, subject, display, 24)]
    if blow:
        blocks += _blow(subject, blow, display)
    if record.vibrations:
        blocks += _vibration(record, display)
    if record.blow_count:
        blocks += [Heading("Driving log"), _log(record, display)]
    return common.sheet(pile, origin, "Driving record", blocks)


def _stresses(record: DrivenRecord, display: Display) -> Grid:
    criteria, rows, tones = record.plan.criteria, [], list[Tone]()
    within = "within, where known" if any(row.flagged for row in record.log()) else f"{MARKS['pass']} within"
    for name, words, limit in (
        ("csx", "CSX, at the gauges", criteria.max_compression),
        ("csb", "CSB, at the toe", criteria.max_compression),
        ("tsx", "TSX, tension", criteria.max_tension),
    ):
        most = max((v for row in record.log() for v in row.spread(name) if v is not None), default=None)
        most = greatest_tension(record) if name == "tsx" and record.blows else most
        over = most is not None and limit is not None and most > limit
        unknown = most is None or limit is None
        result = "not checked" if unknown else f"{MARKS['review']} over" if over else within
        rows.append([words, display.quantity(most, "stress"), display.quantity(limit, "stress"), result])
        tones.append("review" if over else "")
    return Grid(["", "measured", "limit", ""], rows, tones, "wrrl")


def _panel(chart: Chart, display: Display) -> Panel:
    traces = [Trace(s.x, s.y, s.name, s.colour, "dashed" if s.dotted else "line") for s in chart.series]
    x = Axis(_AXIS_TITLES.get(chart.x_kind, ""), chart.x_kind, from_zero=False)
    y = Axis(_AXIS_TITLES.get(chart.y_kind, ""), chart.y_kind)
    if chart.x_kind == "length":  # depth runs down the page
        traces = [trace._replace(x=trace.y, y=trace.x) for trace in traces]
        return panel(traces, y, x, display, downward=True, x_mark=chart.y_mark, empty=chart.empty, ticks=4)
    return panel(traces, x, y, display, x_mark=chart.x_mark, y_mark=chart.y_mark, empty=chart.empty, ticks=8)


def _plots(
    makers: Iterable[ChartMaker], subject: ChartSubject, display: Display, height: float, columns: int = 2
) -> Plots:
    return Plots([_panel(make(subject), display) for make in makers], height, columns)


def _figures(figures: Iterable[blow_words.Figure]) -> Facts:
    return Facts([(figure.name, f"{figure.value}  {figure.remark}".rstrip()) for figure in figures], 4)


def _blow(subject: ChartSubject, blow: BlowRecord, display: Display) -> Iterator[Block]:
    record = subject.record
    number = next(n for n, each in enumerate(record.blows, 1) if each is blow)
    depth = record.depths[number - 1]
    place = "" if depth is None else display.format(", at {:penetration}", depth)
    title = Heading(f"Blow {number} of {len(record.blows)}{place}" + ", excluded" * blow.excluded)
    flags = Lines([(f"{MARKS['review']} {advice}", "review") for advice in blow.result.advice])
    figures = blow_words.blow_figures(record, blow, display)
    figures = [figure for figure in figures if not figure.name.startswith(_CAPACITY_FIGURES)]
    yield Together([title, flags, _plots(charts.SIGNALS, subject, display, 27), _figures(figures)])
    yield Together([Heading(f"Capacity from blow {number}, by each method"), _capacities(blow, display)])
    if blow.result.cubic.elastic:
        yield Together([Heading("The cubic method"), _plots(charts.CUBIC[::2], subject, display, 22)])
    if blow.match:
        plots = _plots(charts.MATCH, subject, display, 32)
        yield Together([Heading("Signal match"), plots, _figures(blow_words.match_figures(blow, display))])


def _capacities(blow: BlowRecord, display: Display) -> Grid:
    result, match, damping = blow.result, blow.match, blow.setup.pile.case_damping
    matched, case = "This blow cannot be matched.", "The job gives no J."
    if match and match.poor:
        matched = "✖ The match is poor. Do not use this figure."
    elif match:
        matched = display.format("From {:force} to {:force} fits about as well. ", match.low, match.high)
        matched += "▲ The set is small, so this is a lower bound. " * match.lower_bound
        matched += _MATCH_LIMITS
    if result.negative_rmx:
        case = f"▲ With J = {damping:g} it is below zero, which cannot be right."
    elif damping is not None:
        case = f"With J = {damping:g}, which is assumed and not measured."
    cubic = "In range: the match and the elastic form agree with it."
    cubic = cubic if blow.cubic_in_range else f"▲ Out of range. {blow_words.CUBIC_CAUTION}"
    methods = [
        ("Signal matching", match.capacity if match else None, matched),
        ("Case, RMX", result.rmx, case),
        ("Case, RSP", result.rsp, _RSP_LIMITS),
        ("Case, RTL", result.rtl, "Static and dynamic resistance together. It is no capacity."),
        ("Cubic, improved", result.cubic.improved, cubic),
        ("Cubic, elastic pile", result.cubic.elastic, _ELASTIC_LIMITS),
        ("Cubic, approximate", result.cubic.approximate, _APPROXIMATE_LIMITS),
        *((f"Rigid body, eq. {n}", value, _RIGID_LIMITS) for n, value in enumerate(result.rigid, 1)),
    ]
    rows = [[name, display.quantity(value, "force"), limits] for name, value, limits in methods]
    return Grid(["method", "result", "its limits"], rows, align="lrw")


def _vibration(record: DrivenRecord, display: Display) -> list[Block]:
    last = record.vibrations[-1]
    facts = [(c.title, display.quantity(c.value(last), c.kind)) for c in VIBRATION.values() if c.title]
    panels = [_panel(charts.vibration_cycle(last, kind), display) for kind in ("force", "displacement")]
    return [Heading("The last second of steady vibration"), Plots(panels, 35), Facts(facts, 4)]


def _log(record: DrivenRecord, display: Display) -> Grid:
    log = record.log()
    names = [
        n
        for n in blow_words.logged_quantities(record)
        if any(LOG_ROW[n].value(row) is not None for row in log)
    ]
    columns = log_columns(names, spreads=True)
    rows = [
        [line[0].upper() + line[1:]] if isinstance(line, str) else log_cells(line, columns, display)
        for line in log_lines(record, display)
    ]
    if any(row.flagged for row in record.log()):
        rows.append([f"▲ marks a row with flagged blows. {UNKNOWN} is unknown."])
    return Grid(["\n".join(pair) for pair in log_headings(columns, display)], rows)
