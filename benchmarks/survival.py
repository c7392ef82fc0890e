"""Kills, unplugs and broker restarts under load, and a very long shift. It needs Mosquitto."""

import asyncio
import itertools
import random
import shutil
import statistics
import subprocess
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import psutil

import pilewatch
from benchmarks.common import PILEWATCH, report, scratch
from benchmarks.rig import shift
from daq.acquisition.control import RemoteRecorder
from daq.playback.live import LiveFeed
from daq.storage.store import SessionReader
from daq.storage.verify import verify_session
from dashboard.app import Dashboard
from simulators.devices.player import job_for, play
from simulators.servers.outlets import PtyOutlet, open_outlet
from tests.support import Mosquitto, wait_for

KILLS, UNPLUGS, RESTARTS = 200, 50, 20
JOB = """
[pile]
kind = "acip"
[[source]]
url = "{}"
format = "lines"
fields = ["n", "mark"]
[channels]
sequence = {{ field = "n" }}
depth = {{ field = "mark", unit = "m" }}
"""


@contextmanager
def recording(folder):
    """A recorder that is killed at the end. After a clean stop, a broker would keep nothing for it."""
    command = [*PILEWATCH, "record", folder / "job.toml", "--out", folder / "s", "--headless", "--wait"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def device(open_it):
    """Sends 100 numbered frames a second. Yields the numbers that have gone."""
    sent, stop = [], threading.Event()

    def run():
        with closing(open_it()) as outlet:
            for n in itertools.count(1):
                outlet.send(f"{n},0\n".encode(), None, stop)
                if stop.wait(0.01):
                    return
                sent.append(n)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield sent
    finally:
        stop.set()
        thread.join()


def numbers(folder):
    """The whole frames in the session. A line that a break cut in two is not one."""
    with SessionReader(folder / "s") as reader:
        data = b"".join(entry.data if entry.kind in ("bytes", "message") else b"|" for entry in reader)
    return {
        int(line[:-2])
        for line in data.replace(b"|", b"|\n").split(b"\n")
        if line.endswith(b",0") and line[:-2]
    }


def outcome(folder, promised):
    stream, held = pilewatch.analyze(folder / "s")["stream"], numbers(folder)
    assert verify_session(folder / "s", []).passed
    twice = max(stream["frames"] - len(held), 0)
    words = f"{len(promised - held)} of {len(promised):,} lost, {twice} counted twice"
    return words + (f" ({stream['duplicates']} came again and were known)" if stream["duplicates"] else "")


def kill_again_and_again(folder):
    """Returns the frames that were seen to be committed just before a kill."""
    chance, committed = random.Random(1), set()
    with recording(folder) as process:
        process.stdout.readline()
    for n in range(KILLS):
        with recording(folder) as process:
            if n % 4:  # the rest land while it starts up
                process.stdout.readline()
                time.sleep(chance.uniform(0, 0.4))
                committed |= numbers(folder)
            time.sleep(chance.uniform(0, 0.02 if n % 4 else 0.5))
    return committed


def serial_kills(folder):
    (folder / "job.toml").write_text(JOB.format((cable := PtyOutlet()).url))
    with device(lambda: cable):
        committed = kill_again_and_again(folder)
    report(f"{KILLS} kills, serial: committed frames", outcome(folder, committed), "none")


def through_a_broker(folder, what, trouble):
    broker = Mosquitto(shutil.which("mosquitto") or "/usr/sbin/mosquitto", folder).start()
    (folder / "job.toml").write_text(JOB.format(url := f"{broker.url}/rig"))
    try:
        with recording(folder) as process:
            process.stdout.readline()
        with device(lambda: open_outlet(url)) as sent:
            trouble(broker)
        with recording(folder):
            wait_for(lambda: sent[-1] in numbers(folder))
    finally:
        broker.stop()
    report(f"{what}: frames that the broker acknowledged", outcome(folder, set(sent)), "none")


def mqtt_kills(folder):
    through_a_broker(folder, f"{KILLS} kills, MQTT", lambda _: kill_again_and_again(folder))


def broker_restarts(folder):
    def restart(broker):
        with recording(folder):
            for n in range(RESTARTS):
                time.sleep(random.Random(n).uniform(0.3, 1.5))
                broker.stop()
                broker.start()

    through_a_broker(folder, f"{RESTARTS} broker restarts", restart)


def unplugs(folder):
    (folder / "job.toml").write_text(JOB.format(port := folder / "ttyRIG"))
    sent, waits = set(), []
    with recording(folder):
        wait_for(lambda: RemoteRecorder(folder / "s").state(0))
        for n in range(UNPLUGS):
            with closing(PtyOutlet(port)) as cable:
                start = time.monotonic()
                wait_for(cable._has_reader)
                waits.append(time.monotonic() - start)
                time.sleep(0.1)
                sent |= set(batch := range(100 * n + 100, 100 * n + 150))
                cable.send("".join(f"{k},0\n" for k in batch).encode() + b"99", None, threading.Event())
                cable.drain(threading.Event())
            time.sleep(random.Random(n).uniform(0, 0.5))
    report(
        f"{UNPLUGS} unplugs, in mid-line", f"{outcome(folder, sent)}; back within {max(waits):.1f} s", "none"
    )


async def long_shift(folder, hours=120):
    rig, recorded = shift(hours), {}
    cable, reached, stop = PtyOutlet(), [0.0], threading.Event()

    def paced():
        """As fast as the screen takes it."""
        for entry in rig.entries():
            while entry.clock > reached[0] + 2000 and not stop.wait(0.01):
                pass
            yield entry

    (folder / "job.toml").write_text(job_for(rig, [cable]).text)
    player = threading.Thread(target=play, args=(replace(rig, entries=paced), [cable], 0, stop))
    with closing(cable), recording(folder) as process:
        process.stdout.readline()
        player.start()
        with LiveFeed(RemoteRecorder(folder / "s")) as feed:
            async with Dashboard(feed).run_test(size=(160, 48)) as pilot:
                draws, draw = [], pilot.app.screen.draw

                def timed():
                    start = time.perf_counter()
                    draw()
                    draws.append(time.perf_counter() - start)

                pilot.app.screen.draw = timed
                for hour in (3, 12, hours):
                    while reached[0] < hour * 3600 - 60:
                        await asyncio.sleep(0.05)
                        reached[0] = getattr(feed.monitor.workday.latest, "time", 0.0)
                    sizes = [
                        each.memory_info().rss / 1e6
                        for each in (psutil.Process(process.pid), psutil.Process())
                    ]
                    recorded[hour] = (feed.monitor.pile_count, *sizes, statistics.median(draws[-30:]) * 1e3)
        stop.set()
        player.join()
    for hour, figures in recorded.items():
        words = "{} piles: recorder {:.0f} MB, screen {:.0f} MB, redraw {:.0f} ms"
        report(f"After {hour} hours of piles", words.format(*figures), "flat")


def main():
    for measure in (
        lambda folder: asyncio.run(long_shift(folder)),
        serial_kills,
        mqtt_kills,
        unplugs,
        broker_restarts,
    ):
        with scratch() as folder:
            measure(folder)


if __name__ == "__main__":
    main()
