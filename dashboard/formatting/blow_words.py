"""A blow's figures and a driving log's rows, in words, for screens and print alike."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analysis.driving.blow_record import BlowRecord
from analysis.driving.blow_result import BlowResult
from analysis.driving.cubic import CubicCapacity
from analysis.driving.log import LogRow
from analysis.driving.match_result import POOR
from analysis.driving.plan import DrivingCriteria
from analysis.driving.progress import set_ups
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import shows_damage
from daq.quantities.channels import SPREAD_ENDINGS
from daq.quantities.display import UNKNOWN, Display, duration
from daq.quantities.result_columns import BLOW_FIGURES, LOG_ROW, ResultColumn

CUBIC_CAUTION = "The cubic method takes the pile as rigid. Out of its range it can be far too high."
LOG_QUANTITIES = ("rmx", "csx", "tsx", "emx", "stroke", "rate", "dfn", "bta")


class Figure(NamedTuple):
    name: str
    value: str
    remark: str = ""
    bad: bool = False


def blow_figures(record: DrivenRecord, blow: BlowRecord | None, display: Display) -> list[Figure]:
    """Return a blow's figures, those that matter most first. With no blow, their values are unknown."""
    result, criteria = blow.result if blow else BlowResult(), record.plan.criteria
    pile = blow.setup.pile if blow else record.pile

    def figure(name: str, remark: str = "", limit: float | None = None) -> Figure:
        column = BLOW_FIGURES[name]
        value = column.value(blow) if blow else None
        over = value is not None and limit is not None and value > limit
        remark = "✖ over limit" if over else remark
        return Figure(column.title, display.quantity(value, column.kind), remark, over)

    def where(depth: float | None) -> str:
        return "" if depth is None else display.format("at {:length}", depth)

    damping = "no J given" if pile is None or pile.case_damping is None else f"J {pile.case_damping:g}"
    paper, elastic, approximate = cubic_figures(blow, display)[:3]
    ratio, stroke = (blow.transfer_ratio, blow.stroke) if blow else (None, None)
    rigid = [display.quantity(force, "force") for force in result.rigid]
    damaged = blow is not None and shows_damage(record, blow)
    return [
        figure("rmx", "▲ below zero" if result.negative_rmx else damping),
        _matched(blow, display),
        *(paper, elastic),
        figure("csx", "gauges", criteria.max_compression),
        figure("csb", "toe", criteria.max_compression),
        figure("tsx", where(blow.tension.depth if blow else None), criteria.max_tension),
        figure("bta", "✖ " * damaged + where(blow.integrity.depth if blow else None))._replace(bad=damaged),
        figure("emx", "" if ratio is None else display.quantity(ratio, "percent")),
        figure("dfn", "set"),
        figure("rate", "" if stroke is None else display.format("stroke {:length}", stroke)),
        *(figure("fmx"), figure("dmx"), figure("wave_speed", "measured"), figure("vmx")),
        *(figure("csi", "worst gauge"), figure("rsp", damping), figure("rtl", "total")),
        approximate,
        *(Figure(f"eq. {n}", force, "rigid body") for n, force in enumerate(rigid, 1)),
    ]


def cubic_figures(blow: BlowRecord | None, display: Display) -> list[Figure]:
    """Return the paper's value, the elastic form and the approximate value, and what they stand beside."""
    cubic, remark = blow.result.cubic if blow else CubicCapacity(), ""
    if blow and cubic.improved is not None:
        remark = (
            "in range" if blow.cubic_in_range else "▲ not checked" if blow.awaits_match else "▲ out of range"
        )
    return [
        Figure("cubic", display.quantity(cubic.improved, "force"), remark),
        Figure("cubic", display.quantity(cubic.elastic, "force"), "elastic pile"),
        Figure("cubic", display.quantity(cubic.approximate, "force"), "approximate"),
        _matched(blow, display),
    ]


def _matched(blow: BlowRecord | None, display: Display) -> Figure:
    if not (blow and (match := blow.match)):
        return Figure("match", UNKNOWN)
    interval = f"{display.number(match.low, 'force')}–{display.number(match.high, 'force')}"
    remark = "✖ poor match" if match.poor else "▲ lower bound" if match.lower_bound else interval
    return Figure("match", display.quantity(match.capacity, "force"), remark, match.poor)


