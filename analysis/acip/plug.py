"""A jammed tip plug or a blocked line: pressure rises, and nothing flows."""

from collections import deque
from statistics import median

from analysis.acip.plan import Plan
from analysis.acip.sample import Sample

_WAIT = 4.0  # s
_SLOWEST_FLOW = 0.0015  # m³/s, at which the next stroke is still waited for
_REMEMBERED = 60  # samples


class PlugWatch:
    def __init__(self, plan: Plan) -> None:
        self.jammed = False
        self._rise, self._wait = plan.criteria.jam_pressure, max(_WAIT, plan.rig.stroke / _SLOWEST_FLOW)
        self._pressures: deque[float] = deque(maxlen=_REMEMBERED)
        self._volume = 0.0
        self._since: float | None = None

    def add(self, now: Sample) -> bool:
        """Returns whether a jam has just begun."""
        pressure, volume = now.grout_pressure, now.grout_volume
        if pressure != pressure or volume != volume:
            return False
        flowed, self._volume = volume != self._volume, volume
        pressures = self._pressures
        if flowed or pressure < self._rise or not pressures or pressure < median(pressures) + self._rise:
            pressures.append(pressure)
            self._since, self.jammed = None, False
            return False
        self._since = now.time if self._since is None else self._since
        was, self.jammed = self.jammed, now.time - self._since >= self._wait
        return self.jammed and not was
