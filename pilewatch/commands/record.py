"""pilewatch record"""

import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.text import printable
from pilewatch.commands.terminal import has_terminal, stop_signals

if TYPE_CHECKING:
    from daq.recorder import Recorder


def record(
    job: Annotated[Path, typer.Argument(help="The job file.")],
    out: Annotated[Path, typer.Option(help="The session file. One that exists is continued.")],
    headless: Annotated[
        bool, typer.Option("--headless", help="No screen. End with Ctrl+C or SIGTERM.")
    ] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Keep trying a source that is not there yet.")] = False,
) -> None:
    """Record a job's sensors into a session, with the live screen.

    Example: pilewatch record job.toml --out today.pilewatch
    """
    from daq.job.files import load_job
    from daq.recorder import Recorder
    from pilewatch import InputError

    loaded = load_job(job)
    if not loaded.sources:
        raise InputError(f"{job}: there is no [[source]] to record from")
    with stop_signals() as stop, Recorder(loaded, out, wait=wait) as recorder:
        if not headless and has_terminal():
            from dashboard.app import show_live

            if show_live(recorder, stop):
                return
            print(
                "pilewatch: the screen failed, and the recorder goes on. End it with Ctrl+C.", file=sys.stderr
            )
        _report_until_stopped(recorder, stop)


def _report_until_stopped(recorder: "Recorder", stop: threading.Event) -> None:
    announced, told = False, list[str]()
    while True:
        if not announced and all(transport.opened.is_set() for transport in recorder.transports):
            urls = ", ".join(transport.url for transport in recorder.transports)
            print(printable(f"recording {urls} to {recorder.path}"), flush=True)
            announced = True
        problems = [transport.failure for transport in recorder.transports if transport.failure]
        problems += [f"nothing is being stored: {recorder.trouble}"] if recorder.trouble else []
        if problems != told:
            print(printable(f"pilewatch: {'; '.join(problems) or 'all is well again'}"), file=sys.stderr)
            told = problems
        if stop.wait(0.2):
            return
