"""The Textual application around one monitor screen."""

import threading
import traceback
from pathlib import PurePath
from typing import ClassVar

from textual.app import App
from textual.screen import Screen

from daq.feed import Feed
from daq.live import LiveFeed
from daq.monitors import RigMonitor
from daq.recorder import Recorder
from daq.replay import Replay
from dashboard.screens.cab import CabScreen
from dashboard.screens.dialogs import Confirm
from dashboard.themes import DARK, LIGHT


class Dashboard(App[None]):
    TITLE = "Pilewatch"
    CSS_PATH: ClassVar[list[str | PurePath]] = ["screens/monitor.tcss", "screens/dialogs.tcss"]
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, feed: Feed, stop: threading.Event | None = None) -> None:
        super().__init__()
        self._feed, self._stop = feed, stop
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name

    def get_default_screen(self) -> Screen[None]:
        if isinstance(self._feed.monitor, RigMonitor):
            return CabScreen(self._feed)
        from dashboard.screens.driving import DrivingScreen  # numpy, which the cab does without
        from dashboard.screens.vibratory import VibratoryScreen

        vibratory = self._feed.monitor.drive.plan.hammer.kind == "vibratory"
        return VibratoryScreen(self._feed) if vibratory else DrivingScreen(self._feed)

    def on_mount(self) -> None:
        if stop := self._stop:
            self.set_interval(0.3, lambda: self.exit() if stop.is_set() else None)

    async def action_quit(self) -> None:
        if not isinstance(self._feed, LiveFeed):
            self.exit()
        elif not isinstance(self.screen, Confirm):
            question = Confirm("QUIT", "Stop recording? What is recorded is saved.")
            self.push_screen(question, lambda yes: self.exit() if yes else None)


def show_live(recorder: Recorder, stop: threading.Event) -> bool:
    """Returns whether it was ended on purpose, and did not fail."""
    try:
        with LiveFeed(recorder) as feed:
            app = Dashboard(feed, stop)
            app.run()
    except Exception:  # the caller is still recording, and must hear of it
        traceback.print_exc()
        return False
    return not app.return_code


def show_replay(replay: Replay) -> None:
    Dashboard(replay).run()
