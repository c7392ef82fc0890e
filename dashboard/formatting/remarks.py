"""What was found in a pile, said of it, and done to its results."""

from analysis.findings import Finding
from daq.quantities.display import Display
from daq.results.pile import PileSummary
from dashboard.formatting.text import MARKS, date_and_time, printable, verdict_words


def pile_verdict(pile: PileSummary) -> str:
    return "under way" if pile.under_way else verdict_words(pile.verdict)


def beside_verdict(pile: PileSummary) -> list[str]:
    """Return what must stand wherever the verdict does: a decision, and criteria that were loosened."""
    words = [f"{pile.loosened_from} before loosening"] if pile.loosened_from else []
    if decision := pile.decision:
        words.append("acceptance outdated" if decision.outdated else decision.status)
    return words


def verdict_and_decision(pile: PileSummary, between: str = ", ") -> str:
    return between.join([pile_verdict(pile), *beside_verdict(pile)])


def decision_lines(pile: PileSummary) -> list[str]:
    """Return each decision in full, the one that stands first."""
    lines = []
    for each in reversed(pile.decisions):
        what = each.status.capitalize() if each is pile.decision else f"Earlier {each.status}"
        words = f"{what} by {each.by} on {date_and_time(each.at)}"
        words += f", to be replaced by {each.replaced_by}" * bool(each.replaced_by)
        words += ", before the pile's findings or its id changed" * each.outdated
        lines.append(printable(f"{words}. Reason: {each.reason}"))
    return lines


def finding_line(finding: Finding, display: Display) -> str:
    detail = display.message(finding.detail)
    return printable(f"{MARKS[finding.severity]} {display.headline(finding)}: {detail}")


def remarks_on(pile: PileSummary, display: Display) -> list[str]:
    notes = [
        f"Note{'' if note.depth is None else display.format(' at {:length}', note.depth)}: {note.text}"
        for note in pile.notes
    ]
    changes = (f"Change: {display.message(what)}" for what in pile.changes)
    return [
        printable(line)
        for line in (*decision_lines(pile), *map(display.message, pile.remarks), *notes, *changes)
    ]
