"""JSON: a sample or a batch of them in each line or message, or one value on each topic."""

import json
from math import isnan, nan

from drivers.protocols.decoder import MAX_LINE, Decoder, Frame, LineSplitter, Rounds, WireLayout
from drivers.protocols.json_paths import find

_BAD = object()
VALUE_KEYS = ("value", "Value", "val", "v")


def _text(value: object) -> str:
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


class JsonDecoder(Decoder[Frame]):
    needs_fields = False
    sends_batches = True

    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._wanted, self._splitter, self._rounds = layout.wanted, LineSplitter(), Rounds(layout)

    def feed(self, data: bytes) -> list[Frame]:
        return [
            frame
            for line in self._splitter.feed(data)
            if line.strip()
            for frame in self._samples(_parse(line))
        ]

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        document = _parse(data)
        # Plain text, such as a direction, is not JSON unless it is quoted.
        own = self._on_topic(
            f"/{topic}", data[:MAX_LINE].decode(errors="replace") if document is _BAD else document
        )
        if own:
            values = [
                own.get(column, find(document, field.name)) for column, field in enumerate(self._wanted)
            ]
            frame = self._frame(list(map(_text, values)))
            given = [column for column, value in enumerate(values) if column in own or value is not None]
            return self._rounds.add(frame, given, clock) if frame else []
        if document is _BAD:
            return self.feed(data + b"\n")
        return self._samples(document) if isinstance(document, dict | list) else []

    def flush(self) -> list[Frame]:
        return self.feed(b"\n") + self._rounds.flush()

    def _on_topic(self, topic: str, document: object) -> dict[int, object]:
        """Return the value of each field that is named after this topic, by its column."""
        found = {}
        for column, field in enumerate(self._wanted):
            name, _, path = (
                (field.name, "", "") if topic.endswith(f"/{field.name}") else field.name.partition(".")
            )
            if not topic.endswith(f"/{name}"):
                continue
            if not isinstance(document, dict):
                found[column] = find(document, path) if path else document
            elif find(document, field.name) is None:
                key = path or next((key for key in VALUE_KEYS if key in document), "value")
                if (value := find(document, key)) is not None:
                    found[column] = value
        return found

    def _samples(self, document: object, *, is_member: bool = False) -> list[Frame]:
        if not isinstance(document, dict | list):
            self._reject(f"it is not a JSON object of {MAX_LINE} bytes or less")
            return []
        if isinstance(document, list) and document and not is_member and self._is_batch(document):
            return [frame for member in document for frame in self._samples(member, is_member=True)]
        values = [find(document, field.name) for field in self._wanted]
        sizes = {len(each) for each in values if isinstance(each, list)}
        count = max(sizes, default=1)
        if len(sizes - {1}) > 1 or all(each is None or each == [] for each in values):
            self._reject(
                "its arrays differ in length" if len(sizes) > 1 else "an object has none of the job's fields"
            )
            return []
        frames = []
        for sample in range(count):
            texts = [
                _text(each[min(sample, len(each) - 1)] if isinstance(each, list) and each else each)
                for each in values
            ]
            if (frame := self._frame(texts)) and not all(map(isnan, frame)):
                frames.append(self._in_batch(frame, values, count - 1 - sample) if count > 1 else frame)
        return frames

    def _is_batch(self, array: list[object]) -> bool:
        """The array is one sample if the job's fields choose its members, by their places or their names."""
        chooses = any(field.name[:1] == "[" or field.name[:1].isdigit() for field in self._wanted)
        return isinstance(array[0], list) or (isinstance(array[0], dict) and not chooses)

    def _in_batch(self, frame: Frame, values: list[object], to_come: int) -> Frame:
        """A batch's one time is that of its last sample, and its one sequence number is no sample's."""
        return tuple(
            reading
            if isinstance(value, list) or not field.orders
            else reading - to_come * (field.step or nan)
            for reading, value, field in zip(frame, values, self._wanted, strict=True)
        )


def _parse(data: bytes) -> object:
    try:
        return json.loads(data.decode("utf-8-sig")) if len(data) <= MAX_LINE else _BAD
    except (ValueError, RecursionError):
        return _BAD
