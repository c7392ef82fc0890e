"""Delimited text, one frame a line, with or without an NMEA checksum."""

from collections.abc import Sequence
from functools import reduce
from operator import xor

from drivers.protocols.decoder import MAX_LINE, Field, Frame, LineSplitter

_BOM = b"\xef\xbb\xbf"
_HEX = {f"*{n:02X}".encode(): n for n in range(256)}


def encode(values: Sequence[str]) -> bytes:
    body = ",".join(values).encode()
    return b"$%s*%02X\r\n" % (body, reduce(xor, body, 0))


def _body(sentence: bytes) -> bytes | None:
    body = sentence[1:-3]
    return body if _HEX.get(sentence[-3:].upper()) == reduce(xor, body, 0) else None


class LinesDecoder:
    def __init__(self, names: Sequence[str], wanted: Sequence[Field], *, nmea: bool, delimiter: str) -> None:
        self.rejected = 0
        self.problem = ""
        """Why the latest line was rejected."""
        self._count, self._wanted, self._nmea = len(names), wanted, nmea
        self._columns = [names.index(field.name) for field in wanted]
        self._delimiter = None if delimiter == " " else delimiter.encode()
        self._plain = all(field.parse is float for field in wanted)
        self._splitter = LineSplitter()

    def feed(self, data: bytes) -> list[Frame]:
        return [frame for line in self._splitter.feed(data) if (frame := self._decode(line)) is not None]

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        """A message ends its last line, unless a checksum shows that a bridge cut the line in two."""
        frames = self.feed(data)
        partial = self._splitter.partial.rstrip()
        if partial and (not self._nmea or partial[-3:-2] == b"*"):
            frames += self.feed(b"\n")
        return frames

    def flush(self) -> list[Frame]:
        """The stream broke off. Only a checksum can show that its last line is whole."""
        if self._nmea:
            return self.feed(b"\n")
        if self._splitter.flush().strip():
            self._reject("a line was cut short")
        return []

    def _reject(self, problem: str) -> None:
        self.rejected += 1
        self.problem = problem

    def _decode(self, line: bytes) -> Frame | None:
        text = line.removeprefix(_BOM).strip()
        if not text:
            return None
        if self._nmea:
            start = text.rfind(b"$")
            body = _body(text[start:]) if start >= 0 and len(text) - start <= MAX_LINE else None
            if body is None:
                self._reject("the checksum is wrong or missing")
                return None
            if start:
                self._reject("noise came before a line")
            text = body
        elif len(line) > MAX_LINE:
            self._reject(f"a line is over {MAX_LINE} bytes long")
            return None
        cells = text.split(self._delimiter)
        if len(cells) != self._count:
            self._reject(f"a line has {len(cells)} fields, and the job names {self._count}")
            return None
        if self._plain:
            try:
                frame = tuple(map(float, map(cells.__getitem__, self._columns)))
            except ValueError:
                pass
            else:
                if sum(frame) * 0 == 0:
                    return frame
        return self._decode_slowly(cells)

    def _decode_slowly(self, cells: list[bytes]) -> Frame | None:
        values = []
        for field, column in zip(self._wanted, self._columns, strict=True):
            try:
                values.append(field.read(cells[column].decode()))
            except ValueError:
                self._reject(f"field {field.name} is not a reading")
                return None
        return tuple(values)
