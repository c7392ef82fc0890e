"""Where a simulated device's bytes go: a pty, a listening socket, a serial port or a broker."""

import os
import select
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from drivers.errors import InputError
from drivers.transports.link import LinkError
from drivers.transports.mqtt_address import Login, is_mqtt
from drivers.transports.serial_port import open_port
from drivers.transports.serial_settings import SerialSettings
from simulators.servers.outlet_base import Outlet

CABLE = "pty" if sys.platform == "linux" else "socket://127.0.0.1:0"
"""The nearest thing to a serial cable that this system has, as a target for `open_outlet`."""
_POLL = 0.05  # s


class PtyOutlet(Outlet):
    """A pty's own name passes to another program once it is closed. A `link` to it goes when it does."""

    def __init__(self, link: Path | None = None) -> None:
        if sys.platform == "win32":
            raise InputError("Windows has no ptys. Use --to socket://127.0.0.1:7000")
        import tty

        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.url = self._name = os.ttyname(slave)
        os.close(slave)
        os.set_blocking(self._master, False)
        if link:
            with suppress(OSError):  # the name is a file's, or the disk has no links
                if link.is_symlink() and link.readlink().is_relative_to("/dev"):
                    link.unlink()
                link.symlink_to(self._name)
                self.url = str(link.absolute())

    def _has_reader(self) -> bool:
        poller = select.poll()
        poller.register(self._master, select.POLLHUP)
        return not poller.poll(0)

    def await_reader(self, stop: threading.Event) -> None:
        if not self._has_reader():
            while not self._has_reader() and not stop.wait(_POLL):
                pass
            stop.wait(0.3)  # a port is emptied just after it is opened

    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None:
        while data and not stop.is_set():
            self.await_reader(stop)
            try:
                data = data[os.write(self._master, data) :]
            except BlockingIOError:
                select.select([], [self._master], [], _POLL)

    def receive(self) -> bytes:
        with suppress(OSError):
            return os.read(self._master, 4096) if select.select([self._master], [], [], _POLL)[0] else b""
        time.sleep(_POLL)  # no reader is there
        return b""

    def drain(self, stop: threading.Event) -> None:
        """Closing a pty discards what its reader has not taken."""
        import fcntl
        import termios

        slave = os.open(self._name, os.O_RDONLY | os.O_NOCTTY)
        try:
            for _ in range(200):
                if stop.wait(2 * _POLL) or not any(fcntl.ioctl(slave, termios.FIONREAD, bytes(4))):
                    return
        finally:
            os.close(slave)

    def close(self) -> None:
        with suppress(OSError):  # there is no link
            if Path(self.url).readlink() == Path(self._name):
                Path(self.url).unlink()
        os.close(self._master)


class SocketOutlet(Outlet):
    """Listens, as a serial device server does."""

    def __init__(self, url: str) -> None:
        try:
            address = urlsplit(url)
            self._server = socket.create_server((address.hostname or "127.0.0.1", address.port or 0))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot listen on {url}: {error}. Choose another port") from error
        self._server.settimeout(_POLL)
        self.url = "socket://{}:{}".format(*self._server.getsockname())
        self._reader: socket.socket | None = None

    def await_reader(self, stop: threading.Event) -> None:
        while self._reader is None and not stop.is_set():
            with suppress(TimeoutError):
                self._reader = self._server.accept()[0]
                self._reader.settimeout(_POLL)

    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None:
        while data and not stop.is_set():
            self.await_reader(stop)
            try:
                data = data[self._reader.send(data) :] if self._reader else data
            except TimeoutError:
                continue
            except OSError:
                self._hang_up()

    def receive(self) -> bytes:
        try:
            if self._reader and (data := self._reader.recv(4096)):
                return data
        except TimeoutError:
            return b""
        except OSError:
            pass
        self._hang_up()
        return b""

    def _hang_up(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None

    def close(self) -> None:
        self._hang_up()
        self._server.close()


class PortOutlet(Outlet):
    """One end of a null-modem cable."""

    def __init__(self, url: str, baud: int) -> None:
        self.url = url
        try:
            self._port = open_port(url, SerialSettings(baud))
        except LinkError as error:
            raise InputError(str(error)) from error

    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise InputError(f"lost {self.url}: {error}") from error

    def receive(self) -> bytes:
        time.sleep(0.002)
        return self._port.read(4096)

    def close(self) -> None:
        self._port.close()


def open_outlet(
    target: str,
    baud: int = 115_200,
    login: Login | None = None,
    *,
    modbus: bool = False,
    link: Path | None = None,
) -> Outlet:
    if modbus:
        from simulators.servers.modbus import ModbusOutlet

        if is_mqtt(target):
            raise InputError("--to: Modbus is served on a pty, a port, socket:// or modbus://")
        tcp = target.lower().startswith("modbus://")
        return ModbusOutlet(SocketOutlet(target) if tcp else open_outlet(target, baud, link=link), tcp=tcp)
    if target == "pty":
        return PtyOutlet(link)
    if target.lower().startswith("socket://"):
        return SocketOutlet(target)
    if is_mqtt(target):
        from simulators.servers.publisher import MqttOutlet

        return MqttOutlet(target, login or Login())
    return PortOutlet(target, baud)
