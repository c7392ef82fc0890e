"""What every simulated device's end of a link can do."""

import threading
from abc import ABC, abstractmethod


class Outlet(ABC):
    url: str
    """What a job's source should name, to read from it."""
    carries_messages = False

    def await_reader(self, stop: threading.Event) -> None:  # noqa: B027
        """Return once a reader is there, where that can be known."""

    @abstractmethod
    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None: ...

    def receive(self) -> bytes:
        """Return what the reader has sent, after a short wait for it."""
        return b""

    def drain(self, stop: threading.Event) -> None:  # noqa: B027
        """Return once all that was sent has left."""

    @abstractmethod
    def close(self) -> None: ...
