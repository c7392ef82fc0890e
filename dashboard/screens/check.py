"""Commissioning: raw and calibrated values side by side, and the three calibrations."""

from pathlib import Path

from textual.app import ComposeResult
from textual.content import Content

from daq.acquisition.sensor_check import SensorCheck
from daq.config.recalibration import Edits, rescaled, save_edits, tilt_zeroed
from daq.errors import InputError
from daq.quantities.units import parse_quantity
from dashboard.formatting.readings import link_lines, table_lines
from dashboard.formatting.text import printable
from dashboard.screens import controls
from dashboard.screens.base import BaseScreen
from dashboard.screens.dialogs import Ask
from dashboard.widgets.keys import Key, bindings, key_row
from dashboard.widgets.line import Line

_KEYS = (
    Key("d", "depth", "depth", "Calibrate depth, by lowering the auger a measured distance"),
    Key("g", "pump", "pump", "Calibrate the pump, by filling a known volume"),
    Key("z", "tilt", "zero tilt", "Zero the tilt, with the mast plumb"),
    *controls.EVERYWHERE,
)
_DEPTH = (
    "Mark the auger against a fixed point, and keep it still. Ready?",
    'Lower it 2 m or more, and measure how far it went. Write it like "3.02 m" or "10 ft".',
)
_PUMP = (
    "Prime the line, stop the pump, and put the hose in an empty drum. Ready?",
    'Pump 20 strokes or more, and stop. Write the volume like "205 L" or "55 gal".',
)


class CheckScreen(BaseScreen):
    KEYS = _KEYS
    BINDINGS = bindings(*KEYS)
    NOTES = ("Nothing is being recorded. Depth and totals count from when this screen opened.",)

    def __init__(self, check: SensorCheck, path: Path) -> None:
        super().__init__(check.job.units)
        self._check, self._path = check, path

    def compose(self) -> ComposeResult:
        yield Line(id="top")
        yield Line(id="page")
        yield key_row(*_KEYS)

    def on_mount(self) -> None:
        self.show_lines("top", printable(f"CHECK  {self._path.name}  (not recording)"))
        self.set_interval(0.25, self.draw)

    def draw(self) -> None:
        self._check.poll()
        table = table_lines(self._check, self.display_units)
        lines = [*link_lines(self._check), "", *table]
        styles = ("bold" if line == table[0] else "$error" if "✖" in line else "" for line in lines)
        self.show_lines("page", *map(Content.styled, lines, styles))

    def action_depth(self) -> None:
        self._measure("DEPTH", self._wired("depth"), "length", *_DEPTH)

    def action_pump(self) -> None:
        self._measure("PUMP", self._wired("grout_volume", "grout_flow"), "volume", *_PUMP)

    def action_tilt(self) -> None:
        def zero() -> None:
            try:
                angles = {channel: self._check.steady(channel) for channel in ("tilt_x", "tilt_y")}
                self._offer(tilt_zeroed(self._check.job, angles))
            except ValueError as error:
                self.notify(f"Not zeroed: {error}", severity="error", markup=False)

        if self._wired("tilt_x"):
            question = "Plumb the mast both ways with a level, and wait 5 seconds. Is it plumb?"
            self.confirm("TILT", question, zero)

    def _wired(self, *channels: str) -> str | None:
        """Return the first of the job's channels that is among `channels`, or say that there is none."""
        wired = (reading.wire.channel for reading in self._check.readings() if reading.swing is None)
        found = (channel for channel in wired if channel in channels)
        if (channel := next(found, None)) is None:
            self.notify(f"This job has no {channels[0]} to calibrate here.", severity="warning")
        return channel

    def _measure(self, title: str, channel: str | None, kind: str, prepare: str, move: str) -> None:
        def begin() -> None:
            assert channel
            start = self._check.value(channel)

            def edits(text: str) -> Edits:
                if (known := parse_quantity(text, kind)) <= 0:
                    raise ValueError("it must be more than zero")
                return rescaled(self._check.job, channel, self._check.value(channel) - start, known)

            self.ask(Ask(title, move, longest=30, check=edits), lambda text: self._offer(edits(text)))

        if channel:
            self.confirm(title, prepare, begin)

    def _offer(self, edits: Edits) -> None:
        def save() -> None:
            try:
                self._check.calibrate(save_edits(self._path, edits))
                self.notify("Saved. Do it once more to prove it.")
            except InputError as error:
                self.notify(printable(str(error)), severity="error", markup=False)

        words = "; ".join(
            f"{c} {key} = {str(new).replace('True', 'true')}" for c in edits for key, new in edits[c].items()
        )
        self.confirm("SAVE", f"Write this into {self._path.name}? {words}", save)
