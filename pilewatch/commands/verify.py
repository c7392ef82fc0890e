"""pilewatch verify"""

from pathlib import Path
from typing import Annotated

import typer

from pilewatch import InputError
from pilewatch.commands.terminal import say


def verify(
    session: Annotated[Path, typer.Argument(help="The session file.")],
    seal: Annotated[list[str] | None, typer.Option(help="A seal from a printed record.")] = None,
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
    found = verify_session(session, seals)
    for flaw in found.flaws:
        say(f"{session}: {flaw}", error=True)
    piles = []
    if not found.flaws:
        say(f"{session}: whole and unaltered: {found.entries} entries, {found.corrections} corrections")
        piles = analyse(open_file(session)).monitor.piles() if found.entries else []
    for pile in piles if not seals else ():
        say(f"  {pile.seal}  {pile.id}  {verdict_words(pile.verdict)}")
    for each, holds in found.seals.items():
        owner = next((pile for pile in piles if pile.seal == str(each)), None)
        if not holds:
            say(f"{session}: seal {each} does not match it", error=True)
        elif owner:
            say(f"Seal {each} holds. It is pile {owner.id}'s: {verdict_words(owner.verdict)}")
        else:
            say(f"Seal {each} holds for what it covers. No pile has it now: compare a fresh record")
    raise typer.Exit(0 if found.passed else 1)
