"""Many rigs: what forwarding costs a recorder, and a whole site through an outage. It needs Mosquitto.

The outage lasts ten minutes, or as many seconds as the argument says.
"""

import heapq
import itertools
import shutil
import socket
import statistics
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager
from functools import partial

import psutil
import tomli_w

from benchmarks.common import PILEWATCH, command_seconds, load_of, on_a_terminal, report, scratch
from benchmarks.rig import shift
from daq.config.files import load_login
from daq.storage.entries import Entry
from daq.storage.store import SessionReader, SessionWriter
from daq.storage.verify import verify_session
from daq.sync.forwarder import Forwarder
from simulators.demo import simulate
from simulators.devices.player import job_for
from simulators.servers.broker import free_port
from simulators.servers.outlets import PtyOutlet
from tests.many_rigs import copy_of, rows
from tests.secure_broker import SecureSite
from tests.support import Mosquitto, wait_for

RIGS, HAMMERS, OUTAGE = 100, 5, 600
SAMPLES, BACKLOG = 1000, 500_000


@contextmanager
def shipped_broker(folder, rigs):
    broker = Mosquitto(shutil.which("mosquitto") or "/usr/sbin/mosquitto", folder)
    try:
        yield SecureSite(broker, folder, rigs)
    finally:
        broker.stop()


