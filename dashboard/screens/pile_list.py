"""Rows for the list of the day's piles, and for the places that a replay can jump to."""

from typing import Any

from textual.content import Content

from analysis.acip.record import AcipRecord
from daq.playback.replay import Replay
from daq.quantities.display import Display
from daq.quantities.result_columns import PILE_TOTALS, PileKind, ResultColumn
from daq.results.pile import UNLISTED, PileResult
from dashboard.formatting.remarks import beside_verdict, finding_line, remarks_on
from dashboard.formatting.text import COLOURS, MARKS, elapsed, printable, time_of_day, verdict_words

Row = tuple[Content, str]
"""A row of a list, and the details that show while the cursor is on it."""
_DETAILS = {
    "acip": "Initial head {0.initial_head:length}   Tip at grout return {0.grout_return:length}   "
    "Re-drills {0.redrills}"
}


def _name(pile: str) -> Content:
    return Content(printable(pile)).truncate(14, ellipsis=True, pad=True)


def _verdict(verdict: str) -> Content:
    return Content.styled(verdict_words(verdict).ljust(9), f"bold ${COLOURS[verdict]}")


def brief_row(record: AcipRecord) -> Content:
    return Content.assemble(_name(record.id), " ", _verdict(record.verdict))


def _totals(kind: PileKind) -> list[ResultColumn]:
    return [column for column in PILE_TOTALS[kind].values() if column.title and column.name != "diameter"]


def pile_heading(kind: PileKind, display: Display) -> str:
    headings = "".join(f"  {column.heading(display):>7}" for column in _totals(kind))
    return f"{'pile':15}{'verdict':9}{'start':>6}{headings}"


def pile_row(pile: PileResult[Any], display: Display) -> Row:
    more, figures = [finding_line(f, display) for f in pile.findings], f"{time_of_day(pile.started)[:5]:>6}"
    for column in _totals(pile.kind):
        figures += column.cell(display, pile.record).rjust(max(len(column.heading(display)), 7) + 2)
    if details := _DETAILS.get(pile.kind):
        more.append(display.format(details, pile.record))
    more += [*remarks_on(pile, display), *([f"Seal {pile.seal}"] if pile.seal else [])]
    verdict = Content("under way") if pile.under_way else _verdict(pile.verdict)
    beside = UNLISTED * pile.unlisted + "".join(f" {words}" for words in beside_verdict(pile))
    return Content.assemble(_name(pile.id), " ", verdict, figures, beside), "\n".join(more)


def mark_rows(replay: Replay, display: Display) -> list[Row]:
    rows = []
    for mark in replay.marks:
        start = Content.assemble(f"{elapsed(replay.time_of(mark)):>7}  ", _name(mark.pile), " ")
        if mark.alarm is None:
            rows.append((start + "starts", ""))
        else:
            finding = mark.alarm.finding
            words = f"{MARKS[finding.severity]} {display.headline(finding)}"
            headline = Content.styled(words, f"${COLOURS[finding.severity]}")
            rows.append((start + headline, printable(display.message(finding.detail))))
    return rows
