"""What the commands share: their options, the terminal, and signals."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf, isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import BadParameter, Option

from dashboard.formatting.text import printable

if TYPE_CHECKING:
    from daq.results.folder import JobFolder

_LONGEST_SPELL = 0.2  # s

JobOption = Annotated[
    Path | None, Option(help="A job file: the pile's size and criteria, or how to read a raw capture.")
]
UnitsOption = Annotated[
    Literal["si", "us"] | None, Option(case_sensitive=False, help="In place of the file's own.")
]
LoginOption = Annotated[
    Path | None, Option(help="A TOML file with the broker's username, password_file, ca_file and so on.")
]
MatchOption = Annotated[bool, Option("--match", help="Signal-match every blow.")]
JsonOption = Annotated[bool, Option("--json", help="Print JSON, in SI, and nothing else.")]
CrewOption = Annotated[
    bool, Option("--crew", help="A rig's day with a real crew's habits and mistakes, drawn at random.")
]
FaultOption = Annotated[
    list[str] | None,
    Option(
        help="For acip, one pile for each: none, necked, redrilled, short, tilted, over-rotated, low-head, "
        "low-pressure, interrupted, jammed-plug, dropout, noisy-link, reboot, cut-wire, depth-spike. "
        "For driving: damage, overstress, dead-gauge, reversed, clipped, bending, drift, lost-samples, "
        "restrike, vibratory."
    ),
]


def is_a_job(files: list[Path]) -> bool:
    return len(files) > 1 or files[0].is_dir()


def open_job(files: list[Path], job: Path | None) -> "JobFolder":
    from daq.config.files import load_job
    from daq.results.folder import JobFolder

    return JobFolder(files, load_job(job) if job else None)


def checked_speed(speed: float | None) -> float | None:
    if speed is not None and not (isfinite(speed) and speed >= 0):
        raise BadParameter("it must be 0 or more")
    return speed


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


class _StopEvent(threading.Event):
    """Waits in short spells, because on Windows Ctrl+C is not handled until a wait is over."""

    def wait(self, timeout: float | None = None) -> bool:
        end = time.monotonic() + (inf if timeout is None else timeout)
        while (left := end - time.monotonic()) > _LONGEST_SPELL:
            if super().wait(_LONGEST_SPELL):
                return True
        return super().wait(max(left, 0))


@contextmanager
def stop_signals(*, hangup: Literal["stop", "ignore", "die"] = "stop") -> Iterator[threading.Event]:
    """Yield an event that SIGINT, SIGTERM, a closed terminal or a closed lifeline sets, to end cleanly."""
    from daq.acquisition.lifeline import end_with_parent

    end_with_parent(stop := _StopEvent())

    def handle(number: int, frame: object) -> None:
        if not (hangup == "ignore" and signal.Signals(number).name == "SIGHUP"):
            threading.Thread(target=stop.set).start()  # the main thread may hold the event's lock

    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    earlier = {
        number: signal.signal(number, handle)
        for number in (getattr(signal, name) for name in names if hasattr(signal, name))
        if number.name != "SIGHUP"
        or (hangup != "die" and signal.getsignal(number) != signal.SIG_IGN)  # nohup
    }
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


@contextmanager
def progress_bar(words: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function to call with the work done and its total. The bar needs stderr to be a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(words, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def say(words: str, *, error: bool = False) -> None:
    """Print a line, and never fail: a recorder outlives its terminal, its pipe and its log's disk."""
    stream = sys.stderr if error else sys.stdout
    try:
        print(printable(f"pilewatch: {words}" if error else words), file=stream, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or the flush at exit fails too


def report_changes(
    problems: Callable[[], list[str]], stop: threading.Event, opened: list[threading.Event], greeting: str
) -> None:
    """Until `stop` is set, print the problems whenever they change, and `greeting` once all is `opened`."""
    told: list[str] = []
    while True:
        if greeting and all(each.is_set() for each in opened):
            say(greeting)
            greeting = ""
        if (now := problems()) != told:
            say("; ".join(told := now) or "all is well again", error=True)
        if stop.wait(0.2):
            return
