"""Naming the next pile: typed, or taken from the schedule."""

from collections.abc import Mapping
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.content import Content
from textual.widgets import Input, OptionList, Static

from analysis.acip.plan import AcipPlan
from daq.quantities.display import Display
from daq.results.monitor import Monitor
from dashboard.formatting.text import printable
from dashboard.screens.dialogs import Ask
from dashboard.widgets.keys import Key

_SHOWN = 100


def planned_words(monitor: Monitor[Any], display: Display) -> dict[str, str]:
    """Each pile to come, and what it is to be."""
    words = {}
    for name in monitor.to_come():
        if isinstance(plan := monitor.job.plan.for_pile(name), AcipPlan):
            words[name] = display.format("{:diameter} to {:length}", plan.diameter, plan.design_depth)
        else:
            words[name] = display.format(
                "{:force}, to {:length}", plan.criteria.capacity, plan.criteria.min_depth
            )
    return words


class NextPile(Ask):
    _KEYS = (Key("up", "move(-1)", "up"), Key("down", "move(1)", "down"))
    BINDINGS: ClassVar[list[BindingType]] = [key.binding for key in _KEYS]

    def __init__(self, hint: str, value: str, planned: Mapping[str, str]) -> None:
        super().__init__("NEXT PILE", hint, printable(value), longest=80)
        self._planned, self._listed, self._picked = planned, list[str](), printable(value)
        self._list = OptionList(id="planned")
        self._list.can_focus = False

    def compose(self) -> ComposeResult:
        keys = [Key("enter", "save", "save"), *self._KEYS * bool(self._planned)]
        listed = [self._list] * bool(self._planned)
        yield self.frame(
            "NEXT PILE", Static(self._hint, markup=False, id="hint"), self._input, *listed, keys=keys
        )

    def on_mount(self) -> None:
        self._narrow("")

    def _narrow(self, typed: str) -> None:
        self._listed = [name for name in self._planned if typed.casefold() in name.casefold()][:_SHOWN]
        self._list.set_options(
            Content(f"{printable(name):16} {self._planned[name]}") for name in self._listed
        )
        value = self._input.value
        self._list.highlighted = self._listed.index(value) if value in self._listed else None

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value != self._picked:
            self._narrow(event.value.strip())

    def action_move(self, step: int) -> None:
        if self._listed:
            at = self._list.highlighted
            self._list.highlighted = at = 0 if at is None else (at + step) % len(self._listed)
            self._input.value = self._picked = printable(self._listed[at])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._listed[event.option_index])
