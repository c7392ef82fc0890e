"""What was found in a pile, said of it, and done to its results."""

from analysis.acip.record import PileRecord
from daq.display import Display
from daq.piles import Pile
from dashboard.text import MARKS, printable


def finding_lines(pile: Pile, display: Display) -> list[str]:
    return [
        printable(f"{MARKS[f.severity]} {display.headline(f)}: {display.phrase(f.detail)}")
        for f in pile.findings
    ]


def remarks_on(pile: Pile, display: Display) -> list[str]:
    notes = [
        f"Note{'' if note.depth is None else display.format(' at {:length}', note.depth)}: {note.text}"
        for note in pile.notes
    ]
    how_judged = pile.record.remarks if isinstance(pile.record, PileRecord) else ()
    changes = (f"Change: {display.phrase(what)}" for what in pile.changes)
    return [printable(line) for line in (*map(display.phrase, how_judged), *notes, *changes)]
