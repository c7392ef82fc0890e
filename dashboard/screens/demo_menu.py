"""The demo's first screen."""

from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.widgets import Button, Static

from dashboard.screens.themes import DARK
from dashboard.widgets.keys import bindings


class DemoMenu(App[str]):
    TITLE = "Pilewatch"
    ENABLE_COMMAND_PALETTE = False
    CSS = """
    Screen { align: center middle; }
    Vertical { width: 64; height: auto; border: round $primary; padding: 1 2; }
    Button { width: 100%; margin-top: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        ("1", "choose('acip')"),
        ("2", "choose('driving')"),
        ("3", "choose('crew')"),
        ("4", "choose('counting')"),
        *bindings(up="focus_previous", down="focus_next", q="quit", escape="quit"),
    ]

    def compose(self) -> ComposeResult:
        self.register_theme(DARK)
        self.theme = DARK.name
        with Vertical():
            yield Static(
                "[b]Pilewatch[/b]\nThe sensors are simulated. The driver, store and screen are real."
            )
            yield Button("1  Augered cast-in-place piles: the rig's cab", id="acip")
            yield Button("2  A driven pile: force and velocity of each blow", id="driving")
            yield Button("3  The cab again, on a day of a real crew's habits", id="crew")
            yield Button("4  A driven pile with no gauges: count and stroke", id="counting")
            yield Button("q  Quit")

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.exit(event.button.id)

    def action_choose(self, kind: str) -> None:
        self.exit(kind)
