"""A child ends cleanly when its parent asks or dies, with no signal."""

import subprocess
import sys
from contextlib import closing

import pytest

from daq.acquisition.lifeline import Lifeline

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
