"""JSON: one object a line or a message, or one bare value a topic."""

import json
from math import nan

from drivers.protocols.decoder import MAX_LINE, Decoder, Frame, LineSplitter, WantedField, WireLayout


def _find(document: object, name: str) -> object:
    """A key, or a dotted path into nested objects and arrays."""
    if isinstance(document, dict) and name in document:
        return document[name]
    for key in name.split("."):
        if isinstance(document, dict):
            document = document.get(key)
        elif isinstance(document, list) and key.isdecimal() and int(key) < len(document):
            document = document[int(key)]
        else:
            return None
    return document


def _reading(field: WantedField, value: object) -> float:
    if value is None:
        return nan
    if isinstance(value, dict | list):
        raise ValueError(value)
    return field.read(str(int(value) if isinstance(value, bool) else value))


class JsonDecoder(Decoder[Frame]):
    needs_fields = False

    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._wanted, self._period = layout.wanted, layout.period
        self._splitter = LineSplitter()
        self._round: dict[int, float] = {}
        self._round_clock = 0.0

    def feed(self, data: bytes) -> list[Frame]:
        lines = (line for line in self._splitter.feed(data) if line.strip())
        return [frame for line in lines if (frame := self._object(self._parse(line))) is not None]

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        document = self._parse(data)
        if isinstance(document, dict):
            frame = self._object(document)
            return [] if frame is None else [frame]
        for column, field in enumerate(self._wanted):
            if f"/{topic}".endswith(f"/{field.name}"):
                # Plain text, such as a direction, is not JSON unless it is quoted.
                value = data[:MAX_LINE].decode(errors="replace") if document is _BAD else document
                return self._bare(column, value, clock)
        return self.feed(data + b"\n") if document is _BAD else []

    def flush(self) -> list[Frame]:
        return self.feed(b"\n") + self._end_round()

    @staticmethod
    def _parse(data: bytes) -> object:
        try:
            return json.loads(data.decode("utf-8-sig")) if len(data) <= MAX_LINE else _BAD
        except (ValueError, RecursionError):
            return _BAD

    def _object(self, document: object) -> Frame | None:
        if not isinstance(document, dict):
            self._reject(f"it is not a JSON object of {MAX_LINE} bytes or less")
            return None
        values = []
        for field in self._wanted:
            try:
                values.append(_reading(field, _find(document, field.name)))
            except ValueError:
                self._reject(f"field {field.name} is not a reading")
                return None
        if all(value is nan for value in values):
            self._reject("an object has none of the job's fields")
            return None
        return tuple(values)

    def _bare(self, column: int, value: object, clock: float) -> list[Frame]:
        """Values sent together make one frame, so that depth and volume stay in step."""
        try:
            reading = _reading(self._wanted[column], value)
        except ValueError:
            self._reject(f"field {self._wanted[column].name} is not a reading")
            return []
        new_round = column in self._round or clock - self._round_clock > self._period / 2
        frames = self._end_round() if new_round else []
        self._round[column], self._round_clock = reading, clock
        return frames + self._end_round() if len(self._round) == len(self._wanted) else frames

    def _end_round(self) -> list[Frame]:
        values, self._round = self._round, {}
        return [tuple(values.get(column, nan) for column in range(len(self._wanted)))] if values else []


_BAD = object()
