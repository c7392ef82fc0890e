"""A device's clock, checked against the arrival of its frames and against the stated period."""

from math import nan
from statistics import median

JUST_BOOTED = 600.0  # s; a clock below this may be counting from a restart
_DATED = 1e9  # s; a clock above this tells the date
_DAY = 86_400.0
_GROSS = 200  # times; no period is misstated by as much, and a unit is wrong by 1,000
_AGREES = 3  # times
_FEWEST_STEPS, _MOST_STEPS = 12, 200
_STANDS_LIVE, _STANDS_IN_CAPTURE = 3.0, 8.0  # periods for which a coarse clock may repeat itself


class DeviceClock:
    """A capture's frames are taken to arrive a period apart, so only a live arrival can overrule a step."""

    def __init__(self, period: float, remarks: dict[str, None], *, is_stated: bool) -> None:
        self._period, self._remarks, self._is_stated = period, remarks, is_stated
        self.is_wrong = False
        """It runs at the wrong rate, and is of no use."""
        self.was_on_time = False
        """The latest frame came as long after the one before as the clock says."""
        self._steps: (
            list[tuple[float, float]] | None
        ) = []  # by the clock and by arrival, until its rate is known
        self._repeats, self._moved_at, self._lead = 0, nan, 0.0

    @property
    def is_steady(self) -> bool:
        """Whether its ordinary steps can be taken as they are."""
        return self.is_wrong or (self._steps is None and not self._repeats)

    def moved(self, arrived: float) -> None:
        self._repeats, self._moved_at, self._lead = 0, arrived, 0.0

    def is_stuck(self, arrived: float, *, live: bool) -> bool:
        """Count a frame that repeats the last time, and return whether that is more than a coarse clock."""
        self._repeats += 1
        limit = (_STANDS_LIVE if live else _STANDS_IN_CAPTURE) * max(self._period, 1.0)
        if is_stuck := self._repeats >= 3 and arrived - self._moved_at >= limit:
            self._remarks[
                "The device's clock stood still, so the times at which its frames arrived were used"
            ] = None
        return is_stuck

    def stood_for(self, arrived: float) -> float:
        """Return the seconds that a stuck clock has missed since this was last asked."""
        missed, self._lead = arrived - self._moved_at - self._lead, arrived - self._moved_at
        return max(missed, 0.0)

    def is_restart(self, now: float, step: float, waited: float, *, live: bool) -> bool:
        """Return whether a step (s) back to `now` is a restart, and not a clock that was set."""
        if now > _DATED:
            return step < -_DAY
        return now < waited + 30 if live else step < -10 or now < 3 * self._period

    def seconds(
        self, now: float, step: float, waited: float, period: float, *, live: bool, may_rest: bool
    ) -> float:
        """Return how long (s) a step to `now` really took. One that `may_rest` sends changes."""
        usual = waited if live and self.was_on_time and waited >= period / 2 else period
        if step < 0:
            return self._was_set(step, usual)
        if self._lead:
            return max(step - self._lead, min(waited, period))
        if not may_rest or step < period:
            self._check_rate(step, waited, live=live)
        elif _is_near(step, period):
            self._steps = None
        if self.is_wrong:
            return waited
        if step < waited + 3 * max(period, 1.0):
            return step
        learnt_the_date = now > _DATED > now - step or step > 30 * _DAY
        changed_zone = abs((step - period + 900) % 1800 - 900) < period / 2 and step < _DAY
        if learnt_the_date or changed_zone or (live and self.was_on_time and waited >= period / 2):
            return self._was_set(step, max(usual, waited) if live else usual)
        if step > 60 and not (live or may_rest):
            self._remarks[f"The device's clock jumped by {step:.0f} s, which counts as a gap"] = None
        return step

    def _was_set(self, step: float, seconds: float) -> float:
        self._remarks[
            f"The device's clock was set {'back' if step < 0 else 'forward'}, and its frames went on"
        ] = None
        return seconds

    def _check_rate(self, step: float, waited: float, *, live: bool) -> None:
        if self._steps is None:
            return
        self._steps.append((step, waited))
        steps, waits = zip(*self._steps, strict=True)
        own, period, count = median(steps), self._period, len(steps)
        span = sum(waits) - max(waits)  # the longest may be a stall, with a backlog behind it
        arrival = span / max(count - 1, 1)
        is_gross = count > 1 and (
            min(steps) > _GROSS * max(arrival, period) or max(steps) * _GROSS < min(min(waits), period)
        )
        if not is_gross:
            if count > 2 and (_is_near(own, period) or count > _MOST_STEPS):
                self._steps = None
            if count < _FEWEST_STEPS or self._steps is None or span < 3 * period:
                return
        self._steps = None
        is_slow = own * _AGREES < min(arrival, period) and (live or self._is_stated or own * _GROSS < period)
        self.is_wrong = is_gross or is_slow
        if self.is_wrong or not _is_near(own, arrival):
            used = "so the times of arrival were used" if self.is_wrong else "and it was believed"
            words = f"The device's clock moves {own:g} s a frame, against a period of {period:g} s, {used}"
            self._remarks[f"{words}. Check the unit of [channels] time, and the source's period"] = None


def _is_near(one: float, other: float) -> bool:
    return other / _AGREES <= one <= other * _AGREES