@contextmanager
def running(*arguments):
    command = [*PILEWATCH, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            assert process.stdout.readline()
            yield psutil.Process(process.pid)
        finally:
            process.terminate()


@contextmanager
def collector(site):
    login = site.login_file("office")
    with running("collect", site.url, "--out", site.folder / "office", "--login", login) as process:
        for thread in process.threads():
            psutil.Process(thread.id).cpu_affinity(process.cpu_affinity()[-1:])
        yield process


def time_to_disk(site, what, url, backlog=0):
    """The recorder is a process of its own, as on a rig."""
    recording, session, delays = shift(0.3), site.folder / f"{what}.pilewatch", []
    job, *samples = recording.entries()
    with closing(SessionWriter(session)) as writer:
        writer.append([job, *itertools.islice(itertools.cycle(samples), backlog)])
    with closing(PtyOutlet()) as cable:
        table = tomli_w.dumps({"forward": {"url": url, **site.login("rig")}}) if url else ""
        (site.folder / "job.toml").write_text(job_for(recording, [cable]).text + table)
        with running("record", site.folder / "job.toml", "--out", session), SessionReader(session) as reader:
            (reader.last,) = reader.rows(reader.count - 1, 1)
            for entry in samples[:SAMPLES]:
                start = time.perf_counter()
                cable.send(entry.data, None, threading.Event())
                while not any(stored.kind == "bytes" for stored in reader.read()):
                    time.sleep(0.0005)
                delays.append((time.perf_counter() - start) * 1e3)
    figures = statistics.median(delays), statistics.quantiles(delays, n=100)[-1], max(delays)
    report(f"Port to disk, {what}: median, 99 %, worst", "{:.1f} ms, {:.1f} ms, {:.0f} ms".format(*figures))


def cost_to_a_recorder(folder):
    with shipped_broker(folder, ["rig"]) as site, socket.create_server(("127.0.0.1", 0)) as deaf:
        time_to_disk(site, "not forwarding", None)
        time_to_disk(site, "broker down", f"mqtts://127.0.0.1:{free_port()}")
        time_to_disk(site, "broker hung", f"mqtts://127.0.0.1:{deaf.getsockname()[1]}")
        with collector(site):
            time_to_disk(site, "forwarding", site.url)
        time_to_disk(site, f"{BACKLOG:,} entries behind", site.url, BACKLOG)


def endless(entries, offset):
    """As (when, entry). At its end, the same work begins again."""
    job, *data = entries
    yield offset, job
    for lap in itertools.count():
        yield from ((offset + lap * (data[-1].clock + 2) + entry.clock, entry) for entry in data)


def record(writers, streams, stop):
    """Every session grows in real time, one commit an entry, as under its own recorder."""
    zero = time.monotonic()
    tagged = [zip(stream, itertools.repeat(n)) for n, stream in enumerate(streams)]
    for (when, entry), n in heapq.merge(*tagged, key=lambda item: item[0][0]):
        if stop.wait(max(zero + when - time.monotonic(), 0)):
            break
        writers[n].append([entry._replace(clock=when, wall=time.time())])
    for writer in writers:
        writer.append([Entry("stop", time.monotonic() - zero, wall=time.time())])


def count(path):
    with SessionReader(path) as reader:
        return reader.count


def seconds_to_reach(writers, copies):
    """Until each copy has what its rig had at the call."""
    wanted = dict(zip(copies, [writer.last.number for writer in writers], strict=True))
    start = time.perf_counter()
    for copy, number in wanted.items():
        while count(copy) < number:
            assert time.perf_counter() - start < 900
            time.sleep(0.05)
    return time.perf_counter() - start


def whole_site(folder, outage):
    rig, hammer = list(shift(0.5).entries()), list(simulate("driving").entries())
    names = [f"R{n + 1}" for n in range(RIGS)] + [f"H{n + 1}" for n in range(HAMMERS)]
    streams = [endless(rig if n < RIGS else hammer, n / len(names)) for n in range(len(names))]
    office, stop = folder / "office", threading.Event()
    with shipped_broker(folder, names) as site, ExitStack() as stack:
        writers = [stack.enter_context(closing(SessionWriter(folder / f"{n}.pilewatch"))) for n in names]
        copies = [copy_of(writer.path, office, name) for writer, name in zip(writers, names, strict=True)]
        recorders = threading.Thread(target=record, args=(writers, streams, stop))
        with collector(site) as process:
            recorders.start()
            stack.callback(recorders.join)
            stack.callback(stop.set)
            for writer, name in zip(writers, names, strict=True):
                forwarder = Forwarder(writer.path, site.url, name, partial(load_login, site.login_file(name)))
                forwarder.start()
                stack.callback(forwarder.stop)
            wait_for(lambda: all(map(rows, copies)))
            time.sleep(5)
            words = "{:.0f} % of a core, {:.0f} MB".format(*load_of(process, 30))
            report(f"Collector, {RIGS} rigs at 1 Hz and {HAMMERS} hammers", words, "one core")
            lag = max(seconds_to_reach(writers, copies) for _ in range(20))
            report("From every rig's disk to the office's, worst of 20", f"{lag:.1f} s")
            with on_a_terminal("site", office, size=(160, 48)) as screen:
                time.sleep(10)
                report("`site` on them, 160×48", "{:.0f} % of a core, {:.0f} MB".format(*load_of(screen, 20)))
            process.kill()
        time.sleep(outage / 2)
        site.broker._process.kill()  # it loses what it queued since its last save
        site.broker.stop()
        time.sleep(outage / 2)
        site.broker.start()
        with collector(site):
            behind = sum(writer.last.number for writer in writers) - sum(map(count, copies))
            seconds = seconds_to_reach(writers, copies)
            report(f"Catching up after {outage:g} s of outage", f"{behind:,} entries in {seconds:.0f} s")
            stop.set()
            recorders.join()
            seconds_to_reach(writers, copies)
    sessions = [rows(writer.path) for writer in writers]
    lost = sum(len(set(own) - set(rows(copy))) for own, copy in zip(sessions, copies, strict=True))
    sound = sum(verify_session(copy, []).passed for copy in copies)
    size = sum(len(entry.data) for own in sessions for entry in own) / 1e6
    words = f"{lost} of {sum(map(len, sessions)):,} ({size:.0f} MB); {sound} of {len(copies)} copies verify"
    report("Entries lost or changed", words, "none")
    report("`site` printing their table", f"{command_seconds('site', office, repeats=1):.1f} s")


def main():
    with scratch() as folder:
        cost_to_a_recorder(folder)
    with scratch() as folder:
        whole_site(folder, float(sys.argv[1]) if sys.argv[1:] else OUTAGE)


if __name__ == "__main__":
    main()
