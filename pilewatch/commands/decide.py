"""pilewatch decide"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from pilewatch import InputError
from pilewatch.commands.terminal import progress_bar, say


def decide(
    session: Annotated[Path, Argument(help="Give the pile's session, or the job's folder.")],
    decision: Annotated[
        Literal["accept", "reject"], Argument(case_sensitive=False, help="Give your decision.")
    ],
    pile: Annotated[str, Option(metavar="ID", help="Name the pile.")],
    by: Annotated[str, Option(metavar="NAME", help="Give the name of the engineer who decides.")],
    reason: Annotated[str, Option(help="Say why. It is printed beside the verdict.")],
    replaced_by: Annotated[
        str | None, Option(metavar="ID", help="Name the pile that takes a rejected one's place.")
    ] = None,
) -> None:
    """Accept or reject a pile, as its engineer.

    The verdict stays as it is, and your decision is shown beside it.

    Example: pilewatch decide site accept --pile P-2 --by Engineer --reason "Load test"
    """
    from daq.importers.opening import open_file
    from daq.results import correcting
    from daq.results.recording_results import analyse
    from dashboard.formatting.remarks import verdict_and_decision

    session = _session_of(session, pile) if session.is_dir() else session
    status: Literal["accepted", "rejected"] = "accepted" if decision == "accept" else "rejected"
    decided = correcting.decide(session, pile, status, by, reason, replaced_by)
    now = next(each for each in analyse(open_file(session)).monitor.piles() if each.id == decided)
    say("The decision is stored.")
    say(f"  {now.title}  {verdict_and_decision(now)}" + f"  Seal {now.seal}" * bool(now.seal))


def _session_of(folder: Path, pile_id: str) -> Path:
    from analysis.naming import id_key
    from daq.config.table import nearest
    from daq.results.folder import JobFolder

    with progress_bar("Indexing") as progress:
        piles = JobFolder(folder).summary(progress).piles
    files = list(dict.fromkeys(pile.file for pile in piles if id_key(pile.id) == id_key(pile_id)))
    if not files:
        raise InputError(
            f"{folder}: has no pile {pile_id!r}. {nearest(pile_id, [p.id for p in piles[:200]])}"
        )
    if len(files) > 1:
        raise InputError(
            f"{folder}: {pile_id} is recorded more than once. Name its session: {', '.join(files)}"
        )
    return Path(files[0])
