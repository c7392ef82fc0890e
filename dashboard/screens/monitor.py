"""What the cab and driving screens share: the top line, the alarm bar, and the keys."""

import time
from collections.abc import Iterable, Sequence
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content

from analysis.findings import Advice, Message
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.playback.replay import Replay
from daq.results.monitor import acknowledgement
from daq.results.pile import UNLISTED
from daq.storage.entries import Action, ActionName
from dashboard.formatting.text import printable
from dashboard.screens import controls
from dashboard.screens.base import BaseScreen
from dashboard.screens.dialogs import Ask, Choose
from dashboard.screens.next_pile import NextPile, planned_words
from dashboard.screens.pile_list import mark_rows, pile_heading, pile_row
from dashboard.screens.printing import print_finished
from dashboard.screens.status import alarm_words, latched_alarms, status_line
from dashboard.widgets.keys import Key, KeyButton, bindings, key_row
from dashboard.widgets.line import Line
from dashboard.widgets.readout import Readout
from dashboard.widgets.seek_bar import SeekBar

_SPEEDS = (0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
CATCHING_UP = Advice("warn", "CATCHING UP", Message("reading the session"))


class MonitorScreen(BaseScreen):
    BINDINGS = bindings(*controls.OF_ANY_MONITOR, equals_sign="speed(1)")
    OWN_ROW: ClassVar[Sequence[Key]] = ()
    """More live keys, on a row of their own."""
    REPLAY_KEYS: ClassVar[Sequence[Key]] = controls.REPLAY
    OTHER_KEYS: ClassVar[Sequence[Key]] = ()
    """Those whose buttons are in the body."""
    POLL: ClassVar[float] = 0.1
    NAMING_HINT: ClassVar[str] = ""

    def __init__(self, feed: Feed) -> None:
        super().__init__(feed.monitor.job.units)
        self.feed = feed
        self._drawn_at, self._drawn_position = 0, -1
        self._alarm_shown: Action | None = None
        """The action that acknowledges the alarm in the bar."""

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def draw_body(self) -> Content:
        """Draw the body, and return what follows the pile's id in the top line."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield Line(id="top")
        yield from self.body()
        with Horizontal(id="alarm-bar"):
            yield Line(id="alarm")
            if isinstance(self.feed, LiveFeed):
                yield KeyButton(controls.ACKNOWLEDGE)
            yield KeyButton(controls.PRINT)
        own: Sequence[Key] = ()
        if isinstance(self.feed, Replay):
            own = self.REPLAY_KEYS
            yield Horizontal(*map(KeyButton, controls.TRANSPORT), SeekBar(self.feed), classes="keys")
        elif isinstance(self.feed, LiveFeed):
            own = controls.LIVE
            if self.OWN_ROW:
                yield key_row(*self.OWN_ROW)
        yield key_row(*own, *controls.COMMON)

    def show_readout(self, id: str, title: str, value: float | None, kind: str, note: str = "") -> None:
        unit, number = self.display_units.unit(kind).name, self.display_units.number(value, kind)
        self.query_one(f"#{id}", Readout).show(f"{title} {unit}", number, note=note)

    def on_mount(self) -> None:
        self.set_interval(self.POLL, self._poll)

    def _poll(self) -> None:
        changed = self.feed.poll()
        sought = isinstance(self.feed, Replay) and self.feed.position != self._drawn_position
        if changed or sought or self.is_outdated() or int(time.time()) != self._drawn_at:
            self.draw()

    def is_outdated(self) -> bool:
        """Return whether something besides the feed has changed."""
        return False

    def draw(self) -> None:
        feed, self._drawn_at = self.feed, int(time.time())
        with self.app.batch_update():
            state = self.draw_body()
            wall = time.time() if isinstance(feed, LiveFeed) else feed.monitor.wall
            status = status_line(feed, wall, room=self.size.width - 56)
            free = self.size.width - status.cell_length
            name = Content.styled(printable(feed.monitor.pile_id), "bold")
            unlisted = (UNLISTED * feed.monitor.is_unlisted, "bold $warning")
            left = Content.assemble(name.truncate(max(free - 20, 8), ellipsis=True), unlisted, "  ", state)
            room = max(free - 3, 1)
            if left.cell_length > room:  # drop the last detail whole, and never half a number
                left = left[: left.plain.rfind("  ", 0, room + 2)]
            self.show_lines("top", Content.assemble(left.truncate(room, pad=True), " ", status))
            self._draw_alarm()
            if isinstance(feed, Replay):
                self._drawn_position = feed.position
                self.query_one(SeekBar).draw()

    def _draw_alarm(self) -> None:
        level, words = alarm_words(self.feed, self.display_units)
        latched = latched_alarms(self.feed)
        shown, before = acknowledgement(latched[0]) if latched else None, self._alarm_shown
        if shown and shown.text != (before and before.text) and isinstance(self.feed, LiveFeed):
            self.app.bell()
        self._alarm_shown = shown
        line = self.query_one("#alarm", Line)
        line.set_level(level)
        line.show(words or self.quiet_words())
        self.query_one("#alarm-bar").set_class(shown is not None, "-latched")
        self.query_one("#alarm-bar").set_class(self.finished_pile() is not None, "-printable")

    def quiet_words(self) -> str:
        """Return what the alarm bar says when there is no alarm."""
        return ""

    def keys(self) -> Sequence[Key]:
        own: Sequence[Key] = ()
        if isinstance(self.feed, Replay):
            own = (*self.REPLAY_KEYS, *controls.TRANSPORT)
        elif isinstance(self.feed, LiveFeed):
            own = (controls.ACKNOWLEDGE, *self.OWN_ROW, *controls.LIVE)
        return (*own, *self.OTHER_KEYS, controls.PRINT, *controls.COMMON)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        def names(keys: Iterable[Key]) -> set[str]:
            return {key.action.partition("(")[0] for key in keys}

        return action in names(self.keys()) or action not in names(controls.OF_ANY_MONITOR)

    def act(self, name: ActionName, text: str = "", value: float | None = None) -> None:
        if isinstance(self.feed, LiveFeed) and not self.feed.act(Action(name, text, value)):
            self.notify("That was not stored: the recorder does not answer.", severity="error")

    def action_acknowledge(self) -> None:
        if self._alarm_shown is not None:
            self.act(*self._alarm_shown)

    def action_name_next(self) -> None:
        monitor = self.feed.monitor
        dialog = NextPile(self.NAMING_HINT, monitor.next_id, planned_words(monitor, self.display_units))
        self.ask(dialog, partial(self.act, "name_next_pile"))

    def action_note(self) -> None:
        self.ask(Ask("NOTE", f"On pile {printable(self.feed.monitor.pile_id)}:"), partial(self.act, "note"))

    def finished_pile(self) -> str | None:
        """Return the id, as recorded, of the pile that the print key prints, or None if there is none."""
        return self.feed.monitor.pile_id if self.feed.monitor.pile_count else None

    def action_print(self) -> None:
        if (pile := self.finished_pile()) is None:
            return self.tell("No pile is finished yet.")
        work = partial(print_finished, self.feed, pile, self.display_units.system)
        return self.in_background("Printing", work, lambda path: self.tell(f"Wrote {path}"))

    def help_notes(self) -> Sequence[str]:
        warnings = self.feed.results.warnings if isinstance(self.feed, Replay) else []
        return [*self.NOTES, *map(printable, warnings)]

    def action_piles(self) -> None:
        feed, display = self.feed, self.display_units
        piles = feed.results.monitor.piles() if isinstance(feed, Replay) else feed.monitor.piles(final=False)
        rows, start = [pile_row(pile, display) for pile in piles], max(feed.monitor.pile_count - 1, 0)
        self.ask(Choose("PILES", pile_heading(feed.monitor.kind, display), rows, start), self._jump_to_pile)

    def _jump_to_pile(self, number: int) -> None:
        if isinstance(self.feed, Replay):
            self.feed.jump([mark for mark in self.feed.marks if mark.alarm is None][number].position)

    @property
    def _replay(self) -> Replay:
        assert isinstance(self.feed, Replay)
        return self.feed

    def action_pause(self) -> None:
        self._replay.paused = not self._replay.paused
        self.draw()

    def action_seek(self, seconds: float) -> None:
        self._replay.seek(self._replay.time + seconds)
        self.draw()

    def action_step(self, count: int) -> None:
        self._replay.step(count)
        self.draw()

    def action_speed(self, direction: int) -> None:
        beyond = [speed for speed in _SPEEDS[::direction] if (speed - self._replay.speed) * direction > 0]
        self._replay.speed = beyond[0] if beyond else self._replay.speed
        self.draw()

    def action_next_finding(self) -> None:
        if mark := self._replay.next_finding():
            self._jump(self._replay.marks.index(mark))

    def action_jump(self) -> None:
        marks = self._replay.marks
        passed = sum(mark.position <= self._replay.position for mark in marks)
        rows = mark_rows(self._replay, self.display_units)
        self.ask(Choose("JUMP TO", "   time  pile", rows, max(passed - 1, 0)), self._jump)

    def _jump(self, number: int) -> None:
        mark = self._replay.marks[number]
        self._replay.jump(mark.position)
        self._replay.paused |= mark.alarm is not None
        self.draw()
