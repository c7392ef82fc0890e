"""Commands on a real terminal."""

import os
import re
import select
import signal
import struct
import subprocess
import sys
from contextlib import contextmanager, suppress

import pyte
import pytest

# As a shell does it: the terminal becomes the command's own, so that closing it sends SIGHUP.
_LOGIN = "import os, sys; os.login_tty(0)\n"
_LOGIN += "os.execv(sys.executable, [sys.executable, '-m', 'pilewatch', *sys.argv[1:]])"


@contextmanager
def on_a_terminal(*arguments):
    """The process, a function that returns its 80×24 screen, and one that types. Typing None closes it."""
    if sys.platform == "win32":
        pytest.skip("needs a pty")
    import fcntl
    import termios

    master, slave = os.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    screen = pyte.Screen(80, 24)
    stream = pyte.ByteStream(screen)
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"}
    command = [sys.executable, "-c", _LOGIN, *map(str, arguments)]
    with (
        os.fdopen(master, "r+b", buffering=0) as terminal,
        os.fdopen(slave, "rb", buffering=0),
        subprocess.Popen(command, stdin=slave, env=environment) as process,
    ):

        def look():
            with suppress(OSError):
                while select.select([terminal], [], [], 0.02)[0]:
                    stream.feed(re.sub(rb"\x1b\[[<>=][\d;]*u", b"", terminal.read(65536)))
            return "\n".join(screen.display)

        try:
            yield process, look, lambda keys: terminal.write(keys.encode()) if keys else terminal.close()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
