"""The piles that are planned, in order, each with its own plan."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Generic, TypeVar

P = TypeVar("P")


class Schedule(Generic[P]):
    """A pile's plan is made only when it is asked for, since a schedule may list thousands."""

    def __init__(
        self,
        places: Mapping[str, int] | None = None,
        plan_of: Callable[[str], P] | None = None,
        corrected: Mapping[str, str] | None = None,
    ) -> None:
        """`places` numbers the ids in order. `corrected` gives the right id for one recorded in error."""
        self.places, self._corrected = places or {}, corrected or {}
        self._plan_of = plan_of
        self._plans: dict[str, P] = {}

    def plan_for(self, pile_id: str, otherwise: P) -> P:
        """Return the plan by which this pile is judged, or `otherwise` if it is not listed."""
        listed_as = self._corrected.get(pile_id, pile_id)
        if self._plan_of and listed_as in self.places and listed_as not in self._plans:
            self._plans[listed_as] = self._plan_of(listed_as)
        return self._plans.get(listed_as, otherwise)

    def to_come(self, begun: Sequence[str], taken: Container[str]) -> Iterator[str]:
        """Yield the ids that are not taken, starting after the last of `begun` that is listed."""
        start = next((self.places[each] + 1 for each in reversed(begun) if each in self.places), 0)
        in_order = chain(islice(self.places, start, None), islice(self.places, start))
        return (pile_id for pile_id in in_order if pile_id not in taken)
