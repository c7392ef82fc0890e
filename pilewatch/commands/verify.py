"""pilewatch verify"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.terminal import say


def verify(
    session: Annotated[Path, Argument(help="The session file.")],
    seal: Annotated[list[str] | None, Option(help="A seal from a printed record.")] = None,
) -> None:
    """Check that a session is whole and unaltered. Exits with 1 if it is not.

    Example: pilewatch verify today.pilewatch --seal 1042-7K3Q-M9XD-2FTB
    """
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse
    from daq.storage.chain import Seal
    from daq.storage.verify import verify_session
    from dashboard.formatting.text import verdict_words

    try:
        seals = [Seal.parse(text) for text in seal or ()]
    except ValueError as error:
        raise InputError(f"--seal: {error}") from error
    outcome = verify_session(session, seals)
    for flaw in outcome.flaws:
        say(f"{session}: {flaw}", error=True)
    piles = []
    if not outcome.flaws:
        say(f"{session}: whole and unaltered: {outcome.entries} entries, {outcome.corrections} corrections")
        piles = analyse(open_file(session)).monitor.piles() if outcome.entries else []
    for pile in piles if not seals else ():
        say(f"  {pile.seal}  {pile.id}  {verdict_words(pile.verdict)}")
    for each, holds in outcome.seals.items():
        owner = next((pile for pile in piles if pile.seal == str(each)), None)
        if not holds:
            say(f"{session}: seal {each} does not match it", error=True)
        elif owner:
            say(f"Seal {each} holds. It is pile {owner.id}'s: {verdict_words(owner.verdict)}")
        else:
            say(f"Seal {each} holds for what it covers. No pile has it now: compare a fresh record")
    raise Exit(0 if outcome.passed else 1)
