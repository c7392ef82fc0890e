"""Results as tables on the terminal."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from rich import box
from rich.columns import Columns
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from analysis.acip.record import AcipRecord
from analysis.driving.record import DrivenRecord
from analysis.findings import Code
from daq.quantities.display import Display
from daq.quantities.result_columns import INCREMENT
from daq.results.pile import PileResult
from daq.results.recording_results import RecordingResults
from dashboard.formatting import blow_words
from dashboard.formatting.remarks import beside_verdict, finding_line, remarks_on
from dashboard.formatting.text import TERMINAL_COLOURS, printable, verdict_words

_DRILLING = ("penetration_rate", "rotation", "turns_per_pitch", "kdk_pressure", "installation_effort")
_COLUMNS = [INCREMENT[name] for name in (*_DRILLING, "grout_pressure", "grout_factor", "diameter")]


def print_results(results: RecordingResults, *, brief: bool = False) -> None:
    """Print each pile, and then the stream's tally and the warnings. `brief` leaves out the increments."""
    console, display = Console(markup=False, emoji=False, highlight=False), Display(results.monitor.job.units)
    body_of: dict[str, Callable[..., Iterator[RenderableType]]]
    body_of = {"acip": partial(_acip, brief=brief), "driven": _driven}
    for pile in results.monitor.piles():
        for part in body_of[pile.kind](pile, display):
            console.print(part)
    tally = "{0.frames} frames, {0.rejected} rejected, {0.duplicates} duplicated, {0.lost} lost"
    console.print(tally.format(results.stream))
    for warning in results.warnings:
        console.print(f"Warning: {printable(warning)}")


def _head(pile: PileResult[Any], totals: str, display: Display) -> Iterator[RenderableType]:
    verdict = (
        ", ".join([verdict_words(pile.verdict), *beside_verdict(pile)]),
        f"bold {TERMINAL_COLOURS[pile.verdict]}",
    )
    yield Text.assemble((printable(pile.title), "bold"), "  ", verdict, "  ", totals)
    yield from (f"  {finding_line(finding, display)}" for finding in pile.findings)
    yield from (f"  {line}" for line in remarks_on(pile, display))
    if pile.seal:
        yield f"  Seal {pile.seal}"


def _table(headings: Iterable[str]) -> Table:
    columns = (Column(heading, justify="right") for heading in headings)
    return Table(*columns, box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)


def _acip(pile: PileResult[AcipRecord], display: Display, *, brief: bool) -> Iterator[RenderableType]:
    record, words = pile.record, "depth {:depth}, grout {:volume}, factor {:factor}, initial head {:length}"
    totals = (record.depth, record.grout_volume, record.grout_factor, record.initial_head)
    yield from _head(pile, display.format(words, *totals), display)
    if bearing := record.bearing:
        words = "  Estimated ultimate capacity {:force}, socket {:length}"
        yield display.format(words, bearing.capacity.total, bearing.socket)
        if bearing.hard and bearing.hard.remark and all(f.code != Code.HARD_LAYER for f in pile.findings):
            yield f"  {display.message(bearing.hard.remark)}"
    if record.increments and not brief:
        fitted = record.plan.rig.fitted
        table = _table([f"top\n{display.unit('length').name}", *(c.heading(display, "\n") for c in _COLUMNS)])
        for row in record.increments:
            cells = (c.cell(display, row) if c.needs in fitted else "absent" for c in _COLUMNS)
            table.add_row(display.number(row.top, "depth"), *cells)
        yield table


def _driven(pile: PileResult[DrivenRecord], display: Display) -> Iterator[RenderableType]:
    record, words = pile.record, "depth {:penetration}, blows {}"
    yield from _head(pile, display.format(words, record.greatest_depth, record.blow_count), display)
    if record.vibrations:
        words = "  Last second: {0.frequency:frequency}, force {0.force:force}, "
        words += "amplitude {0.amplitude:displacement}, resistance {0.resistance:force}"
        yield display.format(words, record.vibrations[-1])
    columns = blow_words.log_columns(blow_words.logged_quantities(record)[:5], spreads=False)
    table = _table("\n".join(pair) for pair in blow_words.log_headings(columns, display))
    for line in blow_words.log_lines(record, display):
        if isinstance(line, str):
            yield printable(f"  {line[0].upper()}{line[1:]}")
        else:
            table.add_row(*blow_words.log_cells(line, columns, display))
    if any(row.depth is not None for row in record.log()):
        yield table
    if last := next(record.counted(), None):
        figures = blow_words.blow_figures(record, last, display) + blow_words.match_figures(last, display)[1:]
        yield "  The last blow:"
        cells = [Text(f"{figure.name:6}{figure.value:10} {figure.remark}") for figure in figures]
        yield Padding(Columns(cells, width=34), (0, 4))
        if last.result.cubic.improved and not last.cubic_in_range:
            yield blow_words.CUBIC_CAUTION
