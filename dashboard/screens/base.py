"""What every screen has: units, a theme, and help."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, TypeVar

from textual.events import Resize
from textual.screen import Screen

from daq.errors import InputError
from daq.quantities.display import Display, System
from dashboard.formatting.text import printable
from dashboard.screens.dialogs import Help
from dashboard.screens.themes import DARK, LIGHT
from dashboard.widgets.keys import Key

_Result = TypeVar("_Result")


class BaseScreen(Screen[None]):
    NOTES: ClassVar[Sequence[str]] = ()

    def __init__(self, units: System) -> None:
        super().__init__()
        self.display_units = Display(units)

    def on_resize(self, event: Resize) -> None:
        self.set_class(event.size.width >= 140 and event.size.height >= 36, "-large")
        self.call_after_refresh(self.draw)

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

    def in_background(
        self, words: str, work: Callable[[], _Result], done: Callable[[_Result], object]
    ) -> None:
        """The screen goes on meanwhile, and a failure is only a message."""

        async def run() -> None:
            try:
                result = await asyncio.to_thread(work)
            except Exception as error:
                self.app.clear_notifications()
                self.tell(
                    str(error) if isinstance(error, InputError) else f"{words} failed: {error!r}", bad=True
                )
            else:
                self.app.clear_notifications()
                done(result)

        self.tell(f"{words}…")
        self.run_worker(run())

    def tell(self, words: str, *, bad: bool = False) -> None:
        self.notify(printable(words), severity="error" if bad else "information", markup=False, timeout=8)
