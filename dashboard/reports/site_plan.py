"""The site plan, laid out once for print and for the web page. Sizes are in mm, and y runs down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import dist, floor, log10
from statistics import median
from typing import NamedTuple

from daq.quantities.display import Display
from daq.results.register import JobRegister, RegisterRow

STATES = {
    "failed": ("✖", "#c00000"),
    "in review": ("▲", "#a86400"),
    "built twice": ("2", "#7a2fa0"),
    "replaced": ("R", "#00479e"),
    "loosened": ("L", "#6b5b00"),
    "accepted": ("A", "#0b7285"),
    "built": ("✔", "#1c7c37"),
    "missing": ("", "#ffffff"),
}
"""The sign and the colour of each, the most pressing first."""
_MARGIN = 9.0
_LETTER = 0.62  # of the text's height, as the mean width of a letter
_LONGEST_LABEL = 14
_Box = tuple[float, float, float, float]


class PlanPile(NamedTuple):
    row: int
    """Its place among all the register's rows."""
    x: float
    y: float
    state: str
    sign: str
    colour: str
    label: str = ""
    label_x: float = 0.0
    label_y: float = 0.0
    """Of the label's centre."""
    label_width: float = 0.0


class SitePlan(NamedTuple):
    width: float
    height: float
    radius: float
    text_size: float
    piles: list[PlanPile]
    bar: tuple[float, str]
    """The length of the scale bar, and what it stands for."""
    legend: list[tuple[str, str, str]]
    """Each state that is shown, its sign and its colour."""
    caption: str


def state_of(row: RegisterRow) -> str:
    if row.last is None or row.status in ("failed", "built twice") or row.replaced_by:
        return row.status
    if not row.is_complete:
        return "in review"
    if row.last.loosened_from and row.last.verdict == "pass":
        return "loosened"
    return "accepted" if row.status == "built" and row.last.verdict != "pass" else row.status


def site_plan(register: JobRegister, display: Display, width: float, tallest: float) -> SitePlan | None:
    """Return the plan at one scale both ways, or None if no pile has a position."""
    rows = [(n, row, row.position) for n, row in enumerate(register.all_rows) if row.position]
    if not rows:
        return None
    xs, ys = [at[0] for *_, at in rows], [at[1] for *_, at in rows]
    across, up, spacing = max(xs) - min(xs), max(ys) - min(ys), _spacing([at for *_, at in rows])
    scale = min(
        (width - 2 * _MARGIN) / (across or 1e-9), (tallest - 2 * _MARGIN - 6) / (up or 1e-9), 14 / spacing
    )
    radius = min(max(0.4 * spacing * scale, 0.7), 2.3)
    height, left, top = up * scale + 2 * _MARGIN + 6, (width - across * scale) / 2 - min(xs) * scale, max(ys)
    piles = [
        PlanPile(n, round(left + x * scale, 2), round(_MARGIN + (top - y) * scale, 2), state, *STATES[state])
        for n, row, (x, y) in rows
        for state in [state_of(row)]
    ]
    order = list(STATES)
    piles.sort(key=lambda pile: order.index(pile.state))
    text_size = 2.6 if radius > 2 else 2.2
    names = [register.all_rows[pile.row].id for pile in piles]
    piles = list(_labelled(piles, names, radius, text_size, width))

    unit = display.unit("length")
    decade = 10.0 ** floor(log10(most := width / 5 / scale / unit.size))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= most * 1.001)
    legend = [(state, *STATES[state]) for state in STATES if any(pile.state == state for pile in piles)]
    caption = "x runs to the right, and y up."
    caption += " Piles are named where there is room." * any(not pile.label for pile in piles)
    if unplaced := len(register.all_rows) - len(rows):
        caption += f" Not shown, for want of a position: {unplaced}."
    bar = round(length * unit.size * scale, 2), f"{length:g} {unit.name}"
    # The most pressing are drawn last, and so on top.
    return SitePlan(width, round(height, 2), round(radius, 2), text_size, piles[::-1], bar, legend, caption)


def _spacing(points: Sequence[tuple[float, float]]) -> float:
    """Return the usual distance (m) from a pile to its nearest neighbour."""
    sample = points[:: len(points) // 60 + 1]
    nearest = [min((d for other in points if (d := dist(point, other))), default=1.0) for point in sample]
    return median(nearest)


def _labelled(
    piles: Sequence[PlanPile], names: Sequence[str], radius: float, size: float, width: float
) -> Iterator[PlanPile]:
    """Yield the piles, each with its name beside it if that covers no other name and no pile that matters."""
    taken: dict[tuple[int, int], list[tuple[_Box, bool]]] = defaultdict(list)

    def cells(box: _Box) -> list[tuple[int, int]]:
        columns, lines = (range(int(box[n] // 8), int(box[n + 2] // 8) + 1) for n in (0, 1))
        return [(column, line) for column in columns for line in lines]

    def take(box: _Box, *, plain: bool) -> None:
        for cell in cells(box):
            taken[cell].append((box, plain))

    def is_free(box: _Box, *, over_plain: bool) -> bool:
        near = (other for cell in cells(box) for other, plain in taken[cell] if not (plain and over_plain))
        clear = all(box[0] >= o[2] or o[0] >= box[2] or box[1] >= o[3] or o[1] >= box[3] for o in near)
        return clear and box[0] >= 0 and box[2] <= width

    plain_states, roomy = ("built", "missing"), radius > 1.9
    for pile in piles:
        take(
            (pile.x - radius, pile.y - radius, pile.x + radius, pile.y + radius),
            plain=pile.state in plain_states,
        )
    for pile, name in zip(piles, names, strict=True):
        label = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        half_x, half_y = len(label) * size * _LETTER / 2 + 0.2, size / 2
        off_x, off_y = radius + half_x + 0.2, radius + half_y + 0.2
        centres = [
            (pile.x + dx, pile.y + dy) for dx, dy in ((0, off_y), (0, -off_y), (off_x, 0), (-off_x, 0))
        ]
        # On a crowded plan only the exceptions are named, and they may cover a sound pile.
        ways = (False, True) if pile.state not in plain_states else (False,) * roomy
        for over_plain, (x, y) in ((way, centre) for way in ways for centre in centres):
            if is_free(box := (x - half_x, y - half_y, x + half_x, y + half_y), over_plain=over_plain):
                take(box, plain=False)
                pile = pile._replace(
                    label=label, label_x=round(x, 2), label_y=round(y, 2), label_width=round(2 * half_x, 2)
                )
                break
        yield pile
