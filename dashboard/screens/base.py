"""What every screen has: units, a theme, and help."""

import asyncio
from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from textual.content import Content
from textual.events import Resize
from textual.screen import Screen

from daq.errors import InputError
from daq.quantities.display import Display, System
from dashboard.formatting.text import printable
from dashboard.screens.dialogs import Confirm, Dialog, Help
from dashboard.screens.themes import DARK, LIGHT
from dashboard.widgets.keys import Key
from dashboard.widgets.line import Line

_Value = TypeVar("_Value")


class BaseScreen(Screen[None]):
    KEYS: ClassVar[Sequence[Key]] = ()
    NOTES: ClassVar[Sequence[str]] = ()
    """For the help page, below the keys."""

    def __init__(self, units: System) -> None:
        super().__init__()
        self.display_units = Display(units)

    def on_resize(self, event: Resize) -> None:
        self.set_class(event.size.width >= 140 and event.size.height >= 36, "-large")
        self.call_after_refresh(self.draw)

    def draw(self) -> None:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        return self.KEYS

    def help_notes(self) -> Sequence[str]:
        return self.NOTES

    def show_lines(self, id: str, *lines: Content | str) -> None:
        self.query_one(f"#{id}", Line).show(*lines)

    def ask(self, dialog: Dialog[_Value], then: Callable[[_Value], object]) -> None:
        """Open `dialog`, and call `then` with its answer, unless it is closed without one."""

        def answered(answer: _Value | None) -> None:
            if answer is not None:
                then(answer)

        self.app.push_screen(dialog, answered)

    def confirm(self, title: str, question: str, then: Callable[[], object]) -> None:
        self.ask(Confirm(title, question), lambda _: then())

    def action_units(self) -> None:
        self.display_units = Display("us" if self.display_units.system == "si" else "si")
        self.draw()

    def action_theme(self) -> None:
        self.app.theme = LIGHT.name if self.app.theme == DARK.name else DARK.name
        self.draw()

    def action_help(self) -> None:
        self.app.push_screen(Help(self.keys(), self.help_notes()))

    def in_background(self, words: str, work: Callable[[], _Value], done: Callable[[_Value], object]) -> None:
        """Run `work` in a thread, and give its result to `done`. A failure is only shown as a message."""

        async def run() -> None:
            try:
                result = await asyncio.to_thread(work)
            except Exception as error:
                self.app.clear_notifications()
                known = isinstance(error, InputError)
                self.tell(str(error) if known else f"{words} failed: {error!r}", bad=True)
            else:
                self.app.clear_notifications()
                done(result)

        self.tell(f"{words}…")
        self.run_worker(run())

    def tell(self, words: str, *, bad: bool = False) -> None:
        self.notify(printable(words), severity="error" if bad else "information", markup=False, timeout=8)
