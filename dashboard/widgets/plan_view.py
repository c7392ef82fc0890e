"""The site from above, each pile marked by its verdict."""

from typing import NamedTuple

from textual.events import Click
from textual.message import Message

from dashboard.formatting.pile_plan import RANK, TO_COME, PlanMarker, extent
from dashboard.formatting.text import COLOURS, MARKS, printable
from dashboard.widgets.drawing import Drawing

_DRAWN_LAST = ("to come", *reversed(RANK))  # where piles share a cell, the worst shows


class PlanPicture(NamedTuple):
    marks: list[PlanMarker]
    chosen: str
    caption: str


class PlanView(Drawing[PlanPicture]):
    class Picked(Message):
        def __init__(self, pile: str) -> None:
            super().__init__()
            self.pile = pile

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self._cells: dict[tuple[int, int], PlanMarker] = {}

    def paint(self, picture: PlanPicture) -> None:
        width, height = self.size.width - 2, self.size.height - 2
        self.put(1, 0, picture.caption, "secondary")
        x = 1
        for state, sign in (MARKS | {"to come": TO_COME}).items():
            self.put(x, height + 1, f"{sign} {state}", COLOURS.get(state, "secondary"))
            x += len(state) + 3
        if not picture.marks:
            return
        (left, right), (bottom, top) = extent(picture.marks, width / (2 * height))  # a cell is twice as high

        def cell(mark: PlanMarker) -> tuple[int, int]:
            return 1 + int((mark.x - left) / (right - left) * width), 1 + int(
                (top - mark.y) / (top - bottom) * height
            )

        self._cells = {cell(m): m for m in sorted(picture.marks, key=lambda m: _DRAWN_LAST.index(m.state))}
        chosen = next((mark for mark in picture.marks if mark.id == picture.chosen), None)
        for (x, y), mark in self._cells.items():
            label = printable(mark.id)[:10]
            side = 1 if x + len(label) < width else -1
            room = (len(label) + 2) * (
                1 if side > 0 else 2
            )  # on the left, the neighbour's label is there too
            if x + side * (len(label) + 1) >= 0 and not any(
                (x + side * n, y) in self._cells for n in range(1, room + 2)
            ):
                start = x + 2 if side > 0 else x - 1 - len(label)
                self.put(start, y, label, "foreground" if mark is chosen else "secondary")
            self.put(x, y, MARKS.get(mark.state, TO_COME), COLOURS.get(mark.state, "secondary"), "bold")
        if chosen:
            self.put(*cell(chosen), MARKS[chosen.state], COLOURS[chosen.state], "bold reverse")

    def on_click(self, event: Click) -> None:
        if self._cells:
            near = min(self._cells, key=lambda at: (at[0] - event.x) ** 2 + 4 * (at[1] - event.y) ** 2)
            self.post_message(self.Picked(self._cells[near].id))
