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
_COUNTED_AGAIN = "The piles after it are counted again, so their ids may change."


def ask_for_correction(screen: BaseScreen, pile: PileSummary, stored: Callable[[], None]) -> None:
    path, ask = Path(pile.file), screen.app.push_screen

    def what(settings: dict[str, Any]) -> None:
        keys = {"id": pile.id} | settings
        rows = [
            (
                Content(printable(f"{key:36}{value}")),
                "This pile alone." if key == "id" else "Every pile in its session that has this value.",
            )
            for key, value in keys.items()
        ]
        regroupings = _REGROUPINGS if pile.kind == "acip" else {}
        rows += [(Content(f"{key:36}{words}"), _COUNTED_AGAIN) for key, words in regroupings.items()]

        def chosen(row: int | None) -> None:
            if row is not None and row < len(keys):
                to_what(*list(keys.items())[row])
            elif row is not None and (key := list(regroupings)[row - len(keys)]) != "split":
                why(key, "")
            elif row is not None:
                hint = "The new pile starts at which later descent of the auger? The first is 1."
                ask(Ask("CORRECT", hint, "1", check=int), lambda new: why("split", new) if new else None)

        ask(Choose("CORRECT", "key".ljust(36) + "now", rows), chosen)

    def to_what(key: str, old: object) -> None:
        text = str(old).lower() if isinstance(old, bool) else printable(str(old))
        ask(Ask("CORRECT", f"{key} should have been:", text), lambda new: why(key, new) if new else None)

    def why(key: str, new: str) -> None:
        ask(Ask("CORRECT", "The reason, which is printed on the record:"), partial(store, key, new))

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
