"""The questions of a correction (what, to what, and why) and of a decision (which, who, and why)."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

from textual.content import Content

from daq.results.correcting import correct_id, correct_setting, decide, parse_value, regroup, settings_of
from daq.results.merging import listing
from daq.results.pile import PileSummary
from dashboard.formatting.remarks import verdict_and_decision
from dashboard.formatting.text import printable
from dashboard.screens.base import BaseScreen
from dashboard.screens.dialogs import Ask, Choose

_REGROUPINGS = {"join": "to the pile before", "split": "into two piles", "drop": "it is no pile"}
_WHOLE_SESSION = "Every pile in its session that has this value."
_COUNTED_AGAIN = "The piles after it are counted again, so their ids may change."


def ask_for_correction(screen: BaseScreen, pile: PileSummary, stored: Callable[[str], None]) -> None:
    path, regroupings = Path(pile.file), _REGROUPINGS if pile.kind == "acip" else {}

    def what(settings: dict[str, tuple[Any, bool]]) -> None:
        now = {"id": pile.id} | {key: value for key, (value, _) in settings.items()} | regroupings
        alone = ["id", *(key for key, (_, is_own) in settings.items() if is_own)]
        scopes = dict.fromkeys(alone, "This pile alone.") | dict.fromkeys(regroupings, _COUNTED_AGAIN)
        rows = [(Content(printable(f"{key:36}{now[key]}")), scopes.get(key, _WHOLE_SESSION)) for key in now]
        screen.ask(Choose("CORRECT", f"{'key':36}now", rows), lambda row: to_what(*list(now.items())[row]))

    def to_what(key: str, old: object) -> None:
        if key == "split":
            hint = "The new pile starts at which later descent of the auger? The first is 1."
            screen.ask(Ask("CORRECT", hint, "1", check=int), partial(why, key))
        elif key in regroupings:
            why(key, "")
        else:
            text = str(old).lower() if isinstance(old, bool) else printable(str(old))
            screen.ask(Ask("CORRECT", f"{key} should have been:", text), partial(why, key))

    def why(key: str, new: str) -> None:
        question = Ask("CORRECT", "The reason, which is printed on the record:")
        screen.app.push_screen(question, partial(store, key, new))

    def store(key: str, new: str, reason: str | None) -> None:
        if not reason:
            return screen.tell("Nothing was changed: a correction needs a reason.")
        work: Callable[[], object]
        if key == "id":
            work = partial(correct_id, path, pile.id, new, reason)
        elif key in _REGROUPINGS:
            work = partial(regroup, path, key, pile.id, reason, int(new) if new else None)
        else:
            work = partial(correct_setting, path, key, parse_value(new), reason, pile.id)
        return screen.in_background("Correcting", work, done)

    def done(held: object) -> None:
        scope = f" It holds for {listing(held)}." if isinstance(held, list) else ""
        stored(f"The correction is stored, beside the original.{scope}")

    screen.in_background("Opening", partial(settings_of, path, pile.id), what)


def ask_for_decision(
    screen: BaseScreen, pile: PileSummary, engineer: str, stored: Callable[[str], None]
) -> None:
    """`engineer` is the name to offer, and `stored` is given the one that was used."""
    rows = [
        (Content("accept"), "The pile counts as complete and payable. Its verdict stays."),
        (Content("reject"), "The pile counts as failed. Its verdict stays."),
    ]

    def who(row: int) -> None:
        question = Ask("DECIDE", "The engineer's name:", engineer, longest=200)
        screen.app.push_screen(question, partial(why, "rejected" if row else "accepted"))

    def why(status: Literal["accepted", "rejected"], by: str | None) -> None:
        def store(reason: str | None) -> None:
            if not (by and reason):
                return screen.tell("Nothing was stored: a decision needs a name and a reason.")
            work = partial(decide, Path(pile.file), pile.id, status, by, reason)
            return screen.in_background("Storing", work, lambda _: stored(by))

        if by:
            screen.app.push_screen(
                Ask("DECIDE", f"Why it is {status}. This is printed on the record:"), store
            )
        else:
            store(None)

    screen.ask(Choose("DECIDE", printable(f"{pile.title}  {verdict_and_decision(pile)}"), rows), who)
