"""A closed pty's name passes to whoever opens the next one."""

import os
import subprocess
import time
from contextlib import closing, contextmanager

import pytest

from drivers.errors import InputError
from simulators.servers.outlets import PtyOutlet
from tests.recording import LINES, feed, received, recorder
from tests.support import started, stored, wait_for

pytestmark = pytest.mark.posix("a pty")


@contextmanager
def a_window():
    """Yields both ends of a terminal, and its shell, which prints a line once it has taken it."""
    master, slave = os.openpty()
    shell = ["sh", "-c", f"exec 3<>{os.ttyname(slave)}; echo; read line"]
    with subprocess.Popen(shell, start_new_session=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as sh:
        yield master, slave, sh
    os.close(slave)
    os.close(master)


def test_a_job_that_names_a_terminal_is_refused(session):
    with a_window() as (_, slave, shell):
        shell.stdout.readline()
        with pytest.raises(InputError, match="someone's terminal"), recorder(os.ttyname(slave), session):
            pass


def test_a_terminal_that_takes_a_lost_ports_name_is_left_alone(session, tmp_path):
    import termios

    port = tmp_path / "ttyRIG"
    cable = PtyOutlet(port)
    with recorder(cable.url, session) as running:
        feed(cable, session, LINES[0])
        cable.close()
        with a_window() as (master, slave, shell):
            before = termios.tcgetattr(slave)
            shell.stdout.readline()
            port.symlink_to(os.ttyname(slave))
            wait_for(lambda: "someone's terminal" in (running.transports[0].failure or ""))
            os.write(master, b"a password\n")
            assert os.read(slave, 100) == b"a password\n"
            assert termios.tcgetattr(slave) == before
            port.unlink()
    assert received(session) == LINES[0]


def test_a_recorder_finds_a_restarted_simulator_and_no_other_pty(session, tmp_path):
    job = tmp_path / "sim.toml"
    simulate = ("simulate", "acip", "--speed", 20, "--write-job", job)
    with (
        started(*simulate, ready="sim.port1") as first,
        started("record", job, "--out", session, ready="recording") as process,
    ):
        wait_for(lambda: received(session))
        first.terminate()
        first.wait()
        assert not (tmp_path / "sim.port1").is_symlink()
        wait_for(lambda: stored(session, "down"))
        with closing(PtyOutlet()):
            time.sleep(1.2)  # two tries
            assert len(stored(session, "up")) == 1
            before = received(session)
            with started(*simulate, ready="sim.port1"):
                wait_for(lambda: received(session) != before)
                process.terminate()
                assert process.wait() == 0


def test_a_link_replaces_a_stale_link_and_never_a_file(tmp_path):
    (stale := tmp_path / "stale").symlink_to("/dev/pts/99999")
    (notes := tmp_path / "notes").write_text("kept")
    with closing(PtyOutlet(stale)) as linked, closing(PtyOutlet(notes)) as bare:
        assert (linked.url, stale.is_char_device()) == (str(stale), True)
        assert bare.url.startswith("/dev/")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
