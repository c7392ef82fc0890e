"""The blows of a day, pile by pile."""

from collections import Counter
from dataclasses import dataclass, field

from analysis.driving.blow import Blow
from analysis.driving.pile import DrivenPile
from analysis.driving.quality import ADVICE
from analysis.findings import Finding, Phrase, Verdict, verdict_of
from analysis.naming import free_id

NO_CRITERIA = Finding("not_judged", None, None, Phrase("Driven piles are measured, and not held to criteria"))


@dataclass(slots=True)
class DrivenRecord:
    id: str
    started: float | None
    blows: list[Blow] = field(default_factory=list)
    flagged: Counter[str] = field(default_factory=Counter)

    @property
    def faults(self) -> list[Finding]:
        return [
            Finding(
                "data_gap" if flag == "data_gap" else "sensor_fault",
                None,
                None,
                Phrase(ADVICE[flag] + " ({} of {} blows)", count, len(self.blows)),
            )
            for flag, count in self.flagged.items()
        ]

    @property
    def findings(self) -> list[Finding]:
        return [*self.faults, NO_CRITERIA]

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)


class Drive:
    def __init__(self, pile: DrivenPile) -> None:
        self.pile = pile
        self.records: list[DrivenRecord] = []
        self.next_id: str | None = pile.id
        """Set while the next blow is the first of a new pile."""

    def add(self, blow: Blow, wall: float | None) -> None:
        if self.next_id is not None:
            self.records.append(DrivenRecord(self.next_id, wall))
            self.next_id = None
        self.records[-1].blows.append(blow)
        self.records[-1].flagged.update(blow.flags)

    def name_next(self, name: str) -> None:
        taken = {record.id for record in self.records}
        self.next_id = free_id(f"{name}-2", taken) if name in taken else name

    def change_pile(self, pile: DrivenPile) -> None:
        if pile.id != self.pile.id:
            self.name_next(pile.id)
        self.pile = pile
