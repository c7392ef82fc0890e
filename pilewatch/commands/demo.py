"""pilewatch demo"""

import random
import tempfile
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pilewatch import InputError
from pilewatch.commands.terminal import (
    CrewOption,
    FaultOption,
    checked_speed,
    has_terminal,
    say,
    stop_signals,
)

if TYPE_CHECKING:
    from daq.processing.recording import Recording


class Kind(StrEnum):
    acip = "acip"
    driving = "driving"


def demo(
    kind: Annotated[
        Kind | None, typer.Argument(help="Left out, a menu offers both; headless, both run.")
    ] = None,
    headless: Annotated[
        bool, typer.Option("--headless", help="Run flat out, print the results and end.")
    ] = False,
    mqtt: Annotated[bool, typer.Option("--mqtt", help="Go through a broker started on loopback.")] = False,
    speed: Annotated[
        float | None, typer.Option(callback=checked_speed, help="Times real time. [default: 5 for acip, 2]")
    ] = None,
    fault: FaultOption = None,
    ground: Annotated[
        bool, typer.Option("--ground", help="Give the rig a boring, and a socket to reach.")
    ] = False,
    crew: CrewOption = False,
    seed: Annotated[int | None, typer.Option(min=0, help="Repeat the day that this number drew.")] = None,
    out: Annotated[Path | None, typer.Option(help="Keep the session in this new file.")] = None,
) -> None:
    """Run a simulated rig or hammer through a real driver, store and screen.

    Example: pilewatch demo acip --mqtt
    """
    headless = headless or not has_terminal()
    if out and out.exists():
        raise InputError(f"{out}: exists. Simulated data goes only into a new session")
    if fault and not kind:
        raise InputError("--fault needs the kind of job, as in: pilewatch demo driving --fault damage")
    if kind or crew:
        kinds = [kind or Kind.acip]
    elif headless:
        kinds = [Kind.acip] if out else list(Kind)
    else:
        from dashboard.screens.demo_menu import DemoMenu

        chosen = DemoMenu().run()
        crew = chosen == "crew"
        kinds = [Kind.acip if crew else Kind(chosen)] if chosen else []
    if crew and seed is None:
        seed = random.randrange(10_000)
        say(f"This day is drawn from --seed {seed}.")
    from simulators.demo import simulate

    with tempfile.TemporaryDirectory(prefix="pilewatch-") as folder:
        for each in kinds:
            recording = simulate(each.value, fault, seed=seed or 0, ground=ground, crew=crew)
            session = out or Path(folder, f"{each}.pilewatch")
            usual = 0.0 if headless else 5.0 if each is Kind.acip else 2.0
            _run(recording, session, headless, "mqtt" if mqtt else None, usual if speed is None else speed)


def _run(recording: "Recording", session: Path, headless: bool, target: str | None, speed: float) -> None:
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse
    from dashboard.reports.tables import print_results
    from simulators.demo import running

    if headless:
        with running(recording, session, speed, target) as run:
            run.wait_until_stored()
        print_results(analyse(open_file(session)), brief=True)
        return
    from daq.playback.live import LiveFeed
    from dashboard.app import Dashboard

    with (
        stop_signals() as stop,
        running(recording, session, speed, target) as run,
        LiveFeed(run.recorder) as feed,
    ):
        (app := Dashboard(feed, stop.is_set)).run()
    if app.return_code:
        raise typer.Exit(1)
