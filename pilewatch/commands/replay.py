"""pilewatch replay"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.options import JobOption
from pilewatch.commands.terminal import checked_speed, has_terminal, progress_bar


def replay(
    file: Annotated[Path, Argument(help="Give a session, another maker's log, or a table.")],
    job: JobOption = None,
    speed: Annotated[
        float,
        Option(
            callback=checked_speed, help="Play this many times faster than life. With 0, it starts paused."
        ),
    ] = 1.0,
) -> None:
    """Play a recording back on the screen that the crew saw.

    With no terminal, it prints the results.

    Example: pilewatch replay today.pilewatch --speed 10
    """
    from daq.importers.opening import open_file
    from daq.playback.replay import Replay

    with progress_bar("Reading") as progress:
        feed = Replay(open_file(file, job), speed or 1.0, progress=progress)
    feed.paused = not speed
    if has_terminal():
        from dashboard.app import Dashboard

        Dashboard(feed).run()
    else:
        from dashboard.reports.tables import print_results

        print_results(feed.results)
