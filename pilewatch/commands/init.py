"""pilewatch init"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch import InputError, analyze
from pilewatch.commands.terminal import LoginOption, say


class JobTemplate(StrEnum):
    acip = "acip"
    acip_modbus = "acip-modbus"
    acip_mqtt = "acip-mqtt"
    driving = "driving"
    vibratory = "vibratory"
    counting = "counting"


def init(
    kind: Annotated[
        JobTemplate | None,
        Argument(help="The kind of job. The default, acip, is a rig whose logger sends lines on a port."),
    ] = None,
    out: Annotated[Path, Option(help="The job file to write. It must not exist yet.")] = Path("job.toml"),
    origin: Annotated[
        str | None,
        Option("--from", help="Guess the job from this file, serial port or mqtt://host:port/topic."),
    ] = None,
    seconds: Annotated[float, Option(min=0.1, max=600, help="How long --from listens to a device.")] = 5.0,
    baud: Annotated[int, Option(min=1, help="The speed of the serial port that --from names.")] = 115_200,
    login: LoginOption = None,
) -> None:
    """Write a commented job file to start from.

    With --from, it looks at your data and marks each of its guesses for you to check.

    Example: pilewatch init acip-modbus --out job.toml

    Example: pilewatch init --from rig.csv
    """
    if origin is None:
        from daq.config.templates import template

        _write(out, template(kind or JobTemplate.acip))
        say(f"Wrote {out}. Put in your pile and your sensors, and then run: pilewatch check {out}")
        return
    if kind:
        raise InputError("--from finds the kind of job from the data. Give one of the two")
    if out.exists():  # before a device is listened to for nothing
        raise _exists(out)

    from daq.config.files import load_login
    from daq.guessing.files import CAPTURE, draft_for_file
    from daq.guessing.listening import draft_for_device, is_device

    is_live = is_device(origin)
    draft = (
        draft_for_device(origin, seconds, baud, load_login(login))
        if is_live
        else draft_for_file(Path(origin))
    )
    _write(out, draft.text())
    say(f"Wrote {out} from {draft.origin}.")
    say("Put in your pile and your criteria, and check each line that is marked GUESS or PLACEHOLDER.")
    if is_live:
        say(f"Then run: pilewatch check {out}")
    elif draft.source and Path(origin).suffix.lower() != CAPTURE:
        say(f"To analyse a capture, name it *.stream, and run: pilewatch analyze FILE --job {out}")
    else:
        _try_on(Path(origin), out)


def _write(out: Path, text: str) -> None:
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise _exists(out) from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from error


def _exists(out: Path) -> InputError:
    return InputError(f"{out}: exists. Give another name with --out")


def _try_on(file: Path, job: Path) -> None:
    try:
        piles = analyze(file, job)["piles"]
    except InputError as error:
        say(f"It cannot read the file until this is settled: {error}")
    else:
        found = f"{len(piles)} pile{'s' * (len(piles) != 1)}"
        say(f"As it stands, it finds {found}. Then run: pilewatch analyze {file} --job {job}")
