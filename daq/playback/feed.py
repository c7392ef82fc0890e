"""What a screen draws from, live or in replay."""

from abc import ABC, abstractmethod
from typing import Any

from daq.results.monitor import Monitor


class Feed(ABC):
    monitor: Monitor[Any]
    behind = False
    """It is still reading the past."""

    @abstractmethod
    def poll(self) -> bool:
        """Take in what is new. Returns whether the monitor changed."""

    @property
    @abstractmethod
    def silence(self) -> float | None:
        """Seconds since the latest sample or blow, or None before the first."""

    @property
    def stale(self) -> bool:
        """The latest sample is too old to be shown as the present."""
        longest = max((source.period for source in self.monitor.job.sources), default=1.0)
        return self.silence is None or self.silence > 3 * max(longest, 1.0)
