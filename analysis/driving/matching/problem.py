"""One blow as a least-squares problem: its unknowns, their bounds, and what pulls on them."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.matching.model import SoilParameter, simulate, simulate_many
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

KNOTS = 9  # of shaft friction, evenly spaced from the gauges to the toe
_SEGMENT = 0.7  # m
_LEAD = 0.001  # s matched before the impact
_AFTER = 0.045  # s matched after 2L/c
_SMOOTHNESS = 0.02  # the cost of a step in friction between knots


class _Unknown(NamedTuple):
    low: float
    high: float
    usual: float
    pull: float
    """Towards the usual value, for each unit away, in the units of the misfit. It decides only ties."""


# Forces are in units of the greatest wave down, quakes and the gap in mm, and the plug in tenths of the pile.
_LAWS = {
    SoilParameter.TOE: _Unknown(0, 2.5, 0, 0),
    SoilParameter.SHAFT_QUAKE: _Unknown(0.5, 7, 2.5, 0.001),
    SoilParameter.TOE_QUAKE: _Unknown(0.5, 15, 3, 0.0004),
    SoilParameter.SHAFT_DAMPING: _Unknown(0.02, 1.6, 0.35, 0.002),
    SoilParameter.TOE_DAMPING: _Unknown(0.02, 1.6, 0.5, 0.002),
    SoilParameter.GAP: _Unknown(0, 4, 0, 0.002),
    SoilParameter.PLUG_MASS: _Unknown(0, 2, 0, 0.002),
    SoilParameter.UNLOADING: _Unknown(0.2, 1, 1, 0.01),
    SoilParameter.VISCOUS: _Unknown(0, 1, 0.5, 0.0005),
    SoilParameter.SATURATION: _Unknown(0, 1, 0, 0.002),
}
_SKEW = _Unknown(-2, 2, 0, 0.001)  # tenths of a ms by which the force gauges lag the accelerometers
# The impedance that is left, and its top and length as shares of the pile.
_DAMAGE = (_Unknown(0.1, 1, 1, 0.001), _Unknown(0.03, 0.97, 0.5, 0), _Unknown(0.01, 1, 1, 0.0005))
SOUND = KNOTS + len(SoilParameter) + 1
"""The number of unknowns without damage."""


class ModelRun(NamedTuple):
    time: Floats
    measured: Floats
    computed: Floats
    """Wave up."""
    reached: Floats
    """The static resistance mobilised at each node, and last at the toe."""
    set: float


class MatchProblem:
    """The unknowns are the knots, the laws and the skew, and then the damage if there is any."""

    def __init__(self, pile: DrivenPile, motion: Motion) -> None:
        self.pile = pile
        self.segments = count = int(np.clip(round(pile.length / _SEGMENT), 20, 64))
        self._step = pile.length / count / pile.wave_speed
        self._time = np.arange(-_LEAD, motion.time[-1], self._step)
        self._down, self._up = (np.interp(self._time, motion.time, wave) for wave in (motion.down, motion.up))
        self._fitted = int(np.searchsorted(self._time, pile.return_time + _AFTER))
        self._slope = np.gradient(self._down + self._up, self._step) * 1e-4
        self.force = float(self._down.max())
        self._middles = (np.arange(count) + 0.5) / count
        self._designed = pile.impedance * pile.relative_impedance(self._middles * pile.length)

        nodes = np.arange(1, count + 1) / count
        hats = np.maximum(1 - np.abs(nodes * (KNOTS - 1) - np.arange(KNOTS)[:, None]), 0)
        hats[:, -1] /= 2
        self._hats = hats / hats.sum(axis=1, keepdims=True) * self.force
        self._units = np.array([self.force, 1e-3, 1e-3, 1, 1, 1e-3, 0.1 * pile.mass, 1, 1, 1])
        unknowns = [*[_Unknown(0, 1, 0, 0)] * KNOTS, *_LAWS.values(), _SKEW, *_DAMAGE]
        self.low, self.high, self.usual, self._pull = np.array(unknowns, float).T

    def start(self, capacity: float, shaft_share: float) -> Floats:
        """Return the unknowns of a first guess with this capacity (N)."""
        x: Floats = self.usual[:SOUND].copy()
        total = np.clip(capacity / self.force, 0.1, 2)
        x[:KNOTS] = total * shaft_share * np.linspace(0.3, 1.7, KNOTS) / KNOTS
        x[KNOTS] = total * (1 - shaft_share)
        return x

    def laws(self, x: Floats) -> Floats:
        """Return the soil's constants in SI, in the order of `SoilParameter`."""
        return np.ascontiguousarray(x[..., KNOTS : SOUND - 1] * self._units)

    def impedances(self, xs: Floats) -> Floats:
        """Return each segment's impedance (N·s/m), for each row of unknowns."""
        if xs.shape[1] == SOUND:
            return np.tile(self._designed, (len(xs), 1))
        ratio, top, length = xs[:, SOUND:].T[:, :, None]
        ends = [np.clip((self._middles - end) * self.segments + 0.5, 0, 1) for end in (top, top + length)]
        return np.asarray(self._designed * (1 - (1 - ratio) * (ends[0] - ends[1])))

    def misfits(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return, for each row of unknowns, the errors in wave up and the capacity (N)."""
        count = self._fitted
        ups, reached = np.empty((len(xs), count)), np.empty((len(xs), self.segments + 1))
        soil = (self.impedances(xs), xs[:, :KNOTS] @ self._hats, self.laws(xs))
        simulate_many(self._down[:count], self._step, *soil, ups, reached)
        ups += xs[:, SOUND - 1 : SOUND] * self._slope[:count] - self._up[:count]
        return ups / (self.force * count**0.5), reached.sum(axis=1)

    def penalties(self, xs: Floats) -> Floats:
        """Return the residuals that pull each row of unknowns towards usual, smooth values."""
        count = xs.shape[1]
        return np.hstack(
            [(xs - self.usual[:count]) * self._pull[:count], np.diff(xs[:, :KNOTS]) * _SMOOTHNESS]
        )

    def outcome(self, x: Floats) -> ModelRun:
        """Return the model's run over the whole record, of which only the start is fitted."""
        soil = (self.impedances(x[None])[0], x[:KNOTS] @ self._hats, self.laws(x))
        up, reached = np.empty(len(self._down)), np.empty(self.segments + 1)
        simulate(self._down, self._step, *soil, up, reached)
        moved, shown = float((self._down - up).sum()) * self._step / self.pile.impedance, slice(self._fitted)
        return ModelRun(
            self._time[shown], self._up[shown], (up + x[SOUND - 1] * self._slope)[shown], reached, moved
        )
