"""pilewatch demo"""

import random
import tempfile
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from pilewatch import InputError
from pilewatch.commands.options import CrewOption, FaultOption
from pilewatch.commands.terminal import checked_speed, has_terminal, say, stop_signals


class Kind(StrEnum):
    acip = "acip"
    driving = "driving"
    counting = "counting"


def demo(
    kind: Annotated[
        Kind | None,
        Argument(
            help="Choose the kind of job. If you leave it out, a menu asks, or with no screen "
            "acip and driving both run."
        ),
    ] = None,
    headless: Annotated[
        bool, Option("--headless", help="Open no screen. Run at full speed, and print the results.")
    ] = False,
    mqtt: Annotated[
        bool, Option("--mqtt", help="Send the data through an MQTT broker on this computer.")
    ] = False,
    speed: Annotated[
        float | None,
        Option(
            callback=checked_speed,
            help="Run this many times faster than life. The default is 5 for a rig, and 2 for a hammer.",
        ),
    ] = None,
    fault: FaultOption = None,
    ground: Annotated[bool, Option("--ground", help="Give the rig a boring, and a socket to reach.")] = False,
    crew: CrewOption = False,
    seed: Annotated[int | None, Option(min=0, help="Repeat the random day that had this number.")] = None,
    out: Annotated[Path | None, Option(help="Keep the session in this new file.")] = None,
) -> None:
    """Try Pilewatch on a simulated rig or hammer.

    The simulator's data goes through the same driver, session file and screen as a real device's.

    Example: pilewatch demo acip
    Example: pilewatch demo driving --fault damage
    Example: pilewatch demo acip --headless --out practice.pilewatch
    """
    headless = headless or not has_terminal()
    if out and out.exists():
        raise InputError(f"{out}: exists. Simulated data goes only into a new session")
    if fault and not kind:
        raise InputError("--fault needs the kind of job, as in: pilewatch demo driving --fault damage")
    if kind or crew:
        kinds = [kind or Kind.acip]
    elif headless:
        kinds = [Kind.acip] if out else [Kind.acip, Kind.driving]
    else:
        from dashboard.screens.demo_menu import DemoMenu

        chosen = DemoMenu().run()
        crew = chosen == "crew"
        kinds = [Kind.acip if crew else Kind(chosen)] if chosen else []
    if crew and seed is None:
        seed = random.randrange(10_000)
        say(f"This day is drawn from --seed {seed}.")
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse
    from dashboard.reports.tables import print_results
    from simulators.demo import running, simulate

    with tempfile.TemporaryDirectory(prefix="pilewatch-") as folder:
        for each in kinds:
            recording = simulate(each.value, fault, seed=seed or 0, ground=ground, crew=crew)
            session = out or Path(folder, f"{each}.pilewatch")
            usual = 0.0 if headless else 5.0 if each is Kind.acip else 2.0
            device = running(recording, session, usual if speed is None else speed, "mqtt" if mqtt else None)
            if headless:
                with device as run:
                    run.wait_until_stored()
                print_results(analyse(open_file(session)), brief=True)
                continue
            from daq.playback.live import LiveFeed
            from dashboard.app import Dashboard

            with stop_signals() as stop, device as run, LiveFeed(run.recorder) as feed:
                (app := Dashboard(feed, stop.is_set)).run()
            if app.return_code:
                raise Exit(1)
