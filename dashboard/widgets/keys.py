"""Keys, each of which is also a button."""

from typing import NamedTuple

from textual.binding import Binding
from textual.content import Content
from textual.widgets import Static

_CAPS = {
    "left": "←",
    "right": "→",
    "up": "↑",
    "down": "↓",
    "escape": "esc",
    "minus": "-",
    "plus": "+",
    "comma": ",",
}
_CAPS |= {"slash": "/"}
_CAPS |= {"full_stop": ".", "question_mark": "?", "left_square_bracket": "[", "right_square_bracket": "]"}


class Key(NamedTuple):
    key: str
    action: str
    label: str
    help: str = ""

    @property
    def cap(self) -> str:
        return _CAPS.get(self.key, self.key)

    @property
    def binding(self) -> Binding:
        return Binding(self.key, self.action)


class KeyButton(Static):
    def __init__(self, key: Key) -> None:
        super().__init__(Content.assemble((key.cap, "bold $primary"), f" {key.label}"), id=f"key-{key.key}")
        self._key = key

    async def on_click(self) -> None:
        await self.screen.run_action(self._key.action)
