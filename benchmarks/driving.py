"""The driving side: one blow, a fast stream, the delay to the screen, and memory over a long drive."""

import asyncio
import statistics
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path

import numpy as np
import psutil

from analysis.driving.blow_result import BlowSetup, analyse_blow
from benchmarks.common import report, scratch, seconds_of
from daq.acquisition.recorder import Recorder
from daq.config.files import job_from, load_job
from daq.playback.live import LiveFeed
from daq.processing.pipeline import Pipeline
from daq.processing.recording import job_entry
from daq.results.recording_results import monitor_for
from dashboard.app import Dashboard
from drivers.protocols import blocks
from simulators.devices.gauge_logger import PIPE, RATE, Burst, block_entries, job_document, soil_at
from simulators.models.hammer import HammerModel, strike
from simulators.models.population import gauge_signals, specimen
from simulators.servers.outlets import SocketOutlet

FAST, SECONDS = 50_000, 30


def signals(rate):
    return gauge_signals(
        PIPE, strike(PIPE, HammerModel(), soil_at(14), rate, 0.24), rate, np.random.default_rng(0)
    )


def bursts(count):
    rows, noise = signals(RATE), np.random.default_rng(1)
    for n in range(count):
        yield Burst(
            n / 2, np.column_stack([rows + noise.normal(0, 1e-6, rows.shape), np.full(len(rows), n / 400)])
        )


def one_blow():
    for rate, copies in ((10_000, 1), (50_000, 2)):
        work = []
        for case in (replace(specimen(seed), rate=rate) for seed in range(100)):
            capture = case.capture()
            doubled = {"strain": np.tile(capture.strain, copies), "motion": np.tile(capture.motion, copies)}
            work.append((BlowSetup(case.pile), replace(capture, **doubled)))
        times = [seconds_of(lambda blow=blow: analyse_blow(*blow)) for blow in work]
        report(
            f"One blow, {4 * copies} gauges at {rate // 1000} kHz, median",
            f"{statistics.median(times) * 1e3:.1f} ms",
            "5 ms",
        )


def send_fast(job_file):
    """In a process of its own: eight gauges without a break, and two blows a second."""
    blow = np.repeat(signals(FAST), 2, axis=1) / np.repeat([0.1e-6, 0.49], 4)
    cycle = np.vstack([blow, np.tile(blow[:1000], (12, 1))]).round().astype("<i2")
    names = [f"{kind}_{n}" for kind in ("strain", "accel") for n in range(1, 5)]
    scales = {
        name: {"field": name, "per_count": "0.1 microstrain" if name[0] == "s" else "0.05 g"}
        for name in names
    }
    with closing(SocketOutlet("socket://127.0.0.1:0")) as outlet:
        source = {"url": outlet.url, "format": "blocks", "fields": names}
        Path(job_file).write_text(
            job_from(job_document(PIPE) | {"source": [source], "channels": scales}, "job").text
        )
        print(flush=True)
        outlet.await_reader(stop := threading.Event())
        start = time.monotonic()
        for first in range(0, SECONDS * FAST, 500):
            time.sleep(max(start + first / FAST - time.monotonic(), 0))
            outlet.send(
                blocks.encode(blocks.Block(8, FAST, 1, first, cycle[first % len(cycle) :][:500].tobytes())),
                None,
                stop,
            )
        time.sleep(1)


def fast_stream(folder, keep):
    with subprocess.Popen(
        [sys.executable, "-m", "benchmarks.driving", folder / "job.toml"], stdout=subprocess.PIPE
    ) as device:
        device.stdout.readline()
        job = job_from(load_job(folder / "job.toml").document | {"trigger": {"keep": keep}}, "job")
        with Recorder(job, folder / keep) as recorder, LiveFeed(recorder) as feed:
            start = time.monotonic(), time.process_time()
            while device.poll() is None:
                feed.poll()
                time.sleep(0.03)
            share = (time.process_time() - start[1]) / SECONDS
    blows, lost = feed.monitor.driving.record.blow_count, feed.monitor.links[0].lost
    what = f"8 gauges at 50 kHz, keeping {keep}: stored, decoded, triggered and analysed"
    report(what, f"{share * 100:.0f} % of a core, {blows} of {2 * SECONDS} blows, {lost} blocks lost", "15 %")


async def delays(folder, size):
    job, stop, found = job_from(job_document(PIPE), "job"), threading.Event(), []
    entries = groupby(block_entries(bursts(60)), lambda entry: int(entry.clock * 2))
    with closing(SocketOutlet("socket://127.0.0.1:0")) as outlet:
        job = job_from(job.document | {"source": [job.document["source"][0] | {"url": outlet.url}]}, "job")
        with Recorder(job, folder / f"delay{size[0]}") as recorder, LiveFeed(recorder) as feed:
            async with Dashboard(feed).run_test(size=size) as pilot:
                await asyncio.sleep(2)
                for number, (_, burst) in enumerate(entries, 1):
                    # Cut short of the trigger's record length, so that nothing marks its end: the slow case.
                    outlet.send(b"".join(entry.data for entry in list(burst)[:-2]), None, stop)
                    sent, painted = time.perf_counter(), asyncio.Event()
                    while f"blow  {number}\n" not in str(pilot.app.screen.query_one("#place").render()):
                        await asyncio.sleep(0.002)
                    pilot.app.screen.call_after_refresh(painted.set)
                    await painted.wait()
                    found.append(time.perf_counter() - sent)
                    await asyncio.sleep(max(sent + 0.5 - time.perf_counter(), 0))
    what = f"Last sample to screen at 120 blows a minute, {size[0]}×{size[1]}, with matching"
    report(what, f"{statistics.median(found) * 1e3:.0f} ms, worst {max(found) * 1e3:.0f} ms", "250 ms")


def memory():
    job = job_from(job_document(PIPE), "job")
    pipeline, monitor, sizes = Pipeline("drive"), monitor_for(job), {}
    for event in pipeline.feed(chain([job_entry(job)], block_entries(bursts(10_001)))):
        monitor.watch(event)
        if (count := monitor.driving.record.blow_count) in (1000, 10_000):
            sizes[count] = psutil.Process().memory_info().rss / 1e6
    report("Memory at 1,000 and at 10,000 blows", f"{sizes[1000]:.0f} MB and {sizes[10_000]:.0f} MB", "flat")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        send_fast(sys.argv[1])
    else:
        analyse_blow(BlowSetup(specimen(0).pile), specimen(0).capture())
        memory()
        one_blow()
        with scratch() as folder:
            for keep in ("all", "blows"):
                fast_stream(folder, keep)
            for size in ((80, 24), (160, 48)):
                asyncio.run(delays(folder, size))
