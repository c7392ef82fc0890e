"""pilewatch collect"""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch import InputError
from pilewatch.commands.terminal import LoginOption, report_changes, say, stop_signals

SCREEN_VARIABLE = "PILEWATCH_SITE"
"""Set by pilewatch site for its own collector, which ends with it: "kept", or "passing" with no --out."""


def checked_url(url: str, place: str) -> str:
    """Return `url` if it is a broker's. The error never repeats it, as it may hold a password."""
    from daq.config.forward import site_address

    try:
        site_address(url)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from error
    return url


def collect(
    url: Annotated[str, Argument(help="Give the site's broker, as mqtt://HOST:PORT or mqtts://HOST:PORT.")],
    out: Annotated[
        Path, Option(metavar="FOLDER", help="Keep the copies here. Any that are here already are continued.")
    ],
    login: LoginOption = None,
    wait: Annotated[bool, Option("--wait", help="Keep trying a broker that is not there yet.")] = False,
) -> None:
    """Keep a copy of every rig's session in an office folder.

    The copies have the same seals as the rigs' own files. It runs until you press Ctrl+C, or it is sent
    SIGTERM.

    Example: pilewatch collect mqtts://broker:8883 --out site --login office.toml
    """
    from daq.acquisition.links import await_open
    from daq.config.files import load_login
    from daq.sync.collector import Collector

    screen = os.environ.get(SCREEN_VARIABLE)
    url = checked_url(url, "the broker's url")
    collector = Collector(url, out, load_login(login), passing=screen == "passing")
    with stop_signals() as stop, collector:
        if not wait:
            await_open([collector], "" if screen else "\nTo keep trying until it is there, add --wait.")

        def problems() -> list[str]:
            while collector.archive.notices:
                say(collector.archive.notices.popleft(), error=True)
            return collector.problems()

        report_changes(problems, stop, [collector.opened], f"collecting from {url} into {out}")
    if collector.archive.refused:
        say(f"messages refused in all: {collector.archive.refused:,}", error=True)
