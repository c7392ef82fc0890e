"""One large number, with its name and unit."""

from rich.align import Align
from rich.console import RenderableType
from rich.text import Text
from textual.renderables.digits import Digits
from textual.widget import Widget

from daq.quantities.display import UNKNOWN

# Five rows of three pixels, as octal digits.
_GLYPHS = "75557 26227 71747 71717 55711 74717 74757 71111 75757 75717 00700"
_PIXELS = dict(zip("0123456789-", _GLYPHS.split(), strict=True))


def _block_digits(number: str) -> list[str]:
    def row_of(letter: str, row: int) -> str:
        if letter not in _PIXELS:
            return "██" if row == 4 else "  "
        return "".join("██" if bit == "1" else "  " for bit in f"{int(_PIXELS[letter][row]):03b}")

    return [" ".join(row_of(letter, row) for letter in number) for row in range(5)]


class Readout(Widget):
    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.value = UNKNOWN
        """A number, or a word such as absent."""
        self._labels = ("", "")

    def show(self, title: str, value: str, *, note: str = "", bad: bool = False) -> None:
        if (title, note) != self._labels:
            self._labels = title, note
            self.border_title, self.border_subtitle = title, note
        self.set_class(bad, "-stop")
        if value != self.value:
            self.value = value
            self.refresh()

    def render(self) -> RenderableType:
        width, height = self.content_size
        if not self.value.strip("-.0123456789"):
            if height >= 5 and len((rows := _block_digits(self.value))[0]) <= width:
                return Text("\n".join(rows), justify="center")
            if Digits.get_width(self.value) <= width:
                return Align.center(Digits(self.value, self.rich_style))
        return Text("\n" * (height // 2) + self.value, justify="center")
