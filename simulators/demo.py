"""A simulated device, a real driver and a real session file, joined."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

from daq.acquisition.recorder import Recorder
from daq.config.table import nearest
from daq.processing.recording import Recording
from daq.storage.entries import DATA_KINDS
from daq.storage.store import SessionReader
from drivers.errors import InputError
from simulators.devices.player import job_for, play
from simulators.servers.outlets import CABLE, open_outlet

Kind = Literal["acip", "driving", "counting"]


def simulate(
    kind: Kind,
    faults: list[str] | None = None,
    blows: int | None = None,
    seed: int = 0,
    *,
    ground: bool = False,
    crew: bool = False,
) -> Recording:
    """Return the recording of a rig with one pile for each of `faults`, or of a hammer's pile with them all.

    With `crew`, the rig's day is drawn at random from `seed`.
    """
    if crew:
        if kind != "acip" or faults or ground:
            raise InputError("--crew is for acip, and draws its own faults and ground")
        from simulators.devices.crew_logger import crew_day

        return crew_day(seed, marks_returns=False).recording
    if kind == "counting":
        from simulators.devices import blow_counter

        _check(faults, blow_counter.FAULTS)
        return blow_counter.log_count(blows, faults or (), seed=seed)
    if kind == "driving":
        from simulators.devices import gauge_logger

        _check(faults, gauge_logger.FAULTS)
        return gauge_logger.log_drive(blows, faults or (), seed=seed)
    from simulators.devices.rig_logger import log_rig
    from simulators.models.boring import ground_tables
    from simulators.models.rig import FAULTS, RigScript

    _check(faults, FAULTS)
    script = RigScript()
    for fault in faults or ["redrilled", "none", "necked", "dropout"]:
        script.install(fault)
    return log_rig(script, seed=seed, tables=ground_tables() if ground else None)


def _check(faults: list[str] | None, known: tuple[str, ...]) -> None:
    for fault in faults or ():
        if fault not in ("none", *known):
            raise InputError(f'--fault: there is no "{fault}". {nearest(fault, known)}')


class Demo(NamedTuple):
    recorder: Recorder
    sent: Future[int]

    def wait_until_stored(self, patience: float = 10.0) -> None:
        """Return once all that the device sends is in the session, or nothing comes for `patience` (s)."""
        missing, progress = self.sent.result(), time.monotonic()
        with SessionReader(self.recorder.path) as reader:
            while missing > 0 and time.monotonic() - progress < patience:
                if entries := reader.read():
                    missing -= sum(len(e.data) for e in entries if e.kind in DATA_KINDS)
                    progress = time.monotonic()
                else:
                    time.sleep(0.02)


@contextmanager
def running(recording: Recording, session: Path, speed: float, target: str | None = None) -> Iterator[Demo]:
    """Plays `recording` into `session`, through `target`: "mqtt" is the embedded broker."""
    with ExitStack() as stack:
        if target == "mqtt":
            from simulators.servers.broker import embedded_broker

            target = f"{stack.enter_context(embedded_broker())}/pilewatch/demo"
        # The device has a thread of its own, because its MQTT client has an event loop of its own.
        device = stack.enter_context(ThreadPoolExecutor(1, "device"))
        outlet = device.submit(open_outlet, target or CABLE).result()
        stack.callback(lambda: device.submit(outlet.close).result())
        recorder = stack.enter_context(Recorder(job_for(recording, [outlet]), session))
        stop = threading.Event()
        stack.callback(stop.set)
        yield Demo(recorder, device.submit(play, recording, [outlet], speed, stop))
