"""The site's table as lines of text, for the screen and for print."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from textual.content import Content

from analysis.findings import Finding
from daq.playback.rig_status import RigStatus, State
from daq.quantities.display import UNKNOWN, Display, duration
from dashboard.formatting.text import COLOURS, MARKS, printable

WIDE = 120  # columns, from which the table shows more
_BAD, _DOUBTFUL = "bold reverse $error", "bold reverse $warning"
_STATES: dict[State, tuple[str, str]] = {
    "unreadable": ("✖ UNREADABLE", _BAD),
    "silent": ("✖ SILENT", _BAD),
    "no data": ("▲ NO DATA", _DOUBTFUL),
    "behind": ("▲ BEHIND", _DOUBTFUL),
    "live": ("● live", "$success"),
    "resting": ("○ resting", ""),
    "reading": ("… reading", "$secondary"),
    "stopped": ("■ stopped", "$secondary"),
}
_MEANINGS: dict[State, str] = {
    "silent": "Nothing is heard from it",
    "no data": "Its sensors are silent",
    "behind": "It is catching up",
    "resting": "Its link is up",
    "reading": "Its session is being read",
    "stopped": "Its recorder was stopped",
}


class Layout(NamedTuple):
    """The widths of the columns that may be cut. The alarm takes the rest."""

    rig: int
    pile: int
    wide: bool

    @classmethod
    def of(cls, statuses: Sequence[RigStatus], width: int) -> "Layout":
        wide = width >= WIDE
        rig = max((Content(printable(each.rig)).cell_length for each in statuses), default=0)
        pile = max((Content(printable(each.pile)).cell_length for each in statuses), default=0)
        spare = max(width - (100 if wide else 65), 12)
        pile = max(min(pile, spare // 2), 4)
        return cls(max(min(rig, spare - pile), 3), pile, wide)


def trouble_first(status: RigStatus) -> tuple[bool, bool, bool]:
    """Return a sort key that puts the rig in most need of a look first."""
    failing = any(finding.severity == "fail" for finding in status.alarms) and status.state != "stopped"
    unheard = status.state in ("unreadable", "silent", "no data", "behind")
    return not failing, not unheard, not (status.alarms or status.earlier)


def _cell(text: str, width: int, style: str = "") -> Content:
    return Content.styled(printable(text), style).truncate(width, ellipsis=True, pad=True)


def _line(layout: Layout, cells: list[Content]) -> Content:
    return Content("   " if layout.wide else " ").join(cells)


def _figures(layout: Layout, figures: Iterable[str]) -> Iterable[Content]:
    return map(Content, map(str.rjust, figures, (8, 10, 13, 5) if layout.wide else (6, 7)))


def heading(layout: Layout, display: Display) -> Content:
    depth, force = display.unit("depth").name, display.unit("force").name
    cells = [_cell("rig", layout.rig), _cell("pile", layout.pile), _cell("phase", 15 if layout.wide else 13)]
    if layout.wide:
        figures = [f"depth {depth}", "low factor", f"capacity {force}", "blows"]
    else:
        figures = [f"tip {depth}", f"GF/{force}"]
    rest = map(Content, ("age".rjust(7), "piles done".ljust(11), "alarm"))
    return _line(layout, [*cells, *_figures(layout, figures), *rest]).stylize("bold")


def _state(status: RigStatus, layout: Layout) -> Content:
    words, style = _STATES[status.state]
    if status.state == "live":
        words = f"● {status.phase if layout.wide else status.phase.removeprefix('building ')}"
    return _cell(words, 15 if layout.wide else 13, style)


def _verdicts(done: Counter[str], width: int) -> Content:
    cells = (
        Content.styled(f"{MARKS[verdict]}{done[verdict]}".ljust(width), f"${colour}")
        if done[verdict]
        else Content(" " * width)
        for verdict, colour in COLOURS.items()
    )
    return Content(" ").join(cell for cell in cells if cell.plain)


def _age(seconds: float | None) -> str:
    if seconds is None:
        return UNKNOWN
    return duration(max(seconds, 0)) if seconds < 48 * 3600 else f"{min(seconds / 86_400, 99_999):.0f} d"


def _alarms(status: RigStatus) -> list[tuple[str, Finding]]:
    """Return each alarm with its prefix: an earlier pile's id, or nothing."""
    return [("", each) for each in status.alarms] + [(f"{pile} ", each) for pile, each in status.earlier]


