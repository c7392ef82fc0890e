"""The options that several commands take."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

FAULTS = {
    "acip": (
        "necked", "redrilled", "short", "tilted", "over-rotated", "low-head", "low-pressure", "interrupted",
        "jammed-plug", "dropout", "noisy-link", "reboot", "cut-wire", "depth-spike",
    ),
    "driving": (
        "damage", "overstress", "dead-gauge", "reversed", "clipped", "bending", "drift", "lost-samples",
        "restrike", "vibratory",
    ),
    "counting": ("short-pile", "missed-blows"),
}  # fmt: skip
"""The simulators' own lists would load numpy for every command. A test holds the two alike."""


def completing(*words: str) -> Callable[[], list[str]]:
    """Return what the Tab key offers for a value that its command checks in words of its own."""
    return lambda: list(words)


JobOption = Annotated[
    Path | None,
    Option(help="Use this job file for the piles' sizes and criteria, or to read a capture of raw bytes."),
]
UnitsOption = Annotated[
    Literal["si", "us"] | None,
    Option(metavar="UNITS", case_sensitive=False, help="Use these units in place of the file's own."),
]
MatchOption = Annotated[bool, Option("--match", help="Run a signal match on every blow.")]
JsonOption = Annotated[
    bool, Option("--json", help="Print the results as JSON, in SI units, and nothing else.")
]
CrewOption = Annotated[
    bool,
    Option("--crew", help="Simulate a rig's whole day, with a crew's habits and mistakes drawn at random."),
]
FaultOption = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        autocompletion=completing("none", *(name for names in FAULTS.values() for name in names)),
        help='Make something go wrong. A rig builds one pile for each fault, and a sound one for "none". '
        + " ".join(f"For {kind}, choose from {', '.join(names)}." for kind, names in FAULTS.items()),
    ),
]
