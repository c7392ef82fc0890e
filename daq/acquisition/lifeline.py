"""How a process that Pilewatch started learns that it should end, on every system.

Windows has no signal that asks for a clean end, and there a dead parent's id never changes. But any system
closes a dead process's sockets. So the parent listens on loopback, and the child ends when that is closed.
"""

import os
import socket
import threading
from contextlib import suppress

_VARIABLE = "PILEWATCH_LIFELINE"


class Lifeline:
    """The parent's end. Start the child with `environment`, and `close` this to have it end cleanly."""

    def __init__(self) -> None:
        # Nothing is accepted or read: closing a listener resets whoever waits in its queue.
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.environment = os.environ | {_VARIABLE: str(self._listener.getsockname()[1])}

    def close(self) -> None:
        self._listener.close()


def end_with_parent(stop: threading.Event) -> None:
    """Set `stop` when the parent closes its lifeline or dies. Without a lifeline, do nothing."""
    port = os.environ.pop(_VARIABLE, "")

    def watch() -> None:
        with suppress(OSError), socket.create_connection(("127.0.0.1", int(port))) as line:
            line.recv(1)
        stop.set()

    if port.isdecimal():
        threading.Thread(target=watch, name="lifeline", daemon=True).start()
