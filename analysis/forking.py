"""Cheap copies of a state that grows, so that a replay can go on from any earlier moment."""

from copy import copy
from typing import Any, Self


class Forkable:
    """Its attributes are immutable, forkable, or plain lists, sets and dicts of such."""

    def fork(self) -> Self:
        """Return a copy that changes apart from this one, and shares all that cannot change."""
        twin = copy(self)
        vars(twin).update({name: _forked(value) for name, value in vars(self).items()})
        return twin


def _forked(value: Any) -> Any:
    if isinstance(value, Forkable):
        return value.fork()
    if type(value) is dict:
        return {key: _forked(each) for key, each in value.items()}
    return copy(value) if isinstance(value, list | set | dict) else value
