"""Small dialogs. The screen goes on updating behind each."""

from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from dashboard.formatting.text import printable
from dashboard.widgets.keys import Key, KeyButton

_Answer = TypeVar("_Answer")
_CANCEL = Key("escape", "dismiss", "close")


class Dialog(ModalScreen[_Answer | None]):
    BINDINGS: ClassVar[list[BindingType]] = [_CANCEL.binding]

    def frame(self, title: str, *body: Widget, keys: Sequence[Key] = ()) -> Widget:
        buttons = Horizontal(*(KeyButton(key) for key in (*keys, _CANCEL)), classes="keys")
        frame = Vertical(*body, buttons, classes="dialog")
        frame.border_title = title
        return frame


class Confirm(Dialog[bool]):
    _YES = Key("y", "dismiss(True)", "yes")
    BINDINGS: ClassVar[list[BindingType]] = [_YES.binding, ("n", "dismiss")]

    def __init__(self, title: str, question: str) -> None:
        super().__init__()
        self._words = title, question

    def compose(self) -> ComposeResult:
        title, question = self._words
        yield self.frame(title, Static(question, markup=False), keys=[self._YES])


class Quit(Dialog[str]):
    """Its keys are far from q, and from each other."""

    _KEYS = (Key("y", "dismiss('stop')", "yes, stop"), Key("l", "dismiss('leave')", "leave it recording"))
    BINDINGS: ClassVar[list[BindingType]] = [*(key.binding for key in _KEYS), ("n", "dismiss")]

    def __init__(self, *, can_leave: bool) -> None:
        super().__init__()
        self._can_leave = can_leave

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self._can_leave or parameters != ("leave",)

    def compose(self) -> ComposeResult:
        question = Static("Stop recording? What is recorded is saved.")
        yield self.frame("QUIT", question, keys=self._KEYS[: 1 + self._can_leave])


class Ask(Dialog[str]):
    def __init__(
        self, title: str, hint: str, value: str = "", longest: int = 500, check: Callable[[str], object] = str
    ) -> None:
        """`check` raises ValueError for an answer that will not do."""
        super().__init__()
        self._heading, self._hint, self._check = title, hint, check
        self._input = Input(value, max_length=longest)

    def compose(self) -> ComposeResult:
        hint = Static(self._hint, markup=False, id="hint")
        yield self.frame(self._heading, hint, self._input, keys=[Key("enter", "save", "save")])

    def on_input_submitted(self) -> None:
        self.action_save()

    def action_save(self) -> None:
        answer = self._input.value.strip()
        try:
            if answer:
                self._check(answer)
        except ValueError as error:
            self.query_one("#hint", Static).update(f"{self._hint}\n✖ {printable(str(error))}")
        else:
            self.dismiss(answer or None)


class Choose(Dialog[int]):
    """A list, with more about the row under the cursor. Enter gives its number."""

    def __init__(self, title: str, heading: str, rows: Sequence[tuple[Content, str]], start: int = 0) -> None:
        super().__init__()
        self._heading, self._columns, self._rows, self._start = title, heading, rows, start

    def compose(self) -> ComposeResult:
        options = OptionList(*(row for row, _ in self._rows))
        options.styles.height = min(len(self._rows), max(self.app.size.height // 3 - 1, 3))
        options.highlighted = self._start if self._rows else None
        heading = Static(self._columns if self._rows else "Nothing yet.", markup=False, classes="heading")
        more = VerticalScroll(Static(id="more", markup=False))
        lines = max(
            (sum(len(line) // 72 + 1 for line in words.splitlines()) for _, words in self._rows), default=0
        )
        more.styles.height = min(lines, self.app.size.height // 5)
        yield self.frame(self._heading, heading, options, more)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.query_one("#more", Static).update(self._rows[event.option_index][1])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)


class Help(Dialog[None]):
    def __init__(self, keys: Sequence[Key], notes: Sequence[str]) -> None:
        super().__init__()
        self._keys, self._notes = keys, notes

    def compose(self) -> ComposeResult:
        rows = [Content.assemble((key.cap.rjust(5), "bold $primary"), f"  {key.help}") for key in self._keys]
        words = Content("\n").join([*rows, Content(""), *(Content(note) for note in self._notes)])
        page = VerticalScroll(Static(words), id="help")
        page.styles.height = min(len(rows) + 2 * len(self._notes) + 1, self.app.size.height - 8)
        yield self.frame("HELP", page)
