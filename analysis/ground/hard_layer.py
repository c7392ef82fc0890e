"""The top of the hard layer, from how hard the auger worked, against the boring's."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple, Protocol

from analysis.findings import Message

TOLERANCE = 0.6  # m within which the two levels agree: one usual increment
_PROOF = 0.9  # m of hard drilling before it is believed, and never one increment alone
_WINDOW = 2.4  # m compared above and below a level. Hard drilling that ends sooner is a boulder or a lens.
_SEARCH = 3.0  # m above the boring's level. A rise that is higher still is some other stratum.
_CLEAR = 3.0  # times the scatter between increments

Agreement = Literal["ahead", "agrees", "deeper", "shallower", "not seen", "unmeasured"]


class DrilledIncrement(Protocol):
    """An increment of a pile's record."""

    @property
    def top(self) -> float:
        """Depth of the increment's top (m)."""

    @property
    def bottom(self) -> float:
        """Depth of the increment's bottom (m)."""

    @property
    def effort(self) -> float | None:
        """Installation Effort (no unit), or None if it was not measured."""

    @property
    def kdk_pressure(self) -> float | None:
        """Hydraulic pressure of the rotary drive (Pa), or None if it was not measured."""

    @property
    def penetration_rate(self) -> float | None:
        """The auger's speed downward (m/s), or None if it was not measured."""


# Best first, each with the least rise that counts. Effort compounds the other two, so it needs more.
_SIGNALS: tuple[tuple[Callable[[DrilledIncrement], float | None], float], ...] = (
    (lambda each: each.effort, 1.8),
    (lambda each: each.kdk_pressure, 1.4),
    (lambda each: 1 / each.penetration_rate if each.penetration_rate else None, 1.4),
)


class _Hardness(NamedTuple):
    top: float
    bottom: float
    level: float
    """A logarithm, so that a rig's own scale drops out."""


@dataclass(frozen=True, slots=True)
class HardLayer:
    boring: float
    found: float | None
    agreement: Agreement

    @property
    def level(self) -> float:
        """Depth (m) from which a socket counts. Hard drilling above the boring's level earns nothing."""
        return self.found if self.found is not None and self.found > self.boring else self.boring

    @property
    def in_doubt(self) -> bool:
        """Whether the auger is past the boring's level, and the drilling does not bear that level out."""
        return self.agreement in ("deeper", "not seen", "unmeasured")

    @property
    def remark(self) -> Message | None:
        """How the drilling differs from the boring, or None if they agree or the layer is still ahead."""
        if self.found is not None and self.agreement != "agrees":
            side = "below" if self.agreement == "deeper" else "above"
            words = "Hard drilling starts at {:length}, {:length} {} the boring's level"
            return Message(words, self.found, abs(self.found - self.boring), side)
        if self.agreement == "not seen":
            return Message("The drilling shows no clear top to the hard layer, due at {:length}", self.boring)
        if self.agreement == "unmeasured":
            return Message("The drilling was not measured at the hard layer, due at {:length}", self.boring)
        return None


def find_hard_top(increments: Sequence[DrilledIncrement], near: float | None = None) -> float | None:
    """Return the depth (m) of a clear and lasting rise in drilling effort, or None if there is none.

    Of several rises it is the one that agrees with `near`, or else the deepest.
    """
    readings, rise = _readings(increments)
    levels = [level for level in _rises(readings, rise) if near is None or level >= near - _SEARCH]
    if near is not None and (close := [level for level in levels if abs(level - near) <= TOLERANCE]):
        return close[-1]
    return max(levels, default=None)


def compare_with_boring(increments: Sequence[DrilledIncrement], boring: float) -> HardLayer:
    """Return where the drilling shows the hard layer, and how that agrees with the boring's level (m)."""
    found = find_hard_top(increments, boring)
    if found is not None:
        side: Agreement = "deeper" if found > boring else "shallower"
        return HardLayer(boring, found, "agrees" if abs(found - boring) <= TOLERANCE else side)
    readings, _ = _readings(increments)
    if not increments or increments[-1].bottom < boring + TOLERANCE + _PROOF:
        return HardLayer(boring, None, "ahead")
    seen = any(each.top <= boring < each.bottom for each in readings)
    return HardLayer(boring, None, "not seen" if seen else "unmeasured")


def _readings(increments: Sequence[DrilledIncrement]) -> tuple[list[_Hardness], float]:
    """Return the readings of the best signal that is nearly complete, and the least rise that counts."""
    options = []
    for signal, rise in _SIGNALS:
        known = [(each, value) for each in increments if (value := signal(each)) and 0 < value < math.inf]
        readings = [_Hardness(each.top, each.bottom, math.log(value)) for each, value in known]
        options.append((readings, math.log(rise)))
    most = max(len(readings) for readings, _ in options)
    return next(option for option in options if len(option[0]) >= 0.9 * most)


def _rises(readings: list[_Hardness], least: float) -> list[float]:
    if len(readings) < 5:
        return []
    # Neighbours' differences, whose median is blind to the few that cross a boundary.
    scatter = 1.05 * median(abs(lower.level - upper.level) for upper, lower in pairwise(readings))
    rises = (_rise_at(readings, index, max(least, _CLEAR * scatter)) for index in range(2, len(readings) - 1))
    return [level for level in rises if level is not None]


def _rise_at(readings: list[_Hardness], index: int, least: float) -> float | None:
    last_soft, first_hard = readings[index - 1], readings[index]
    if first_hard.level <= last_soft.level or first_hard.top - last_soft.bottom > 1e-3:
        return None
    above = [each for each in readings[:index] if each.bottom > first_hard.top - _WINDOW + 1e-3]
    below = [each for each in readings[index:] if each.top < first_hard.top + _WINDOW - 1e-3]
    if min(len(above), len(below)) < 2 or sum(each.bottom - each.top for each in below) < _PROOF - 1e-3:
        return None
    soft, hard = (median(each.level for each in side) for side in (above, below))
    middle = (soft + hard) / 2
    if hard - soft < least or last_soft.level >= middle or any(each.level < middle for each in below):
        return None

    def hard_length(reading: _Hardness) -> float:
        share = math.expm1(reading.level - soft) / math.expm1(hard - soft)
        return min(max(share, 0), 1) * (reading.bottom - reading.top)

    # The boundary is inside one of these two, whose value then lies between the soft and the hard.
    return first_hard.bottom - hard_length(first_hard) - hard_length(last_soft)
