"""Rows for the list of the day's piles, and for the places that a replay can jump to."""

from textual.content import Content

from analysis.acip.record import AcipRecord
from daq.playback.replay import Replay
from daq.quantities.display import Display
from daq.results.monitors import DrivingMonitor, RigMonitor
from daq.results.pile import PileResult
from dashboard.formatting.remarks import finding_lines, remarks_on
from dashboard.formatting.text import COLOURS, MARKS, elapsed, printable, time_of_day, verdict_words

Row = tuple[Content, str]
"""The row, and more about it."""


def _name(pile: str) -> Content:
    return Content(printable(pile)).truncate(14, ellipsis=True, pad=True)


def _verdict(verdict: str) -> Content:
    return Content.styled(verdict_words(verdict).ljust(9), f"bold ${COLOURS[verdict]}")


def brief_row(record: AcipRecord) -> Content:
    return Content.assemble(_name(record.id), " ", _verdict(record.verdict))


def pile_heading(monitor: RigMonitor | DrivingMonitor, display: Display) -> str:
    start = f"{'pile':15}{'verdict':9}{'start':>6}{'depth ' + display.unit('depth').name:>10}"
    if isinstance(monitor, DrivingMonitor):
        return f"{start}{'blows':>8}{'last RMX ' + display.unit('force').name:>15}"
    volume = display.unit("volume").name
    return f"{start}{'grout ' + volume:>11}{'factor':>8}{'lowest':>8}"


def pile_row(pile: PileResult, display: Display) -> Row:
    record, more = pile.record, finding_lines(pile, display)
    figures = f"{time_of_day(record.started)[:5]:>6}{display.number(pile.depth, 'depth'):>10}"
    if isinstance(record, AcipRecord):
        figures += f"{display.number(record.grout_volume, 'volume'):>11}"
        figures += "".join(
            f"{display.number(f, 'factor'):>8}" for f in (record.grout_factor, record.lowest_factor)
        )
        words = "Initial head {:length}   Tip at grout return {:length}   Re-drills {}"
        more.append(display.format(words, record.initial_head, record.grout_return, record.redrills))
    else:
        figures += f"{record.blow_count:8}{display.number(record.last_rmx, 'force'):>15}"
    more += [*remarks_on(pile, display), *([f"Seal {pile.seal}"] if pile.seal else [])]
    verdict = Content("under way") if pile.under_way else _verdict(pile.verdict)
    return Content.assemble(_name(pile.id), " ", verdict, figures), "\n".join(more)


def mark_rows(replay: Replay, display: Display) -> list[Row]:
    rows = []
    for mark in replay.marks:
        start = Content.assemble(f"{elapsed(replay.time_of(mark)):>7}  ", _name(mark.pile), " ")
        if mark.alarm is None:
            rows.append((start + "starts", ""))
        else:
            finding = mark.alarm.finding
            words = Content.styled(
                f"{MARKS[finding.severity]} {display.headline(finding)}", f"${COLOURS[finding.severity]}"
            )
            rows.append((start + words, printable(display.message(finding.detail))))
    return rows
