"""What the benchmarks share."""

import fcntl
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import threading
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil

from analysis.acip.samples import Samples
from daq.processing.pipeline import Pipeline
from daq.storage.store import SessionWriter

PILEWATCH = [sys.executable, "-m", "pilewatch"]


def report(what, value, target=""):
    print(f"| {what} | {value} | {target} |", flush=True)


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory(prefix="pilewatch-bench-") as folder:
        yield Path(folder)


def seconds_of(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command_seconds(*arguments, repeats=5):
    """The median time of a whole command, with Python's start-up."""
    command = [*PILEWATCH, *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
    return statistics.median(seconds_of(lambda: subprocess.run(command, **quiet)) for _ in range(repeats))


def one_at_a_time(recording):
    """Its events, with a rig's samples singly, as the cab gets them."""
    for event in Pipeline(recording.name).run(recording.entries()):
        yield from (event[n : n + 1] for n in range(len(event))) if isinstance(event, Samples) else [event]


def save(recording, path):
    with closing(SessionWriter(path)) as writer:
        writer.append(list(recording.entries()))
    return path


@contextmanager
def on_a_terminal(*arguments, size=(80, 24)):
    """A command with a real screen, whose output is read and thrown away."""
    master, slave = os.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": str(size[0]), "LINES": str(size[1])}

    def discard():
        with suppress(OSError):
            while os.read(master, 65536):
                pass

    command = [*PILEWATCH, *map(str, arguments)]
    with subprocess.Popen(command, stdin=slave, stdout=slave, stderr=slave, env=environment) as process:
        os.close(slave)
        reader = threading.Thread(target=discard)
        reader.start()
        try:
            yield psutil.Process(process.pid)
        finally:
            process.terminate()
    reader.join()
    os.close(master)


def load_of(process, seconds):
    """With its children: the share of one core in per cent over that time, and MB at the end."""
    family = [process, *process.children()]
    for member in family:
        member.cpu_percent()
    time.sleep(seconds)
    return sum(each.cpu_percent() for each in family), sum(each.memory_info().rss for each in family) / 1e6
