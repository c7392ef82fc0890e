"""Typical ultimate grout-to-ground bond, from FHWA's micropile guidelines as NeSmith gives them."""

from typing import Literal

from analysis.findings import Message
from analysis.ground.ranges import OutOfRange

Grouting = Literal["a", "b", "c", "d"]
"""A is placed under its own head, as in an ACIP pile. B is pressed in at once, and C and D later."""

_KPA: dict[str, tuple[tuple[int, int], ...]] = {
    "soft clay": ((35, 70), (35, 95), (50, 120), (50, 145)),
    "stiff clay": ((50, 120), (70, 190), (95, 190), (95, 190)),
    "loose sand": ((70, 145), (70, 190), (95, 190), (95, 240)),
    "dense sand": ((95, 215), (120, 360), (145, 360), (145, 385)),
    "gravel": ((95, 265), (120, 360), (145, 360), (145, 385)),
    "till": ((95, 190), (95, 310), (120, 310), (120, 335)),
    "soft shale": ((205, 550),),
    "hard shale": ((515, 1380),),
    "slate": ((515, 1380),),
    "limestone": ((1035, 2070),),
    "sandstone": ((520, 1725),),
    "granite": ((1380, 4200),),
    "basalt": ((1380, 4200),),
}
BOND_MATERIALS = tuple(_KPA)


def bond_range(ground: str, grouting: Grouting = "a") -> tuple[float, float]:
    """Return the low and the high ultimate bond (Pa). FHWA's micropile guidelines, in NeSmith (2021)."""
    ranges, index = _KPA[ground], "abcd".index(grouting)
    if index >= len(ranges):
        raise OutOfRange(Message("the table gives {} a bond for grouting of type A only", ground))
    low, high = ranges[index]
    return low * 1e3, high * 1e3
