"""Results as tables on the terminal."""

from collections.abc import Iterable
from typing import Any

from rich import box
from rich.columns import Columns
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from analysis.acip.record import AcipRecord
from analysis.driving.record import DrivenRecord
from analysis.findings import Code
from daq.quantities.display import Display
from daq.quantities.result_columns import INCREMENT
from daq.results.pile import PileResult
from daq.results.recording_results import RecordingResults
from dashboard.formatting import blow_words
from dashboard.formatting.remarks import finding_lines, remarks_on
from dashboard.formatting.text import TERMINAL_COLOURS, printable, verdict_words

_DRILLING = ("penetration_rate", "rotation", "turns_per_pitch", "kdk_pressure", "installation_effort")
_INCREMENT_COLUMNS = [INCREMENT[name] for name in (*_DRILLING, "grout_pressure", "grout_factor", "diameter")]


def print_results(results: RecordingResults, *, brief: bool = False) -> None:
    """`brief` leaves out the increments."""
    console, monitor = Console(markup=False, emoji=False, highlight=False), results.monitor
    display = Display(monitor.job.units)
    for pile in monitor.piles():
        if not isinstance(record := pile.record, AcipRecord):
            _print_driven(console, pile, record, display)
            continue
        words = "depth {:depth}, grout {:volume}, factor {:factor}, initial head {:length}"
        totals = (record.depth, record.grout_volume, record.grout_factor, record.initial_head)
        _print_head(console, pile, display.format(words, *totals), display)
        if bearing := record.bearing:
            words = "  Estimated ultimate capacity {:force}, socket {:length}"
            console.print(display.format(words, bearing.capacity.total, bearing.socket))
            if bearing.hard and bearing.hard.remark and all(f.code != Code.HARD_LAYER for f in pile.findings):
                console.print(f"  {display.message(bearing.hard.remark)}")
        if record.increments and not brief:
            console.print(_increments(record, display))
    tally = "{0.frames} frames, {0.rejected} rejected, {0.duplicates} duplicated, {0.lost} lost"
    console.print(tally.format(results.stream))
    for warning in results.warnings:
        console.print(f"Warning: {printable(warning)}")


def _print_head(console: Console, pile: PileResult[Any], totals: str, display: Display) -> None:
    verdict = (verdict_words(pile.verdict), f"bold {TERMINAL_COLOURS[pile.verdict]}")
    console.print(Text.assemble((printable(pile.id), "bold"), "  ", verdict, "  ", totals))
    for line in (*finding_lines(pile, display), *remarks_on(pile, display)):
        console.print(f"  {line}")
    if pile.seal:
        console.print(f"  Seal {pile.seal}")


def _table(headings: Iterable[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)
    for heading in headings:
        table.add_column(heading, justify="right", vertical="top")
    return table


def _increments(record: AcipRecord, display: Display) -> Table:
    table = _table(
        [f"top\n{display.unit('length').name}", *(c.heading(display, "\n") for c in _INCREMENT_COLUMNS)]
    )
    for increment in record.increments:
        cells = (
            column.cell(display, increment) if column.needs in record.plan.rig.fitted else "absent"
            for column in _INCREMENT_COLUMNS
        )
        table.add_row(display.number(increment.top, "depth"), *cells)
    return table


def _print_driven(console: Console, pile: PileResult[Any], record: DrivenRecord, display: Display) -> None:
    totals = display.format("depth {:penetration}, blows {}", record.greatest_depth, record.blow_count)
    _print_head(console, pile, totals, display)
    if record.vibrations:
        words = "  Last second: {0.frequency:frequency}, force {0.force:force}, "
        words += "amplitude {0.amplitude:displacement}, resistance {0.resistance:force}"
        console.print(display.format(words, record.vibrations[-1]))
    names = list(blow_words.LOG_QUANTITIES)[:5]
    table = _table("\n".join(pair) for pair in blow_words.log_headings(display, names, spreads=False))
    for line in blow_words.log_lines(record, display):
        if isinstance(line, str):
            console.print(f"  {line.capitalize()[0]}{line[1:]}")
        else:
            table.add_row(*blow_words.log_cells(line, display, names, spreads=False))
    if any(row.depth is not None for row in record.log()):
        console.print(table)
    if last := next(record.counted(), None):
        figures = blow_words.blow_figures(record, last, display) + blow_words.match_figures(last, display)[1:]
        console.print("  The last blow:")
        console.print(
            Padding(Columns([Text(f"{f.name:6}{f.value:10} {f.remark}") for f in figures], width=34), (0, 4))
        )
        if last.result.cubic.improved and not last.result.cubic.in_range:
            console.print(blow_words.CUBIC_CAUTION)
