"""USB serial adapters, which may come back under another name once they have been unplugged."""

import os
from typing import ClassVar, NamedTuple
from weakref import WeakSet

from serial.tools import list_ports

from drivers.transports.link import LinkError


class Adapter(NamedTuple):
    port: str
    description: str
    identity: str | None
    """Its USB serial number, with the place of this port if the adapter has several."""


def adapters() -> list[Adapter]:
    ports = sorted(list_ports.comports(), key=lambda port: (port.location or "", port.device))
    found = []
    for port in ports:
        twins = [other for other in ports if other.serial_number == port.serial_number]
        place = f"/{twins.index(port) + 1}" if len(twins) > 1 else ""
        identity = f"{port.serial_number}{place}" if port.serial_number else None
        found.append(Adapter(port.device, "" if port.description == "n/a" else port.description, identity))
    return sorted(found)


class PortFinder:
    """Follows a url's adapter by its serial number, from one port name to the next."""

    _all: ClassVar[WeakSet["PortFinder"]] = WeakSet()

    def __init__(self, url: str) -> None:
        self._url, self._by_number = url, url.lower().startswith("usb://")
        self._identity = url[6:] if self._by_number else None
        self._all.add(self)

    def find(self) -> str:
        """Return the port to open now. Raises LinkError if the adapter is not plugged in."""
        if "://" in self._url and not self._by_number:
            return self._url
        present = adapters()
        if own := next((a for a in present if a.identity and a.identity == self._identity), None):
            return own.port
        if self._by_number:
            known = ", ".join(f"usb://{a.identity}" for a in present if a.identity) or "none"
            raise LinkError(f"cannot open {self._url}: it is not plugged in (adapters found: {known})")
        named = next((a for a in present if os.path.realpath(a.port) == os.path.realpath(self._url)), None)
        if named and named.identity:
            # A spare may take the place of a lost adapter, and another source's may not.
            if self._identity and any(other._identity == named.identity for other in list(self._all)):
                raise LinkError(f"cannot open {self._url}: its adapter is not plugged in")
            self._identity = named.identity
        return self._url
