"""Polls Modbus devices: TCP on modbus://host:port, and RTU on a port or a serial server's socket.

pymodbus frames the requests, and the port is our own, so that it is found again and set like any other.
"""

import logging
import time
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import islice
from urllib.parse import urlsplit

import serial
from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU

from drivers.protocols import modbus
from drivers.protocols.modbus import Register, Reply
from drivers.transports.adapters import PortFinder
from drivers.transports.link import Arrival, Deliver, LinkError, Transport
from drivers.transports.serial_port import opened
from drivers.transports.serial_settings import SerialSettings

_MISSES = 2  # in a row, after which a device is left out of the rounds
_PROBE_SHARE = 0.1  # of the bus's time, at most, for asking after silent devices
_DEAD_ROUNDS = 3
_QUIET = 2  # timeouts for which an RTU device that missed a request is not asked again
_MOST_DRAINS = 16  # so that a bus that is never silent cannot hold up the rounds
_GATEWAY_SILENCE = (0x0A, 0x0B)  # how a gateway says that the device behind it did not answer
_LONGEST_REPLY = 1024  # bytes, with an echo and some noise

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # errors reach the user as LinkError


def framer_for(url: str, *, is_server: bool = False) -> FramerBase:
    return (FramerSocket if url.lower().startswith("modbus://") else FramerRTU)(DecodePDU(is_server))


def as_socket(url: str) -> str:
    if not url.lower().startswith("modbus://"):
        return url
    parts = urlsplit(url)
    return f"socket://{parts.netloc}" + (":502" if parts.port is None else "")


def _discard(port: serial.Serial) -> bool:
    """Throw away what is waiting, and return whether there was any."""
    return any(list(islice(iter(partial(port.read, 4096), b""), _MOST_DRAINS)))


def _reply_to(request: Reply, answer: ModbusPDU) -> Reply | None:
    """Return `request` with the answer's words or refusal, or None if it answers some other question."""
    if answer.function_code & 0x7F != request.function:
        return None
    if answer.isError():
        return request._replace(words=(), refusal=answer.exception_code)
    count = len(request.words)
    words = tuple(answer.registers if request.function > 2 else map(int, answer.bits[:count]))
    return request._replace(words=words) if len(words) == count else None


class ModbusTransport(Transport):
    def __init__(
        self,
        url: str,
        settings: SerialSettings,
        registers: Sequence[Register],
        period: float,
        timeout: float,
        deliver: Deliver,
    ) -> None:
        super().__init__(url, deliver)
        self._settings, self._finder, self._framer = settings, PortFinder(as_socket(url)), framer_for(url)
        self._requests, self._period, self._timeout = modbus.requests_for(registers), period, timeout
        self._is_rtu = isinstance(self._framer, FramerRTU)
        self._byte_time = 11 / settings.baud if self._is_rtu else 0.0
        self._misses = Counter[int]()
        self._transaction = self._probes = 0
        self._probe_at = 0.0
        self._overdue: dict[int, float] = {}
        """When each RTU device that may still owe a reply can be asked again."""

    def _read_until_stopped(self) -> None:
        self._misses.clear()
        with opened(self._finder.find(), self._settings) as port:
            due, dead, announced = time.monotonic(), 0, False
            while not self._stopping.wait(max(due - time.monotonic(), 0)):
                replies = self._round(port)
                dead = 0 if replies else dead + 1
                if dead >= _DEAD_ROUNDS:
                    raise LinkError(
                        f"no Modbus device answers on {self.url}. "
                        "Check the power, the A and B wires, the unit ids, and the baud rate and parity"
                    )
                if not replies:
                    self._misses.clear()
                    continue
                if not announced:
                    self._announce_up()
                    announced = True
                self._deliver(Arrival("message", modbus.encode(replies)))
                self._probe(port)
                due = max(due + self._period, time.monotonic())

    def _round(self, port: serial.Serial) -> list[Reply]:
        replies, missed = [], set()
        for request in self._requests:
            if request.unit_id not in missed and self._misses[request.unit_id] < _MISSES:
                if reply := self._ask(port, request):
                    replies.append(reply)
                else:
                    missed.add(request.unit_id)
        for unit_id in {reply.unit_id for reply in replies}:
            self._misses[unit_id] = 0
        self._misses.update(missed)
        return replies

    def _probe(self, port: serial.Serial) -> None:
        """Try one silent device again. It comes after the round is delivered, so its timeout delays none."""
        silent = [request for request in self._requests if self._misses[request.unit_id] >= _MISSES]
        if silent and time.monotonic() >= self._probe_at:
            self._probes += 1
            self._probe_at = time.monotonic() + self._timeout / _PROBE_SHARE
            if reply := self._ask(port, silent[self._probes % len(silent)]):
                self._misses[reply.unit_id] = 0

    def _ask(self, port: serial.Serial, request: Reply) -> Reply | None:
        """Return the reply to this request, or None. It is never a late reply to an earlier one.

        An RTU reply names its device, but not its registers. So after a miss the device is left in peace,
        and its next reply, however late it comes, is thrown away with any that follow it.
        """
        if request.unit_id in self._overdue:
            self._stopping.wait(max(self._overdue[request.unit_id] - time.monotonic(), 0))
            if self._exchange(port, request) is None or not self._falls_silent(port):
                return None
            del self._overdue[request.unit_id]
        reply = self._exchange(port, request)
        return None if reply is None or reply.refusal in _GATEWAY_SILENCE else reply

    def _falls_silent(self, port: serial.Serial) -> bool:
        """Discard what arrives, and return whether the bus fell silent for a whole timeout."""
        for _ in range(_MOST_DRAINS):
            self._stopping.wait(self._timeout)
            if not _discard(port):
                return True
        return False

    def _exchange(self, port: serial.Serial, request: Reply) -> Reply | None:
        self._transaction, count = self._transaction % 65_000 + 1, len(request.words)
        request_class, _ = DecodePDU.pdu_table[request.function]
        question = request_class(request.unit_id, self._transaction, address=request.address, count=count)
        if self._is_rtu:
            time.sleep(max(3.5 * self._byte_time, 0.00175))  # the silence that parts two frames
        _discard(port)
        port.write(sent := self._framer.buildFrame(question))
        answer = self._await(port, sent, request, self._timeout + (13 + 2 * count) * self._byte_time)
        reply = None if answer is None else _reply_to(request, answer)
        if reply is None and self._is_rtu:  # over TCP, a reply carries its request's number
            self._overdue[request.unit_id] = time.monotonic() + _QUIET * self._timeout
        return reply

    def _await(self, port: serial.Serial, sent: bytes, request: Reply, seconds: float) -> ModbusPDU | None:
        received, deadline = b"", time.monotonic() + seconds
        while time.monotonic() < deadline and len(received) < _LONGEST_REPLY:
            if not (data := port.read(_LONGEST_REPLY)):
                time.sleep(0.002)
                continue
            received += data
            reply = received
            if self._is_rtu:  # some adapters echo what they send, or make a stray byte as the bus turns round
                reply = received.removeprefix(sent)
                reply = reply[max(reply.find(request.unit_id), 0) :]
            try:
                if answer := self._framer.handleFrame(reply, request.unit_id, self._transaction)[1]:
                    return answer
            except ModbusException:
                return None
        return None
