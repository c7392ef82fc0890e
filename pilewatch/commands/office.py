"""pilewatch office"""

from pathlib import Path
from typing import Annotated

import typer

from pilewatch.commands.terminal import JobOption, has_terminal, progress_bar


def office(
    folder: Annotated[Path, typer.Argument(help="Of sessions, or of other makers' logs.")] = Path(),
    job: JobOption = None,
) -> None:
    """Sort, compare, replay, correct and print a folder's piles. With no terminal, list them.

    Example: pilewatch office sessions
    """
    from daq.job.files import load_job
    from daq.office.folder import Folder

    opened = Folder(folder, load_job(job) if job else None)
    with progress_bar("Indexing") as progress:
        works = opened.works(progress)
    if has_terminal():
        from dashboard.app import PilewatchApp, screen_for
        from dashboard.screens.office import OfficeScreen

        PilewatchApp(lambda: OfficeScreen(opened, works, screen_for)).run()
    else:
        from dashboard.office_list import plain_lines

        print("\n".join(plain_lines(works)))
