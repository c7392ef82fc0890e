"""The inspector's screen for a pile with no gauges."""

from collections.abc import Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content

from analysis.driving.acceptance import GATES_IS_ROUGH
from daq.playback.live import LiveFeed
from dashboard.formatting.charts import ChartSubject, count_against_depth
from dashboard.formatting.counting_readouts import large_numbers
from dashboard.screens import controls
from dashboard.screens.dialogs import Ask, Choose
from dashboard.screens.inspecting import InspectingScreen
from dashboard.widgets.driving_log import DrivingLogView
from dashboard.widgets.keys import Key, bindings, key_row
from dashboard.widgets.line import Line
from dashboard.widgets.plot import Plot, PlotPicture
from dashboard.widgets.readout import Readout

_READOUTS = ("count", "stroke", "capacity", "depth")
_MOST_BLOWS = 10_000


class CountingScreen(InspectingScreen):
    BINDINGS = bindings(up="scroll_log(-3)", down="scroll_log(3)", equals_sign="mend(1)")
    OWN_ROW = controls.LIVE_COUNTING
    REPLAY_KEYS = controls.REPLAY
    OTHER_KEYS = ()
    NOTES = (
        "A count is judged only over a length that is known. Stop the hammer, and then give the depth.",
        "A diesel's stroke comes from the rate of its blows, so count at a steady beat.",
        "▲ marks a row with more blows than the hammer's beat allows. Recount it to settle that.",
    )

    def keys(self) -> Sequence[Key]:
        return (*super().keys(), *(controls.COUNTING_MORE if isinstance(self.feed, LiveFeed) else ()))

    def body(self) -> ComposeResult:
        with Horizontal(id="instruction"):
            yield Line(id="advice")
        with Horizontal(id="readouts", classes="even"):
            yield from (Readout(id=name) for name in _READOUTS)
        with Horizontal(id="middle"):
            yield DrivingLogView(id="log")
            yield Plot(id="count-plot")
        if isinstance(self.feed, LiveFeed):
            yield key_row(*controls.COUNTING_MORE)

    def draw_body(self) -> Content:
        record, display = self.driving.record, self.display_units
        self.draw_advice()
        for name, number in zip(_READOUTS, large_numbers(record, display), strict=True):
            self.query_one(f"#{name}", Readout).show(
                number.title, number.value, note=number.note, bad=number.bad
            )
        self.query_one(DrivingLogView).show_log(record, display)
        state, chart = (
            (record.id, record.blow_count, record.depth),
            partial(count_against_depth, ChartSubject(record, None)),
        )
        self.query_one(Plot).show(PlotPicture(state, display.system, chart))
        phase = "READY" if not record.begun else "RESTRIKE" if record.since("restrike") else "DRIVING"
        return Content.assemble((phase, "bold $primary"), f"  {record.blow_count} blows")

    def quiet_words(self) -> str:
        return GATES_IS_ROUGH if self.driving.record.plan.criteria.method == "gates" else ""

    def action_count(self) -> None:
        self.act("blow")

    def action_reach_mark(self) -> None:
        if self.driving.plan.has_depth_channel:
            return self.tell("The depth sensor closes the rows. Press d to give it the tip's depth.")
        return self.action_mark()

    def action_mend(self, change: int) -> None:
        self.act("mend_count", "", change)

    def action_recount(self) -> None:
        rows, show = self.driving.record.imported, self.display_units.quantity
        if not rows:
            return self.tell("No row is closed yet. Use + and - for the blows since the last mark.")

        def check(text: str) -> None:
            if not (text.strip().isdecimal() and int(text) <= _MOST_BLOWS):
                raise ValueError(f"it must be a whole number, up to {_MOST_BLOWS:,}")

        def chosen(place: int) -> None:
            hint = f"The blows in the row that ends at {show(rows[place].depth, 'penetration')}:"
            dialog = Ask("RECOUNT", hint, str(rows[place].blows), longest=6, check=check)
            self.ask(dialog, lambda text: self.act("recount", str(place + 1), int(text)))

        listed = [(Content(f"{show(row.depth, 'penetration'):>10}{row.blows:8}"), "") for row in rows]
        return self.ask(Choose("RECOUNT", "     depth   blows", listed, len(rows) - 1), chosen)

    def action_stroke(self) -> None:
        store = partial(self.act, "set_stroke", "")
        self.ask_value(
            "STROKE", "The ram's stroke from here on", "stroke", self.driving.plan.hammer.stroke, store
        )

    def action_fuel(self) -> None:
        self.ask(
            Ask("FUEL", "The hammer's fuel setting from here on:", longest=40),
            partial(self.act, "fuel_setting"),
        )

    def action_splice(self) -> None:
        self.confirm("SPLICE", "Has a section been added to this pile?", partial(self.act, "splice"))

    def action_scroll_log(self, rows: int) -> None:
        self.query_one(DrivingLogView).scroll_rows(rows)
