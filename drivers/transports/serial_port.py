"""Serial ports, ptys and pyserial URLs such as socket://host:port."""

import errno
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import cast

import serial

from drivers.transports.adapters import PortFinder, adapters
from drivers.transports.link import Arrival, Deliver, LinkError, Transport
from drivers.transports.serial_settings import SerialSettings
from drivers.transports.terminals import is_a_terminal

_GATHER = 0.02  # s of bytes in one delivery
_CHUNK = 65_536


def open_port(url: str, settings: SerialSettings) -> serial.Serial:
    """Return an open port that never blocks on reading. Raises LinkError."""
    if is_a_terminal(url):
        raise LinkError(f"cannot open {url}: it is someone's terminal, not a device. Check the job's url")
    try:
        port = _unopened(url)
        # With a timeout, pyserial throws away the bytes of a read that a disconnection interrupts.
        port.baudrate, port.bytesize, port.timeout = settings.baud, settings.data_bits, 0
        port.parity, port.stopbits, port.exclusive = settings.parity, settings.stop_bits, True
        port.dtr, port.rts = settings.dtr, settings.rts  # before opening, which is when a device would reset
        port.open()
        if connection := getattr(port, "_socket", None):
            _keep_alive(connection)
        if sys.platform == "win32" and hasattr(port, "set_buffer_size"):
            port.set_buffer_size(rx_size=1 << 20)
    except Exception as error:  # termios has an error class of its own, and only on Unix
        raise LinkError(f"cannot open {url}: {_explain(url, error)}") from error
    return port


def _unopened(url: str) -> serial.Serial:
    if url.lower().startswith("rfc2217://"):
        from drivers.transports.rfc2217 import Rfc2217Port

        remote = Rfc2217Port()
        remote.port = url
        return cast(serial.Serial, remote)  # as serial_for_url has it
    port = serial.serial_for_url(url, do_not_open=True)
    if url.lower().startswith("socket://"):
        # Opening would discard whatever the device sends on being connected to.
        port.reset_input_buffer = lambda: None  # type: ignore[method-assign]
    return port


def _keep_alive(connection: socket.socket) -> None:
    """A device that loses power never closes its socket, and a reader would wait for ever."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in {"TCP_KEEPIDLE": 3, "TCP_KEEPALIVE": 3, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 5}.items():
        with suppress(AttributeError, OSError):  # each system has only some of these
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


@contextmanager
def opened(url: str, settings: SerialSettings) -> Iterator[serial.Serial]:
    """Yield an open port. Raises LinkError, also for a failure while it is open."""
    port = open_port(url, settings)
    try:
        yield port
    except OSError as error:
        raise LinkError(f"lost {url}: check the cable and the device") from error
    finally:
        # pyserial leaves a socket open when its peer has reset it.
        connection = getattr(port, "_socket", None)
        port.close()
        if connection:
            connection.close()


def _explain(url: str, error: Exception) -> str:
    code, text = getattr(error, "errno", None), str(error)
    if code == errno.ENOENT or "FileNotFoundError" in text:
        present = ", ".join(adapter.port for adapter in adapters()) or "none"
        return f"there is no such port. Check the cable and the job's url (ports found: {present})"
    if "exclusively lock" in text or code == errno.EBUSY or "PermissionError" in text:
        return "another program has it open. Close that program"
    if code == errno.EACCES:
        return "permission denied. On Linux, add your user to the dialout group"
    if url.lower().startswith(("socket://", "rfc2217://")):
        cause = text.rpartition(": ")[2]
        return f"{cause}. Check that the device is on, and the host and port in the job's url"
    return f"{text}. Check the job's url and serial settings"


class SerialTransport(Transport):
    def __init__(self, url: str, settings: SerialSettings, deliver: Deliver) -> None:
        super().__init__(url, deliver)
        self._settings, self._finder = settings, PortFinder(url)

    def _read_until_stopped(self) -> None:
        with opened(self._finder.find(), self._settings) as port:
            self._announce_up()
            while not self._stopping.is_set():
                if not self._drain(port):
                    self._stopping.wait(_GATHER)
            self._drain(port)

    def _drain(self, port: serial.Serial) -> bool:
        """Deliver what is waiting. Returns whether the device is sending faster than it is gathered."""
        gathered = bytearray()
        deadline = time.monotonic() + _GATHER
        try:
            while len(gathered) < _CHUNK and time.monotonic() < deadline and (data := port.read(4096)):
                gathered += data
        finally:
            if gathered:
                self._deliver(Arrival("bytes", bytes(gathered)))
        return len(gathered) >= 2048
