"""A blow in its place in the drive."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Protocol

from analysis.driving.blow_result import BlowResult, BlowSetup
from analysis.driving.formulas import diesel_stroke
from analysis.driving.integrity import SAME_PLACE, SUSPECT, Integrity
from analysis.driving.match_result import Match
from analysis.driving.plan import Hammer
from analysis.driving.stresses import Tension
from analysis.driving.trigger import Capture

_SLOWEST = 4.0  # s between blows; after longer, the hammer had stopped
_CLOSE_MATCH = 0.01  # a quality at which a sound pile's match overrules BTA
_DOUBT = 20.0  # of the matched impedance, for each share of misfit
_FAR_SPEED = 0.08  # of the job's wave speed
_NARROW = 0.6  # the widest interval, as a share of the match, that can vouch for the cubic method
LANDING = BlowResult()
"""Stands for a blow of which too little has arrived to say anything."""


class Waveform(Protocol):
    """A blow's samples, wherever they are kept."""

    digest: bytes
    matches: dict[BlowSetup, Match]
    """Filled in by whoever matches the blow, which may be some time later."""

    def capture(self) -> Capture: ...

    def result(self, setup: BlowSetup) -> BlowResult: ...


@dataclass(frozen=True, slots=True)
class BlowRecord:
    serial: int
    """Its number in the session."""
    time: float
    wall: float | None
    interval: float | None
    """Since the pile's last blow."""
    hammer: Hammer
    waveform: Waveform
    setup: BlowSetup
    result: BlowResult
    excluded: bool = False

    @property
    def match(self) -> Match | None:
        return self.waveform.matches.get(self.setup.without_damping)

    @property
    def good_match(self) -> Match | None:
        match = self.match
        return None if match is None or match.poor else match

    @property
    def fitting_match(self) -> Match | None:
        """A good match of the pile that the job describes. A wrong length, or a lost toe, changes 2L/c."""
        match = self.good_match
        return (
            match if match and abs(match.wave_speed / self.setup.pile.wave_speed - 1) <= _FAR_SPEED else None
        )

    @property
    def tension(self) -> Tension:
        """Adding the two waves ignores friction, so the matched pile's tension is used where there is one."""
        match, result = self.good_match, self.result
        if match and result.shows_friction:
            return Tension(match.tension, match.tension_depth if match.tension else None)
        return Tension(result.tsx, result.tension_depth)

    @property
    def integrity(self) -> Integrity:
        """The echo's BTA, unless the match shows that soil made the echo, or finds damage that it hid."""
        match, echo = self.good_match, Integrity(self.result.bta, self.result.damage_depth)
        if match and match.damage:
            left, top, _ = match.damage
            seen = echo.depth is not None and abs(echo.depth - top) < SAME_PLACE * self.setup.pile.length
            doubt = 0.03 + _DOUBT * match.quality
            return echo if seen and (echo.bta or 0) < left + doubt else Integrity(left, top)
        refuted = match and match.quality <= _CLOSE_MATCH and echo.bta is not None and echo.bta < SUSPECT
        return Integrity(1.0) if refuted else echo

    @property
    def cubic_in_range(self) -> bool:
        """Both cubic values agree with a match that is sure of itself. With no match, nothing vouches."""
        match = self.fitting_match
        if match is None or match.damage or match.lower_bound or self.result.faulty:
            return False
        return match.high - match.low <= _NARROW * match.capacity and self.result.cubic.agrees_with(
            match.capacity
        )

    def keep_match(self, match: Match) -> None:
        """Leave the match with the signals, where it serves any J."""
        self.waveform.matches[self.setup.without_damping] = match

    @property
    def awaits_match(self) -> bool:
        """A blow with no TSX has no waves that can be trusted."""
        return self.result.tsx is not None and self.match is None

    @property
    def rate(self) -> float | None:
        """Blows a second."""
        return 1 / self.interval if self.interval and 0 < self.interval <= _SLOWEST else None

    @property
    def stroke(self) -> float | None:
        return diesel_stroke(self.rate) if self.rate and self.hammer.kind == "open-end-diesel" else None

    @property
    def transfer_ratio(self) -> float | None:
        """Of the rated energy, or else of the ram's weight times its stroke."""
        energy = self.hammer.rated_energy or (self.hammer.ram_weight or 0) * (self.stroke or 0)
        return self.result.emx / energy if energy and self.result.emx is not None else None


_OF_RESULT = (
    "rmx",
    "rsp",
    "rtl",
    "fmx",
    "csx",
    "csi",
    "csb",
    "tsx",
    "vmx",
    "dmx",
    "dfn",
    "emx",
    "bta",
    "wave_speed",
)
QUANTITIES: dict[str, Callable[[BlowRecord], float | None]] = {
    **{name: attrgetter(f"result.{name}") for name in _OF_RESULT},
    **{name: attrgetter(name) for name in ("transfer_ratio", "rate", "stroke")},
    "cubic": attrgetter("result.cubic.improved"),
}
"""What the log sums up against depth."""
