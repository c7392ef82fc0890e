"""Naming the next pile: typed, or taken from the schedule."""

from collections.abc import Callable, Mapping
from typing import Any

from textual.content import Content
from textual.widgets import Input, OptionList, Static

from analysis.acip.plan import AcipPlan
from daq.quantities.display import Display
from daq.results.monitor import Monitor
from dashboard.formatting.text import printable
from dashboard.screens.dialogs import SAVE, Dialog
from dashboard.widgets.keys import Key, bindings

_SHOWN = 100


def planned_words(monitor: Monitor[Any], display: Display) -> dict[str, str]:
    """Return the size or the criteria of each pile to come, in words, by its id."""
    words = {}
    for name in monitor.to_come():
        if isinstance(plan := monitor.job.plan.for_pile(name), AcipPlan):
            words[name] = display.format("{:diameter} to {:length}", plan.diameter, plan.design_depth)
        else:
            criteria = plan.criteria
            words[name] = display.format("{:force}, to {:length}", criteria.capacity, criteria.min_depth)
    return words


class NextPile(Dialog[str]):
    _KEYS = (Key("up", "move(-1)", "up"), Key("down", "move(1)", "down"))
    BINDINGS = bindings(*_KEYS)

    def __init__(
        self,
        hint: str,
        value: str,
        planned: Mapping[str, str],
        caution: Callable[[str], str] = lambda name: "",
    ) -> None:
        """`caution` gives a warning against drilling a pile now, or nothing."""
        self._hint, self._caution = hint, caution
        self._planned, self._listed, self._picked = planned, list[str](), printable(value)
        self._input, self._list = Input(self._picked, max_length=80), OptionList(id="planned")
        self._list.can_focus = False
        body = [Static(hint, markup=False, id="hint"), self._input, *[self._list] * bool(planned)]
        super().__init__("NEXT PILE", *body, keys=[SAVE, *self._KEYS * bool(planned)])

    def action_save(self) -> None:
        self.dismiss(self._input.value.strip() or None)

    def on_input_submitted(self) -> None:
        self.action_save()

    def on_mount(self) -> None:
        self._narrow("")

    def _narrow(self, typed: str) -> None:
        self._listed = [name for name in self._planned if typed.casefold() in name.casefold()][:_SHOWN]
        self._list.set_options(
            Content(f"{printable(n):16} {self._planned[n]}" + "  ▲ near fresh grout" * bool(self._caution(n)))
            for n in self._listed
        )
        value = self._input.value
        self._list.highlighted = self._listed.index(value) if value in self._listed else None

    def on_input_changed(self, event: Input.Changed) -> None:
        warning = printable(self._caution(event.value.strip()))
        self.query_one("#hint", Static).update(f"{self._hint}\n{warning}".rstrip())
        if event.value != self._picked:
            self._narrow(event.value.strip())

    def action_move(self, step: int) -> None:
        if self._listed:
            at = self._list.highlighted
            self._list.highlighted = at = 0 if at is None else (at + step) % len(self._listed)
            self._input.value = self._picked = printable(self._listed[at])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._listed[event.option_index])
