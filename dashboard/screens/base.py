"""What every screen has: units, a theme, and help."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from textual.screen import Screen

from daq.display import Display, System
from dashboard.screens.dialogs import Help
from dashboard.themes import DARK, LIGHT
from dashboard.widgets.keys import Key


class BaseScreen(Screen[None]):
    NOTES: ClassVar[Sequence[str]] = ()

    def __init__(self, units: System) -> None:
        super().__init__()
        self.display_units = Display(units)

    def draw(self) -> None:
        raise NotImplementedError

    def keys(self) -> Iterable[Key]:
        raise NotImplementedError

    def help_notes(self) -> Sequence[str]:
        return self.NOTES

    def action_units(self) -> None:
        self.display_units = Display("us" if self.display_units.system == "si" else "si")
        self.draw()

    def action_theme(self) -> None:
        self.app.theme = LIGHT.name if self.app.theme == DARK.name else DARK.name
        self.draw()

    def action_help(self) -> None:
        self.app.push_screen(Help(list(self.keys()), self.help_notes()))