def _headline(
    prefix: str, finding: Finding, display: Display, more: str = "", brief: bool = False
) -> Content:
    title = display.headline(replace(finding, top=None) if brief else finding)
    detail = "" if brief else f": {display.message(finding.detail)}"
    words = f"{MARKS[finding.severity]} {prefix}{title}{more}{detail}"
    return Content.styled(printable(words), f"${COLOURS[finding.severity]}")


def _alarm(status: RigStatus, layout: Layout, display: Display) -> Content:
    if alarms := _alarms(status):
        more = f" +{len(alarms) - 1}" if alarms[1:] else ""
        return _headline(*alarms[0], display, more, brief=not layout.wide).stylize("bold")
    return Content.styled(printable(f"▲ {status.remarks[0]}"), "$warning") if status.remarks else Content("")


def row(status: RigStatus, layout: Layout, display: Display, width: int) -> Content:
    is_hammer = status.blows is not None
    factor = display.number(status.grout_factor, "factor")
    depth, capacity = display.number(status.depth, "depth"), display.number(status.capacity, "force")
    if layout.wide:
        figures = [depth, "", capacity, str(status.blows)] if is_hammer else [depth, factor, "", ""]
    else:
        figures = [depth, capacity if is_hammer else factor]
    overdue = status.state in ("silent", "no data", "behind")
    cells = [
        _cell(status.rig, layout.rig, "bold"),
        _cell(status.pile, layout.pile),
        _state(status, layout),
        *_figures(layout, figures),
        Content.styled(_age(status.age).rjust(7), "bold $error" if overdue else ""),
        _verdicts(status.done, 3),  # not beside the factor, where a ✔ would seem to pass it
        _alarm(status, layout, display),
    ]
    return _line(layout, cells).truncate(width, ellipsis=True)


def state_counts(statuses: Sequence[RigStatus], room: int) -> Content:
    """Return how many rigs are in each state. Trouble comes first, since what does not fit is left out."""
    counts = Counter(status.state for status in statuses)
    states = [
        Content.styled(words.replace(" ", f" {counts[state]} ", 1), style)
        for state, (words, style) in _STATES.items()
        if counts[state]
    ]
    done = sum((status.done for status in statuses), Counter[str]())
    piles = [Content("piles ") + _verdicts(done, 0)] if done else []
    simulated = [Content.styled("SIM", "bold $warning")] if any(s.synthetic for s in statuses) else []
    count = Content.styled(f"{len(statuses)} rig{'s' * (len(statuses) != 1)}", "bold")
    parts = [count, *simulated, *states, *piles]
    while (line := Content("  ").join(parts)).cell_length > room and parts:
        parts.pop()
    return line


def presence(status: RigStatus) -> Content:
    """Return the rig's state and the age of its data, which tell whether its screen is current."""
    words, style = _STATES[status.state]
    told = [_MEANINGS[status.state]] if status.state in _MEANINGS else []
    if told and status.age is not None:
        phase = f", while {status.phase}" if status.phase.endswith("ing") else ""
        told.insert(0, f"Last data {_age(status.age)} ago{phase}")
    return Content.assemble((printable(status.rig), "bold"), "  ", (words, style), "  ", ". ".join(told))


def details(status: RigStatus, display: Display) -> list[Content]:
    alarms = [_headline(subject, finding, display) for subject, finding in _alarms(status)]
    return [*(Content.styled(printable(f"▲ {words}"), "$warning") for words in status.remarks), *alarms]


def printed(statuses: Sequence[RigStatus], collector: str, display: Display) -> list[str]:
    layout = Layout.of(statuses, 200)
    lines = [state_counts(statuses, 1000).plain, *([f"▲ {printable(collector)}"] if collector else [])]
    if statuses:
        lines += ["", heading(layout, display).plain]
        lines += [row(status, layout, display, 1000).plain for status in statuses]
    remarks = [printable(f"{each.rig}: {words}") for each in statuses for words in each.remarks]
    return [line.rstrip() for line in (*lines, *([""] if remarks else []), *remarks)]
