"""The recorder outlives its screen, its terminal and its disk."""

import json
import shutil
import socket
import threading
from pathlib import Path

import psutil
import pytest

import pilewatch
from daq.playback.live import LiveFeed
from tests.recording import CASE, LINES, feed, job_text, received, recorder
from tests.support import check_against_truth, run, started, stored, wait_for
from tests.terminal import on_a_terminal


@pytest.fixture
def command(tmp_path, session, cable):
    (tmp_path / "job.toml").write_text(job_text(cable.url))
    return "record", tmp_path / "job.toml", "--out", session


def test_a_killed_screen_comes_back_and_a_closed_terminal_loses_nothing(session, cable, command):
    with on_a_terminal(*command) as (process, look, press):
        wait_for(lambda: "● REC" in look())
        (screen,) = psutil.Process(process.pid).children()
        screen.kill()
        feed(cable, session, b"".join(LINES[:400]))
        wait_for(lambda: "GROUTING" in look())
        press(None)
        wait_for(lambda: not psutil.Process(process.pid).children())
        feed(cable, session, b"".join(LINES[400:]))
        assert "pilewatch attach" in run(*command).stderr
        assert run("attach", session, "--stop").returncode == 0
        assert process.wait() == 0
    check_against_truth(CASE, pilewatch.analyze(session))


@pytest.mark.posix("a pty")
def test_a_screen_attaches_acts_leaves_and_finds_a_restarted_recorder(session, cable, command, tmp_path):
    with (
        started(*command, ready="recording") as first,
        on_a_terminal("attach", session) as (screen, look, press),
    ):
        feed(cable, session, b"".join(LINES[:400]))
        wait_for(lambda: "GROUTING" in look())
        first.kill()
        wait_for(lambda: "NOT RECORDING" in look())
        with started(*command, ready="recording") as second:
            wait_for(lambda: "● REC" in look())
            press("g")
            wait_for(lambda: look() and stored(session, "action"))
            press("q")
            wait_for(lambda: "leave it recording" in look())
            press("l")
            wait_for(lambda: look() and screen.poll() is not None)
            feed(cable, session, b"".join(LINES[400:]))
            second.terminate()
            assert (screen.returncode, second.wait()) == (0, 0)
    results = pilewatch.analyze(session)
    assert results["piles"][0]["grout_return_m"] > 1
    check_against_truth(CASE, results)
    assert {path.name for path in tmp_path.iterdir()} == {"job.toml", session.name}
    assert run("verify", session).returncode == 0
    assert "no recorder of it answers" in run("attach", session).stderr


def test_the_recorder_obeys_nobody_without_its_token(session, cable, command):
    with started(*command, ready="recording") as process:
        port = int(Path(f"{session}-link").read_text().split()[0])
        for request in (json.dumps({"token": "guess", "stop": True}).encode(), b"\xff", b"[]"):
            with socket.create_connection(("127.0.0.1", port)) as link:
                link.sendall(request + b"\n")
                assert link.recv(100) == b""
        feed(cable, session, LINES[0])
        assert process.poll() is None


@pytest.mark.posix("a pty, and a limit on the size of files")
def test_on_a_full_disk_the_screen_goes_on_and_nothing_is_lost(session, cable, command):
    import resource

    with (
        started(*command, ready="recording") as process,
        on_a_terminal("attach", session) as (_, look, press),
    ):
        wait_for(lambda: "● REC" in look())
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
        cable.send(b"".join(LINES[:400]), None, threading.Event())
        wait_for(lambda: "GROUTING" in look() and "NOT STORING:" in look())
        press("a")
        wait_for(lambda: "NOT STORING:" not in look() and "✖ NOT STORING" in look())
        assert received(session) == b""
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        feed(cable, session, b"".join(LINES[400:]))
        wait_for(lambda: "● REC" in look() and "DONE" in look())
    check_against_truth(CASE, pilewatch.analyze(session))
    assert run("verify", session).returncode == 0


def test_a_disk_that_is_filling_alarms_while_all_is_still_stored(session, cable, monkeypatch):
    monkeypatch.setattr(
        shutil, "disk_usage", lambda path, real=shutil.disk_usage: real(path)._replace(free=60 << 20)
    )
    with recorder(cable.url, session) as running, LiveFeed(running) as live:
        (alarm,) = wait_for(lambda: live.poll() and live.monitor.alarms.latched)
        feed(cable, session, LINES[0])
    assert (alarm.finding.code, alarm.finding.detail.values) == (
        "disk_low",
        ("60 MB is left. Free some space",),
    )
