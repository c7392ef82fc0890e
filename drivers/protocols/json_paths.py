"""Finds a field in a JSON document, by a path such as metrics[name=depth].value."""

import json
import re
from functools import lru_cache

_STEP = re.compile(r"\[([^\]=]*)=([^\]]*)\]|\[(\d+)\]|([^.\[]+)")


class Batch(list[object]):
    """What a path finds in each member of an array, which is a sample each."""


def find(document: object, path: str) -> object:
    """Return what is at `path`, or None. A key may hold dots of its own."""
    if isinstance(document, dict) and path in document:
        return _opened(document[path], lists_only=True)
    return _opened(_follow(document, _steps(path)), lists_only=True)


@lru_cache(maxsize=256)
def _steps(path: str) -> tuple[tuple[str, str], ...]:
    """Return each step as a key or an index, with the value that it must have if it chooses a member."""
    return tuple(
        (key.strip() or index or name, value.strip(" '\"")) for key, value, index, name in _STEP.findall(path)
    )


def _follow(part: object, steps: tuple[tuple[str, str], ...]) -> object:
    if not steps:
        return part
    part, (key, value), rest = _opened(part), steps[0], steps[1:]
    if value:
        members = part if isinstance(part, list) else [part]
        chosen = [
            _follow(each, rest) for each in members if isinstance(each, dict) and str(each.get(key)) == value
        ]
        return Batch(chosen) if len(chosen) > 1 else next(iter(chosen), None)
    if isinstance(part, dict):
        return _follow(part.get(key), rest)
    if isinstance(part, list) and key.isdecimal():
        return _follow(part[int(key)], rest) if int(key) < len(part) else None
    return (
        Batch(_follow(each, steps) for each in part if isinstance(each, dict))
        if isinstance(part, list)
        else None
    )


def _opened(part: object, *, lists_only: bool = False) -> object:
    """Return the array or the object that a string holds. Gateways send "[12,40]" and "12;40" alike."""
    if not isinstance(part, str):
        return part
    if part.lstrip()[:1] in ("[", "{"):
        try:
            return json.loads(part)
        except (ValueError, RecursionError):
            pass
    return (
        part if lists_only else re.split(r"\s*;\s*" if ";" in part else r"\s*[,|]\s*|\s+", part.strip("[] "))
    )
