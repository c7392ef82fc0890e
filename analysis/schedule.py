"""The piles that are planned, in order, each with its own plan."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from copy import copy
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
        plan_of: Callable[[str | None, str | None], P] | None = None,
        corrected: dict[str, str] | None = None,
        overridden: Container[str] = (),
        order: ListedIds | None = None,
    ) -> None:
        """`corrected` gives the right id for one that was recorded in error.

        `plan_of` takes a listed id, and a recorded id that is among `overridden`. Either may be None.
        `order` is that in which holes take their ids, where it is not the schedule's own.
        """
        self.ids, self._corrected = ids or ListedIds(), corrected or {}
        self._plan_of, self._overridden, self._order = plan_of, overridden, order or self.ids
        self._plans: dict[tuple[str | None, str | None], P] = {}
        self._passed_over: Collection[str] = ()

    def plan_for(self, pile_id: str, otherwise: P) -> P:
        """Return the plan by which this pile is judged, or `otherwise` if it has none of its own."""
        listed = self.ids.spelling(self._corrected.get(pile_id, pile_id))
        key = listed, pile_id if pile_id in self._overridden else None
        if key == (None, None) or self._plan_of is None:
            return otherwise
        if key not in self._plans:
            self._plans[key] = self._plan_of(*key)
        return self._plans[key]

    def passing_over(self, built: Collection[str]) -> "Schedule[P]":
        """Return this schedule with the listed ids in `built` no longer to come."""
        twin = copy(self)
        twin._passed_over = built
        return twin

    def to_come(self, begun: Sequence[str]) -> Iterator[str]:
        """Yield the listed ids that are not `begun`, starting after the last that is."""
        places, taken = self._order.places, list(filter(None, map(self._order.spelling, begun)))
        start, skipped = places[taken[-1]] + 1 if taken else 0, {*taken, *self._passed_over}
        in_order = chain(islice(places, start, None), islice(places, start))
        return (pile_id for pile_id in in_order if pile_id not in skipped)
