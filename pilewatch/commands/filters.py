"""The options that choose a part of a job."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

from typer import Option

from pilewatch import InputError
from pilewatch.commands.options import completing

if TYPE_CHECKING:
    from daq.results.register import RegisterFilter

_STATUSES = ("built", "missing", "failed", "replaced", "built-twice", "under-way")

DateOption = Annotated[
    str | None,
    Option(
        "--date", metavar="DAY", help="Take only the piles started on this day, such as 2026-03-02 or today."
    ),
]
SinceOption = Annotated[
    str | None, Option("--since", metavar="DAY", help="Take only the piles started on this day or later.")
]
UntilOption = Annotated[
    str | None, Option("--until", metavar="DAY", help="Take only the piles started on this day or earlier.")
]
RigOption = Annotated[list[str] | None, Option("--rig", metavar="NAME", help="Take only this rig's piles.")]
StatusOption = Annotated[
    list[str] | None,
    Option(
        "--status",
        metavar="STATUS",
        autocompletion=completing(*_STATUSES),
        help=f"Take only the piles that have this status: {', '.join(_STATUSES)}.",
    ),
]


def register_filter(
    day: str | None, since: str | None, until: str | None, rigs: list[str] | None, statuses: list[str] | None
) -> "RegisterFilter":
    from daq.results.register import STATUSES, RegisterFilter

    if day and (since or until):
        raise InputError("--date: give it alone, or else --since and --until")
    first, last = (_day("--date", day),) * 2 if day else (_day("--since", since), _day("--until", until))
    if first and last and first > last:
        raise InputError(f"--since: {first} is after --until {last}")
    wanted = [each.lower().replace("-", " ").replace("_", " ") for each in statuses or ()]
    if unknown := [each for each in wanted if each not in STATUSES]:
        raise InputError(f"--status: there is no {unknown[0]!r}. It may be {', '.join(STATUSES)}")
    return RegisterFilter(first, last, tuple(rigs or ()), tuple(wanted))


def _day(option: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.today() if text == "today" else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{option}: {text!r} is not a day. Write it like 2026-03-02") from None
