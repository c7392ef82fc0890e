"""pilewatch recover"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import say


def recover(
    session: Annotated[Path, Argument(help="Give the damaged session. It is not changed.")],
    out: Annotated[Path, Option(help="Write this new session.")],
    job: Annotated[Path | None, Option(help="Use this job file if the one in the session is lost.")] = None,
) -> None:
    """Save all that can still be read of a damaged session.

    Example: pilewatch recover today.pilewatch --out saved.pilewatch
    """
    from daq.config.files import load_wired_job
    from daq.storage.salvage import salvage

    saved, losses = salvage(session, out, load_wired_job(job) if job else None)
    say(f"{out}: {saved} entries saved" + (". It records what is not there:" if losses else ", which is all"))
    for loss in losses:
        say(f"  {loss}")
