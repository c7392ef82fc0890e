"""What both kinds of intake share: the tally of a stream, and putting messages back in order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

REMEMBERED = 4096  # frames, against which a duplicate is recognised
_MOST_HELD = 64

_T = TypeVar("_T")


@dataclass(slots=True)
class Tally:
    frames: int = 0
    duplicates: int = 0
    lost: int = 0
    restarts: int = 0


class Reorder(Generic[_T]):
    """Holds frames that come early, for a moment, in case those before them are on their way."""

    def __init__(self, ahead: Callable[[_T], float], patience: float) -> None:
        """`ahead` is how far a frame lies beyond the one that is due."""
        self._ahead, self._patience = ahead, patience
        self.held: list[tuple[float, _T]] = []

    def add(self, clock: float, frame: _T) -> None:
        self.held.append((clock, frame))

    def release(self, clock: float) -> Iterator[_T]:
        """Each frame must be dealt with before the next is asked for: it changes which is due."""
        while self.held:
            first = min(range(len(self.held)), key=lambda n: self._ahead(self.held[n][1]))
            patient = clock - self.held[0][0] <= self._patience and len(self.held) <= _MOST_HELD
            if patient and self._ahead(self.held[first][1]) > 0:
                return
            yield self.held.pop(first)[1]
