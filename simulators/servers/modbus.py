"""A Modbus server, whose registers follow a recording."""

import threading
from contextlib import suppress

from pymodbus.exceptions import ModbusException
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU

from drivers.protocols import modbus
from drivers.transports.modbus import framer_for
from simulators.servers.outlet_base import Outlet

_NO_SUCH_ADDRESS = 2
_Words = dict[tuple[int, int, int], int]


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
        if not any(unit == unit_id for unit, _, _ in self._words):
            return None
        words = [self._words.get((unit_id, function, request.address + n), -1) for n in range(request.count)]
        if -1 in words or not words:
            return ExceptionResponse(function, _NO_SUCH_ADDRESS, unit_id, request.transaction_id)
        bits = list(map(bool, words))
        _, response_class = DecodePDU.pdu_table[function]
        return response_class(unit_id, request.transaction_id, registers=words, bits=bits)
