"""Modbus registers, and the stored form of one round of polling. The layout is in docs/wire-formats.md."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isfinite, nan
from typing import Literal, NamedTuple

from drivers.protocols.decoder import Decoder, Frame, WireLayout

RegisterTable = Literal["holding", "input", "coil", "discrete"]
RegisterType = Literal["uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64"]

_FUNCTIONS = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
_CODES = {"uint16": "H", "int16": "h", "uint32": "I", "int32": "i", "uint64": "Q", "int64": "q"}
_CODES |= {"float32": "f", "float64": "d"}
_MOST_WORDS = 125  # in one request
_HEAD = struct.Struct(">BBHBB")
_REFUSALS = {1: "has no such table", 2: "has no such address", 4: "has failed", 6: "is busy"}


class Register(NamedTuple):
    unit_id: int
    table: RegisterTable
    address: int
    type: RegisterType = "uint16"
    low_word_first: bool = False
    bit: int | None = None
    low_byte_first: bool = False

    @property
    def words(self) -> int:
        return struct.calcsize(_CODES[self.type]) // 2

    @property
    def keys(self) -> list[tuple[int, int, int]]:
        """Of its words, the most significant first: unit id, function and address."""
        keys = [(self.unit_id, _FUNCTIONS[self.table], self.address + n) for n in range(self.words)]
        return keys[::-1] if self.low_word_first else keys

    @property
    def _word_format(self) -> str:
        return f"{'<' if self.low_byte_first else '>'}{self.words}H"

    def decode(self, words: Sequence[int]) -> float:
        (value,) = struct.unpack(f">{_CODES[self.type]}", struct.pack(self._word_format, *words))
        return float(value if self.bit is None else value >> self.bit & 1)

    def encode(self, value: float) -> tuple[int, ...]:
        data = struct.pack(f">{_CODES[self.type]}", value if "float" in self.type else round(value))
        return struct.unpack(self._word_format, data)


class Reply(NamedTuple):
    unit_id: int
    function: int
    address: int
    words: tuple[int, ...] = ()
    """A coil or a discrete input takes a whole word."""
    refusal: int = 0
    """The exception code, if the device gave one."""


def requests_for(registers: Iterable[Register]) -> list[Reply]:
    """Each with as many zeros as it asks for. Only neighbours are joined: a device may refuse a hole."""
    requests: list[Reply] = []
    for register in sorted(registers, key=lambda register: min(register.keys)):
        unit_id, function, address = min(register.keys)
        last = requests[-1] if requests and requests[-1][:2] == (unit_id, function) else None
        count = address + register.words - last.address if last else 0
        if last and address <= last.address + len(last.words) and count <= _MOST_WORDS:
            requests[-1] = last._replace(words=(0,) * max(count, len(last.words)))
        else:
            requests.append(Reply(unit_id, function, address, (0,) * register.words))
    return requests


def encode(replies: Iterable[Reply]) -> bytes:
    return b"".join(
        _HEAD.pack(*r[:3], r.refusal, len(r.words)) + struct.pack(f">{len(r.words)}H", *r.words)
        for r in replies
    )


def replies_in(data: bytes) -> Iterator[Reply]:
    """Raises struct.error."""
    at = 0
    while at < len(data):
        unit_id, function, address, refusal, count = _HEAD.unpack_from(data, at)
        yield Reply(
            unit_id, function, address, struct.unpack_from(f">{count}H", data, at + _HEAD.size), refusal
        )
        at += _HEAD.size + 2 * count


def words_in(replies: Iterable[Reply]) -> dict[tuple[int, int, int], int]:
    return {(r.unit_id, r.function, r.address + n): word for r in replies for n, word in enumerate(r.words)}


class ModbusDecoder(Decoder[Frame]):
    """A round is a frame. The registers of a device that did not answer have no reading."""

    needs_fields = False

    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        registers: Mapping[str, Register] = layout.registers
        self._wanted = [(field, registers[field.name], registers[field.name].keys) for field in layout.wanted]

    def feed(self, data: bytes) -> list[Frame]:
        self._reject("Modbus is polled, and cannot be read from a stream")
        return []

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        try:
            replies = list(replies_in(data))
        except struct.error:
            self._reject("a round of replies is cut short")
            return []
        for reply in replies:
            if reply.refusal:
                why = _REFUSALS.get(reply.refusal, f"gives exception {reply.refusal}")
                self._reject(f"unit {reply.unit_id} {why}, asked for address {reply.address}")
        words, values = words_in(replies), []
        for field, register, keys in self._wanted:
            value = (
                register.decode([words[key] for key in keys]) if all(key in words for key in keys) else nan
            )
            values.append(field.read(repr(value)) if isfinite(value) else nan)
        return [tuple(values)] if words else []
