"""The Textual applications: what they share, and the one around a monitor screen."""

from collections.abc import Callable
from pathlib import Path, PurePath
from typing import ClassVar

from textual.app import App
from textual.screen import Screen

from daq.acquisition.control import RemoteRecorder
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.playback.site_overview import SiteOverview
from daq.quantities.display import System
from dashboard.screens.dialogs import Quit
from dashboard.screens.for_feed import screen_for
from dashboard.screens.monitor import MonitorScreen
from dashboard.screens.themes import DARK, LIGHT
from dashboard.widgets.keys import bindings


class PilewatchApp(App[None]):
    TITLE = "Pilewatch"
    CSS_PATH: ClassVar[list[str | PurePath]] = sorted((Path(__file__).parent / "screens").glob("*.tcss"))
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, first: Callable[[], Screen[None]], ended: Callable[[], bool] = bool) -> None:
        """`first` makes the first screen. The app closes once `ended` returns True."""
        super().__init__()
        self._first, self._ended = first, ended
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name

    def get_default_screen(self) -> Screen[None]:
        return self._first()

    def on_mount(self) -> None:
        self.set_interval(0.3, lambda: self.exit() if self._ended() else None)

    async def action_quit(self) -> None:
        if isinstance(self.screen, MonitorScreen) and len(self.screen_stack) > 1:
            self.pop_screen()
        else:
            self.exit()


class Dashboard(PilewatchApp):
    def __init__(self, feed: Feed, ended: Callable[[], bool] = bool) -> None:
        super().__init__(lambda: screen_for(feed), ended)
        self._feed, self._stopping = feed, False

    async def action_quit(self) -> None:
        if not isinstance(self._feed, LiveFeed) or self._feed.state is None:
            self.exit()
        elif not isinstance(self.screen, Quit):
            self.push_screen(Quit(can_leave=isinstance(self._feed.recorder, RemoteRecorder)), self._answered)

    def _answered(self, answer: str | None) -> None:
        self._stopping = answer == "stop"
        if answer:
            self.exit()

    def on_unmount(self) -> None:
        if self._stopping and isinstance(self._feed, LiveFeed):
            self._feed.close()  # first, or the recorder could not leave the session as one file
            self._feed.recorder.stop()


class SiteApp(PilewatchApp):
    BINDINGS = bindings(escape="back")

    def __init__(self, site: SiteOverview, units: System = "si", ended: Callable[[], bool] = bool) -> None:
        from dashboard.screens.site import SiteScreen  # which the cab does without

        super().__init__(lambda: SiteScreen(site, units), ended)

    async def action_back(self) -> None:
        if isinstance(self.screen, MonitorScreen):
            await self.pop_screen()
