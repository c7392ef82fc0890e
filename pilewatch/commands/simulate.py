"""pilewatch simulate"""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated, cast, get_args

from typer import Argument, Option

from pilewatch import InputError
from pilewatch.commands.options import CrewOption, FaultOption, JobOption
from pilewatch.commands.terminal import LoginOption, checked_speed, stop_signals

_TO = (
    "Play onto pty, which is the default, a serial port or mqtt://HOST:PORT/TOPIC, or listen at "
    "socket://HOST:PORT or modbus://HOST:PORT. Each of the job's sources needs one."
)


def simulate(
    device: Annotated[
        str, Argument(help="Choose acip, driving or counting, or give a session or another maker's log.")
    ],
    to: Annotated[list[str] | None, Option(metavar="WHERE", help=_TO)] = None,
    job: JobOption = None,
    write_job: Annotated[Path | None, Option(help="Write the job file that records this device.")] = None,
    speed: Annotated[
        float,
        Option(
            callback=checked_speed,
            help="Play this many times faster than life. With 0, it plays at full speed.",
        ),
    ] = 1.0,
    delay: Annotated[float, Option(min=0, max=86_400, help="Wait this many seconds before starting.")] = 0.0,
    fault: FaultOption = None,
    crew: CrewOption = False,
    blows: Annotated[int | None, Option(min=1, help="Stop a hammer after this many blows.")] = None,
    seed: Annotated[
        int, Option(min=0, help="Draw the sensors' noise, and a crew's day, from this number.")
    ] = 0,
    modbus: Annotated[bool, Option("--modbus", help="Serve a rig as Modbus RTU modules.")] = False,
    login: LoginOption = None,
) -> None:
    """Stand in for a device, to test a recorder with no rig.

    It plays a simulator or a recording onto a port or a broker. On a pty or a socket, it waits until
    something reads it.

    Example: pilewatch simulate acip --fault necked --speed 10 --write-job sim.toml
    """
    from daq.config.files import load_login
    from daq.importers.opening import open_file
    from simulators.demo import Kind
    from simulators.demo import simulate as simulated
    from simulators.devices.file_logger import as_device
    from simulators.devices.player import job_for, play
    from simulators.servers.outlets import CABLE, open_outlet

    if write_job and job and write_job.resolve() == job.resolve():
        raise InputError(f"{write_job}: --write-job would overwrite --job. Choose another name")
    if device in get_args(Kind):
        if job:
            raise InputError("--job applies only to a file. A simulator has its own: see --write-job")
        faults = fault or (None if crew else ["none"])
        recording = simulated(cast(Kind, device), faults, blows, seed, crew=crew)
    elif fault or crew:
        raise InputError(f"--{'crew' if crew else 'fault'} applies only to the simulators")
    else:
        recording = as_device(open_file(Path(device), job))
    if modbus or any(target.lower().startswith("modbus://") for target in to or ()):
        from simulators.devices.modbus_rig import as_modbus

        recording = as_modbus(recording)
    sources = recording.job.sources
    targets = to or [CABLE] * len(sources)
    if len(targets) != len(sources):
        raise InputError(f"{recording.name}: has {len(sources)} sources, so give --to that many times")
    with stop_signals() as stop, ExitStack() as stack:
        outlets = []
        for number, (target, source) in enumerate(zip(targets, sources, strict=True), 1):
            link = write_job.parent / f"{write_job.stem}.port{number}" if write_job else None
            polled = source.format == "modbus"
            outlet = open_outlet(target, source.baud, load_login(login), modbus=polled, link=link)
            outlets.append(stack.enter_context(closing(outlet)))
        if write_job:
            _write_job(write_job, job_for(recording, outlets, speed).text)
        print(f"playing on {', '.join(outlet.url for outlet in outlets)}", flush=True)
        stop.wait(delay)
        print(f"sent {play(recording, outlets, speed, stop)} bytes")


def _write_job(path: Path, text: str) -> None:
    mark = "# Written by pilewatch simulate.\n"
    try:
        if path.is_file() and path.stat().st_size and not path.read_bytes().startswith(mark.strip().encode()):
            raise InputError(f"{path}: exists, and was not written by simulate. Choose another name")
        path.write_text(mark + text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
