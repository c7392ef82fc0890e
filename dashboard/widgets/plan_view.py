"""The site from above, each pile marked by its verdict."""

from dataclasses import dataclass
from typing import NamedTuple

from textual.events import Click
from textual.message import Message

from daq.results.pile import RANK
from dashboard.formatting.pile_plan import SIGNS, PlanMarker, extent
from dashboard.formatting.text import COLOURS, printable
from dashboard.widgets.drawing import Drawing

_DRAWN_LAST = ("to come", *reversed(RANK))  # where piles share a cell, the worst shows


class PlanPicture(NamedTuple):
    marks: list[PlanMarker]
    chosen: str
    caption: str


class PlanView(Drawing[PlanPicture]):
    @dataclass
    class Picked(Message):
        pile: str

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self._cells: dict[tuple[int, int], PlanMarker] = {}

    def paint(self, picture: PlanPicture) -> None:
        width, height = self.size.width - 2, self.size.height - 2
        self.put(1, 0, picture.caption, "secondary")
        x = 1
        for state, sign in SIGNS.items():
            self.put(x, height + 1, f"{sign} {state}", COLOURS.get(state, "secondary"))
            x += len(state) + 3
        if not picture.marks:
            return
        (left, right), (bottom, top) = extent(picture.marks, width / (2 * height))  # a cell is twice as high

        def cell(mark: PlanMarker) -> tuple[int, int]:
            across, down = (mark.x - left) / (right - left), (top - mark.y) / (top - bottom)
            return 1 + int(across * width), 1 + int(down * height)

        self._cells = {cell(m): m for m in sorted(picture.marks, key=lambda m: _DRAWN_LAST.index(m.state))}
        chosen = next((mark for mark in picture.marks if mark.id == picture.chosen), None)
        for (x, y), mark in self._cells.items():
            label = printable(mark.id)[:10]
            side = 1 if x + len(label) < width else -1
            # On the left, the neighbour's label needs room too.
            room = (len(label) + 2) * (1 if side > 0 else 2)
            crowded = any((x + side * n, y) in self._cells for n in range(1, room + 2))
            if x + side * (len(label) + 1) >= 0 and not crowded:
                start = x + 2 if side > 0 else x - 1 - len(label)
                self.put(start, y, label, "foreground" if mark is chosen else "secondary")
            self.put(x, y, SIGNS[mark.state], COLOURS.get(mark.state, "secondary"), "bold")
        if chosen:
            self.put(*cell(chosen), SIGNS[chosen.state], COLOURS[chosen.state], "bold reverse")

    def on_click(self, event: Click) -> None:
        if self._cells:
            near = min(self._cells, key=lambda at: (at[0] - event.x) ** 2 + 4 * (at[1] - event.y) ** 2)
            self.post_message(self.Picked(self._cells[near].id))
