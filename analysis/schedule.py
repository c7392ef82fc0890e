"""The piles that are planned, in order, each with its own plan."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Generic, TypeVar

from analysis.naming import id_key, is_lookalike

P = TypeVar("P")


class ListedIds:
    """A schedule's ids, by which a pile is found however its id is spelt."""

    def __init__(self, ids: Iterable[str] = ()) -> None:
        self.places = {name: place for place, name in enumerate(ids)}
        self._by_key: dict[str, list[str]] = {}
        self.lookalike = lru_cache(maxsize=1024)(self._lookalike)

    def __reduce__(self) -> tuple[object, ...]:
        return ListedIds, (list(self.places),)

    def spelling(self, pile_id: str) -> str | None:
        """Return this pile's id as it is listed, or None if it is not, or if two listed ids fit it."""
        if pile_id in self.places:
            return pile_id
        fitting = self._keys().get(id_key(pile_id), [])
        return fitting[0] if len(fitting) == 1 else None

    def _lookalike(self, pile_id: str) -> str | None:
        """Return a listed id for which this unlisted one may be a slip."""
        key, keys = id_key(pile_id), self._keys()
        return next(
            (keys[each][0] for each in chain([key], keys) if each in keys and is_lookalike(key, each)), None
        )

    def _keys(self) -> dict[str, list[str]]:
        for name in () if self._by_key else self.places:
            self._by_key.setdefault(id_key(name), []).append(name)
        return self._by_key


class Schedule(Generic[P]):
    """A pile's plan is made only when it is asked for, since a schedule may list thousands."""

    def __init__(
        self,
        ids: ListedIds | None = None,
        plan_of: Callable[[str], P] | None = None,
        corrected: dict[str, str] | None = None,
    ) -> None:
        """`corrected` gives the right id for one that was recorded in error."""
        self.ids, self._corrected = ids or ListedIds(), corrected or {}
        self._plan_of = plan_of
        self._plans: dict[str, P] = {}

    def plan_for(self, pile_id: str, otherwise: P) -> P:
        """Return the plan by which this pile is judged, or `otherwise` if it is not listed."""
        listed = self.ids.spelling(self._corrected.get(pile_id, pile_id))
        if listed is None or self._plan_of is None:
            return otherwise
        if listed not in self._plans:
            self._plans[listed] = self._plan_of(listed)
        return self._plans[listed]

    def to_come(self, begun: Sequence[str]) -> Iterator[str]:
        """Yield the listed ids that are not `begun`, starting after the last that is."""
        places, taken = self.ids.places, list(filter(None, map(self.ids.spelling, begun)))
        start, skipped = places[taken[-1]] + 1 if taken else 0, set(taken)
        in_order = chain(islice(places, start, None), islice(places, start))
        return (pile_id for pile_id in in_order if pile_id not in skipped)
