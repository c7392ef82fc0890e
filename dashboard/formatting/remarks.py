"""What was found in a pile, said of it, and done to its results."""

from typing import Any

from analysis.findings import Finding
from daq.quantities.display import Display
from daq.results.pile import PileResult, PileSummary
from dashboard.formatting.text import MARKS, printable, verdict_words


def pile_verdict(pile: PileSummary) -> str:
    return "under way" if pile.under_way else verdict_words(pile.verdict)


def finding_line(finding: Finding, display: Display) -> str:
    detail = display.message(finding.detail)
    return printable(f"{MARKS[finding.severity]} {display.headline(finding)}: {detail}")


def remarks_on(pile: PileResult[Any], display: Display) -> list[str]:
    notes = [
        f"Note{'' if note.depth is None else display.format(' at {:length}', note.depth)}: {note.text}"
        for note in pile.notes
    ]
    changes = (f"Change: {display.message(what)}" for what in pile.changes)
    return [printable(line) for line in (*map(display.message, pile.remarks), *notes, *changes)]
