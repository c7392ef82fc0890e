"""Things that went wrong at a moment, kept against the depths where they happened."""

from dataclasses import dataclass
from typing import Literal

from analysis.acip.increments import EPSILON

Kind = Literal["gap", "restart", "fault", "silent", "dry_lift", "pause", "late_start", "jam"]


@dataclass(slots=True)
class Incident:
    kind: Kind
    top: float
    bottom: float
    seconds: float = 0.0
    about: tuple[str, ...] = ()
    curable: bool = False
    """A re-drill through it clears it."""


class Incidents:
    def __init__(self, reach: float) -> None:
        self._reach = reach
        self.all: list[Incident] = []
        self.changes = 0

    def add(self, new: Incident) -> None:
        """Note `new`, as part of a like incident within reach if there is one."""
        self.changes += 1
        for old in reversed(self.all):
            alike = (old.kind, old.about, old.curable) == (new.kind, new.about, new.curable)
            if alike and new.top <= old.bottom + self._reach and old.top <= new.bottom + self._reach:
                old.top, old.bottom = min(old.top, new.top), max(old.bottom, new.bottom)
                old.seconds = (
                    old.seconds + new.seconds if new.kind == "gap" else max(old.seconds, new.seconds)
                )
                return
        self.all.append(new)

    def wipe_above(self, depth: float) -> None:
        self.all = [i for i in self.all if not i.curable or i.bottom > depth + EPSILON]
        for incident in self.all:
            if incident.curable:
                incident.top = max(incident.top, depth)
