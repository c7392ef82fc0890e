"""The fields in a device's JSON, by the paths that a job would give them."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from daq.guessing.payloads import Payload, Sent, signals_of
from drivers.files.text import decode
from drivers.protocols.json_objects import VALUE_KEYS

_NAME_KEYS = ("name", "id", "tag", "key", "n")
_UNIT_KEYS = ("unit", "units", "uom", "u")
_DEEPEST = 8
_NUMBERS_IN_TEXT = re.compile(r"\[?-?[\d.]+(?: ?[;|] ?-?[\d.]+)+\]?|\[?-?[\d.]+(?:, ?-?[\d.]+){2,}\]?")
_Sample = dict[str, str]


def json_in(payloads: Sequence[Payload]) -> Sent | None:
    """Return None unless most of what came is JSON, or a value on each of several topics."""
    fields, samples, count = _Fields(), list[_Sample](), 0
    topics = {each.topic for each in payloads if each.topic is not None}
    for payload in payloads:
        text = decode(payload.data)[0]
        whole = _parsed(text) if payload.topic is not None else None
        documents = (
            [whole] if whole is not None else [_parsed(each) for each in text.split("\n") if each.strip()]
        )
        count += len(documents)
        for document in documents:
            if payload.topic is not None and _is_one_value(document):
                samples += fields.on_topic(_topic_name(payload.topic, topics), document)
            elif isinstance(document, dict | list):
                samples += fields.samples(document, "")
    if len(samples) < count / 2 or not any(samples):
        return None
    return Sent("json", signals_of(samples, fields.units, fields.names), may_hold=True)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _is_one_value(document: Any) -> bool:
    """A payload with a "v" beside other readings holds a volume, and not its topic's value."""
    if not isinstance(document, dict):
        return isinstance(document, int | float | str)
    about_it = re.compile(r"t|ts|time.*|q|quality|status|seq", re.IGNORECASE)
    readings = [
        key for key, each in document.items() if isinstance(each, int | float) and not about_it.fullmatch(key)
    ]
    return any(key in document for key in VALUE_KEYS) and set(readings) <= set(VALUE_KEYS)


def _topic_name(topic: str, topics: set[str]) -> str:
    """Return the fewest last levels of a topic that tell it from the others."""
    levels = topic.split("/")
    endings = ("/".join(levels[start:]) for start in reversed(range(len(levels))))
    return next(
        (end for end in endings if sum(f"/{each}".endswith(f"/{end}") for each in topics) == 1), topic
    )


class _Fields:
    def __init__(self) -> None:
        self.units: dict[str, str] = {}
        self.names: dict[str, str] = {}
        """The words of each path that say what it measures."""

    def on_topic(self, name: str, document: Any) -> list[_Sample]:
        if isinstance(document, dict):
            self._note_unit(name, document)
            document = next(document[key] for key in VALUE_KEYS if key in document)
        self.names[name] = " ".join(level for level in name.split("/") if level not in VALUE_KEYS)
        return [{name: _text(document)}]

    def samples(self, part: Any, path: str, depth: int = 0) -> list[_Sample]:
        """Return the readings under `path`: one sample, or several if it is a batch."""
        if isinstance(part, str) and part[:1] in "[{":
            part = _parsed(part) or part
        if isinstance(part, str) and _NUMBERS_IN_TEXT.fullmatch(part):
            part = re.findall(r"-?[\d.]+", part)
        if depth > _DEEPEST or part is None:
            return []
        if isinstance(part, dict):
            return _side_by_side(list(self._members(part, path, depth + 1)))
        if not isinstance(part, list):
            words = [step for step in re.split(r"\.|\[\w+=|\]", path) if step and not step.isdecimal()]
            telling = [word for word in words if word not in (*VALUE_KEYS[:3], "data", "count", "raw")]
            self.names.setdefault(path, (telling or words or [""])[-1])
            return [{path: _text(part)}]
        if key := _naming_key(part):
            return self._metrics(part, key, path, depth + 1)
        if all(isinstance(each, dict) for each in part) or (not path and part and isinstance(part[0], list)):
            return [sample for each in part for sample in self.samples(each, path, depth + 1)]
        return _side_by_side(
            [self.samples(each, _under(path, str(n)), depth + 1) for n, each in enumerate(part)]
        )

    def _members(self, part: dict[str, Any], path: str, depth: int) -> Iterator[list[_Sample]]:
        arrays = {key: each for key, each in part.items() if _is_plain_array(each)}
        sizes = Counter(map(len, arrays.values()))
        for key, member in part.items():
            own = _under(path, key)
            if key in VALUE_KEYS:
                self._note_unit(own, part)
            if key in arrays and sizes[len(member)] > 1:  # arrays of one length are the columns of a batch
                yield [sample for each in member for sample in self.samples(each, own, depth) or [{}]]
            elif key not in _UNIT_KEYS or not isinstance(member, str):
                yield self.samples(member, own, depth)

    def _metrics(self, members: list[dict[str, Any]], key: str, path: str, depth: int) -> list[_Sample]:
        found = []
        for member in members:
            held = next(name for name in VALUE_KEYS if name in member)
            own = f"{path}[{key}={member[key]}].{held}"
            self._note_unit(own, member)
            self.names[own] = re.split(r"[/.]", str(member[key]))[-1]
            found.append(self.samples(member[held], own, depth))
        return _side_by_side(found)

    def _note_unit(self, path: str, beside: dict[str, Any]) -> None:
        for unit in (beside[key] for key in _UNIT_KEYS if isinstance(beside.get(key), str)):
            self.units[path] = unit


def _naming_key(members: list[Any]) -> str | None:
    """Return the key that names each member of an array of metrics, or None if it is no such array."""
    if not members or not all(isinstance(each, dict) and each.keys() & set(VALUE_KEYS) for each in members):
        return None
    return next((key for key in _NAME_KEYS if all(isinstance(each.get(key), str) for each in members)), None)


def _is_plain_array(part: Any) -> bool:
    return isinstance(part, list) and not any(isinstance(each, dict | list) for each in part)


def _side_by_side(parts: list[list[_Sample]]) -> list[_Sample]:
    rows = zip_longest(*parts, fillvalue=_Sample())
    return [{path: text for sample in row for path, text in sample.items()} for row in rows]


def _under(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _text(value: Any) -> str:
    return "" if value is None else str(int(value) if isinstance(value, bool) else value).strip()
