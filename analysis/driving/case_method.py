"""The Case method: static resistance from the two waves, as in FHWA GEC-12."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_SEARCH = 0.030  # s after the first velocity peak
_DAMPINGS = np.linspace(0, 2, 201)
_WEIGHTS = np.column_stack([1 - _DAMPINGS, 1 + _DAMPINGS])


class CaseWaves(NamedTuple):
    """D(t) and U(t + 2L/c), from the first velocity peak on."""

    down: Floats
    up: Floats

    @property
    def rtl(self) -> float:
        return self.rsp(0.0)

    def rsp(self, damping: float) -> float:
        """Return the static resistance (N) at the first velocity peak, for the Case damping J."""
        return float((1 - damping) * self.down[0] + (1 + damping) * self.up[0])

    def rmx(self, damping: float) -> float:
        """Return the greatest static resistance (N) in the 30 ms after the first velocity peak."""
        return float(((1 - damping) * self.down + (1 + damping) * self.up).max())

    def damping_for(self, capacity: float) -> float | None:
        """Return the J from 0 to 2 whose RMX is this capacity (N), or None if there is none."""
        reached = np.flatnonzero(self._resistances().max(axis=1) <= capacity)
        return float(_DAMPINGS[reached[0]]) if len(reached) and reached[0] else None

    def packed(self) -> bytes:
        """Return the few samples that give RSP and RMX for some J, so that a new J needs no signals."""
        decisive = np.unique(np.append(0, self._resistances().argmax(axis=1)))
        return np.array([self.down[decisive], self.up[decisive]], "<f8").tobytes()

    @classmethod
    def unpacked(cls, data: bytes) -> "CaseWaves":
        """Return the waves that `packed` kept."""
        return cls(*np.frombuffer(data, "<f8").reshape(2, -1))

    def _resistances(self) -> Floats:
        return np.asarray(_WEIGHTS @ np.array([self.down, self.up]))


def case_waves(pile: DrivenPile, motion: Motion) -> CaseWaves | None:
    """Return the waves (N) that the Case method weighs, or None if the record ends too soon."""
    delay = pile.return_time / motion.step
    at = np.arange(motion.first_peak, motion.first_peak + round(_SEARCH / motion.step) + 1)
    if at[-1] + delay >= len(motion.up):
        return None
    return CaseWaves(motion.down[at], motion.at(motion.up, at + delay))
