"""The mast's tilt, as on a spirit level. The ring is the limit."""

import math
from itertools import pairwise
from typing import NamedTuple

from dashboard.widgets.drawing import Drawing

_RING = 0.75  # of the way to the edge


class TiltPicture(NamedTuple):
    x: float | None
    y: float | None
    """Each as a share of the limit."""
    words: str


class Bullseye(Drawing[TiltPicture]):
    def paint(self, picture: TiltPicture) -> None:
        width, rows = self.size.width, self.size.height - 1
        centre_x, centre_y = width // 2 + 0.5, rows // 2 + 0.5
        radius = min(rows / 2 - 0.01, width / 4) * (_RING if rows > 5 else 1)
        angles = (math.tau * n / 48 for n in range(49))
        ring = [(centre_x + 2 * radius * math.cos(a), centre_y + radius * math.sin(a)) for a in angles]
        self.trace([(*a, *b) for a, b in pairwise(ring)], "secondary")
        self.put(int(centre_x), int(centre_y), "+", "secondary")
        words, colour = picture.words, "foreground"
        if picture.x is not None and picture.y is not None:
            over = math.hypot(picture.x, picture.y) > 1
            x = min(max(centre_x + 2 * radius * picture.x, 0), width - 1)
            y = min(max(centre_y - radius * picture.y, 0), rows - 1)
            self.put(int(x), int(y), "✖" if over else "●", "error" if over else "success", "bold")
            words, colour = (f"{words} ✖", "error") if over else (words, colour)
        self.put(max((width - len(words) + 1) // 2, 0), rows, words, colour, "bold")
