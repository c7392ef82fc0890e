"""pilewatch site"""

import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.collect import SCREEN_VARIABLE, checked_url
from pilewatch.commands.terminal import LoginOption, has_terminal, say, stop_signals

_CATCH_UP = 60.0  # s at the most, before a table is printed


def site(
    source: Annotated[
        str, Argument(help="Give the folder that pilewatch collect fills, or the url of the site's broker.")
    ],
    out: Annotated[
        Path | None,
        Option(
            metavar="FOLDER",
            help="With a url, collect the sessions into this folder. Otherwise none is kept.",
        ),
    ] = None,
    login: LoginOption = None,
    units: Annotated[
        Literal["si", "us"], Option(metavar="UNITS", case_sensitive=False, help="Show these units.")
    ] = "si",
) -> None:
    """Watch every rig live, on one screen.

    With no terminal, it prints the table.

    Example: pilewatch site mqtt://broker:1883 --out site
    """
    from daq.playback.site_overview import SiteOverview
    from daq.quantities.display import Display
    from dashboard.screens.site_rows import printed

    with stop_signals() as stop, ExitStack() as stack:
        if "://" in source:
            url = checked_url(source, "the broker's url")
            folder = out or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pilewatch-")))
            stack.enter_context(_collecting(url, folder, login, kept=out is not None))
            if not has_terminal():
                _await_rigs(folder, stop)
        elif out or login:
            raise InputError(f"{source}: --out and --login go with a broker's url, and not with a folder")
        else:
            folder = Path(source)
        rigs = SiteOverview(folder)
        if has_terminal():
            from dashboard.app import SiteApp

            app = SiteApp(rigs, units, stop.is_set)
            app.run()
            raise Exit(app.return_code or 0)
        for _ in range(2):  # again, for what came while long sessions were being read
            rigs.read_all(stop.is_set)
        for line in printed(rigs.statuses(), rigs.roll.problem, Display(units)):
            say(line)


@contextmanager
def _collecting(url: str, folder: Path, login: Path | None, *, kept: bool) -> Iterator[None]:
    """Run a collector in a process of its own, so that no amount of drawing and analysis holds it up."""
    from daq.acquisition.lifeline import Lifeline

    command = [sys.executable, "-P", "-m", "pilewatch", "collect", f"--out={folder}"]
    command += [*([f"--login={login}"] if login else []), "--", url]
    settings = {SCREEN_VARIABLE: "kept" if kept else "passing", "PYTHONIOENCODING": "utf-8"}
    with (
        closing(Lifeline()) as lifeline,
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
            env=lifeline.environment | settings,
        ) as collector,
    ):
        try:
            if not (collector.stdout and collector.stdout.readline()):
                collector.wait()
                log.seek(0)
                words = "\n".join(line.rstrip().removeprefix("pilewatch: ") for line in log)
                raise InputError(words or "the collector ended before it reached the broker")
            yield
        finally:
            lifeline.close()


def _await_rigs(folder: Path, stop: threading.Event) -> None:
    """Wait until each rig that is running has had time to speak, and has sent its past."""
    from daq.playback.rig_status import SILENT_AFTER
    from daq.sync.protocol import HEARTBEAT
    from daq.sync.status_files import NOTE_EVERY, read_roll

    deadline, pause = time.monotonic() + _CATCH_UP, HEARTBEAT + 1.5 * NOTE_EVERY
    while not stop.wait(pause) and time.monotonic() < deadline:
        contacts, pause = read_roll(folder).contacts.values(), NOTE_EVERY / 2
        if not any(c.behind and not c.trouble and time.time() - c.heard < SILENT_AFTER for c in contacts):
            return
