"""Large inputs, each beside the first release in the same run. That release is taken from git's history."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd

import pilewatch
from benchmarks.common import save, scratch, seconds_of
from benchmarks.driving import bursts
from benchmarks.office import thousand_piles
from benchmarks.rig import shift
from daq.config.files import job_from
from daq.processing.recording import Recording, job_entry
from simulators.devices.gauge_logger import PIPE, block_entries, job_document
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript

RELEASE = "00a28f9"
PACKAGES = ("pilewatch", "dashboard", "daq", "drivers", "analysis")
ROOT = Path(__file__).parents[1]
JOB = '[pile]\nkind = "acip"\ndiameter = "457 mm"\ndesign_depth = "22 m"\n'
# Each prints the seconds of its last line. The internal names differ between the two versions.
IMPORTS = """
import pathlib, sys, time, pilewatch
try:
    from daq.importers.opening import open_file
    from daq.playback.replay import Replay
    from daq.results.recording_results import analyse
    from daq.storage.entries import Action
except ImportError:
    from daq.entries import Action
    from daq.recordings import open_file
    from daq.replay import Replay
    from daq.results import analyse
paths = [pathlib.Path(name) for name in sys.argv[1:]]
"""
ANALYSE = "pilewatch.analyze(*paths)"
REPLAY = "Replay(open_file(*paths))"
CORRECT = (
    "monitor = analyse(open_file(*paths)).monitor\nmonitor.apply(Action('correct', 'case_damping', 0.35))"
)


class Version:
    def __init__(self, source, cache):
        subprocess.run([sys.executable, "-m", "compileall", "-q", *PACKAGES], cwd=source, check=True)
        environment = os.environ | {"PYTHONPATH": str(source), "PILEWATCH_CACHE": str(cache)}
        environment.pop("OPENBLAS_NUM_THREADS")  # each version is timed with its own choice of threads
        self._options = {"cwd": source, "env": environment, "check": True, "capture_output": True}

    def command(self, *arguments, repeats=5):
        """The median time of a whole command, with Python's start-up."""
        command = [sys.executable, "-m", "pilewatch", *arguments]
        return statistics.median(
            seconds_of(lambda: subprocess.run(command, **self._options)) for _ in range(repeats)
        )

    def call(self, code, *paths, repeats=5):
        """The median time of the last line of `code`, in a fresh process."""
        before, _, timed = code.rpartition("\n")
        script = (
            f"{IMPORTS}{before}\nstart = time.perf_counter()\n{timed}\nprint(time.perf_counter() - start)"
        )
        command = [sys.executable, "-c", script, *paths]
        return statistics.median(
            float(subprocess.run(command, **self._options).stdout) for _ in range(repeats)
        )


def released(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def rig_table(folder, piles=300):
    """A logger's CSV at 1 Hz, with the pile's id and a timestamp in each row."""
    samples = pilewatch.open(
        save(log_rig(RigScript(design_depth=22).install()), folder / f"one of {piles}")
    ).samples
    pile = samples.drop(columns=["pile", "time_s", "timestamp", "faults", "restarts", "unmetered"]).round(4)
    table = pd.concat([pile.assign(pile=f"P-{n + 1}") for n in range(piles)], ignore_index=True)
    table.insert(0, "timestamp", pd.Timestamp("2026-03-02 07:00") + pd.to_timedelta(table.index, "s"))
    table.to_csv(folder / "log.csv", index=False)
    (folder / "job.toml").write_text(JOB)
    (folder / "scheduled.toml").write_text(JOB + '[schedule]\nfile = "piles.csv"\n')
    rows = (f"P-{n + 1},457,{21 + n % 10 / 10},{n % 70 * 3},{n // 70 * 3}\n" for n in range(5000))
    (folder / "piles.csv").write_text("id,diameter (mm),depth (m),x (m),y (m)\n" + "".join(rows))
    return folder / "log.csv", len(table)


def driving(path, blows):
    job = job_from(job_document(PIPE), "job")
    return save(Recording("drive", job, lambda: iter([job_entry(job), *block_entries(bursts(blows))])), path)


def main():
    with scratch() as folder:
        before, now = Version(released(folder / "release"), folder / "old"), Version(ROOT, folder / "new")

        def compare(what, measure, slow=1):
            old, new = measure(before, slow), measure(now, 5)
            print(f"| {what} | {old:.2f} s | {new:.2f} s | {old / new:.1f} |", flush=True)
            return new

        print("| Work | First release | Now | Times faster |")
        table, rows = rig_table(folder)
        job, scheduled = folder / "job.toml", folder / "scheduled.toml"
        seconds = compare(
            f"A CSV of 300 piles, {rows:,} rows", lambda v, n: v.call(ANALYSE, table, job, repeats=n)
        )
        reading = statistics.median(seconds_of(lambda: pd.read_csv(table)) for _ in range(5))
        print(f"| pandas.read_csv of it | | {reading:.2f} s | we take {seconds / reading:.1f} times that |")
        table, _ = rig_table(folder, 30)  # the first release would take ten minutes over 300
        compare("30 of its piles", lambda v, n: v.call(ANALYSE, table, job, repeats=n))
        compare("With a schedule of 5,000 rows", lambda v, n: v.call(ANALYSE, table, scheduled, repeats=n))

        session = save(shift(12), folder / "shift")
        compare("A 12-hour session, analysed", lambda v, n: v.call(ANALYSE, session, repeats=n), 5)
        compare("The whole `analyze --json` command", lambda v, n: v.command("analyze", session, "--json"))
        compare("Opening it for replay", lambda v, n: v.call(REPLAY, session, repeats=n), 3)

        site = thousand_piles(folder / "site")
        compare("Indexing 1,000 piles in 50 sessions", lambda v, n: v.command("office", site, repeats=1))

        blows = ("analyze", driving(folder / "3000", 3000), "--match", "--json")
        compare("Matching 3,000 blows", lambda v, n: v.command(*blows, repeats=1))
        compare("The same again, from the cache", lambda v, n: v.command(*blows, repeats=n))
        pile = driving(folder / "1000", 1000)
        compare("Correcting J for 1,000 blows", lambda v, n: v.call(CORRECT, pile, repeats=min(n, 3)))


if __name__ == "__main__":
    main()
