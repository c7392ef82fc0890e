"""Small dialogs. The screen goes on updating behind each."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from dashboard.formatting.text import printable
from dashboard.widgets.keys import Key, bindings, key_row

_Answer = TypeVar("_Answer")
_CANCEL = Key("escape", "dismiss", "close")
SAVE = Key("enter", "save", "save")


class Dialog(ModalScreen[_Answer | None]):
    """A framed `body` above a row of keys. Closing it answers None."""

    BINDINGS = bindings(_CANCEL)

    def __init__(self, title: str, *body: Widget, keys: Sequence[Key] = ()) -> None:
        super().__init__()
        self._frame = Vertical(*body, key_row(*keys, _CANCEL), classes="dialog")
        self._frame.border_title = title

    def compose(self) -> ComposeResult:
        yield self._frame


class Confirm(Dialog[bool]):
    _YES = Key("y", "dismiss(True)", "yes")
    BINDINGS = bindings(_YES, n="dismiss")

    def __init__(self, title: str, question: str) -> None:
        super().__init__(title, Static(printable(question), markup=False), keys=[self._YES])


class Quit(Dialog[str]):
    """Answers "stop" or "leave". Its keys are far from q, and from each other."""

    _KEYS = (Key("y", "dismiss('stop')", "yes, stop"), Key("l", "dismiss('leave')", "leave it recording"))
    BINDINGS = bindings(*_KEYS, n="dismiss")

    def __init__(self, *, can_leave: bool) -> None:
        question = Static("Stop recording? What is recorded is saved.")
        super().__init__("QUIT", question, keys=self._KEYS[: 1 + can_leave])
        self._can_leave = can_leave

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self._can_leave or parameters != ("leave",)


class Ask(Dialog[str]):
    """Answers with a line of text. `check` raises ValueError for one that will not do."""

    def __init__(
        self, title: str, hint: str, value: str = "", longest: int = 500, check: Callable[[str], object] = str
    ) -> None:
        self._hint, self._check, self._input = hint, check, Input(value, max_length=longest)
        super().__init__(title, Static(hint, markup=False, id="hint"), self._input, keys=[SAVE])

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
        options, more = OptionList(*(row for row, _ in rows)), VerticalScroll(Static(id="more", markup=False))
        columns = Static(heading if rows else "Nothing yet.", markup=False, classes="heading")
        super().__init__(title, columns, options, more)
        self._rows, height = rows, self.app.size.height
        options.styles.height = min(len(rows), max(height // 3 - 1, 3))
        options.highlighted = start if rows else None
        lines = max((sum(len(line) // 72 + 1 for line in words.splitlines()) for _, words in rows), default=0)
        more.styles.height = min(lines, height // 5)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.query_one("#more", Static).update(self._rows[event.option_index][1])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)


class Help(Dialog[None]):
    def __init__(self, keys: Sequence[Key], notes: Sequence[str]) -> None:
        rows = [Content.assemble((key.cap.rjust(5), "bold $primary"), f"  {key.help}") for key in keys]
        page = VerticalScroll(Static(Content("\n").join([*rows, "", *notes])), id="help")
        super().__init__("HELP", page)
        page.styles.height = min(len(rows) + 2 * len(notes) + 1, self.app.size.height - 8)
