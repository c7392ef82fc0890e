"""The Textual applications: what they share, and the one around a monitor screen."""

from collections.abc import Callable
from pathlib import Path, PurePath
from typing import ClassVar

from textual.app import App
from textual.screen import Screen

from daq.control import RemoteRecorder
from daq.feed import Feed
from daq.live import LiveFeed
from daq.monitors import RigMonitor
from dashboard.screens.cab import CabScreen
from dashboard.screens.dialogs import Quit
from dashboard.screens.monitor import MonitorScreen
from dashboard.themes import DARK, LIGHT


class PilewatchApp(App[None]):
    TITLE = "Pilewatch"
    CSS_PATH: ClassVar[list[str | PurePath]] = sorted((Path(__file__).parent / "screens").glob("*.tcss"))
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, first: Callable[[], Screen[None]], ended: Callable[[], bool] = bool) -> None:
        """It closes once `ended` says so."""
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


def screen_for(feed: Feed) -> MonitorScreen:
    if isinstance(feed.monitor, RigMonitor):
        return CabScreen(feed)
    from dashboard.screens.driving import DrivingScreen  # numba, which the cab does without
    from dashboard.screens.vibratory import VibratoryScreen

    return (
        VibratoryScreen(feed) if feed.monitor.drive.plan.hammer.kind == "vibratory" else DrivingScreen(feed)
    )


class Dashboard(PilewatchApp):
    def __init__(self, feed: Feed, ended: Callable[[], bool] = bool) -> None:
        super().__init__(lambda: screen_for(feed), ended)
        self._feed, self._stopping = feed, False

    async def action_quit(self) -> None:
        feed = self._feed
        if not isinstance(feed, LiveFeed) or feed.state is None:
            return self.exit()

        def answered(answer: str | None) -> None:
            self._stopping = answer == "stop"
            if answer:
                self.exit()

        if not isinstance(self.screen, Quit):
            self.push_screen(Quit(can_leave=isinstance(feed.recorder, RemoteRecorder)), answered)
        return None

    def on_unmount(self) -> None:
        if self._stopping and isinstance(self._feed, LiveFeed):
            self._feed.close()  # first, or the recorder could not leave the session as one file
            self._feed.recorder.stop()
