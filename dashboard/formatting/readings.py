"""The sensor check's readings as lines of text, for the screen and for print."""

from math import isnan

from daq.acquisition.sensor_check import ChannelReading, SensorCheck
from daq.quantities.channels import CHANNELS
from daq.quantities.display import UNKNOWN, Display
from dashboard.formatting.text import printable

_HEADING = ("channel", "field", "raw", "calibrated", "")
_LEAST_WIDTHS = (14, 10, 12, 12)  # so that the columns keep still while readings change


def _cells(reading: ChannelReading, display: Display) -> tuple[str, ...]:
    wire, raw = reading.wire, UNKNOWN if isnan(reading.raw) else f"{reading.raw:.10g}"
    kind = CHANNELS[wire.channel].shown
    value = display.quantity(reading.value, kind) if kind else ""
    remark = "in all" if CHANNELS[wire.channel].summed_into else ""
    if reading.swing is not None and kind:
        remark = f"swings {display.quantity(reading.swing, kind)}"
    remark = f"✖ {reading.fault}" if reading.fault else remark
    return wire.channel, printable(wire.field), raw, value, remark


def link_lines(check: SensorCheck) -> list[str]:
    """Return a line for each source, and under it what last arrived, if that is not understood."""
    lines = []
    for name, state in zip(check.job.link_names, check.link_states(), strict=True):
        lines.append(f"{'✔' if state.understood else '✖'} {name}: {state.words}")
        lines += [f"  last received: {state.latest}"] if state.latest else []
    return list(map(printable, lines))


def table_lines(check: SensorCheck, display: Display) -> list[str]:
    """Return the heading and a line for each channel. A column is as wide as its widest cell."""
    rows = [_HEADING, *(_cells(reading, display) for reading in check.readings())]
    widths = [max(least, *(len(row[n]) for row in rows)) for n, least in enumerate(_LEAST_WIDTHS)]
    pattern = "{{:{}}}  {{:{}}}  {{:>{}}}  {{:>{}}}  {{}}".format(*widths)
    return [pattern.format(*row).rstrip() for row in rows]
