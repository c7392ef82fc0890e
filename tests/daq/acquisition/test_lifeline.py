"""A child ends cleanly when its parent asks or dies, with no signal."""

import signal
import subprocess
import sys
import threading
from contextlib import closing, suppress

import psutil
import pytest

from daq.acquisition.lifeline import Lifeline
from daq.sync.status_files import read_roll
from pilewatch.commands.terminal import stop_signals
from tests.many_rigs import collecting
from tests.support import PILEWATCH, wait_for

CHILD = """
import threading
from daq.acquisition.lifeline import end_with_parent
end_with_parent(stop := threading.Event())
print("stopped early" if stop.wait(0.2) else "running", flush=True)
print("clean end" if stop.wait(60) else "never told")
"""
PARENT = f"""
import subprocess, sys
from daq.acquisition.lifeline import Lifeline
lifeline = Lifeline()
subprocess.run([sys.executable, "-c", {CHILD!r}], env=lifeline.environment, stdout=sys.stdout)
"""


def python(script, **options):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize("at_once", [False, True])
def test_a_child_ends_cleanly_when_it_is_let_go(at_once):
    with closing(Lifeline()) as lifeline, python(CHILD, env=lifeline.environment) as child:
        if not at_once:
            assert child.stdout.readline() == "running\n"
        lifeline.close()
        assert (child.communicate()[0].endswith("clean end\n"), child.returncode) == (True, 0)


def test_a_child_ends_cleanly_when_its_parent_is_killed():
    with python(PARENT) as parent:
        assert parent.stdout.readline() == "running\n"
        parent.kill()
        assert parent.stdout.read() == "clean end\n"


def test_the_collector_of_a_killed_site_lets_go_of_its_folder(broker, tmp_path):
    with subprocess.Popen(
        [*PILEWATCH, "site", broker.url, "--out", tmp_path], stdin=subprocess.DEVNULL
    ) as site:
        wait_for(lambda: read_roll(tmp_path).problem == "")
        children = psutil.Process(site.pid).children(recursive=True)
        site.kill()
    assert children
    wait_for(lambda: not any(map(is_running, children)))
    with collecting(broker.url, tmp_path) as collector:
        assert collector.problems() == []


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_ctrl_c_ends_a_long_wait():
    """It comes on another thread, as on Windows, so nothing wakes the one that waits."""
    with stop_signals() as stop:
        assert not stop.wait(0)
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        assert stop.wait(60)
