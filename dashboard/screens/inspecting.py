"""What the inspector can do to a drive, and the dialogs that ask for it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual.content import Content

from analysis.driving.acceptance import advise
from analysis.driving.session import DrivingSession
from daq.config.driven import LIMITS
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.quantities.units import parse_quantity
from daq.results.driving_monitor import DrivingMonitor
from dashboard.formatting.text import printable
from dashboard.screens import controls
from dashboard.screens.dialogs import Ask, Choose
from dashboard.screens.monitor import CATCHING_UP, MonitorScreen
from dashboard.widgets.keys import Key
from dashboard.widgets.line import Line

# For each setting: its name, and its kind for display and for reading.
_SETTINGS = {
    "case_damping": ("J", "factor", ""),
    "length": ("Length below gauges", "penetration", "length"),
    "wave_speed": ("Wave speed", "wave_speed", "speed"),
}
_LIMITS = LIMITS | {"stroke": (0.05, 5.0)}
_MARKS = {"go": "▼", "ok": "✔", "warn": "▲", "stop": "✖"}


class InspectingScreen(MonitorScreen):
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

    def ask_value(
        self, title: str, hint: str, setting: str, now: float | None, then: Callable[[float], None]
    ) -> None:
        """Ask for a value, and give it to `then` in SI. A bare number is in the unit that is shown."""
        _, shown, kind = _SETTINGS.get(setting, _SETTINGS["length"])
        display, (low, high) = self.display_units, _LIMITS.get(setting, (0.0, 300.0))
        unit = display.unit(shown)

        def read(text: str) -> float:
            bare = not text.strip("0123456789.,+- ")
            if kind:
                value = parse_quantity(f"{text} {unit.name}" if bare else text, kind)
            else:
                try:
                    value = float(text.replace(",", "."))
                except ValueError as error:
                    raise ValueError("it must be a number") from error
            if not low <= value <= high:
                least, most = display.number(low, shown), display.quantity(high, shown)
                raise ValueError(f"it must be from {least} to {most}")
            return value

        value = "" if now is None else display.number(now, shown)
        dialog = Ask(title, f"{hint}, in {unit.name}:" if kind else f"{hint}:", value, longest=30, check=read)
        self.ask(dialog, lambda text: then(read(text)))

    def draw_advice(self) -> None:
        advice = CATCHING_UP if self.feed.behind else advise(self.driving.record)
        box = self.query_one("#advice", Line)
        box.set_level(advice.level)
        box.show(f"{_MARKS[advice.level]} {advice.action}\n{self.display_units.message(advice.detail)}")

    def action_mark(self) -> None:
        if self.driving.record.depth is None:
            self.action_depth()
        else:
            self.act("mark")

    def action_depth(self) -> None:
        depth, store = self.driving.record.depth, partial(self.act, "set_depth", "")
        self.ask_value("DEPTH", "The tip's depth below the ground now", "depth", depth, store)

    def action_splice(self) -> None:
        if pile := self.driving.record.pile:
            store = partial(self.act, "splice", "")
            self.ask_value("SPLICE", "The new length below the gauges", "length", pile.length, store)

    def action_restrike(self) -> None:
        question = "Is the next blow the first of a restrike of this pile?"
        self.confirm("RESTRIKE", question, partial(self.act, "restrike"))

    def action_correct(self) -> None:
        if not (pile := self.driving.record.pile):
            return
        now = {setting: self.what_if.get(setting, getattr(pile, setting)) for setting in _SETTINGS}
        rows = [
            (Content(f"{name:22}{self.display_units.quantity(now[setting], kind)}"), "")
            for setting, (name, kind, _) in _SETTINGS.items()
        ]

        def chosen(number: int) -> None:
            setting, (name, _, _) = list(_SETTINGS.items())[number]
            self.ask_value("CORRECT", name, setting, now[setting], partial(self._correct, setting))

        self.ask(Choose("CORRECT", "This pile's blows are worked out again.", rows), chosen)

    def _correct(self, setting: str, value: float) -> None:
        if isinstance(self.feed, LiveFeed):
            self.act("correct", setting, value)
        else:
            self.what_if[setting] = value
            self.draw()

    def action_gauges(self) -> None:
        names, off = self.driving.plan.gauges, self.driving.off
        serials = {wire.channel: printable(wire.serial or "") for wire in self.feed.monitor.job.wires}
        rows = [(Content(f"{n:10}{'OFF' if n in off else 'on':5}{serials[n]}"), "") for n in names]

        def switch(number: int) -> None:
            name = names[number]
            if name in off or any(n[0] == name[0] and n != name and n not in off for n in names):
                self.act("gauge_on" if name in off else "gauge_off", name)
            else:
                self.notify("The last gauge of a kind stays on.", severity="warning")

        self.ask(Choose("GAUGES", "Enter switches a gauge off or on.", rows), switch)
