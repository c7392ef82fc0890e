"""Through real ptys, sockets, brokers and session files."""

import os
import signal
import socket
import sqlite3
import ssl
import threading
from contextlib import closing, suppress

import pytest
import trustme
from paho.mqtt import publish

import pilewatch
from daq.storage.entries import Action, Entry
from daq.storage.store import SessionWriter
from drivers.errors import InputError
from simulators.servers.broker import free_port
from simulators.servers.outlets import PtyOutlet, SocketOutlet
from tests.recording import CASE, LINES, feed, job_text, received, recorder, send
from tests.support import DATA, PTY, check_against_truth, started, stored, wait_for


def test_a_socket_that_sends_at_once_and_hangs_up_loses_nothing(session):
    with socket.create_server(("127.0.0.1", 0)) as server:

        def serve():
            for part in (LINES[:400], LINES[400:]):
                with server.accept()[0] as connection:
                    connection.sendall(b"".join(part))

        thread = threading.Thread(target=serve)
        thread.start()
        with recorder(f"socket://127.0.0.1:{server.getsockname()[1]}", session):
            wait_for(lambda: received(session) == CASE.read_bytes())
        thread.join()
    assert [entry.kind for entry in stored(session, "up", "down")][:3] == ["up", "down", "up"]
    check_against_truth(CASE, pilewatch.analyze(session))


@pytest.mark.parametrize("kind", [PTY, "socket"])
def test_a_pulled_cable_is_found_again_and_leaves_a_gap(session, tmp_path, kind):
    port = tmp_path / "ttyRIG" if kind == "pty" else f"socket://127.0.0.1:{free_port()}"
    with recorder(str(port), session, wait=True) as running:
        for count, part in enumerate((LINES[:400], LINES[430:]), 1):
            with closing(PtyOutlet(port) if kind == "pty" else SocketOutlet(port)) as cable:
                wait_for(lambda count=count: len(stored(session, "up")) == count)
                cable.send(b"".join(part), None, threading.Event())
                wait_for(lambda part=part: received(session).endswith(part[-1]))
            wait_for(lambda: running.transports[0].failure)
    results = pilewatch.analyze(session)
    assert results["stream"]["lost"] == 30
    assert [finding["message"] for finding in results["piles"][0]["findings"]] == ["No data for 31 s"]


def test_a_killed_recorder_continues_the_same_pile(session, cable, tmp_path):
    (tmp_path / "job.toml").write_text(job_text(cable.url))
    for part, ending in ((LINES[:400], "kill"), (LINES[400:], "stop")):
        with started("record", tmp_path / "job.toml", "--out", session, ready="recording") as process:
            feed(cable, session, b"".join(part))
            getattr(process, ending)()
            status = process.wait()
        cable.receive()  # by which a socket learns that its reader has gone
    assert status == 0
    assert {path.name for path in tmp_path.iterdir()} == {"job.toml", session.name}
    check_against_truth(CASE, pilewatch.analyze(session))


@pytest.mark.posix("signals and Mosquitto")
def test_mqtt_loses_nothing_across_a_kill_and_a_broker_restart(session, tmp_path, broker):
    (tmp_path / "job.toml").write_text(job_text(f"{broker.url}/rig"))
    command = ("record", tmp_path / "job.toml", "--out", session, "--headless")
    with started(*command, ready="recording") as process:
        send(broker, LINES[:100])
        process.send_signal(signal.SIGSTOP)
        send(broker, LINES[100:300])
    send(broker, LINES[300:500])
    with started(*command, ready="recording") as process:
        broker.stop()
        broker.start()
        send(broker, LINES[500:])
        wait_for(lambda: received(session).endswith(LINES[-1]))
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    check_against_truth(CASE, pilewatch.analyze(session))


@pytest.mark.posix("Mosquitto")
def test_a_message_that_could_not_be_stored_is_not_acknowledged(session, broker):
    url = f"{broker.url}/rig"
    with (
        pytest.raises(InputError, match="were not stored"),
        recorder(url, session) as running,
        closing(sqlite3.connect(session)) as saboteur,
    ):
        saboteur.execute(
            "CREATE TRIGGER full BEFORE INSERT ON entries BEGIN SELECT RAISE(ABORT, 'full'); END"
        )
        send(broker, LINES[:10])
        wait_for(lambda: running.trouble)
    assert received(session) == b""
    with closing(sqlite3.connect(session)) as saboteur:
        saboteur.execute("DROP TRIGGER full")
    with recorder(url, session):
        wait_for(lambda: received(session) == b"".join(LINES[:10]))
    with recorder(url, session):
        send(broker, LINES[10:11])
        wait_for(lambda: received(session).endswith(LINES[10]))
    assert received(session) == b"".join(LINES[:11])


@pytest.mark.posix("a limit on the size of files")
def test_what_a_full_disk_refuses_is_stored_once_there_is_room(session, cable):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with recorder(cable.url, session) as running:
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, limits[1]))
        try:
            cable.send(CASE.read_bytes(), None, threading.Event())
            wait_for(lambda: running.trouble)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        wait_for(lambda: received(session) == CASE.read_bytes())
    check_against_truth(CASE, pilewatch.analyze(session))


