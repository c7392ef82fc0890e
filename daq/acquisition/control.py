"""How a screen in another process talks to a recorder: JSON lines on loopback, with a token.

The port and token are in a file beside the session, so whoever may write the session may operate it.
"""

import base64
import hmac
import json
import os
import secrets
import socket
import socketserver
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from daq.storage.chain import decode_entries, encode_entries
from daq.storage.entries import Action, Entry

_LONGEST_REQUEST = 65_536  # bytes
_TIMEOUT = 1.0  # s
_RETRY = 1.0  # s


class RecorderState(NamedTuple):
    run: str
    """It differs each time that a recorder starts."""
    clock: float
    storing: bool
    unstored: list[Entry]


class RecorderControls(Protocol):
    """A recorder, here or elsewhere."""

    path: Path

    def state(self, after: int) -> RecorderState | None: ...

    def act(self, action: Action) -> bool: ...

    def stop(self) -> None: ...


def _link_file(session: Path) -> Path:
    return Path(f"{session.resolve()}-link")


def _answer(recorder: RecorderControls, request: dict[str, Any]) -> dict[str, Any]:
    if "act" in request:
        recorder.act(Action.decode(request["act"].encode()))
    if "stop" in request:
        recorder.stop()
    state = recorder.state(int(request.get("after", 1 << 62)))
    assert state
    return state._asdict() | {"unstored": base64.b64encode(encode_entries(state.unstored)).decode()}


@contextmanager
def serving(recorder: RecorderControls) -> Iterator[str]:
    """Serve the controls, and yield "port token", since a full disk may keep it out of the link file."""
    token = secrets.token_hex(16)

    class Handler(socketserver.StreamRequestHandler):
        timeout = _TIMEOUT

        def handle(self) -> None:
            with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
                request = json.loads(self.rfile.readline(_LONGEST_REQUEST))
                if hmac.compare_digest(request["token"], token):
                    self.wfile.write(json.dumps(_answer(recorder, request)).encode() + b"\n")

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        link, file = f"{server.server_address[1]} {token}", _link_file(recorder.path)
        with suppress(OSError):
            file.unlink(missing_ok=True)
            writers = stat.S_IMODE(recorder.path.stat().st_mode) & 0o222
            opener = partial(os.open, mode=writers | writers << 1)  # only the session's writers may read it
            with open(file, "x", opener=opener) as out:
                out.write(link)
        threading.Thread(target=server.serve_forever, args=(0.2,), name="control", daemon=True).start()
        try:
            yield link
        finally:
            server.shutdown()
            with suppress(OSError):
                file.unlink()


class RemoteRecorder:
    """The controls of a recorder in another process, which is found again after it restarts."""

    def __init__(self, path: Path, link: str | None = None) -> None:
        self.path, self._link = path, link
        self._failed_at = -_RETRY

    def state(self, after: int) -> RecorderState | None:
        return self._ask({"after": after}) if time.monotonic() - self._failed_at >= _RETRY else None

    def act(self, action: Action) -> bool:
        return self._ask({"act": action.encode().decode()}) is not None

    def stop(self) -> None:
        self._ask({"stop": True})

    def is_forbidden(self) -> bool:
        """Return whether this user is kept from the file that says where the recorder is."""
        try:
            _link_file(self.path).read_bytes()
        except OSError as error:
            return isinstance(error, PermissionError)
        return False

    def _ask(self, request: dict[str, Any]) -> RecorderState | None:
        try:
            port, token = (self._link or _link_file(self.path).read_text()).split()
            link = socket.create_connection(("127.0.0.1", int(port)), _TIMEOUT)
            with link, link.makefile("rb") as file:
                link.sendall(json.dumps(request | {"token": token}).encode() + b"\n")
                answer = json.loads(file.readline())
            answer["unstored"] = list(decode_entries(base64.b64decode(answer["unstored"])))
            return RecorderState(**answer)
        except (OSError, ValueError, LookupError, TypeError, OverflowError):
            self._failed_at = time.monotonic()
            return None
