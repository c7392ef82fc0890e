"""The Case method: static resistance from the two waves."""

import numpy as np

from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_SEARCH = 0.030  # s after the first velocity peak


def case_resistance(pile: DrivenPile, motion: Motion, damping: float) -> tuple[float, float] | None:
    """RSP and RMX, or None where the record ends too soon."""
    zv = pile.impedance * motion.velocity
    down, up = (motion.force + zv) / 2, (motion.force - zv) / 2
    delay = pile.return_time / motion.step
    at = np.arange(motion.first_peak, motion.first_peak + round(_SEARCH / motion.step) + 1)
    if at[-1] + delay >= len(up):
        return None
    resistance = (1 - damping) * down[at] + (1 + damping) * np.interp(at + delay, np.arange(len(up)), up)
    return float(resistance[0]), float(resistance.max())
