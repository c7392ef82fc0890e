"""Text that is redrawn only when it changes."""

from textual.content import Content
from textual.widgets import Static


class Line(Static):
    """Its size comes from the stylesheet, and what it shows is never read as markup."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id, markup=False)
        self._shown = Content("")

    def show(self, *lines: Content | str) -> None:
        content = Content("\n").join(lines)
        if not content.is_same(self._shown):
            self._shown = content
            self.update(content, layout=False)

    def set_level(self, level: str) -> None:
        """Colour it as go, ok, warn or stop. Any other level leaves it plain."""
        for name in ("go", "ok", "warn", "stop"):
            self.set_class(name == level, f"-{name}")
