"""What people said of a pile, and did to its results."""

from daq.display import Display
from daq.monitors.base import Monitor
from dashboard.text import printable


def remarks_on(monitor: Monitor, pile: str, display: Display) -> list[str]:
    notes = [f"Note: {note.text}" for note in monitor.notes if note.pile == pile]
    changes = [f"Change: {display.phrase(change.what)}" for change in monitor.changes if change.pile == pile]
    return [printable(line) for line in notes + changes]
