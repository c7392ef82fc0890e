"""The sensor check's readings as lines of text, for the screen and for print."""

from math import isnan

from daq.acquisition.sensor_check import ChannelReading, SensorCheck
from daq.quantities.channels import CHANNELS
from daq.quantities.display import UNKNOWN, Display
from dashboard.formatting.text import printable

HEADING = f"{'channel':16}{'field':12}{'raw':>12}{'calibrated':>14}"


def _reading_line(reading: ChannelReading, display: Display) -> str:
    wire, raw = reading.wire, UNKNOWN if isnan(reading.raw) else f"{reading.raw:.10g}"
    kind = CHANNELS[wire.channel].shown
    value = display.quantity(reading.value, kind) if kind else ""
    remark = "in all" if CHANNELS[wire.channel].summed_into else ""
    if reading.swing is not None and kind:
        remark = f"swings {display.quantity(reading.swing, kind)}"
    remark = f"✖ {reading.fault}" if reading.fault else remark
    return printable(f"{wire.channel:16}{wire.field:12.11}{raw:>12}{value:>14}  {remark}".rstrip())


def sensor_lines(check: SensorCheck, display: Display) -> list[str]:
    links = zip(check.job.link_names, check.link_states(), strict=True)
    return [
        *(printable(f"{'✔' if well else '✖'} {name}: {words}") for name, (well, words) in links),
        "",
        HEADING,
        *(_reading_line(reading, display) for reading in check.readings()),
    ]
