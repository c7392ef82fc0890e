"""pilewatch attach"""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.terminal import has_terminal, stop_signals

LINK_VARIABLE = "PILEWATCH_RECORDER"
"""Set by a recorder for its own screen, since a full disk may keep the link out of its file."""


def attach(
    session: Annotated[Path, Argument(help="Give the session that is being recorded.")],
    stop_it: Annotated[bool, Option("--stop", help="End the recording, and open no screen.")] = False,
) -> None:
    """Bring back the live screen of a recorder that is running.

    You can leave the screen again without stopping the recorder.

    Example: pilewatch attach today.pilewatch
    """
    from daq.acquisition.control import RemoteRecorder

    recorder = RemoteRecorder(session, os.environ.get(LINK_VARIABLE))
    if recorder.state(0) is None:
        if recorder.is_forbidden():
            raise InputError(f"{session}: attach needs the right to write it. Join the group that owns it")
        raise InputError(f"{session}: no recorder of it answers. Use pilewatch record, or pilewatch replay")
    if stop_it:
        return recorder.stop()
    if not has_terminal():
        raise InputError("attach needs a terminal. For the results so far, use pilewatch analyze")
    from daq.playback.live import LiveFeed
    from dashboard.app import Dashboard

    with stop_signals(hangup="die") as stop, LiveFeed(recorder) as feed:
        app = Dashboard(feed, stop.is_set)
        app.run()
    raise Exit(app.return_code or 0)
