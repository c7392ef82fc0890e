"""Keys, each of which is also a button."""

from typing import NamedTuple

from textual.binding import BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import Static

_CAPS = {"left": "←", "right": "→", "up": "↑", "down": "↓", "escape": "esc"}
_CAPS |= {"minus": "-", "plus": "+", "comma": ",", "full_stop": ".", "slash": "/", "question_mark": "?"}
_CAPS |= {"left_square_bracket": "[", "right_square_bracket": "]"}


class Key(NamedTuple):
    key: str
    action: str
    label: str
    help: str = ""

    @property
    def cap(self) -> str:
        return _CAPS.get(self.key, self.key)


def bindings(*keys: Key, **unlisted: str) -> list[BindingType]:
    """Return Textual's bindings for `keys`, and for `unlisted` keys, which have an action but no button."""
    return [*((key.key, key.action) for key in keys), *unlisted.items()]


class KeyButton(Static):
    def __init__(self, key: Key) -> None:
        super().__init__(Content.assemble((key.cap, "bold $primary"), f" {key.label}"), id=f"key-{key.key}")
        self._key = key

    async def on_click(self) -> None:
        await self.screen.run_action(self._key.action)


def key_row(*keys: Key, id: str | None = None) -> Horizontal:
    return Horizontal(*map(KeyButton, keys), id=id, classes="keys")
