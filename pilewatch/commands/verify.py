"""pilewatch verify"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.terminal import is_a_job, progress_bar, say

if TYPE_CHECKING:
    from daq.results.pile import PileSummary
    from daq.storage.chain import Seal
    from daq.storage.verify import Verification


def verify(
    sessions: Annotated[list[Path], Argument(help="Give one session, several, or a folder.")],
    seal: Annotated[
        list[str] | None, Option(metavar="SEAL", help="Also check this seal from a printed record.")
    ] = None,
) -> None:
    """Check that sessions are whole and unaltered.

    The exit status is 1 if one is not, or if a seal does not match.

    Example: pilewatch verify today.pilewatch --seal 1042-7K3Q-M9XD-2FTB
    """
    from daq.results.folder import on_every_core
    from daq.storage.chain import Seal
    from dashboard.formatting.remarks import verdict_and_decision

    try:
        seals = [Seal.parse(text) for text in seal or ()]
    except ValueError as error:
        raise InputError(f"--seal: {error}") from error
    files = _sessions_of_job(sessions) if is_a_job(sessions) else sessions
    with progress_bar("Verifying") as progress:
        checked = list(on_every_core(partial(_check, seals, alone=not is_a_job(sessions)), files, progress))
    for path, (outcome, piles) in zip(files, checked, strict=True):
        for flaw in outcome.flaws:
            say(f"{path}: {flaw}", error=True)
        if not outcome.flaws:
            say(f"{path}: whole and unaltered: {outcome.entries} entries, {outcome.corrections} corrections")
        for pile in piles if not seals else ():
            say(f"  {pile.seal}  {pile.title}  {verdict_and_decision(pile)}")
    broken = [each for each in seals if not any(outcome.seals.get(each) for outcome, _ in checked)]
    for each in seals:
        owner = next((pile for _, piles in checked for pile in piles if pile.seal == str(each)), None)
        if each in broken:
            where = f"{files[0]}: seal {each} does not match it"
            say(where if len(files) == 1 else f"seal {each} matches none of the sessions", error=True)
        elif owner:
            say(f"Seal {each} holds. It is pile {owner.id}'s: {verdict_and_decision(owner)}")
        else:
            say(f"Seal {each} holds for what it covers. No pile has it now: compare a fresh record")
    flawed = sum(bool(outcome.flaws) for outcome, _ in checked)
    if len(files) > 1:
        say(f"{len(files) - flawed} of {len(files)} sessions are whole and unaltered")
    raise Exit(1 if flawed or broken else 0)


def _sessions_of_job(paths: list[Path]) -> list[Path]:
    from daq.results.folder import JobFolder

    folder = JobFolder(paths)
    roles = folder.roles()
    if not (sessions := [path for path, role in roles.items() if role == "session"]):
        raise InputError(f"{folder.path}: holds no session. Other files have no seals to verify")
    for path in (path for path, role in roles.items() if role in ("log", "exported log")):
        say(f"{path}: is no session, so it has no seal to verify")
    return sessions


def _check(seals: "list[Seal]", path: Path, *, alone: bool) -> "tuple[Verification, list[PileSummary]]":
    """Among many, a file that is no session any more is a flaw. Alone, it is bad input."""
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse
    from daq.storage.verify import Verification, verify_session

    try:
        outcome = verify_session(path, seals)
        piles = analyse(open_file(path)).monitor.piles() if outcome.entries and not outcome.flaws else []
    except InputError as error:
        if alone:
            raise
        return Verification(flaws=[str(error).removeprefix(f"{path}: ")]), []
    return outcome, [pile.listed_in(str(path)) for pile in piles]
