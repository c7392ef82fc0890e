"""The one protocol of every wire format's decoder."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from math import isfinite, nan
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

MAX_LINE = 16_384  # bytes

Frame = Sequence[float]
"""One value for each wanted field. A missing one is NaN."""
_F = TypeVar("_F")


class WantedField(NamedTuple):
    name: str
    parse: Callable[[str], float] = float
    """Raises ValueError for text that is no reading."""

    def read(self, text: str) -> float:
        text = text.strip()
        value = self.parse(text) if text else nan
        return value if isfinite(value) else nan


class WireLayout(NamedTuple):
    """What a job says of a source's bytes."""

    fields: Sequence[str] = ()
    wanted: Sequence[WantedField] = ()
    nmea: bool = False
    delimiter: str = ","
    period: float = 1.0
    registers: Mapping[str, Any] = {}


class Received(Protocol):
    """Bytes from a stream, or a whole message."""

    @property
    def kind(self) -> str: ...
    @property
    def data(self) -> bytes: ...
    @property
    def topic(self) -> str | None: ...
    @property
    def clock(self) -> float: ...


class Decoded(NamedTuple, Generic[_F]):
    frames: Sequence[_F]
    arrivals: Sequence[int]
    """For each frame, which arrival completed it."""
    rejections: Sequence[tuple[int, int]] = ()
    """Each arrival in which something was rejected, with the count by then."""


class Decoder(ABC, Generic[_F]):
    """A format gives `feed`, and the rest where it differs. It is listed in `registry`."""

    needs_fields: ClassVar[bool] = True
    """The job must name its fields in order, since the bytes do not."""

    def __init__(self, layout: WireLayout) -> None:
        self.layout = layout
        self.rejected = 0
        self.problem = ""
        """Why the latest bytes were rejected."""

    @abstractmethod
    def feed(self, data: bytes) -> list[_F]:
        """Return the frames that the next bytes of a stream complete."""

    def message(self, topic: str, data: bytes, clock: float) -> list[_F]:
        return self.feed(data)

    def flush(self) -> list[_F]:
        """Return what can be saved when the stream breaks off."""
        return []

    def decode(self, arrivals: Sequence[Received]) -> Decoded[_F]:
        frames, places, rejections = list[_F](), list[int](), list[tuple[int, int]]()
        for place, each in enumerate(arrivals):
            rejected, is_message = self.rejected, each.kind == "message"
            found = (
                self.message(each.topic or "", each.data, each.clock) if is_message else self.feed(each.data)
            )
            frames += found
            places += [place] * len(found)
            if self.rejected != rejected:
                rejections.append((place, self.rejected))
        return Decoded(frames, places, rejections)

    def _reject(self, problem: str, count: int = 1) -> None:
        self.rejected += count
        self.problem = problem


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
