"""Tells a person's terminal from a device's pty.

A closed pty's name goes to the next terminal window. Reading that would store what is typed in it.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

_SETTLE = 0.25  # s; a window's pty exists a moment before its shell does


def is_a_terminal(url: str) -> bool:
    """Return whether `url` is a pty that controls a process. It is always False except on Linux."""
    try:
        if not os.path.realpath(url).startswith("/dev/pts/"):
            return False
        node = Path(url).stat()
    except OSError:
        return False  # opening it will say why
    time.sleep(min(max(node.st_ctime + _SETTLE - time.time(), 0), _SETTLE))
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):  # it ended meanwhile
            # After the name, which may hold anything: state, parent, group, session, terminal.
            if int((process / "stat").read_bytes().rpartition(b")")[2].split()[4]) == node.st_rdev:
                return True
    return False
