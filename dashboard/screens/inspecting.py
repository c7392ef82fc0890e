"""What the inspector can do to a drive, and the dialogs that ask for it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual.content import Content

from analysis.driving.session import DrivingSession
from daq.config.driven import LIMITS
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.quantities.units import parse_quantity
from daq.results.driving_monitor import DrivingMonitor
from dashboard.formatting.text import printable
from dashboard.screens import controls
from dashboard.screens.dialogs import Ask, Choose, Confirm
from dashboard.screens.monitor import MonitorScreen
from dashboard.widgets.keys import Key

# For each setting: its name, and its kind for display and for reading.
_SETTINGS = {
    "case_damping": ("J", "factor", ""),
    "length": ("Length below gauges", "penetration", "length"),
    "wave_speed": ("Wave speed", "wave_speed", "speed"),
}


class InspectingScreen(MonitorScreen):
    LIVE_KEYS: ClassVar[Sequence[Key]] = controls.LIVE
    OWN_ROW: ClassVar[Sequence[Key]] = controls.LIVE_DRIVING
    REPLAY_KEYS: ClassVar[Sequence[Key]] = (*controls.REPLAY, controls.WHAT_IF)
    OTHER_KEYS: ClassVar[Sequence[Key]] = controls.BLOWS
    NAMING_HINT = "The next blow starts this pile. An earlier pile's id means a restrike of it."
    POLL = 0.03

    def __init__(self, feed: Feed) -> None:
        super().__init__(feed)
        self.what_if: dict[str, float] = {}
        """Corrections tried in replay, where nothing can be stored."""

    @property
    def driving(self) -> DrivingSession:
        assert isinstance(self.feed.monitor, DrivingMonitor)
        return self.feed.monitor.driving

    @property
    def blow_number(self) -> int:
        """Of the blow in view, from 1."""
        raise NotImplementedError

    def _ask_value(
        self, title: str, hint: str, setting: str, now: float | None, then: Callable[[float], None]
    ) -> None:
        """A bare number is in the unit that is shown."""
        _, shown, kind = _SETTINGS.get(setting, _SETTINGS["length"])
        display, (low, high) = self.display_units, LIMITS.get(setting, (0.0, 300.0))
        unit = display.unit(shown)

        def read(text: str) -> float:
            bare = not text.strip("0123456789.,+- ")
            try:
                value = (
                    parse_quantity(f"{text} {unit.name}" if bare else text, kind)
                    if kind
                    else float(text.replace(",", "."))
                )
            except ValueError as error:
                raise ValueError(str(error) if kind else "it must be a number") from error
            if not low <= value <= high:
                raise ValueError(
                    f"it must be from {display.number(low, shown)} to {display.quantity(high, shown)}"
                )
            return value

        value = "" if now is None else display.number(now, shown)
        dialog = Ask(title, f"{hint}, in {unit.name}:" if kind else f"{hint}:", value, longest=30, check=read)
        self.app.push_screen(dialog, lambda text: then(read(text)) if text else None)

    def action_mark(self) -> None:
        if self.driving.record.depth is None:
            self.action_depth()
        else:
            self.act("mark")

    def action_depth(self) -> None:
        store = partial(self.act, "set_depth", "")
        self._ask_value(
            "DEPTH", "The tip's depth below the ground now", "depth", self.driving.record.depth, store
        )

    def action_splice(self) -> None:
        if pile := self.driving.record.pile:
            store = partial(self.act, "splice", "")
            self._ask_value("SPLICE", "The new length below the gauges", "length", pile.length, store)

    def action_restrike(self) -> None:
        question = Confirm("RESTRIKE", "Is the next blow the first of a restrike of this pile?")
        self.app.push_screen(question, lambda yes: self.act("restrike") if yes else None)

    def action_exclude(self) -> None:
        if number := self.blow_number:
            self.act("include" if self.driving.record.blows[number - 1].excluded else "exclude", "", number)

    def action_correct(self) -> None:
        if not (pile := self.driving.record.pile):
            return
        now = {setting: self.what_if.get(setting, getattr(pile, setting)) for setting in _SETTINGS}
        rows = [
            (Content(f"{name:22}{self.display_units.quantity(now[setting], kind)}"), "")
            for setting, (name, kind, _) in _SETTINGS.items()
        ]

        def ask(number: int | None) -> None:
            if number is not None:
                setting = list(_SETTINGS)[number]
                self._ask_value(
                    "CORRECT", _SETTINGS[setting][0], setting, now[setting], partial(self._correct, setting)
                )

        self.app.push_screen(Choose("CORRECT", "This pile's blows are worked out again.", rows), ask)

    def _correct(self, setting: str, value: float) -> None:
        if isinstance(self.feed, LiveFeed):
            self.act("correct", setting, value)
        else:
            self.what_if[setting] = value
            self.draw()

    def action_gauges(self) -> None:
        names, off = self.driving.plan.gauges, self.driving.off
        serials = {wire.channel: printable(wire.serial or "") for wire in self.feed.monitor.job.wires}
        rows = [
            (Content(f"{name:10}{'OFF' if name in off else 'on':5}{serials[name]}"), "") for name in names
        ]

        def switch(number: int | None) -> None:
            if number is None:
                return
            name = names[number]
            if name in off or any(n[0] == name[0] and n != name and n not in off for n in names):
                self.act("gauge_on" if name in off else "gauge_off", name)
            else:
                self.notify("The last gauge of a kind stays on.", severity="warning")

        self.app.push_screen(Choose("GAUGES", "Enter switches a gauge off or on.", rows), switch)
