"""pyserial's RFC 2217 client, reading in bulk.

Its own reader queues each byte alone, and drops what is queued when the server disconnects.
"""

import queue
import re
import socket
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from serial import SerialException, rfc2217

_IAC = b"\xff"
_LONGEST_COMMAND = 4096  # bytes
# RFC 854 and 855. In data and in a subnegotiation, a byte of 255 is sent twice.
_TOKEN = re.compile(
    rb"(?P<data>(?:[^\xff]++|\xff\xff)++)"
    rb"|\xff\xfa(?P<subnegotiation>(?:[^\xff]++|\xff\xff)*+)\xff\xf0"
    rb"|\xff(?P<negotiation>[\xfb-\xfe].)"
    rb"|\xff[^\xfa-\xff]",
    re.DOTALL,
)


class TelnetSplitter:
    """Parts a device's bytes from the Telnet commands among them, wherever the stream is cut."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, received: bytes) -> Iterator[tuple[str, bytes]]:
        """Yield ("data", "subnegotiation" or "negotiation", its bytes). Other commands mean nothing here."""
        stream, at = self._unfinished + received, 0
        while token := _TOKEN.match(stream, at):
            at = token.end()
            if token.lastgroup:
                content = token[token.lastgroup]
                yield token.lastgroup, content.replace(_IAC * 2, _IAC)
        self._unfinished = stream[at:]
        if len(self._unfinished) > _LONGEST_COMMAND:
            raise SerialException("a Telnet command never ends")


class Rfc2217Port(rfc2217.Serial):
    """A port whose `read` never blocks, and may return more than was asked for."""

    if TYPE_CHECKING:  # pyserial 3.5 has these, and its stubs do not
        _socket: socket.socket
        _read_buffer: queue.Queue[bytes | None]

        def _telnet_process_subnegotiation(self, suboption: bytes) -> None: ...

        def _telnet_negotiate_option(self, command: bytes, option: bytes) -> None: ...

    def read(self, size: int = 1) -> bytes:
        try:
            data = self._read_buffer.get_nowait()
        except queue.Empty:
            return b""
        if data is None:
            raise SerialException("the server closed the connection")
        return data

    def reset_input_buffer(self) -> None:
        """Opening calls this, and would discard whatever the device sends on being connected to."""

    def _telnet_read_loop(self) -> None:
        splitter, connection = TelnetSplitter(), self._socket
        try:
            with suppress(OSError):
                while self.is_open:
                    with suppress(TimeoutError):
                        if not (received := connection.recv(65_536)):
                            break
                        self._take(splitter, received)
        finally:
            self._read_buffer.put(None)

    def _take(self, splitter: TelnetSplitter, received: bytes) -> None:
        for kind, content in splitter.feed(received):
            if kind == "data":
                self._read_buffer.put(content)
            elif kind == "subnegotiation":
                self._telnet_process_subnegotiation(content)
            else:
                self._telnet_negotiate_option(content[:1], content[1:])
