"""A canvas in the theme's colours, redrawn only when what it shows has changed."""

import math
from collections.abc import Iterable
from typing import Generic, TypeVar

from textual_hires_canvas import Canvas

_Picture = TypeVar("_Picture")
Segment = tuple[float, float, float, float]


def round_up(value: float, steps: Iterable[float] = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)) -> float:
    """Return the least round number that is not below `value`."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


class Drawing(Canvas, Generic[_Picture]):
    def __init__(self, id: str) -> None:
        super().__init__(1, 1, id=id)
        self.picture: _Picture | None = None
        self._drawn: object = None

    def show(self, picture: _Picture) -> None:
        self.picture = picture
        state = (picture, self.size, self.app.theme)
        if state != self._drawn and self.size.width > 8 and self.size.height > 3:
            self._drawn = state
            with self.batch_refresh():
                self.reset(self.size)
                self.paint(picture)

    def on_resize(self) -> None:
        if self.picture is not None:
            self.show(self.picture)

    def paint(self, picture: _Picture) -> None:
        raise NotImplementedError

    def colour(self, name: str) -> str:
        return str(getattr(self.app.current_theme, name))

    def put(self, x: int, y: int, text: str, colour: str = "foreground", style: str = "") -> None:
        """Write `text` from cell `x`, `y`. Unlike `write_text`, this reads no markup."""
        for offset, letter in enumerate(text):
            self.set_pixel(x + offset, y, letter, f"{style} {self.colour(colour)}".strip())

    def trace(self, segments: list[Segment], colour: str) -> None:
        self.draw_hires_lines(segments, style=self.colour(colour))
