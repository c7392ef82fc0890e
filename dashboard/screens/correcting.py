"""The three questions of a correction: what, to what, and why."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from textual.content import Content

from daq.results.correcting import correct_id, correct_setting, correctable, job_of, parse_value, regroup
from daq.results.pile import PileSummary
from dashboard.formatting.text import printable
from dashboard.screens.base import BaseScreen
from dashboard.screens.dialogs import Ask, Choose

_REGROUPINGS = {"join": "to the pile before", "split": "into two piles", "drop": "it is no pile"}
_WHOLE_SESSION = "Every pile in its session that has this value."
_COUNTED_AGAIN = "The piles after it are counted again, so their ids may change."


def ask_for_correction(screen: BaseScreen, pile: PileSummary, stored: Callable[[], None]) -> None:
    path, regroupings = Path(pile.file), _REGROUPINGS if pile.kind == "acip" else {}

    def what(settings: dict[str, Any]) -> None:
        now = {"id": pile.id} | settings | regroupings
        scopes = {"id": "This pile alone."} | dict.fromkeys(regroupings, _COUNTED_AGAIN)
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
        if key == "id":
            work = partial(correct_id, path, pile.id, new, reason)
        elif key in _REGROUPINGS:
            work = partial(regroup, path, key, pile.id, reason, int(new) if new else None)
        else:
            work = partial(correct_setting, path, key, parse_value(new), reason, pile.id)
        return screen.in_background("Correcting", work, lambda _: stored())

    screen.in_background("Opening", lambda: correctable(job_of(path, pile.id)), what)
