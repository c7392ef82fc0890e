"""The inspector's screen."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.containers import Grid, Horizontal
from textual.content import Content

from analysis.driving.acceptance import cautions_of
from analysis.driving.blow_record import LANDING, BlowRecord
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import settled
from daq.playback.feed import Feed
from daq.processing.live_matching import LiveMatcher
from dashboard.formatting import charts, driving_readouts
from dashboard.formatting.blow_words import CUBIC_CAUTION, Figure, blow_figures, cubic_figures, match_figures
from dashboard.formatting.text import printable
from dashboard.screens import controls
from dashboard.screens.inspecting import InspectingScreen
from dashboard.widgets.driving_log import DrivingLogView
from dashboard.widgets.keys import Key, bindings, key_row
from dashboard.widgets.line import Line
from dashboard.widgets.plot import Plot, PlotPicture
from dashboard.widgets.readout import Readout

_VIEWS: dict[str, Sequence[charts.ChartMaker]] = {
    "blow": charts.SIGNALS,
    "cubic": charts.CUBIC,
    "trend": charts.BY_BLOW,
    "depth": charts.BY_DEPTH,
    "log": (),
    "match": charts.MATCH,
    "more": (),
}
_BESIDE = {"cubic": cubic_figures, "match": match_figures}
_FIGURE_WIDTH = 36  # cells
_TABS = [Key(str(n), f"view('{name}')", name) for n, name in enumerate(_VIEWS, 1)]


def _figure_cell(figure: Figure) -> Content:
    return Content.assemble(
        (figure.name.ljust(6), "$secondary"),
        (figure.value.ljust(9), "bold $error" if figure.bad else "bold"),
        (f" {figure.remark}", "$error" if figure.bad else "$warning" if "▲" in figure.remark else ""),
    ).truncate(_FIGURE_WIDTH, pad=True)


class DrivingScreen(InspectingScreen):
    BINDINGS = bindings(*_TABS, up="scroll_log(-3)", down="scroll_log(3)")
    NOTES = (
        "A digit chooses a view. On a small screen, press it again for that view's next page.",
        "The large stress is the one nearest its limit. + after the match's interval means at least.",
        "FMX, VMX, DMX, EMX: greatest force, velocity, displacement and energy. DFN: the set.",
        "CSX, CSI, CSB: compression at the gauges, the worst gauge and the toe. TSX: tension.",
        "RMX, RSP, RTL: the Case method. BTA: the impedance that is left, where there is damage.",
        CUBIC_CAUTION,
    )

    def __init__(self, feed: Feed) -> None:
        super().__init__(feed)
        self._view, self._page = "blow" if self.driving.plan.gauges else "log", 0
        self._chosen: tuple[str, int] | None = None  # a pile and a blow; else the latest is followed
        self._overlay: BlowRecord | None = None
        self._matcher: LiveMatcher | None = None
        self._awaited: BlowRecord | None = None

    def on_mount(self) -> None:
        if self.driving.plan.gauges:
            self._matcher = LiveMatcher()

    def on_unmount(self) -> None:
        if self._matcher:
            self._matcher.close()

    def is_outdated(self) -> bool:
        return self._awaited is not None and not self._awaited.awaits_match

    @property
    def blow_number(self) -> int:
        """The number of the blow in view, from 1, or 0 before the first."""
        record = self.driving.record
        chosen = self._chosen[1] if self._chosen and self._chosen[0] == record.id else len(record.blows)
        return min(chosen, self._landed)

    @property
    def _landed(self) -> int:
        blows = self.driving.record.blows
        return len(blows) - (bool(blows) and blows[-1].result is LANDING)

    def _blow(self) -> BlowRecord | None:
        if not self.blow_number:
            return None
        blow = self.driving.record.blows[self.blow_number - 1]
        for setting, value in self.what_if.items():
            blow = replace(blow, setup=blow.setup.corrected(setting, value))
        return replace(blow, result=blow.waveform.result(blow.setup)) if self.what_if else blow

    def body(self) -> ComposeResult:
        with Horizontal(id="instruction"):
            yield from (Line(id=name) for name in ("advice", "place"))
        with Horizontal(id="readouts"):
            yield from (Readout(id=name) for name in ("capacity", "stress", "integrity", "count"))
        yield key_row(*_TABS, *controls.BLOWS, id="tabs")
        with Horizontal(id="middle"):
            yield Grid(*(Plot(id=f"plot-{n}") for n in range(4)), id="plots")
            yield DrivingLogView(id="log")
            yield Line(id="figures")

    def draw_body(self) -> Content:
        record, blow, display = self.driving.record, self._blow(), self.display_units
        self._awaited = blow if blow and blow.awaits_match else None
        self._draw_readouts(record, blow)
        self._draw_place(record, blow)
        self.draw_advice()
        self._draw_view(record, blow)
        self._draw_figures(record, blow)
        if self._matcher:
            self.call_after_refresh(self._matcher.want, record, blow, self.driving.records)
        state = "READY" if not record.begun else "RESTRIKE" if record.since("restrike") else "DRIVING"
        length = display.format("  {:length} below gauges", record.pile.length) if record.pile else ""
        return Content.assemble((state, "bold $primary"), length)

    def _draw_readouts(self, record: DrivenRecord, blow: BlowRecord | None) -> None:
        display, matched = self.display_units, blow
        if blow and blow.awaits_match and blow is record.blows[-1]:  # so that no number flickers meanwhile
            matched = next(iter(settled(record, 1)), blow)
        for name, number in (
            ("capacity", driving_readouts.capacity(record, blow, matched, display)),
            ("stress", driving_readouts.stress(record, blow, matched, display)),
            ("integrity", driving_readouts.integrity(record, matched, display)),
            ("count", driving_readouts.blow_count(record, blow, display)),
        ):
            note = "what if" if self.what_if and name == "capacity" else number.note
            self.query_one(f"#{name}", Readout).show(number.title, number.value, note=note, bad=number.bad)

    def _draw_place(self, record: DrivenRecord, blow: BlowRecord | None) -> None:
        show, count, earlier = self.display_units.quantity, record.blow_count, self.blow_number < self._landed
        rows = {
            "blow": f"{self.blow_number} of {count}" if earlier else str(self.blow_number or count),
            "depth": show(record.depths[self.blow_number - 1] if earlier else record.depth, "depth"),
            "set": show(blow.result.dfn if blow else None, "displacement"),
        }
        lines = [
            Content.assemble((f"{name:6}", "$secondary"), (value, "bold")) for name, value in rows.items()
        ]
        if blow and (blow.excluded or blow.result.faulty):
            lines[-1] = Content.styled("✖ excluded" if blow.excluded else "✖ flagged", "bold $error")
        self.show_lines("place", *lines)

    def _draw_figures(self, record: DrivenRecord, blow: BlowRecord | None) -> None:
        display, box, more = self.display_units, self.query_one("#figures"), self._view == "more"
        figures = _BESIDE[self._view](blow, display) if self._view in _BESIDE else []
        height = len(figures)
        if more:
            figures = blow_figures(record, blow, display) + match_figures(blow, display)[1:]
            columns = max(self.size.width // _FIGURE_WIDTH, 1)
            height = max(min(self.query_one("#middle").size.height, math.ceil(len(figures) / columns)), 1)
            first = self._page % math.ceil(len(figures) / (height * columns)) * height * columns
            figures = figures[first : first + height * columns]
        box.display = bool(figures)
        box.set_class(more, "-wide")
        rows = (Content("").join(map(_figure_cell, figures[row::height])) for row in range(height))
        self.show_lines("figures", *rows)

    def _draw_view(self, record: DrivenRecord, blow: BlowRecord | None) -> None:
        makers, large = _VIEWS[self._view], self.has_class("-large")
        shown = makers if large or not makers else [makers[self._page % len(makers)]]
        for key in _TABS:
            self.query_one(f"#key-{key.key}").set_class(key.label == self._view, "-chosen")
        plots, log = self.query_one("#plots"), self.query_one(DrivingLogView)
        plots.display, log.display = bool(makers), self._view == "log"
        plots.set_class(len(shown) > 2, "-four")
        if log.display:
            log.show_log(record, self.display_units)
        subject = charts.ChartSubject(record, blow, self._overlay)
        history = (record.id, record.blow_count, record.depth, len(self.feed.monitor.changes))
        for n, plot in enumerate(self.query(Plot)):
            plot.display = n < len(shown)
            if plot.display:
                state = (shown[n], blow, self._overlay, history, self._view != "blow" and self._awaited)
                plot.show(PlotPicture(state, self.display_units.system, partial(shown[n], subject)))

    def quiet_words(self) -> str:
        blow, record = self._blow(), self.driving.record
        if blow and blow.result.advice:
            return "▲ " + ". ".join(blow.result.advice)
        facts = [f"Off: {', '.join(sorted(self.driving.off))}"] if self.driving.off else []
        facts += [f"▲ {self.display_units.message(caution)}" for caution in cautions_of(record)]
        if self._matcher and self._matcher.failure:
            facts.append(f"A match failed: {self._matcher.failure}")
        if self.what_if:
            facts.append("The changed settings apply to the blow in view, and are not stored")
        if record.plan.gauges and not record.plan.has_depth_channel:
            words = "Next mark {:depth}. Blows since the last: {}" if record.next_mark else "No depth yet"
            facts.append(self.display_units.format(words, record.next_mark, record.open_blows))
        return printable(". ".join(facts))

    def action_view(self, name: str) -> None:
        self._view, self._page = name, self._page + 1 if name == self._view else 0
        self.draw()
        self.call_after_refresh(self.draw)

    def action_blow(self, step: int) -> None:
        record, number = self.driving.record, max(self.blow_number + step, 1)
        self._chosen = (record.id, number) if number < len(record.blows) else None
        self.draw()

    def action_exclude(self) -> None:
        if number := self.blow_number:
            self.act("include" if self.driving.record.blows[number - 1].excluded else "exclude", "", number)

    def action_overlay(self) -> None:
        self._overlay = None if self._overlay else self._blow()
        self.draw()

    def action_scroll_log(self, rows: int) -> None:
        self.query_one(DrivingLogView).scroll_rows(rows)
