"""What was found in a pile, said of it, and done to its results."""

from typing import Any

from daq.quantities.display import Display
from daq.results.pile import PileResult
from dashboard.formatting.text import MARKS, printable


def finding_lines(pile: PileResult[Any], display: Display) -> list[str]:
    return [
        printable(f"{MARKS[f.severity]} {display.headline(f)}: {display.message(f.detail)}")
        for f in pile.findings
    ]


def remarks_on(pile: PileResult[Any], display: Display) -> list[str]:
    notes = [
        f"Note{'' if note.depth is None else display.format(' at {:length}', note.depth)}: {note.text}"
        for note in pile.notes
    ]
    changes = (f"Change: {display.message(what)}" for what in pile.changes)
    return [printable(line) for line in (*map(display.message, pile.remarks), *notes, *changes)]
