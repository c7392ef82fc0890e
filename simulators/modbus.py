"""A rig as three stock modules on one Modbus: counters, 4–20 mA inputs and an inclinometer."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import isnan
from typing import Any

from pymodbus.exceptions import ModbusException
from pymodbus.pdu import ExceptionResponse, ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsResponse, ReadDiscreteInputsResponse
from pymodbus.pdu.register_message import ReadHoldingRegistersResponse, ReadInputRegistersResponse

from daq.entries import Entry
from daq.intake.rig import RigSource, SlowWiring
from daq.job.files import job_from
from daq.job.job import AcipJob
from daq.job.sources import RegisterEntry
from daq.recordings import Recording, job_entry
from drivers.errors import InputError
from drivers.formats import modbus
from drivers.formats.modbus import Reply
from drivers.transports.modbus import framer_for
from simulators.outlets import Outlet

_RESPONSES = (
    ReadCoilsResponse,
    ReadDiscreteInputsResponse,
    ReadHoldingRegistersResponse,
    ReadInputRegistersResponse,
)
_NO_SUCH_ADDRESS = 2
_Words = dict[tuple[int, int, int], int]


def as_modbus(recording: Recording) -> Recording:
    """The same readings, in registers."""
    job = recording.job
    if all(source.format == "modbus" for source in job.sources):
        return recording
    if not isinstance(job, AcipJob) or len(job.sources) > 1 or any(wire.direction for wire in job.wires):
        raise InputError(
            f"{recording.name}: only a rig with one source, and no direction field, is served as Modbus"
        )
    tables: dict[str, dict[str, Any]] = {}
    used = Counter[int]()
    for wire in job.wires:
        if wire.channel != "sequence" and not wire.iso_time:  # polling has no sequence
            unit_id = 3 if wire.channel.startswith("tilt") else 2 if "pressure" in wire.channel else 1
            kind = {1 << 16: "uint16", 1 << 32: "uint32"}.get(wire.modulus or 0, "float64")
            tables[wire.field] = {"unit_id": unit_id, "address": used[unit_id], "type": kind}
            used[unit_id] += RegisterEntry(**tables[wire.field]).as_register().words
    channels = {w.channel: job.document["channels"][w.channel] for w in job.wires if w.field in tables}
    source = {
        "url": "loop://",
        "format": "modbus",
        "registers": tables,
        "name": job.sources[0].name or "modbus",
    }
    served = job_from(job.document | {"source": [source], "channels": channels}, recording.name)

    def entries() -> Iterator[Entry]:
        yield job_entry(served)
        decoder, registers = (
            RigSource(SlowWiring(job.sources, job.wires, 1, 1, 1), 0).decoder,
            served.sources[0].register_map,
        )
        for entry in recording.entries():
            frames = decoder.feed(entry.data) if entry.kind == "bytes" else []
            for frame in (
                decoder.message(entry.topic or "", entry.data, entry.clock)
                if entry.kind == "message"
                else frames
            ):
                replies = [
                    Reply(*register.keys[0], register.encode(raw))
                    for wire, raw in zip(job.wires, frame, strict=True)
                    if (register := registers.get(wire.field)) and not (isnan(raw) and "int" in register.type)
                ]
                yield Entry("message", entry.clock, modbus.encode(replies), 0)

    return replace(recording, job=served, entries=entries)


class ModbusOutlet(Outlet):
    """Serves each round once at least, and never half of one with half of the next."""

    carries_messages = True

    def __init__(self, line: Outlet, *, tcp: bool) -> None:
        self.url = line.url.replace("socket://", "modbus://") if tcp else line.url
        self._line, self._framer = line, framer_for(self.url, is_server=True)
        self._words: _Words = {}
        self._next: _Words | None = None
        self._served: set[tuple[int, int, int]] = set()
        self._taken, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._serve, name="modbus device", daemon=True)
        self._thread.start()

    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None:
        self._taken.clear()
        self._next = modbus.words_in(modbus.replies_in(data))
        while not self._taken.wait(0.05) and not stop.is_set():
            pass

    def drain(self, stop: threading.Event) -> None:
        stop.wait(0.3)  # for the rest of the last round

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self._line.close()

    def _serve(self) -> None:
        received = b""
        while not self._closing.is_set():
            if self._next is None and not self._words:  # a first question waits for the first readings
                self._closing.wait(0.002)
                continue
            if self._line.url.startswith("socket://"):
                self._line.await_reader(self._closing)
            received = (received + self._line.receive())[-256:]
            with suppress(ModbusException):
                used, request = self._framer.handleFrame(received, 0, 0)
                received = received[used:]
                if request and (response := self._answer(request)):
                    self._line.send(self._framer.buildFrame(response), None, self._closing)

    def _answer(self, request: ModbusPDU) -> ModbusPDU | None:
        unit_id, function, _ = key = request.dev_id, request.function_code, request.address
        if key in self._served or not self._words:  # the reader has begun another round
            self._served = set()
            if self._next is not None:
                self._words, self._next = self._next, None
                self._taken.set()
        self._served.add(key)
        if not any(held[0] == unit_id for held in self._words):
            return None
        words = [self._words.get((unit_id, function, request.address + n), -1) for n in range(request.count)]
        if -1 in words or not words:
            return ExceptionResponse(function, _NO_SUCH_ADDRESS, unit_id, request.transaction_id)
        bits = list(map(bool, words))
        return _RESPONSES[function - 1](
            dev_id=unit_id, transaction_id=request.transaction_id, registers=words, bits=bits
        )
