"""Results as tables on the terminal."""

from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from analysis.acip.record import PileRecord
from daq.display import Display
from daq.monitor import RigMonitor
from daq.results import Results
from dashboard import columns
from dashboard.text import MARKS, printable, verdict_words

if TYPE_CHECKING:
    from analysis.driving.drive import DrivenRecord

_COLOURS = {"pass": "green", "review": "yellow", "fail": "red"}
_INCREMENT_COLUMNS = (
    columns.RATE,
    columns.ROTATION,
    columns.TURNS,
    columns.KDK,
    columns.EFFORT,
    columns.GROUT_PRESSURE,
    columns.GROUT_FACTOR,
    columns.DIAMETER,
)
_LAST_BLOWS = 5


def print_results(results: Results, *, brief: bool = False) -> None:
    """`brief` leaves out the increments, and all but the last blows."""
    console, monitor = Console(markup=False, emoji=False, highlight=False), results.monitor
    display = Display(monitor.job.units)
    records = monitor.shift.records() if isinstance(monitor, RigMonitor) else monitor.drive.records
    for record in records:
        verdict = (verdict_words(record.verdict), f"bold {_COLOURS[record.verdict]}")
        console.print(
            Text.assemble((printable(record.id), "bold"), "  ", verdict, "  ", _totals(record, display))
        )
        for finding in record.findings:
            words = f"{display.headline(finding)}: {display.phrase(finding.detail)}"
            console.print(f"  {MARKS[finding.severity]} {words}")
        for note in monitor.notes:
            if note.pile == record.id:
                console.print(f"  Note: {printable(note.text)}")
        if not isinstance(record, PileRecord):
            console.print(_blows(record, display, _LAST_BLOWS if brief else len(record.blows)))
            console.print(columns.CUBIC_CAUTION)
        elif record.increments and not brief:
            console.print(_increments(record, display))
    tally = "{0.frames} frames, {0.rejected} rejected, {0.duplicates} duplicated, {0.lost} lost"
    console.print(tally.format(results.stream))
    for warning in results.warnings:
        console.print(f"Warning: {printable(warning)}")


def _totals(record: "PileRecord | DrivenRecord", display: Display) -> str:
    if not isinstance(record, PileRecord):
        return f"blows {len(record.blows)}"
    words = "depth {:depth}, grout {:volume}, factor {:factor}, initial head {:length}"
    return display.format(words, record.depth, record.grout_volume, record.grout_factor, record.initial_head)


def _table(first: str, shown: tuple[columns.Column, ...], display: Display) -> Table:
    table = Table(box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)
    for heading in (first, *(column.heading(display, "\n") for column in shown)):
        table.add_column(heading, justify="right", vertical="top")
    return table


def _increments(record: PileRecord, display: Display) -> Table:
    table = _table(f"top\n{display.unit('length').name}", _INCREMENT_COLUMNS, display)
    for increment in record.increments:
        cells = (
            column.cell(display, increment) if record.plan.rig.fitted.issuperset(column.needs) else "absent"
            for column in _INCREMENT_COLUMNS
        )
        table.add_row(display.number(increment.top, "depth"), *cells)
    return table


def _blows(record: "DrivenRecord", display: Display, count: int) -> Table:
    table = _table("blow", columns.BLOW_COLUMNS, display)
    table.add_column("flags")
    for number, blow in list(enumerate(record.blows, 1))[-count:]:
        cells = (column.cell(display, blow) for column in columns.BLOW_COLUMNS)
        table.add_row(str(number), *cells, " ".join(blow.flags))
    return table
