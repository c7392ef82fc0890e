"""pilewatch init"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch import InputError
from pilewatch.commands.terminal import say


class JobTemplate(StrEnum):
    acip = "acip"
    acip_modbus = "acip-modbus"
    acip_mqtt = "acip-mqtt"
    driving = "driving"
    vibratory = "vibratory"
    counting = "counting"


def init(
    kind: Annotated[
        JobTemplate, Argument(help="acip is a logger that sends lines on a port.")
    ] = JobTemplate.acip,
    out: Annotated[Path, Option(help="A new job file.")] = Path("job.toml"),
) -> None:
    """Write a commented job file to start from.

    Example: pilewatch init acip-modbus --out job.toml
    """
    from daq.config.templates import template

    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(template(kind))
    except FileExistsError:
        raise InputError(f"{out}: exists. Give another name with --out") from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from error
    say(f"Wrote {out}. Put in your pile and your sensors, and then run: pilewatch check {out}")
