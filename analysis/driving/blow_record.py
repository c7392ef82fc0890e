"""A blow in its place in the drive."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Protocol

from analysis.driving.blow_result import BlowResult, BlowSetup
from analysis.driving.formulas import diesel_stroke
from analysis.driving.match_result import Match
from analysis.driving.plan import Hammer
from analysis.driving.trigger import Capture

_SLOWEST = 4.0  # s between blows; after longer, the hammer had stopped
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
