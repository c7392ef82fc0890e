"""Helpers that several test modules share."""

import ctypes
import getpass
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from analysis.acip.samples import Samples
from daq.acquisition.lifeline import Lifeline
from daq.config.files import job_from, parse_job
from daq.importers.opening import open_file
from daq.processing.pipeline import Pipeline
from daq.processing.recording import Recording, job_entry
from daq.results.recording_results import analyse, conclude, monitor_for
from daq.storage.entries import Action, Entry
from daq.storage.store import SessionReader
from simulators.devices.rig_logger import log_rig
from simulators.servers.broker import free_port

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
FIELD_DATA = Path(__file__).parents[2] / "shared" / "field-data"
RIG_CASES = sorted((DATA / "reference" / "rig").glob("*.stream"))
BLOW_CASES = sorted((DATA / "reference" / "blows").glob("*.csv"))
PILEWATCH = [sys.executable, "-m", "pilewatch"]
WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
PTY = pytest.param("pty", marks=pytest.mark.posix("a pty"))
_UTF8 = {"PYTHONIOENCODING": "utf-8"}  # or a pipe would have the system's code page


def reference(name):
    return next(case for case in RIG_CASES + BLOW_CASES if case.stem == name)


def open_case(case):
    return open_file(case, case.with_suffix(".toml"))


def one_at_a_time(recording):
    """Its events, with a rig's samples singly, as the cab gets them."""
    for event in Pipeline(recording.name).run(recording.entries()):
        yield from (event[n : n + 1] for n in range(len(event))) if isinstance(event, Samples) else [event]


def results_of(recording):
    return analyse(recording).as_json()


def in_batches(recording, size):
    pipeline, monitor = Pipeline(recording.name), monitor_for(recording.job)
    entries = list(recording.entries())
    for start in range(0, len(entries), size):
        take = pipeline.run if start + size >= len(entries) else pipeline.feed
        for event in take(entries[start : start + size]):
            monitor.apply(event, pipeline.entry)
    return conclude(recording, monitor, pipeline.totals()).as_json()


def piles_of(script, **logger):
    return results_of(log_rig(script, **logger))["piles"]


def codes(pile):
    return {finding["code"] for finding in pile["findings"]}


def recording_of(job, entries):
    job = parse_job(job, "job.toml") if isinstance(job, str) else job
    return Recording("test", job, lambda: iter([job_entry(job), *entries]))


def once_a_second(lines):
    return [Entry("bytes", float(n), f"{line}\n".encode(), 0) for n, line in enumerate(lines)]


def with_job(recording, **tables):
    """The same bytes, with keys added to the job's tables."""
    old = recording.job.document
    job = job_from(old | {name: old.get(name, {}) | keys for name, keys in tables.items()}, "job.toml")
    return recording_of(job, list(recording.entries())[1:])


def with_entries(recording, *added):
    entries = sorted([*recording.entries(), *added], key=lambda entry: entry.clock)
    return replace(recording, entries=lambda: iter(entries))


def action(clock, name, text="", value=None):
    return Entry("action", clock, Action(name, text, value).encode())


def until(recording, seconds):
    return replace(recording, entries=lambda: (e for e in recording.entries() if e.clock <= seconds))


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def stored(session, *kinds):
    with SessionReader(session) as reader:
        return [entry for entry in reader if entry.kind in kinds]


def run(*arguments, env=os.environ, **options):
    command = [*PILEWATCH, *map(str, arguments)]
    options |= {"env": env | _UTF8, "encoding": "utf-8", "stdin": subprocess.DEVNULL}
    return subprocess.run(command, capture_output=True, **options)


@contextmanager
def started(*arguments, ready):
    """A command that has printed a first line holding `ready`. Its `stop()` asks for a clean end."""
    command, options = [*PILEWATCH, *map(str, arguments)], {"stdout": subprocess.PIPE, "encoding": "utf-8"}
    with (
        closing(Lifeline()) as lifeline,
        subprocess.Popen(command, env=lifeline.environment | _UTF8, **options) as process,
    ):
        process.stop = lifeline.close if WINDOWS else process.terminate
        try:
            assert ready in process.stdout.readline()
            yield process
        finally:
            process.kill()


def check_against_truth(case, results):
    """With the tolerances that come with the reference cases."""
    truth = json.loads(case.with_suffix(".truth.json").read_text())
    (pile,) = results["piles"]
    if pile["kind"] == "acip":
        assert results["stream"]["frames"] == truth["frames"], results["stream"]
        assert pile["verdict"] == truth["verdict"]
        assert codes(pile) == set(truth["findings"])
        assert pile["depth_m"] == pytest.approx(truth["depth_m"], abs=0.03)
        assert pile["grout_m3"] == pytest.approx(truth["grout_m3"], rel=0.01)
        gaps = [(f["top_m"], f["bottom_m"]) for f in pile["findings"] if f["code"] == "data_gap"]
        for increment, expected in zip(
            pile["increments"], truth["grout_factor_by_top_m"].values(), strict=False
        ):
            hidden = any(top < increment["bottom_m"] and increment["top_m"] < bottom for top, bottom in gaps)
            assert increment["grout_factor"] == (None if hidden else pytest.approx(expected, abs=0.08))
        return
    (blow,) = pile["blows"]
    assert blow["flags"] == ([truth["flag"]] if truth["flag"] else [])
    if truth["flag"]:
        assert blow["fmx_kN"] == pytest.approx(truth["fmx_kN"], rel=0.02)
        assert (blow["dfn_mm"], blow["rmx_kN"], blow["cubic"]["capacity_kN"]) == (None, None, None)
        return
    for key in ("fmx_kN", "vmx_m_s", "dmx_mm", "emx_kJ", "csx_MPa"):
        assert blow[key] == pytest.approx(truth[key], rel=0.02), key
    assert blow["dfn_mm"] == pytest.approx(truth["dfn_mm"], abs=1)
    assert blow["rmx_kN"] == pytest.approx(truth["rmx_kN"], rel=0.03)
    assert blow["bta_pct"] == pytest.approx(truth.get("bta_pct", 100), abs=5)
    assert blow["damage_depth_m"] == pytest.approx(truth.get("damage_depth_m"), abs=1.5)
    if blow["cubic"]["in_range"]:
        assert blow["cubic"]["capacity_kN"] == pytest.approx(truth["static_kN"], rel=0.2)
    for key in ("approximate_kN", "capacity_kN"):
        assert blow["cubic"][key] == pytest.approx(truth[f"cubic_{key}"], rel=0.05), key


class Mosquitto:
    """On loopback, with its files in `folder`."""

    def __init__(self, program, folder):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._program, self._folder, self._process = program, folder, None
        self.config = [f"listener {self.port} 127.0.0.1", "allow_anonymous true", "set_tcp_nodelay true"]
        self.config += ["max_queued_messages 100000", "persistence true"]

    def start(self, *settings):
        config = self._folder / "mosquitto.conf"
        lines = [
            *self.config,
            f"user {getpass.getuser()}",
            f"persistence_location {self._folder}/",
            *settings,
        ]
        config.write_text("\n".join([*lines, ""]))
        self._process = subprocess.Popen([self._program, "-c", config], stderr=subprocess.DEVNULL)
        wait_for(self._listening)
        return self

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait()

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
