"""The screen for a vibratory hammer."""

from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content

from daq.quantities.result_columns import VIBRATION
from daq.results.driving_monitor import DrivingMonitor
from dashboard.formatting.charts import vibration_cycle
from dashboard.screens.monitor import MonitorScreen
from dashboard.widgets.plot import Plot, PlotPicture
from dashboard.widgets.readout import Readout

_BOXES = {name: column.kind for name, column in VIBRATION.items() if column.title}
_CAUTION = "Resistance is R a³ of a rigid pile while it vibrates. It is no static capacity."


class VibratoryScreen(MonitorScreen):
    NAMING_HINT = "What follows belongs to this pile."
    NOTES = (_CAUTION,)

    def body(self) -> ComposeResult:
        with Horizontal(id="readouts", classes="even"):
            yield from (Readout(id=name) for name in _BOXES)
        with Horizontal(id="middle"):
            yield from (Plot(id=name) for name in ("force-cycle", "displacement-cycle"))

    def draw_body(self) -> Content:
        assert isinstance(self.feed.monitor, DrivingMonitor)
        vibrations = self.feed.monitor.driving.record.vibrations
        latest = vibrations[-1] if vibrations and not self.feed.stale else None
        for name, kind in _BOXES.items():
            self.show_readout(name, name.upper(), getattr(latest, name, None), kind)
        for plot, kind in zip(self.query(Plot), ("force", "displacement"), strict=True):
            plot.show(PlotPicture(latest, self.display_units.system, partial(vibration_cycle, latest, kind)))
        return Content.styled("VIBRATING" if latest else "READY", "bold $primary")

    def quiet_words(self) -> str:
        return _CAUTION
