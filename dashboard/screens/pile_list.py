"""Rows for the list of the day's piles, and for the places that a replay can jump to."""

from typing import Any

from textual.content import Content

from analysis.acip.record import AcipRecord
from daq.playback.replay import Replay
from daq.quantities.display import Display
from daq.quantities.result_columns import PILE_TOTALS, PileKind, ResultColumn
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


def _totals(kind: PileKind) -> list[ResultColumn]:
    return [column for column in PILE_TOTALS[kind].values() if column.title and column.name != "diameter"]


def pile_heading(kind: PileKind, display: Display) -> str:
    return f"{'pile':15}{'verdict':9}{'start':>6}" + "".join(
        f"  {c.heading(display):>7}" for c in _totals(kind)
    )


def pile_row(pile: PileResult[Any], display: Display) -> Row:
    more, figures = finding_lines(pile, display), f"{time_of_day(pile.started)[:5]:>6}"
    for column in _totals(pile.kind):
        figures += column.cell(display, pile.record).rjust(max(len(column.heading(display)), 7) + 2)
    if isinstance(record := pile.record, AcipRecord):
        words = "Initial head {:length}   Tip at grout return {:length}   Re-drills {}"
        more.append(display.format(words, record.initial_head, record.grout_return, record.redrills))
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
