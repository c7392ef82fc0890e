"""The office's list of piles: its columns, its order, and the logs that it overlays."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from analysis.naming import natural_order
from daq.quantities.display import Display
from daq.quantities.result_columns import DEPTH_LOGS
from daq.results.job_summary import JobSummary
from daq.results.job_totals import JOB_TOTALS
from daq.results.pile import RANK, PileSummary
from dashboard.formatting.charts import Chart, ChartSeries
from dashboard.formatting.remarks import pile_verdict
from dashboard.formatting.text import date_and_time, printable


class ListColumn(NamedTuple):
    title: str
    width: int
    order: Callable[[PileSummary], Any]
    words: Callable[[PileSummary, Display], str]
    kind: str = ""
    only: str = ""
    """The one kind of pile that has this column, or nothing if both do."""

    @property
    def justify(self) -> Literal["left", "right"]:
        return "right" if self.kind else "left"

    def heading(self, display: Display) -> str:
        return f"{self.title} {display.unit(self.kind).name}".strip() if self.kind else self.title


def _total(title: str, width: int, name: str) -> ListColumn:
    kinds = [kind for kind, totals in JOB_TOTALS.items() if name in totals]
    shown = JOB_TOTALS[kinds[0]][name].kind
    return ListColumn(
        title,
        width,
        lambda pile: pile.totals.get(name),
        lambda pile, display: display.number(pile.totals.get(name), shown),
        shown,
        kinds[0] if len(kinds) == 1 else "",
    )


def _findings(pile: PileSummary, display: Display) -> str:
    return ", ".join(["UNLISTED"] * pile.unlisted + [display.headline(each) for each in pile.findings])


def _decision(pile: PileSummary) -> str:
    if pile.decision:
        return "outdated" if pile.decision.outdated else pile.decision.status
    return "loosened" * bool(pile.loosened_from)


COLUMNS = (
    ListColumn("pile", 10, lambda pile: natural_order(pile.id), lambda pile, _: pile.id),
    ListColumn("verdict", 9, lambda pile: RANK.index(pile.verdict), lambda pile, _: pile_verdict(pile)),
    ListColumn("decision", 9, lambda pile: _decision(pile) or None, lambda pile, _: _decision(pile)),
    _total("depth", 9, "depth"),
    _total("lowest", 7, "lowest_factor"),
    _total("blows", 6, "blow_count"),
    ListColumn("started", 16, attrgetter("started"), lambda pile, _: date_and_time(pile.started)),
    ListColumn("rig", 8, lambda pile: natural_order(pile.rig) or None, lambda pile, _: pile.rig),
    _total("grout", 10, "grout"),
    _total("factor", 7, "grout_factor"),
    _total("RMX", 9, "last_rmx"),
    _total("set", 8, "final_set"),
    _total("capacity", 12, "capacity"),
    ListColumn("findings", 22, lambda pile: -len(pile.findings), _findings),
    ListColumn("file", 24, attrgetter("file"), lambda pile, _: Path(pile.file).name),
)
LOGS = {kind: [caption for caption in logs if caption != "depth"] for kind, logs in DEPTH_LOGS.items()}
_FACTOR_SHOWN = 2.5  # the toe's increment holds the initial head too, and would squash the rest


def columns_for(job: JobSummary) -> list[ListColumn]:
    kinds = {"", *(pile.kind for pile in job.piles)}
    optional = (column for column in COLUMNS if column.title in ("decision", "rig", "RMX", "set", "capacity"))
    empty = [column for column in optional if all(column.order(pile) is None for pile in job.piles)]
    return [column for column in COLUMNS if column.only in kinds and column not in empty]


def matching(
    piles: Sequence[PileSummary], words: str, display: Display, status_of: Callable[[PileSummary], str]
) -> list[PileSummary]:
    """Return the piles whose status in the register and columns of text hold each of `words`."""

    def text(pile: PileSummary) -> str:
        cells = (column.words(pile, display) for column in COLUMNS if not column.kind)
        return " ".join([*cells, status_of(pile)]).casefold()

    wanted = words.casefold().replace("_", " ").split()
    return [pile for pile in piles if not wanted or all(word in text(pile) for word in wanted)]


def fitting(columns: Sequence[ListColumn], order: ListColumn, width: int) -> list[ListColumn]:
    """Return the first columns that fit. `order` is always among them, unless it is the start time."""
    kept = {columns[0], columns[1] if order.title == "started" else order}
    for column in columns:
        if sum(each.width + 2 for each in kept | {column}) <= width:
            kept.add(column)
    return [column for column in columns if column in kept]


def in_order(piles: Sequence[PileSummary], column: ListColumn, *, reverse: bool) -> list[PileSummary]:
    """Return the piles sorted by `column`. Those whose value is unknown come last, either way."""
    known = [pile for pile in piles if column.order(pile) is not None]
    known.sort(key=column.order, reverse=reverse)
    return known + [pile for pile in piles if column.order(pile) is None]


def overlay(piles: Sequence[PileSummary], log: int) -> Chart:
    """Return log number `log` of each pile against depth: the first pile's solid, and the others dotted."""
    name = LOGS[piles[0].kind][log]
    kind = DEPTH_LOGS[piles[0].kind][name].kind
    series = []
    for pile, colour in zip(piles, ("primary", "accent", "success", "secondary"), strict=False):
        depth, values = (np.array(pile.logs[key], float) for key in ("depth", name))
        if not np.isnan(depth + values).all():
            values = np.minimum(values, _FACTOR_SHOWN) if kind == "factor" else values
            series.append(ChartSeries(printable(pile.id)[:8], depth, values, colour, pile is not piles[0]))
    return Chart("length", kind, series, empty="Not measured")


def plain_lines(job: JobSummary) -> list[str]:
    """Return the whole list as text, for when there is no terminal."""
    display, padded = Display(job.units), []
    for column in columns_for(job):
        cells = [column.heading(display), *(printable(column.words(pile, display)) for pile in job.piles)]
        width = max(map(len, cells))
        padded.append([cell.rjust(width) if column.kind else cell.ljust(width) for cell in cells])
    notes = [f"Not read: {why}" for why in job.unread] + [f"Warning: {text}" for text in job.warnings]
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)] + list(map(printable, notes))
