"""What every transport does: a thread that connects, reads, and connects again."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

_RETRY = 0.5  # s


class Arrival(NamedTuple):
    kind: Literal["bytes", "message", "retained", "up", "down"]
    data: bytes = b""
    """For `down`, the reason."""
    topic: str | None = None
    stored: Callable[[], None] | None = None
    """To be called once the data is safe on disk."""


Deliver = Callable[[Arrival], None]


class LinkError(Exception):
    """The link would not open, or broke. The message says what to do."""


class Transport(ABC):
    def __init__(self, url: str, deliver: Deliver = lambda arrival: None) -> None:
        self.url = url
        self.opened = threading.Event()
        self.failure: str | None = None
        """Why the link is down, if it is."""
        self._deliver = deliver
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"link {url}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(timeout=10)

    def stop_for_good(self, *, discard: bool = False) -> None:
        """Stop, and have the far end keep nothing more for us. With `discard`, even what is not stored."""
        self.stop()

    @abstractmethod
    def _read_until_stopped(self) -> None:
        """Connect, call `_announce_up`, and deliver. Raises LinkError."""

    def _announce_up(self) -> None:
        self.failure = None
        self._deliver(Arrival("up"))
        self.opened.set()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._read_until_stopped()
            except Exception as error:  # whatever a driver throws, recording must go on
                reason = str(error) if isinstance(error, LinkError) else f"{self.url}: {error!r}"
                if self.failure is None:
                    self._deliver(Arrival("down", reason.encode(errors="replace")))
                self.failure = reason
                self._stopping.wait(_RETRY)