def match_figures(blow: BlowRecord | None, display: Display) -> list[Figure]:
    if not (blow and (match := blow.match)):
        return [_matched(blow, display)]
    show, damping = display.quantity, UNKNOWN if match.case_damping is None else f"{match.case_damping:.2f}"
    damage = []
    if match.damage:
        serious = match.damage[0] < DrivingCriteria().min_bta
        place = f"{'✖' if serious else '▲'} at {show(match.damage[1], 'length')}"
        damage = [Figure("Z", show(match.damage[0], "percent"), place, serious)]
    return [
        _matched(blow, display),
        *damage,
        Figure(
            "soil", match.soil_law.title(), "" if match.soil_law == "smith" else f"α {match.rate_effect:.2f}"
        ),
        Figure("shaft", show(match.shaft, "force")),
        Figure("toe", show(match.toe, "force")),
        Figure("load", show(match.davisson, "force"), "Davisson"),
        Figure("error", f"{100 * match.quality:.2f} %", f"poor over {100 * POOR:.0f} %"),
        Figure("set", show(match.computed_set, "displacement"), "computed"),
        Figure("set", show(match.measured_set, "displacement"), "measured"),
        Figure("c", show(match.wave_speed, "wave_speed"), "matched"),
        Figure("J", damping, "for equal RMX"),
        Figure("quake", show(match.shaft_quake, "displacement"), "shaft"),
        Figure("quake", show(match.toe_quake, "displacement"), "toe"),
        Figure("damp", f"{match.shaft_damping:.2f} s/m", "shaft"),
        Figure("damp", f"{match.toe_damping:.2f} s/m", "toe"),
    ]


def logged_quantities(record: DrivenRecord) -> list[str]:
    """Return the figures that this pile's log can have, those that matter most first."""
    capacity = ["capacity"] * record.plan.criteria.reads_the_count
    if record.plan.gauges or any(
        row.spread(name).mean is not None for row in record.imported for name in LOG_QUANTITIES[:4]
    ):
        return [*capacity, *LOG_QUANTITIES]
    return ["stroke", "rate", *capacity]


def log_columns(names: Sequence[str], *, spreads: bool) -> list[ResultColumn]:
    """Return the columns that follow depth and blows. With `spreads`, three of `names` have extremes too."""
    keys = ["blows_per_m", "set"]
    for n, name in enumerate(names):
        has_spread = spreads and n < 3 and name in LOG_QUANTITIES[:4]
        keys += [name + ending for ending in SPREAD_ENDINGS] if has_spread else [name]
    return [LOG_ROW[key] for key in keys]


def log_headings(columns: Sequence[ResultColumn], display: Display) -> list[tuple[str, str]]:
    """Return each column's title and unit. An extreme has only max or min."""
    headings = (
        (c.name[-3:], "") if c.name.endswith(SPREAD_ENDINGS[1:]) else (c.title, display.unit(c.kind).name)
        for c in columns
    )
    return [("depth", display.unit("penetration").name), ("blows", ""), *headings]


def log_cells(row: LogRow, columns: Sequence[ResultColumn], display: Display) -> list[str]:
    blows = f"{'▲' * bool(row.flagged)}{row.blows}"
    return [display.number(row.depth, "penetration"), blows, *(c.cell(display, row) for c in columns)]


def log_lines(record: DrivenRecord, display: Display) -> Iterator[LogRow | str]:
    """Yield the log's rows, with words for each pause, splice and restrike in its place."""
    breaks, settings, counted = list(record.breaks), list(record.fuel_settings), 0
    gains = {gain.after: gain for gain in set_ups(record)}
    for row in [*record.log(), None]:
        counted += row.blows if row else 1
        while settings and settings[0][0] < counted:
            yield "fuel setting {1} after blow {0}".format(*settings.pop(0))
        while breaks and breaks[0].after < counted:
            kind, after, _, seconds = breaks.pop(0)
            words = f"{kind} after blow {after}" + (f", {duration(seconds)}" if seconds else "")
            if kind == "restrike" and (gain := gains[after]).ratio:
                words += display.format(": {:force} to {:force}, ×{:.2f}", *gain[2:], gain.ratio)
            yield words
        if row:
            yield row
