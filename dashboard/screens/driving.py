"""The inspector's screen."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content

from analysis.driving.blow import Blow
from analysis.driving.quality import ADVICE
from daq.monitor import DrivingMonitor
from dashboard.columns import BLOW_COLUMNS, CUBIC_CAUTION
from dashboard.screens.monitor import MonitorScreen
from dashboard.widgets.blow_plot import BlowPicture, BlowPlot, Curve
from dashboard.widgets.line import Line
from dashboard.widgets.readout import Readout

_WAVES = (Curve("force", "force", "primary"), Curve("Zv", "zv", "accent", dotted=True))
_DISPLACEMENT = (Curve("displacement", "displacement", "success"),)


class DrivingScreen(MonitorScreen):
    NAMING_HINT = "The next blow starts a pile with this id."
    NOTES: ClassVar[Sequence[str]] = (
        "FMX, CSX, VMX, DMX, EMX: greatest force, stress, velocity, displacement, energy.",
        "DFN: final displacement. RMX: the Case method's capacity.",
        CUBIC_CAUTION,
    )

    @property
    def _monitor(self) -> DrivingMonitor:
        assert isinstance(self.feed.monitor, DrivingMonitor)
        return self.feed.monitor

    def _blows(self) -> list[Blow]:
        drive = self._monitor.drive
        landing = [struck.blow for struck in self.feed.landing if struck.blow]
        return landing if drive.next_id else drive.records[-1].blows + landing

    def body(self) -> ComposeResult:
        with Horizontal(id="readouts", classes="even"):
            yield from (Readout(id=name) for name in ("blow", "case", "cubic", "set"))
        with Horizontal(id="middle"):
            with Vertical():
                yield BlowPlot(id="waves")
                yield BlowPlot(id="displacement")
            with Vertical(id="results"):
                yield Line(id="figures")
                yield Line(id="history")

    def draw_body(self) -> Content:
        display, pile, blows = self.display_units, self._monitor.drive.pile, self._blows()
        blow = blows[-1] if blows else None
        flagged = bool(blow and blow.flags)

        def show(box: str, title: str, value: float | None, kind: str, note: str = "") -> None:
            title = f"{title} {display.unit(kind).name}"
            self.query_one(f"#{box}", Readout).show(title, display.number(value, kind), note=note)

        self.query_one("#blow", Readout).show(
            "BLOW", str(len(blows)), note="✖ flagged" * flagged, bad=flagged
        )
        damping = "no case_damping" if pile.case_damping is None else f"J {pile.case_damping:g}"
        show("case", "CASE RMX", blow.rmx if blow else None, "force", damping)
        show("cubic", "CUBIC", blow.cubic.improved if blow else None, "force", "▲ if rigid")
        show("set", "SET", blow.dfn if blow else None, "displacement")

        seconds = max(0.04, 4 * pile.return_time)
        waves = BlowPicture(blow, "force", _WAVES, seconds, pile.return_time, display.system)
        self.query_one("#waves", BlowPlot).show(waves)
        whole = BlowPicture(blow, "displacement", _DISPLACEMENT, 2.0, None, display.system)
        self.query_one("#displacement", BlowPlot).show(whole)

        figures = [
            (column.title, column.value(blow) if blow else None, column.kind) for column in BLOW_COLUMNS[:6]
        ]
        figures += [
            ("RSP", blow.rsp if blow else None, "force"),
            ("approx", blow.cubic.approximate if blow else None, "force"),
        ]
        rows = [
            Content.assemble((name.ljust(7), "$secondary"), display.quantity(v, k)) for name, v, k in figures
        ]
        self.query_one("#figures", Line).show(Content("\n").join(rows))
        self._draw_history(blows)

        state = "DRIVING" if blows else "READY"
        return Content.assemble(
            (state, "bold $primary"), display.format("  {:length} below gauges", pile.length)
        )

    def _draw_history(self, blows: list[Blow]) -> None:
        history, display = self.query_one("#history", Line), self.display_units
        shown = BLOW_COLUMNS[3:] if self.has_class("-large") else BLOW_COLUMNS[6:]
        rows = [Content.styled("blow" + "".join(column.title.rjust(7) for column in shown), "bold")]
        for number in range(len(blows), max(len(blows) - history.content_size.height + 1, 0), -1):
            blow = blows[number - 1]
            cells = "".join(column.cell(display, blow).rjust(7) for column in shown)
            rows.append(Content(f"{number:4}{cells}{' ✖' * bool(blow.flags)}"))
        history.show(Content("\n").join(rows))

    def quiet_words(self) -> str:
        blows = self._blows()
        return f"▲ {ADVICE[blows[-1].flags[0]]}" if blows and blows[-1].flags else CUBIC_CAUTION
