"""pilewatch record"""

import os
import subprocess
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.attach import LINK_VARIABLE
from pilewatch.commands.terminal import has_terminal, report_changes, say, stop_signals

_SCREEN_TRIES = 3
_PLAIN_TERMINAL = b"\x1b[?1003l\x1b[?1000l\x1b[?1006l\x1b[?1049l\x1b[?25h"


def record(
    job: Annotated[Path, Argument(help="Give the job file, which describes the piles and the sensors.")],
    out: Annotated[Path, Option(help="Record into this session. If it exists, it is continued.")],
    headless: Annotated[
        bool, Option("--headless", help="Open no screen. Stop it with Ctrl+C or SIGTERM.")
    ] = False,
    wait: Annotated[bool, Option("--wait", help="Keep trying a source that is not there yet.")] = False,
) -> None:
    """Record a job's sensors, and show the live screen.

    Everything that arrives is stored in one session file. After a power cut, run the same command to go on.

    Example: pilewatch record job.toml --out today.pilewatch
    """
    from daq.acquisition.control import serving
    from daq.acquisition.recorder import Recorder
    from daq.config.files import load_wired_job

    loaded = load_wired_job(job)
    with (
        stop_signals(hangup="ignore") as stop,
        Recorder(loaded, out, wait=wait, stop=stop) as recorder,
        serving(recorder) as link,
    ):
        if not headless and has_terminal():
            _run_screen(out, link, stop)
        if not stop.is_set():
            greeting = (
                f"recording {', '.join(each.url for each in recorder.transports) or 'key presses'} to {out}"
            )
            report_changes(recorder.problems, stop, [each.opened for each in recorder.transports], greeting)
    if recorder.forwarded and not recorder.forwarded.confirmed:
        say(f"the office may not have all of {out}: {recorder.forwarded}", error=True)
        say(f"send the rest with: pilewatch forward {out} --job {job}", error=True)


def _run_screen(session: Path, link: str, stop: threading.Event) -> None:
    """Run the screen in a process of its own, so that not even an interpreter's crash costs a sample."""
    from daq.acquisition.lifeline import Lifeline

    command = [sys.executable, "-P", "-m", "pilewatch", "attach", "--", str(session)]
    for _ in range(_SCREEN_TRIES):
        with (
            closing(Lifeline()) as lifeline,
            subprocess.Popen(command, env=lifeline.environment | {LINK_VARIABLE: link}) as screen,
        ):
            while screen.poll() is None and has_terminal() and not stop.wait(0.2):
                pass
            lifeline.close()
            try:
                screen.wait(5 if has_terminal() else 0)  # to put the terminal back as it was
            except subprocess.TimeoutExpired:
                screen.kill()
        if stop.is_set():
            return
        if screen.returncode == 0 or not has_terminal():
            break
        with suppress(OSError):
            os.write(sys.stdout.fileno(), _PLAIN_TERMINAL)
    words = f"the screen has closed, and the recorder goes on. See it with: pilewatch attach {session}"
    say(words, error=True)
