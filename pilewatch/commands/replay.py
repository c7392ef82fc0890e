"""pilewatch replay"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import JobOption, checked_speed, has_terminal, progress_bar


def replay(
    file: Annotated[Path, Argument(help="A session, or any file that analyze reads.")],
    job: JobOption = None,
    speed: Annotated[float, Option(callback=checked_speed, help="Times real time. 0 starts paused.")] = 1.0,
) -> None:
    """Show a recording on the live screens. With no terminal, print its results.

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
