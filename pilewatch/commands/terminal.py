"""What the commands share: their options, the terminal, and signals."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import isfinite
from pathlib import Path
from typing import Annotated

import typer

JobOption = Annotated[
    Path | None,
    typer.Option("--job", help="A job file: the pile's size and criteria, or how to read a raw capture."),
]
FaultOption = Annotated[
    list[str] | None,
    typer.Option(
        "--fault",
        help="For acip, one pile for each: none, necked, redrilled, short, tilted, over-rotated, low-head, "
        "low-pressure, interrupted, dropout, noisy-link, reboot, cut-wire, depth-spike. For driving: damage, "
        "overstress, dead-gauge, reversed, clipped, bending, drift, lost-samples, restrike, vibratory.",
    ),
]


def checked_speed(speed: float | None) -> float | None:
    if speed is not None and not (isfinite(speed) and speed >= 0):
        raise typer.BadParameter("it must be 0 or more")
    return speed


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


@contextmanager
def stop_signals() -> Iterator[threading.Event]:
    """An event that SIGINT, SIGTERM or a closed terminal sets, in place of ending the process."""
    stop = threading.Event()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # nohup ignores SIGHUP on purpose. The event is set from a thread, as the main one may hold its lock.
    earlier = {
        number: signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
        for number in numbers
        if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


@contextmanager
def progress_bar(words: str) -> Iterator[Callable[[int, int], None]]:
    """On standard error, and only if that is a terminal. Call it with what is done and the total."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(words, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
