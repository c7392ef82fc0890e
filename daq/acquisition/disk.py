"""Warns of a full disk while there is still time to clear it."""

import shutil
from collections import deque
from pathlib import Path

from analysis.findings import Code
from daq.storage.entries import DiskProblem

_LEAST_FREE = 100 << 20  # bytes
_LEAST_TIME = 3600.0  # s of recording
_EVERY = 2.0  # s
_LOOKS = 30


class DiskWatch:
    def __init__(self, path: Path) -> None:
        self._folder = path.resolve().parent
        self._looks: deque[tuple[float, int]] = deque(maxlen=_LOOKS)
        self._warning: DiskProblem | None = None

    def warning(self, clock: float, written: int) -> DiskProblem | None:
        """Return a warning if room is short, the same until it clears. `written` is the bytes stored."""
        if self._looks and clock - self._looks[-1][0] < _EVERY:
            return self._warning
        self._looks.append((clock, written))
        try:
            free = shutil.disk_usage(self._folder).free
        except OSError:
            return self._warning
        rate = (written - self._looks[0][1]) / (_EVERY * _LOOKS)
        needed = max(_LEAST_FREE, rate * _LEAST_TIME)
        if free > 1.5 * needed:
            self._warning = None
        elif free < needed and not self._warning:
            self._warning = DiskProblem(Code.DISK_LOW, f"{free >> 20} MB is left. Free some space")
        return self._warning
