"""The command line."""

import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from dashboard.formatting.text import printable
from pilewatch import InputError, __version__
from pilewatch.commands.code_pages import keep_readable
from pilewatch.help_pages import CommandHelp, OverviewHelp, summary_of

COMMANDS = {
    "To try it with no hardware": ("demo", "simulate"),
    "For whoever sets up a rig or a hammer": ("init", "ports", "check"),
    "For the operator and the inspector": ("record", "attach", "calibrate"),
    "For the engineer": (
        "office", "analyze", "report", "export", "replay", "correct", "decide", "verify", "design",
    ),
    "For whoever runs the site's computers": ("forward", "collect", "site", "recover"),
}  # fmt: skip

app = typer.Typer(
    cls=OverviewHelp,
    epilog="Each command has a help of its own, as in: pilewatch report --help",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for heading, names in COMMANDS.items():
    for name in names:
        command = getattr(import_module(f"pilewatch.commands.{name}"), name)
        app.command(cls=CommandHelp, short_help=summary_of(command), rich_help_panel=heading)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pilewatch {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Record and judge deep foundations while they are being installed."""


def main() -> None:
    # Our matrices are small, and after each product numpy's spare threads would spin on every other core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # a session is many small objects and few cycles
    for stream in (sys.stdout, sys.stderr):
        keep_readable(stream)
    try:
        app(prog_name="pilewatch")
    except InputError as error:
        for line in str(error).split("\n"):
            print(f"pilewatch: {printable(line)}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or leaving takes a last, long collection
