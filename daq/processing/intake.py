"""What every kind of intake shares: a source's link, its tally, and putting messages back in order."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from operator import itemgetter
from typing import Any, Generic, TypeAlias, TypeVar

from daq.config.job import Job
from daq.processing.events import Event, LinkStatus
from daq.storage.entries import Action, Entry
from drivers.protocols.decoder import Decoder

REMEMBERED = 4096  # frames, against which a duplicate is recognised
_MOST_HELD = 64
_GARBLED_AFTER = 4.0  # s of bytes that make no frame
_GARBLED_ENTRIES = 3

_T = TypeVar("_T")
PlacedEvents: TypeAlias = list[tuple[int, Event]]
"""Each with the place, among the entries just given, of the one that it came from."""


@dataclass(slots=True)
class StreamTotals:
    frames: int = 0
    rejected: int = 0
    duplicates: int = 0
    lost: int = 0
    restarts: int = 0
    retained: int = 0
    problem: str = ""
    remarks: tuple[str, ...] = ()


class SourceLink:
    """One source's decoder, its tally, and its status after each entry."""

    def __init__(self, source: int, decoder: Decoder[Any]) -> None:
        self.decoder, self.tally, self.status = decoder, StreamTotals(), LinkStatus(source)
        self.remarks: dict[str, None] = {}
        """What a reader should know of the device, in order."""
        self._changes: list[tuple[int, dict[str, Any]]] = []
        self._undecoded, self._undecoded_since = 0, inf

    def decode(self, entries: Sequence[Entry]) -> tuple[Sequence[Any], list[int]]:
        """Return the frames in this source's entries, and the place of the entry that completed each."""
        source = self.status.source
        places = [place for place, entry in enumerate(entries) if entry.source == source]
        frames, arrivals, rejections = self.decoder.decode([entries[place] for place in places])
        self._changes += [(places[at], {"rejected": count}) for at, count in rejections]
        completed = [places[at] for at in arrivals]
        if self._undecoded or completed != places:
            self._look_for_garble(entries, places, set(completed))
        return frames, completed

    def count_lost(self, place: int, frames: int) -> None:
        self.tally.lost = max(self.tally.lost + frames, 0)
        self._changes.append((place, {"lost": self.tally.lost}))

    def new_statuses(self) -> PlacedEvents:
        statuses: dict[int, Event] = {}
        for place, change in sorted(self._changes, key=itemgetter(0)):
            if (status := self.status._replace(**change)) != self.status:
                statuses[place] = self.status = status
        self._changes = []
        return list(statuses.items())

    def _look_for_garble(self, entries: Sequence[Entry], places: list[int], decoded: set[int]) -> None:
        for place in places:
            if place not in decoded:
                self._undecoded, clock = self._undecoded + 1, entries[place].clock
                self._undecoded_since = min(self._undecoded_since, clock)
                if self._undecoded > _GARBLED_ENTRIES and clock - self._undecoded_since > _GARBLED_AFTER:
                    self._changes.append((place, {"garbled": self.decoder.problem or "no frame ever ends"}))
                    self._undecoded_since = -inf
            elif self._undecoded:
                self._changes += [(place, {"garbled": None})] * (self._undecoded_since == -inf)
                self._undecoded, self._undecoded_since = 0, inf


class Intake(ABC):
    """From a job's sources to its events. They never depend on how the entries are batched."""

    links: list[SourceLink]

    @abstractmethod
    def feed(self, entries: Sequence[Entry]) -> PlacedEvents:
        """Take entries of data."""

    @abstractmethod
    def take_columns(self, columns: Any) -> list[Event]:
        """Take a file's readings, which need no decoding."""

    def settle(self, entry: Entry, clock: float, action: Action | None = None) -> list[Event]:
        """Return what has waited long enough by `clock` for earlier frames, or must precede `action`."""
        return []

    def broke_off(self, source: int, entry: Entry) -> list[Event]:
        self.links[source].decoder.flush()
        return []

    def preview(self, quiet: float) -> list[Event] | None:
        """Return a blow whose samples stopped coming `quiet` seconds ago, or None if it is too soon."""
        return []

    def follow(self, earlier: "Intake | None") -> None:  # noqa: B027
        """Take over from the intake of a job that was wired otherwise."""

    def change_job(self, job: Job) -> None:  # noqa: B027
        """Go on with a job that is wired the same."""

    def new_statuses(self) -> PlacedEvents:
        return sorted((each for link in self.links for each in link.new_statuses()), key=itemgetter(0))


class Reorder(Generic[_T]):
    """Holds frames that come early, for a moment, in case those before them are on their way."""

    def __init__(self, ahead: Callable[[_T], float], patience: float) -> None:
        """`ahead` is how far a frame lies beyond the one that is due."""
        self._ahead, self._patience = ahead, patience
        self.held: list[tuple[float, _T]] = []

    def in_order(self, clock: float, frame: _T) -> Iterator[_T]:
        """Take a frame that came at `clock`, and yield those that need wait no longer."""
        self.held.append((clock, frame))
        return self.release(clock)

    def release(self, clock: float) -> Iterator[_T]:
        """Each frame must be dealt with before the next is asked for: it changes which is due."""
        while self.held:
            first = min(range(len(self.held)), key=lambda n: self._ahead(self.held[n][1]))
            patient = clock - self.held[0][0] <= self._patience and len(self.held) <= _MOST_HELD
            if patient and self._ahead(self.held[first][1]) > 0:
                return
            yield self.held.pop(first)[1]
