"""Rows for the list of the day's piles, and for the places that a replay can jump to."""

from collections.abc import Iterable

from textual.content import Content

from analysis.acip.record import PileRecord
from analysis.findings import Finding, verdict_of
from daq.display import Display
from daq.monitors import DrivingMonitor, RigMonitor
from daq.replay import Replay
from dashboard.remarks import remarks_on
from dashboard.text import MARKS, elapsed, printable, time_of_day, verdict_words

Row = tuple[Content, str]
"""The row, and more about it."""

_COLOURS = {"pass": "$success", "review": "$warning", "fail": "$error"}


def _name(pile: str) -> Content:
    return Content(printable(pile)).truncate(14, ellipsis=True, pad=True)


def _verdict(verdict: str) -> Content:
    return Content.styled(verdict_words(verdict).ljust(9), f"bold {_COLOURS[verdict]}")


def _findings(findings: Iterable[Finding], display: Display) -> list[str]:
    return [f"{MARKS[f.severity]} {display.headline(f)}: {display.phrase(f.detail)}" for f in findings]


def brief_row(record: PileRecord) -> Content:
    return Content.assemble(_name(record.id), " ", _verdict(record.verdict))


def pile_heading(monitor: RigMonitor | DrivingMonitor, display: Display) -> str:
    start = f"{'pile':15}{'verdict':9}{'start':>6}{'depth ' + display.unit('depth').name:>10}"
    if isinstance(monitor, DrivingMonitor):
        return f"{start}{'blows':>8}{'last RMX ' + display.unit('force').name:>15}"
    volume = display.unit("volume").name
    return f"{start}{'grout ' + volume:>11}{'factor':>8}{'lowest':>8}"


def pile_rows(monitor: RigMonitor | DrivingMonitor, display: Display, *, final: bool) -> list[Row]:
    """Unless `final`, the pile under way has no verdict yet."""

    def row(pile: str, verdict: Content, started: float | None, figures: str, more: list[str]) -> Row:
        notes = remarks_on(monitor, pile, display)
        words = Content.assemble(_name(pile), " ", verdict, f"{time_of_day(started)[:5]:>6}{figures}")
        return words, "\n".join(printable(line) for line in more + notes)

    rows = []
    if isinstance(monitor, DrivingMonitor):
        from analysis.driving.judge import findings_of  # numpy, which the cab does without

        for driven in monitor.drive.records:
            depth, rmx = (
                display.number(driven.greatest_depth, "depth"),
                display.number(driven.last_rmx, "force"),
            )
            figures = f"{depth:>10}{driven.blow_count:8}{rmx:>15}"
            findings = findings_of(driven)
            rows.append(
                row(
                    driven.id,
                    _verdict(verdict_of(findings)),
                    driven.started,
                    figures,
                    _findings(findings, display),
                )
            )
        return rows
    under_way = monitor.cab.record() if monitor.shift.pile and not final else None
    for record in [*monitor.shift.finished, under_way] if under_way else monitor.shift.records():
        lowest = min((i.grout_factor for i in record.increments if i.grout_factor is not None), default=None)
        figures = (
            f"{display.number(record.depth, 'depth'):>10}{display.number(record.grout_volume, 'volume'):>11}"
            f"{display.number(record.grout_factor, 'factor'):>8}{display.number(lowest, 'factor'):>8}"
        )
        words = "Initial head {:length}   Tip at grout return {:length}   Re-drills {}"
        facts = display.format(words, record.initial_head, record.grout_return, record.redrills)
        verdict = Content("under way") if record is under_way else _verdict(record.verdict)
        rows.append(
            row(record.id, verdict, record.started, figures, [*_findings(record.findings, display), facts])
        )
    return rows


def mark_rows(replay: Replay, display: Display) -> list[Row]:
    rows = []
    for mark in replay.marks:
        start = Content.assemble(f"{elapsed(replay.time_of(mark)):>7}  ", _name(mark.pile), " ")
        if mark.alarm is None:
            rows.append((start + "starts", ""))
        else:
            finding = mark.alarm.finding
            words = Content.styled(
                f"{MARKS[finding.severity]} {display.headline(finding)}", _COLOURS[finding.severity]
            )
            rows.append((start + words, printable(display.phrase(finding.detail))))
    return rows
