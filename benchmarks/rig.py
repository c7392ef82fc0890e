"""The ACIP side: analysis, seeking, the cab's load, and the time to disk."""

import random
import statistics
import threading
import time
from contextlib import closing, contextmanager

from benchmarks.common import (
    command_seconds,
    load_of,
    on_a_terminal,
    one_at_a_time,
    report,
    save,
    scratch,
    seconds_of,
)
from daq.acquisition.recorder import Recorder
from daq.importers.opening import open_file
from daq.playback.replay import Replay
from daq.results.recording_results import monitor_for
from daq.storage.store import SessionReader
from simulators.devices.player import job_for, play
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from simulators.servers.outlets import PtyOutlet


def shift(hours):
    """Piles one after another with no break, which is the most work that a shift can hold."""
    script, faults = RigScript(), ("none", "redrilled", "none", "necked", "dropout")
    count = 0
    while sum(move.seconds for move in script.moves) < hours * 3600:
        script.install(faults[count % len(faults)])
        count += 1
    return log_rig(script)


@contextmanager
def playing(recording, job_file, speed=1.0):
    stop = threading.Event()
    with closing(PtyOutlet()) as cable:
        job_file.write_text(job_for(recording, [cable]).text)
        device = threading.Thread(target=play, args=(recording, [cable], speed, stop))
        device.start()
        try:
            yield
        finally:
            stop.set()
            device.join()


def cab_load(folder, name, script, size):
    with (
        playing(log_rig(script), folder / "job.toml"),
        on_a_terminal("record", folder / "job.toml", "--out", folder / f"{name}{size[0]}", size=size) as cab,
    ):
        time.sleep(6)
        share, memory = load_of(cab, 20)
    target = "10 %, 250 MB" if name == "idle" else ""
    report(f"Cab screen, {name}, {size[0]}×{size[1]}", f"{share:.1f} % of a core, {memory:.0f} MB", target)


def cab_update():
    """From a sample to all that the cab shows, over the last 100 samples of a 30 m pile with a re-drill."""
    recording, times = log_rig(RigScript(design_depth=30).install("redrilled"), stroke=0.014, piston=True), []
    monitor = monitor_for(recording.job)
    for event in one_at_a_time(recording):
        start = time.perf_counter()
        monitor.watch(event)
        cab, _alarms = monitor.cab, monitor.latched
        if cab.is_open:
            times.append((time.perf_counter() - start) * 1e3)
    median, worst = statistics.median(times[-100:]), max(times[-100:])
    report("The cab's update at the end of a 30 m pile", f"{median:.1f} ms, worst {worst:.1f} ms", "10 ms")


def time_to_disk(folder):
    recording, delays = log_rig(RigScript().wait(200)), []
    with (
        closing(PtyOutlet()) as cable,
        Recorder(job_for(recording, [cable]), folder / "delay"),
        SessionReader(folder / "delay") as reader,
    ):
        for entry in list(recording.entries())[1:]:
            start = time.perf_counter()
            cable.send(entry.data, None, threading.Event())
            while not any(stored.kind == "bytes" for stored in reader.read()):
                time.sleep(0.001)
            delays.append(time.perf_counter() - start)
    report("From the port to the disk, worst of 200 samples", f"{max(delays) * 1e3:.0f} ms", "1 s")


def main():
    report("`--help`", f"{command_seconds('--help', repeats=9):.2f} s", "0.4 s")
    with scratch() as folder:
        replay = Replay(open_file(save(shift(12), folder / "shift")))
        moments = [random.Random(n).uniform(replay.start, replay.end) for n in range(200)]
        worst = max(seconds_of(lambda at=at: replay.seek(at)) for at in moments)
        report("Seeking in a 12-hour session, worst of 200", f"{worst * 1e3:.0f} ms", "200 ms")
        cab_update()
        time_to_disk(folder)
        for size in ((80, 24), (160, 48)):
            cab_load(folder, "idle", RigScript().wait(60), size)
            cab_load(folder, "drilling", RigScript().drill(15), size)


if __name__ == "__main__":
    main()
