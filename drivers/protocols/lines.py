"""Delimited text, one frame a line, with or without an NMEA checksum."""

from collections.abc import Sequence
from functools import reduce
from operator import xor

from drivers.protocols.decoder import (
    MAX_LINE,
    Decoded,
    Decoder,
    Frame,
    LineSplitter,
    Received,
    WireLayout,
)

_BOM = b"\xef\xbb\xbf"
_CHECKSUMS = [f"*{n:02X}".encode() for n in range(256)]
_FEWEST_AT_ONCE = 32  # arrivals


def encode(values: Sequence[str]) -> bytes:
    body = ",".join(values).encode()
    return b"$%s*%02X\r\n" % (body, reduce(xor, body, 0))


def _body(sentence: bytes) -> bytes | None:
    body = sentence[1:-3]
    return body if sentence[-3:].upper() == _CHECKSUMS[reduce(xor, body, 0)] else None


class LinesDecoder(Decoder[Frame]):
    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._count, self._wanted, self._nmea = len(layout.fields), layout.wanted, layout.nmea
        self._columns = [layout.fields.index(field.name) for field in layout.wanted]
        self._delimiter = None if layout.delimiter == " " else layout.delimiter.encode()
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

    def decode(self, arrivals: Sequence[Received]) -> Decoded[Frame]:
        """A stretch of clean lines is read as a whole. Halving finds the few that need to be read singly."""
        if len(arrivals) < _FEWEST_AT_ONCE or any(field.parse is not float for field in self._wanted):
            return super().decode(arrivals)
        if clean := self._decode_clean(arrivals):
            return clean
        half = len(arrivals) // 2
        first, second = self.decode(arrivals[:half]), self.decode(arrivals[half:])
        return Decoded(
            [*first.frames, *second.frames],
            [*first.arrivals, *(half + place for place in second.arrivals)],
            [*first.rejections, *((half + place, count) for place, count in second.rejections)],
        )

    def _decode_clean(self, arrivals: Sequence[Received]) -> Decoded[Frame] | None:
        """Return None, and change nothing, unless every line is whole and holds only numbers."""
        from drivers.protocols.clean_lines import read_lines  # numpy, which the recorder does without

        chunks = [each.data for each in arrivals]
        if arrivals[0].kind == "message":  # then all are, since a new transport starts a new batch
            if self._nmea and not all(chunk.rstrip()[-3:-2] == b"*" for chunk in chunks):
                return None
            chunks = [chunk + b"\n" for chunk in chunks]
        if not (found := read_lines(self._splitter.partial, chunks, self.layout, self._columns)):
            return None
        self._splitter.partial = found[1]
        return found[0]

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
        values = []
        for field, column in zip(self._wanted, self._columns, strict=True):
            try:
                values.append(field.read(cells[column].decode()))
            except ValueError:
                self._reject(f"field {field.name} is not a reading")
                return None
        return tuple(values)
