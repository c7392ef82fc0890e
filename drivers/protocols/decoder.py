"""What the text formats share: fields, frames, and cutting a stream into lines."""

from collections.abc import Callable
from math import isfinite, nan
from typing import NamedTuple

MAX_LINE = 16_384  # bytes

Frame = tuple[float, ...]
"""One value for each wanted field. A missing one is the object `math.nan`, so that copies are equal."""


class Field(NamedTuple):
    name: str
    parse: Callable[[str], float] = float
    """Raises ValueError for text that is no reading."""

    def read(self, text: str) -> float:
        text = text.strip()
        value = self.parse(text) if text else nan
        return value if isfinite(value) else nan


class LineSplitter:
    """Lines that end in LF, CR or both. An overlong line comes out cut, one byte past the limit."""

    def __init__(self) -> None:
        self.partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        lines = (self.partial + data).splitlines()
        unfinished = lines and data[-1:] not in (b"\n", b"\r")
        # The tail is what is kept, because a good sentence may follow endless noise.
        self.partial = lines.pop()[-MAX_LINE - 1 :] if unfinished else b""
        return lines

    def flush(self) -> bytes:
        partial, self.partial = self.partial, b""
        return partial
