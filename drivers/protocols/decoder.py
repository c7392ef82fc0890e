"""The one protocol of every wire format's decoder."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from math import inf, isfinite, nan
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

MAX_LINE = 16_384  # bytes
_HEXADECIMAL = re.compile(r"(?=.*\d)([0-9a-f]{2})+|(?=.*\d)([0-9A-F]{2})+")

Frame = Sequence[float]
"""One value for each wanted field. A missing one is NaN."""
_F = TypeVar("_F")


def number_parser(radix: int, *, signed: bool = False) -> Callable[[str], float]:
    """Return what reads a whole number in this radix. With `signed`, its digits are in two's complement."""

    def parse(text: str) -> float:
        digits = re.sub(r"^(0x|#|\$|16#)|h$" if radix == 16 else "^0[bo]", "", text.lower().replace(" ", ""))
        if len(digits) > 64:
            raise ValueError(text)
        value, span = int(digits, radix), radix ** len(digits)
        return float(value - span if signed and 2 * value >= span else value)

    return parse


def is_true(text: str) -> bool:
    """Return whether a device's flag is a number other than zero, or a word such as true or good."""
    try:
        return isfinite(number := float(text)) and number != 0
    except ValueError:
        return text.strip().lower() in ("true", "t", "yes", "y", "on", "ok", "good", "valid")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        if text.lower().startswith("0x"):
            return number_parser(16)(text)
        if text.lower() in ("true", "false"):
            return float(is_true(text))
        if re.fullmatch(r"[-+]?\d+,\d+", text) and not re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
            return float(text.replace(",", "."))
        raise


class WantedField(NamedTuple):
    name: str
    parse: Callable[[str], float] = _number
    """Raises ValueError for text that is no reading."""
    orders: bool = False
    """It is a clock or a sequence number, and no measurement."""
    step: float = 0.0
    """For a clock, how far it moves in one period."""
    sets_zero: bool = False
    """It is a count, whose first reading is its zero."""

    @property
    def is_decimal(self) -> bool:
        return self.parse is _number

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
    on_change: bool = False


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
    sends_batches: ClassVar[bool] = False
    """Frames that arrive together were taken a period apart."""
    on_change: ClassVar[bool] = False
    """The format always sends a field only when it changes."""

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

    def _frame(self, texts: Sequence[str]) -> Frame | None:
        """Return the wanted readings. A bad cell costs only its own field, unless all are bad."""
        values, problem = [], ""
        for field, text in zip(self.layout.wanted, texts, strict=True):
            try:
                values.append(field.read(text))
            except ValueError:
                # Its neighbours that have no letter would be misread, so this one must be a fault.
                is_hex = field.is_decimal and not field.orders and _HEXADECIMAL.fullmatch(text.strip())
                problem = f"field {field.name} " + ("needs radix = 16" if is_hex else "is not a reading")
                values.append(inf if is_hex else nan)
        if problem:
            self._reject(problem)
        return tuple(values) if not problem or any(map(isfinite, values)) else None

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


class Rounds:
    """Gathers fields that are sent one at a time into frames, so that depth and volume stay in step."""

    def __init__(self, layout: WireLayout) -> None:
        self._layout, self._clock = layout, 0.0
        self._round: dict[int, float] = {}

    def add(self, frame: Frame, given: Collection[int], clock: float | None = None) -> list[Frame]:
        """Return the frames that end with these columns, or before them. `given` holds their places."""
        wanted = self._layout.wanted
        if self._layout.on_change:
            return [frame]
        is_late = clock is not None and clock - self._clock > self._layout.period / 2
        repeats = any(
            column in self._round and not (wanted[column].orders and len(given) > 1) for column in given
        )
        frames = self.flush() if is_late or repeats else []
        self._round, self._clock = {column: frame[column] for column in given} | self._round, clock or 0.0
        return frames + self.flush() if len(self._round) == len(wanted) else frames

    def flush(self) -> list[Frame]:
        values, self._round = self._round, {}
        return (
            [tuple(values.get(column, nan) for column in range(len(self._layout.wanted)))] if values else []
        )
