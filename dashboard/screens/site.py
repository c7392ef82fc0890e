"""The whole site at a glance, and the way into each rig's own screen."""

import time
from pathlib import Path

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import OptionList

from daq.playback.rig_status import RigStatus, RigWatch
from daq.playback.site_overview import SiteOverview
from daq.quantities.display import System
from dashboard.formatting.text import printable, time_of_day
from dashboard.screens import controls, site_rows
from dashboard.screens.base import BaseScreen
from dashboard.screens.for_feed import screen_for
from dashboard.widgets.keys import Key, bindings, key_row
from dashboard.widgets.line import Line

_KEYS = (
    Key("enter", "open", "open", "Open this rig's own screen, to watch only. Esc or q comes back"),
    Key("s", "sort", "sort", "By name, or with trouble first"),
    *controls.EVERYWHERE[:-1],
    Key("q", "app.quit", "quit", "Quit"),
)
_EMPTY = "No rig has been heard yet. Each needs a [forward] table in its job."


class _Presence(Line):
    """Above a rig's own screen, where a hammer at rest and one out of reach would look the same."""

    def __init__(self, rig: RigWatch) -> None:
        super().__init__(id="presence")
        self._rig = rig

    def on_mount(self) -> None:
        self.set_interval(0.5, self._draw)
        self._draw()

    def _draw(self) -> None:
        self.show(site_rows.presence(self._rig.status()))


class SiteScreen(BaseScreen):
    KEYS = _KEYS
    BINDINGS = bindings(*KEYS)
    NOTES = (
        "● live. ○ a hammer at rest. ▲ NO DATA: its recorder is heard, its sensors not.",
        "▲ BEHIND: catching up. ✖ SILENT: not heard at all. ■ its recorder was stopped.",
        "GF, or low factor: the lowest grout factor in the pile so far.",
        "Piles done are those of the rig's latest session: ✔ pass, ▲ review, ✖ fail.",
        "Age is the time since the last sample or blow. -- is unknown, or not current.",
    )

    def __init__(self, site: SiteOverview, units: System) -> None:
        super().__init__(units)
        self._site, self._trouble_first = site, False
        self._statuses: list[RigStatus] = []
        self._rows: list[Content] = []
        self._drawn_at = 0.0

    def compose(self) -> ComposeResult:
        yield from map(Line, ("top", "collector", "columns"))
        yield OptionList(id="rigs")
        yield Line(id="details")
        yield key_row(*_KEYS)

    def on_mount(self) -> None:
        self.set_interval(0.15, self._poll)

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.draw)

    def _poll(self) -> None:
        self._site.poll()
        if time.monotonic() - self._drawn_at >= 0.5 and self.is_current:
            self.draw()

    def draw(self) -> None:
        self._drawn_at, width, chosen = time.monotonic(), self.size.width, self._chosen
        self._statuses = self._site.statuses()
        if self._trouble_first:
            self._statuses.sort(key=site_rows.trouble_first)
        layout, problem = site_rows.Layout.of(self._statuses, width), self._site.roll.problem
        with self.app.batch_update():
            room = max(width - 11, 1)
            counts = site_rows.state_counts(self._statuses, room).truncate(room, pad=True)
            self.show_lines("top", Content.assemble(counts, " ", time_of_day(time.time())))
            collector = self.query_one("#collector", Line)
            collector.show(printable(f"▲ Nothing is being collected: {problem}"))
            collector.display = bool(problem)
            self.show_lines("columns", site_rows.heading(layout, self.display_units))
            rows = [site_rows.row(each, layout, self.display_units, width - 3) for each in self._statuses]
            self._show_rows(rows, chosen.path if chosen else None)
            self._draw_details()

    def _show_rows(self, rows: list[Content], chosen: Path | None) -> None:
        """Update the rows that have changed. The cursor stays on its rig when the order changes."""
        options = self.query_one(OptionList)
        if len(rows) != len(self._rows):
            options.set_options(rows)
        else:
            for n, (new, old) in enumerate(zip(rows, self._rows, strict=True)):
                if not new.is_same(old):
                    options.replace_option_prompt_at_index(n, new)
        self._rows = rows
        if rows:
            options.highlighted = next((n for n, s in enumerate(self._statuses) if s.path == chosen), 0)

    @property
    def _chosen(self) -> RigStatus | None:
        at = self.query_one(OptionList).highlighted
        return self._statuses[at] if at is not None and at < len(self._statuses) else None

    def _draw_details(self) -> None:
        lines = [Content(_EMPTY)]
        if chosen := self._chosen:
            file = Content.styled(printable(f"{chosen.path.parent.name}/{chosen.path.name}"), "$secondary")
            lines = [site_rows.presence(chosen), *site_rows.details(chosen, self.display_units), file]
        self.show_lines("details", *lines)

    def on_option_list_option_highlighted(self) -> None:
        self._draw_details()

    def on_option_list_option_selected(self) -> None:
        self.action_open()

    def action_sort(self) -> None:
        self._trouble_first = not self._trouble_first
        self.draw()
        self.query_one(OptionList).action_first()

    async def _open(self, rig: RigWatch) -> None:
        assert rig.feed
        screen = screen_for(rig.feed)
        screen.display_units = self.display_units
        await self.app.push_screen(screen)
        await screen.mount(_Presence(rig), before=0)

    def action_open(self) -> None:
        chosen = self._chosen
        rig = next((rig for rig in self._site.rigs if chosen and rig.path == chosen.path), None)
        if rig and rig.feed and not rig.feed.problem:
            self.app.call_next(self._open, rig)
        elif rig:
            self.notify("That session cannot be shown yet.", severity="warning")
