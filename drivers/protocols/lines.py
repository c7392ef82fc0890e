"""Delimited text, one frame a line, with or without an NMEA checksum."""

import re
from collections.abc import Sequence
from functools import reduce
from math import nan
from operator import xor

from drivers.protocols.decoder import (
    MAX_LINE,
    Decoded,
    Decoder,
    Frame,
    LineSplitter,
    Received,
    Rounds,
    WireLayout,
)

_BOM = b"\xef\xbb\xbf"
_CHECKSUMS = [f"*{n:02X}".encode() for n in range(256)]
_LABEL = re.compile(r"^\s*>?[^\W\d][\w. ]*[:=]")
_FEWEST_AT_ONCE = 32  # arrivals


def encode(values: Sequence[str]) -> bytes:
    body = ",".join(values).encode()
    return b"$%s*%02X\r\n" % (body, reduce(xor, body, 0))


def checked_body(sentence: bytes) -> bytes | None:
    """Return the body of $body*HH, or None if its checksum is wrong."""
    body = sentence[1:-3]
    return body if sentence[-3:].upper() == _CHECKSUMS[reduce(xor, body, 0)] else None


class LinesDecoder(Decoder[Frame]):
    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._count, self._wanted, self._nmea = len(layout.fields), layout.wanted, layout.nmea
        self._columns = [layout.fields.index(field.name) for field in layout.wanted]
        self._delimiter = None if layout.delimiter == " " else layout.delimiter
        self._splitter, self._rounds = LineSplitter(), Rounds(layout)
        self._places = {name.casefold(): place for place, name in enumerate(layout.fields)}
        # With no checksum, the first line may have lost its start, and so must not set a counter's zero.
        at_risk = (n for n, field in enumerate(self._wanted) if field.sets_zero and self._columns[n] == 0)
        self._at_risk, self._first = None if layout.nmea else next(at_risk, None), list[Frame]()

    def feed(self, data: bytes) -> list[Frame]:
        frames = [frame for line in self._splitter.feed(data) for frame in self._decode(line)]
        if self._at_risk is None:
            return frames
        self._first += frames
        return self._release_first() if len(self._first) >= 3 else []

    def _release_first(self) -> list[Frame]:
        """Return the first frames. A count with fewer digits than the next, and far from it, was cut."""
        column, frames, self._at_risk, self._first = self._at_risk, self._first, None, []
        if column is not None and len(frames) >= 3:
            first, second, third = (frame[column] for frame in frames[:3])
            is_shorter = len(f"{first:.15g}") < len(f"{second:.15g}")
            if is_shorter and abs(second - first) > 1.5 * abs(third - second) + 1:
                frames[0] = tuple(nan if n == column else value for n, value in enumerate(frames[0]))
        return frames

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        """A message ends its last line, unless a checksum shows that a bridge cut the line in two."""
        frames = self.feed(data)
        partial = self._splitter.partial.rstrip()
        if partial and (not self._nmea or partial[-3:-2] == b"*"):
            frames += self.feed(b"\n")
        return frames

    def flush(self) -> list[Frame]:
        """The stream broke off. Only a checksum can show that its last line is whole."""
        frames = self.feed(b"\n") if self._nmea else self._release_first() if self._first else []
        if self._splitter.flush().strip():
            self._reject("a line was cut short")
        return frames + self._rounds.flush()

    def decode(self, arrivals: Sequence[Received]) -> Decoded[Frame]:
        """A stretch of clean lines is read as a whole. Halving finds the few that need to be read singly."""
        if len(arrivals) < _FEWEST_AT_ONCE or not all(field.is_decimal for field in self._wanted):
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

        if self._at_risk is not None:
            return None
        chunks = [each.data for each in arrivals]
        if arrivals[0].kind == "message":  # then all are, since a new transport starts a new batch
            if self._nmea and not all(chunk.rstrip()[-3:-2] == b"*" for chunk in chunks):
                return None
            chunks = [chunk + b"\n" for chunk in chunks]
        if not (found := read_lines(self._splitter.partial, chunks, self.layout, self._columns)):
            return None
        self._splitter.partial = found[1]
        return found[0]

    def _decode(self, line: bytes) -> list[Frame]:
        if (whole := self._whole(line)) is None:
            return []
        cells = (text := whole.decode(errors="replace")).split(self._delimiter)
        if named := self._by_name(text, len(cells)):
            given = [n for n, column in enumerate(self._columns) if column in named]
            frame = self._frame([named.get(column, "") for column in self._columns])
            if frame is None or not given:
                return []
            return self._rounds.add(frame, given) if len(named) == 1 < self._count else [frame]
        if len(cells) != self._count:
            self._reject(f"a line has {len(cells)} fields, and the job names {self._count}")
            return []
        frame = self._frame([_LABEL.sub("", cells[column]) for column in self._columns])
        return [] if frame is None else [frame]

    def _by_name(self, text: str, cells: int) -> dict[int, str]:
        """Return the cells that carry a field's name, as in depth:1.5 or depth=1.5, by that field's place."""
        separators = re.escape(self._delimiter or " ")
        pairs = (
            re.findall(rf"([^\W\d][\w.]*) ?[:=] ?([^\s{separators}]*)", text)
            if "=" in text or ":" in text
            else []
        )
        named = {
            self._places[name.casefold()]: value for name, value in pairs if name.casefold() in self._places
        }
        return {} if cells == self._count > len(pairs) else named  # where some have no name, places count

    def _whole(self, line: bytes) -> bytes | None:
        """Return a line without its checksum, or None if it is empty or cannot be trusted."""
        text = line.removeprefix(_BOM).strip()
        if not text:
            return None
        if self._nmea:
            start = text.rfind(b"$")
            body = checked_body(text[start:]) if start >= 0 and len(text) - start <= MAX_LINE else None
            if body is None or start:
                self._reject(
                    "the checksum is wrong or missing" if body is None else "noise came before a line"
                )
            return body
        if len(line) > MAX_LINE:
            self._reject(f"a line is over {MAX_LINE} bytes long")
            return None
        return text
