"""The piles that are planned, in order, each with its own plan."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

P = TypeVar("P")


@dataclass(frozen=True, slots=True, eq=False)
class Schedule(Generic[P]):
    plans: dict[str, P] = field(default_factory=dict)
    corrected: dict[str, str] = field(default_factory=dict)
    """For an id that was recorded in error, the right one, by whose plan the pile is judged."""

    def plan_for(self, pile_id: str, otherwise: P) -> P:
        return self.plans.get(self.corrected.get(pile_id, pile_id), otherwise)

    def to_come(self, begun: Iterable[str], taken: Container[str]) -> list[str]:
        """Those not taken, starting after the last of `begun` that is in the schedule."""
        ids = list(self.plans)
        last = next((pile_id for pile_id in reversed(list(begun)) if pile_id in self.plans), None)
        start = 0 if last is None else ids.index(last) + 1
        return [pile_id for pile_id in ids[start:] + ids[:start] if pile_id not in taken]
