"""A job that is partly guessed, as the text of a job file."""

import json
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

GUESS, PLACEHOLDER = "GUESS", "PLACEHOLDER"
Keys = dict[str, object]
DataKind = Literal["rig", "gauges", "driving"]
_WIDTH = 108
_INTRODUCTION = f"""\
# Check each line under the word {GUESS}, and put your own value in each line under the word {PLACEHOLDER}.
# Quantities may be in any unit, such as "18 in"."""
_PILES = {
    "rig": f"""\
[pile]
kind = "acip"
# {PLACEHOLDER}: the data does not give the pile's size. No pile passes until it has a diameter.
# diameter = "457 mm"
# design_depth = "15 m"
# auger_pitch = "300 mm"

# [criteria]  # set these from your specification
# min_grout_factor = 1.15  # in every increment
# min_initial_head = "1.5 m"
""",
    "gauges": f"""\
[pile]
kind = "driven"
# {PLACEHOLDER}: these five are not your pile's, and every force and capacity rests on them.
length_below_gauges = "15 m"
area = "100 cm^2"
modulus = "207 GPa"
density = "7850 kg/m^3"
case_damping = 0.6

# [criteria]  # no pile passes without them. Set them only once the pile and its gauges are right
# capacity = "1200 kN"
# min_depth = "14 m"
""",
    "driving": """\
[pile]
kind = "driven"
# ground_level = "0 m"  # needed if the log gives elevations

# [criteria]  # no pile passes without them. Set them from your specification
# min_depth = "14 m"
# refusal_blows = 20  # in 25 mm
""",
}
_SCHEDULE = """\
# [schedule]  # a CSV or XLSX with a row for each pile
# file = "piles.csv"
"""


class Setting(NamedTuple):
    key: str
    value: object
    notes: tuple[str, ...] = ()
    """Comments for the lines above it."""


_UNCHECKED = Setting(
    "draft", True, ("Delete this line once all is checked. No pile passes while it is here.",)
)


@dataclass
class Draft:
    kind: DataKind
    origin: str
    """What was looked at, and what it proved to be."""
    us: bool = False
    source: list[Setting] = field(default_factory=list)
    channels: list[Setting] = field(default_factory=list)
    importing: list[Setting] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Comments for the end of [channels]."""

    @property
    def has_guesses(self) -> bool:
        """Whether some value in it is not known to be right. A job for gauges needs a made-up pile."""
        notes = (note for each in (*self.importing, *self.source, *self.channels) for note in each.notes)
        return self.kind == "gauges" or any(note.startswith((GUESS, PLACEHOLDER)) for note in notes)

    def text(self) -> str:
        lines = [*_comments([f"Written from {self.origin}."]), _INTRODUCTION]
        lines += [
            f'units = "{"us" if self.us else "si"}"  # for display only',
            "",
            _PILES[self.kind],
            _SCHEDULE,
        ]
        importing = self.importing + [_UNCHECKED] * self.has_guesses
        for heading, settings in (("[import]", importing), ("[[source]]", self.source)):
            if settings:
                lines += [heading, *_lines(settings), ""]
        if self.channels or self.remarks:
            lines += ["[channels]", *_lines(self.channels), *_comments(self.remarks), ""]
        return "\n".join(lines)


def _lines(settings: list[Setting]) -> Iterator[str]:
    for key, value, notes in settings:
        yield from _comments(notes)
        yield f"{key} = {_written(value)}"


def _comments(notes: Iterable[str]) -> Iterator[str]:
    """A heading or a topic may hold a line break, and must not end its comment."""
    for note in notes:
        printable = "".join(letter if letter.isprintable() else " " for letter in note)
        yield from (f"# {line}" for line in textwrap.wrap(printable, _WIDTH))


def _written(value: object) -> str:
    """Return a value in TOML, on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_written(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_written, value)) + "]"
    if isinstance(value, str):
        value = value.encode(errors="replace").decode()  # JSON may hold half of a surrogate pair
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
