"""pilewatch recover"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import say


def recover(
    session: Annotated[Path, Argument(help="The damaged session. It is not changed.")],
    out: Annotated[Path, Option(help="A new session file.")],
    job: Annotated[Path | None, Option(help="The job file, in case the stored one is lost.")] = None,
) -> None:
    """Save all that can be read of a damaged session.

    Example: pilewatch recover today.pilewatch --out saved.pilewatch
    """
    from daq.config.files import load_wired_job
    from daq.storage.salvage import salvage

    saved, losses = salvage(session, out, load_wired_job(job) if job else None)
    say(f"{out}: {saved} entries saved" + (". It records what is not there:" if losses else ", which is all"))
    for loss in losses:
        say(f"  {loss}")
