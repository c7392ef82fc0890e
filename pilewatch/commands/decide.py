"""pilewatch decide"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from pilewatch.commands.locating import session_holding
from pilewatch.commands.terminal import say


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

    session = session_holding(pile, session)
    status: Literal["accepted", "rejected"] = "accepted" if decision == "accept" else "rejected"
    decided = correcting.decide(session, pile, status, by, reason, replaced_by)
    now = next(each for each in analyse(open_file(session)).monitor.piles() if each.id == decided)
    say("The decision is stored.")
    say(f"  {now.title}  {verdict_and_decision(now)}" + f"  Seal {now.seal}" * bool(now.seal))
