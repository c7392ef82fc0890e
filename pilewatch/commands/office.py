"""pilewatch office"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from pilewatch.commands.terminal import JobOption, has_terminal, open_job, progress_bar


def office(
    folder: Annotated[Path, Argument(help="Of sessions, and of other makers' logs.")] = Path(),
    job: JobOption = None,
) -> None:
    """Sort, compare, replay, correct, decide on and print a folder's piles. With no terminal, list them.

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