def test_what_sqlite_has_no_room_for_is_stored_once_it_has(session, cable):
    with recorder(cable.url, session) as running:
        running._writer._database.execute("PRAGMA max_page_count = 1")
        cable.send(CASE.read_bytes(), None, threading.Event())
        assert "disk is full" in wait_for(lambda: running.trouble)
        running._writer._database.execute("PRAGMA max_page_count = 100000")
        wait_for(lambda: received(session) == CASE.read_bytes())
    check_against_truth(CASE, pilewatch.analyze(session))


def test_a_retained_message_is_stored_as_such(session, broker):
    publish.single("rig", LINES[300], qos=1, retain=True, hostname="127.0.0.1", port=broker.port)
    with recorder(f"{broker.url}/rig", session):
        wait_for(lambda: stored(session, "retained"))
    assert pilewatch.analyze(session)["stream"]["frames"] == 0


def test_a_topic_that_the_job_no_longer_names_feeds_no_result(session, broker):
    with suppress(KeyError), recorder(f"{broker.url}/other", session):
        wait_for(lambda: stored(session, "up"))
        raise KeyError  # after a clean end, the broker would forget the topic
    with recorder(f"{broker.url}/rig", session):
        wait_for(lambda: len(stored(session, "up")) == 2)
        publish.single("other", LINES[300], qos=1, hostname="127.0.0.1", port=broker.port)
        send(broker, LINES[:3])
        wait_for(lambda: len(stored(session, "message", "retained")) == 4)
    assert pilewatch.analyze(session)["stream"]["frames"] == 3


def test_mqtts_checks_the_brokers_certificate(session, tmp_path, mosquitto, monkeypatch):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(tmp_path / "broker.pem")
    broker = mosquitto.start(f"certfile {tmp_path}/broker.pem", f"keyfile {tmp_path}/broker.pem")
    url = f"mqtts://127.0.0.1:{broker.port}/rig"
    with pytest.raises(InputError, match="certificate verify failed"), recorder(url, session):
        pass
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    with recorder(url, session):
        send(broker, LINES[:3], tls=ssl.create_default_context())
        wait_for(lambda: received(session) == b"".join(LINES[:3]))


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("{folder}/ttyUSB9", "no such port"),
        ("socket://127.0.0.1:{port}", "Check that the device is on"),
        ("mqtt://127.0.0.1:{port}/rig", "Check that it is running"),
    ],
)
def test_a_source_that_is_not_there_says_what_to_do_and_leaves_no_file(session, tmp_path, url, message):
    with (
        pytest.raises(InputError, match=message),
        recorder(url.format(folder=tmp_path.as_posix(), port=free_port()), session),
    ):
        pass
    assert list(tmp_path.iterdir()) == []


@pytest.mark.posix("a pty")
def test_a_second_recorder_is_refused_the_port(session, cable, tmp_path):
    with recorder(cable.url, session):
        with pytest.raises(InputError, match="another program"), recorder(cable.url, tmp_path / "other"):
            pass
        feed(cable, session, LINES[0])


def test_a_second_recorder_is_refused_the_session(session, cable):
    with recorder(cable.url, session) as first:
        with pytest.raises(InputError, match="another recorder"), recorder("loop://", session):
            pass
        first.act(Action("note", "still here"))
    assert pilewatch.analyze(session)["notes"][0]["text"] == "still here"


def test_entries_cannot_be_changed_or_removed(session):
    with closing(SessionWriter(session)) as writer:
        writer.append([Entry("bytes", 0.0, b"x", 0)])
    with closing(sqlite3.connect(session)) as database:
        for change in ("UPDATE entries SET data = 'y'", "DELETE FROM entries"):
            with pytest.raises(sqlite3.IntegrityError, match="append only"):
                database.execute(change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 99", "newer Pilewatch"),
        ("PRAGMA application_id = 0", "not a Pilewatch session"),
    ],
)
def test_a_foreign_or_newer_file_is_refused_untouched(session, change, message):
    session.write_bytes((DATA / "sessions" / "v1-acip.pilewatch").read_bytes())
    with closing(sqlite3.connect(session)) as database:
        database.execute(change)
    before = session.read_bytes()
    for attempt in (pilewatch.analyze, SessionWriter):
        with pytest.raises(InputError, match=message):
            attempt(session)
    assert session.read_bytes() == before


def test_recording_does_not_overwrite_another_file(session):
    session.write_text("The site diary. " * 100)
    with pytest.raises(InputError, match="Use another name"), recorder("loop://", session):
        pass
    assert session.read_text() == "The site diary. " * 100


def test_a_cut_off_session_is_a_plain_error(session):
    session.write_bytes((DATA / "sessions" / "v1-acip.pilewatch").read_bytes())
    os.truncate(session, session.stat().st_size // 2)
    with pytest.raises(InputError, match="cannot be read as a session"):
        pilewatch.analyze(session)
