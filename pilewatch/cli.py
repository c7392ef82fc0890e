"""The command line."""

import gc
import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from dashboard.formatting.text import printable
from pilewatch import InputError, __version__

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)
COMMANDS = (
    "demo", "init", "ports", "check", "record", "attach", "replay", "simulate", "analyze",
    "report", "export", "office", "correct", "decide", "verify", "recover", "forward", "collect", "site",
    "design", "calibrate",
)  # fmt: skip
for name in COMMANDS:
    app.command()(getattr(import_module(f"pilewatch.commands.{name}"), name))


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
    gc.set_threshold(20_000)  # a session is many small objects and few cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console has no ³ or ✖
    try:
        app(prog_name="pilewatch")
    except InputError as error:
        for line in str(error).split("\n"):
            print(f"pilewatch: {printable(line)}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or leaving takes a last, long collection
