"""pilewatch office"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from pilewatch.commands.options import JobOption
from pilewatch.commands.terminal import has_terminal, open_job, progress_bar


def office(
    folder: Annotated[
        Path,
        Argument(
            help="Give a folder of sessions and other makers' logs. By default, it is the one you are in."
        ),
    ] = Path(),
    job: JobOption = None,
) -> None:
    """Browse a folder's piles, and replay, correct or print them.

    You can also compare piles, and accept or reject one. With no terminal, it prints the list.

    Example: pilewatch office sessions
    """
    opened = open_job([folder], job)
    with progress_bar("Indexing") as progress:
        summary = opened.summary(progress)
    if has_terminal():
        from dashboard.app import PilewatchApp
        from dashboard.screens.for_feed import screen_for
        from dashboard.screens.office import OfficeScreen

        PilewatchApp(lambda: OfficeScreen(opened, summary, screen_for)).run()
    else:
        from dashboard.formatting.office_list import plain_lines

        print("\n".join(plain_lines(summary)))
