"""pilewatch correct"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch import InputError
from pilewatch.commands.locating import session_holding
from pilewatch.commands.terminal import say


def correct(
    session: Annotated[Path, Argument(help="Give the session. With --pile, you may give the job's folder.")],
    key: Annotated[
        str | None,
        Argument(
            help="Say what to correct: id, join, split, drop, restore, or a key of the job, "
            "such as pile.diameter."
        ),
    ] = None,
    value: Annotated[str | None, Argument(help='Give what it should have been, such as "600 mm".')] = None,
    reason: Annotated[str, Option(help="Say why. It is needed, and is printed on the record.")] = "",
    pile: Annotated[
        str | None,
        Option(metavar="ID", help="Name the pile. A size or a criterion then changes for that pile alone."),
    ] = None,
) -> None:
    """Correct a calibration or an id, or join, split or drop piles.

    The correction is added to the session with its reason, and the original stays there. With no KEY, it
    lists the calibrations and sizes that can be corrected.

    Example: pilewatch correct today.pilewatch
    Example: pilewatch correct today.pilewatch id P-41 --pile P-14 --reason "Wrong peg"
    Example: pilewatch correct today.pilewatch drop --pile P-15 --reason "A probe hole"
    """
    from daq.importers.opening import open_file
    from daq.quantities.display import Display
    from daq.results.correcting import correct_id, correct_setting, correctable, parse_value, regroup
    from daq.results.recording_results import analyse
    from daq.storage.corrections import REGROUPINGS
    from dashboard.formatting.text import verdict_words

    session = session_holding(pile, session)
    before = analyse(open_file(session)).monitor
    if key is None:
        for name, now in correctable(before.job).items():
            say(f"{name} = {now}")
        return
    if key in REGROUPINGS:
        if pile is None or not (value is None or (key == "split" and value.isdecimal())):
            raise InputError(f'name the pile, as in: {key} --pile P-21 --reason "…"')
        regroup(session, key, pile, reason, None if value is None else int(value))
        say("The correction is stored. The piles are now:")
        for each in analyse(open_file(session)).monitor.piles():
            depth = Display(each.job.units).quantity(each.depth, "depth")
            say(f"  {each.id}  {verdict_words(each.verdict)}  {depth}")
        return
    if value is None or (key == "id" and pile is None):
        raise InputError('give the key and the new value. For an id: id P-12 --pile P-21 --reason "…"')
    verdicts, held = {each.recorded_id: each.verdict for each in before.piles()}, None
    if key == "id" and pile:
        correct_id(session, pile, value, reason)
    else:
        held = correct_setting(session, key, parse_value(value), reason, pile)
    say("The correction is stored.")
    after = analyse(open_file(session)).monitor.piles()
    if held:
        shared = " This key cannot be corrected for one pile alone." * bool(pile and len(held) > 1)
        say(f"It holds for {', '.join(held)}{' alone' * (len(held) == 1 < len(after))}.{shared}")
    for each in after:
        if (was := verdicts.get(each.recorded_id)) != each.verdict:
            say(f"  {each.id} is now {verdict_words(each.verdict)}" + (f", and was {was}" if was else ""))
