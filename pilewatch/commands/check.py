"""pilewatch check"""

import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.terminal import has_terminal, say, stop_signals


def check(
    job: Annotated[Path, Argument(help="Give the job file. Calibrations are written into it.")],
    seconds: Annotated[
        float | None,
        Option(
            min=0,
            max=86_400,
            help="Listen this long, print a table and end. The exit status is 1 if a source gave no data.",
        ),
    ] = None,
) -> None:
    """Test the sensors, and calibrate depth, the pump and tilt.

    It shows each channel's raw reading beside its calibrated value, and records nothing.

    Example: pilewatch check job.toml
    """
    from daq.acquisition.sensor_check import SensorCheck
    from daq.config.files import load_wired_job
    from daq.quantities.display import Display
    from dashboard.formatting.readings import link_lines, table_lines

    loaded = load_wired_job(job)
    if any(wire.channel == "blows" for wire in loaded.wires):
        raise InputError(f"{job}: reads a finished driving log, which has no sensors to check")
    if not loaded.sources:
        return say(f"{job} is sound. Blows are counted by key, so it has no sensors to check")
    with stop_signals(hangup="die") as stop, SensorCheck(loaded) as sensors:
        if seconds is None and has_terminal():
            from dashboard.app import PilewatchApp
            from dashboard.screens.check import CheckScreen

            return PilewatchApp(lambda: CheckScreen(sensors, job), stop.is_set).run()
        end = time.monotonic() + (3.0 if seconds is None else seconds)
        while not stop.wait(0.1) and time.monotonic() < end:
            sensors.poll()
        sensors.poll()
        for line in (*link_lines(sensors), "", *table_lines(sensors, Display(loaded.units))):
            say(line)
        understood = all(state.understood for state in sensors.link_states())
    raise Exit(0 if understood else 1)
