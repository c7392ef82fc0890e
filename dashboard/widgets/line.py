"""Text that is redrawn only when it changes."""

from textual.content import Content
from textual.widgets import Static


class Line(Static):
    """Its size comes from the stylesheet, and what it shows is never read as markup."""

    def __init__(self, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes, markup=False)
        self._shown = Content("")

    def show(self, content: Content | str) -> None:
        content = Content(content) if isinstance(content, str) else content
        if not content.is_same(self._shown):
            self._shown = content
            self.update(content, layout=False)

    def set_level(self, level: str) -> None:
        """go, ok, warn, stop, or nothing."""
        for name in ("go", "ok", "warn", "stop"):
            self.set_class(name == level, f"-{name}")
