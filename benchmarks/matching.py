"""Signal matching: one blow, and the forward model beside a peer's."""

import json
import statistics
import subprocess
import sys
import time

import numpy as np

from analysis.driving.blow_result import BlowSetup
from analysis.driving.matching.fit import match_blow, warm_up
from analysis.driving.matching.model import simulate
from benchmarks.common import report, scratch, seconds_of
from simulators.devices.gauge_logger import PIPE
from simulators.models.hard_population import hard_specimen

PEER = "geotech-staff-engineer==5.33.0"
PEER_RUN = """
import json, time, wave_equation as w
pile = w.discretize_pile(25.0, 0.014, 207e6, segment_length=0.5)
arguments = w.Hammer("ram", 40.0, 1.2), w.Cushion(5e5), pile, w.SoilSetup(1500.0)
times = []
for _ in range(7):
    start = time.perf_counter()
    blow = w.simulate_blow(*arguments, max_time=0.1)
    times.append(time.perf_counter() - start)
print(json.dumps([sorted(times)[3], float(blow.time[-1]), pile.n_segments]))
"""


def one_blow():
    warm_up()
    times = []
    for case in (hard_specimen(seed, damaged=seed % 5 == 0) for seed in range(200)):
        blow, start = (BlowSetup(case.stated_pile), case.capture(case.struck())), time.process_time()
        match_blow(*blow)
        times.append(time.process_time() - start)
    report(
        "A match with its interval, median CPU time of 200 hard blows",
        f"{statistics.median(times) * 1e3:.0f} ms",
        "100 ms",
    )
    report("The worst of those", f"{max(times) * 1e3:.0f} ms", "500 ms")


def beside_the_peer(folder):
    """The peer stops when its pile is at rest, so ours is run for as long as it ran."""
    subprocess.run([sys.executable, "-m", "venv", folder / "peer"], check=True)
    python = folder / "peer" / "bin" / "python"
    subprocess.run(
        [python, "-m", "pip", "install", "--no-deps", PEER, "numpy"], check=True, capture_output=True
    )
    theirs, duration, count = json.loads(subprocess.check_output([python, "-c", PEER_RUN]))
    joints = -(-count // 8) * 8  # ours takes them eight at a time
    step = 25 / (joints + 1) / PIPE.wave_speed
    down = 2.5e6 * np.sin(np.pi * np.minimum(np.arange(0, duration, step) / 0.01, 1)) ** 2
    laws = np.array([750e3, 0.0025, 0, 0, 0, 0.16, 0.5, 1, *[0] * 7])
    shaft = np.outer([1, 1 / 0.0025, 0, 0], np.full(joints, 750e3 / joints))
    outputs = (down.copy(), np.empty(joints + 1), np.empty((2, 0)))
    model = (down, step, np.full(joints + 1, 5.6e5), shaft, laws, *outputs)
    ours = statistics.median(seconds_of(lambda: simulate(*model)) for _ in range(1000))
    report(
        f"Forward model beside `{PEER}`, {count} segments, {duration * 1e3:.0f} ms",
        f"{ours * 1e6:.0f} µs against {theirs * 1e3:.0f} ms: {theirs / ours:.0f} times faster",
        "300 times",
    )


if __name__ == "__main__":
    one_blow()
    with scratch() as folder:
        beside_the_peer(folder)
