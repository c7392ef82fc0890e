"""From a rig to the office through Mosquitto, whatever breaks on the way."""

import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import tomli_w
from paho.mqtt import publish

import pilewatch
from daq.acquisition.control import serving
from daq.acquisition.recorder import Recorder
from daq.config.files import load_job, load_login, parse_job
from daq.storage.chain import encode_entries
from daq.storage.entries import Entry
from daq.storage.store import SessionWriter
from daq.storage.verify import verify_session
from daq.sync.names import SessionOrigin
from daq.sync.protocol import BatchFlags, EntryBatch
from daq.sync.status_files import read_progress
from drivers.transports.mqtt import MAX_MESSAGE
from pilewatch.cli import main
from tests.many_rigs import STOP, add, await_copy, collecting, copy_of, forwarding, quicken, rig_entries, rows
from tests.recording import CASE, LINES, feed, job_text, received
from tests.secure_broker import PASSWORD
from tests.support import WINDOWS, started, wait_for


@pytest.fixture
def office(tmp_path, monkeypatch):
    quicken(monkeypatch)
    return tmp_path / "office"


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs it in this process. Gives its exit status and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pilewatch", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


def job_forwarding(cable, **keys):
    return job_text(cable.url) + tomli_w.dumps({"forward": keys})


def sent_all(forwarder, session):
    wait_for(lambda: forwarder.progress.sent == len(rows(session)))


def test_a_recorded_pile_has_the_same_seal_in_the_office_through_the_shipped_broker(
    site, cable, session, office
):
    (site.folder / "job.toml").write_text(job_forwarding(cable, url=site.url, **site.login("rig1")))
    with collecting(site.url, office, load_login(site.login_file("office"))):
        with Recorder(load_job(site.folder / "job.toml"), session) as recorder:
            feed(cable, session, CASE.read_bytes())
        assert recorder.forwarded.confirmed
        copy = copy_of(session, office, "rig1")
        wait_for(lambda: list(copy.parent.iterdir()) == [copy])
    assert list(session.parent.glob("day*")) == [session]
    results = pilewatch.analyze(copy)
    assert results["records"][0]["seal"]
    assert results == pilewatch.analyze(session)
    assert verify_session(copy, []).passed
    assert PASSWORD.encode() not in copy.read_bytes()


def test_a_rig_cannot_forward_as_another_and_is_told_what_to_check(site, session, office, monkeypatch):
    monkeypatch.setattr("daq.sync.forwarder.UNANSWERED", 0.3)
    login = load_login(site.login_file("rig2"))
    with (
        collecting(site.url, office, load_login(site.login_file("office"))),
        forwarding(site.url, add(session, rig_entries(0, 5)), "rig1", login) as impostor,
        forwarding(site.url, session, "rig2", login),
    ):
        await_copy(session, office, "rig2")
        assert 'write as rig "rig1"' in wait_for(impostor.problem)
    assert not (office / "rig1").exists()


def test_a_refused_login_costs_no_sample_and_is_mended_with_no_restart(site, cable, session, office, command):
    login = site.login("rig1") | {"password_file": "wrong.password"}
    (site.folder / "job.toml").write_text(job_forwarding(cable, url=site.url, **login))
    with (
        collecting(site.url, office, load_login(site.login_file("office"))),
        Recorder(load_job(site.folder / "job.toml"), session) as recorder,
    ):
        feed(cable, session, b"".join(LINES[:5]))
        (problem,) = wait_for(recorder.problems)
        wait_for(lambda: (noted := read_progress(session)) and noted.problem)
        status, printed = command("forward", session, "--status")
        assert status == 1
        for words in (problem, printed):
            assert "Check the username and password" in words
            assert "hunter2" not in words
        shutil.copy(site.folder / "right.password", site.folder / "wrong.password")
        await_copy(session, office, "rig1")
        wait_for(lambda: not recorder.problems())


def test_a_broker_that_hangs_keeps_no_recorder_from_recording_or_ending(cable, session, office, monkeypatch):
    monkeypatch.setattr("daq.sync.forwarder.FLUSH", 0.1)
    monkeypatch.setattr("drivers.transports.mqtt._TIMEOUT", 0.6)
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        job = job_forwarding(cable, url=f"mqtt://127.0.0.1:{deaf.getsockname()[1]}", rig="R1")
        with Recorder(parse_job(job, "job.toml"), session) as recorder:
            feed(cable, session, CASE.read_bytes())
    wait_for(lambda: not recorder.forwarder._thread.is_alive())
    assert received(session) == CASE.read_bytes()
    assert (recorder.forwarded.confirmed, recorder.forwarded.behind) == (False, len(rows(session)))


@pytest.mark.posix("Mosquitto")
@pytest.mark.parametrize("forgets", [False, True])
def test_nothing_is_lost_when_the_broker_goes_with_a_queue_in_it(broker, session, office, tmp_path, forgets):
    with forwarding(broker.url, add(session, rig_entries(0, 100))) as forwarder:
        with collecting(broker.url, office):
            await_copy(session, office)
        sent_all(forwarder, add(session, rig_entries(100, 200)))
        broker.stop()
        add(session, rig_entries(200))
        assert "100 entries or more behind: no link" in wait_for(
            lambda: "behind" in (p := forwarder.problem()) and p
        )
        if forgets:
            (tmp_path / "mosquitto.db").unlink()
        broker.start()
        with collecting(broker.url, office):
            assert verify_session(await_copy(session, office), []).passed


def test_a_rig_that_starts_again_sends_only_what_the_office_lacks(broker, session, office):
    with collecting(broker.url, office) as collector:
        with forwarding(broker.url, add(session, rig_entries(0, 600))) as forwarder:
            wait_for(lambda: forwarder.progress.confirmed)
        taken, take = [], collector.archive.take
        collector.archive.take = lambda messages: taken.extend(batch := list(messages)) or take(batch)
        with forwarding(broker.url, add(session, rig_entries(600))):
            await_copy(session, office)
    assert 0 < sum(len(payload) for _, payload in taken) < len(encode_entries(rows(session)[:600]))


def test_an_emptied_folder_fills_again(broker, session, office):
    with collecting(broker.url, office), forwarding(broker.url, add(session, rig_entries(0, 300))):
        await_copy(session, office).parent.rename(office.with_name("elsewhere"))
        assert verify_session(await_copy(session, office), []).passed


@pytest.mark.posix("Mosquitto")
def test_what_a_full_disk_refuses_stays_with_the_broker(broker, session, office, monkeypatch):
    def full(writer, entries):
        raise OSError("database or disk is full")

    add(session, rig_entries())
    with monkeypatch.context() as patch, collecting(broker.url, office) as collector:
        patch.setattr(SessionWriter, "append", full)
        with forwarding(broker.url, session) as forwarder:
            sent_all(forwarder, session)
        assert "the disk is full" in wait_for(collector.problems)[0]
    with collecting(broker.url, office):  # the rig has gone, so only the broker can supply it
        assert verify_session(await_copy(session, office), []).passed


@pytest.mark.posix("Mosquitto")
def test_a_killed_collector_loses_nothing_and_a_signal_ends_it_cleanly(broker, session, office):
    add(session, [*rig_entries(), *rig_entries(1)])
    with (
        started("collect", broker.url, "--out", office, ready="collecting") as process,
        forwarding(broker.url, session) as forwarder,
    ):
        wait_for(lambda: rows(copy_of(session, office)))
        process.kill()
        sent_all(forwarder, add(session, rig_entries(1, 50)))
    with started("collect", broker.url, "--out", office, ready="collecting") as process:
        copy = await_copy(session, office)
        process.stop()
        assert process.wait() == 0
    assert list(copy.parent.iterdir()) == [copy]
    assert verify_session(copy, []).passed


def test_forged_repeated_and_oversize_messages_leave_the_copy_true(broker, session, office):
    with collecting(broker.url, office) as collector:
        with forwarding(broker.url, add(session, rig_entries(0, 9))) as forwarder:
            await_copy(session, office)
        true = rows(add(session, rig_entries(9, 20)))
        batch = EntryBatch(BatchFlags(0), 1, 1, 11, 0.0, 0.0, "day", encode_entries(true[:10]))
        forged = batch._replace(first=11, body=encode_entries([true[10]._replace(data=LINES[99])]))
        topic = SessionOrigin("R1", forwarder.outbox.id).topic("pilewatch", "entries")
        payloads = [*batch.payloads() * 2, *forged.payloads(), bytes(1 << 20), b""]
        publish.multiple([(topic, payload, 1, False) for payload in payloads], "127.0.0.1", broker.port)
        wait_for(lambda: collector.archive.refused == 3)
        assert rows(copy_of(session, office)) == true[:10]
        with forwarding(broker.url, session):
            assert verify_session(await_copy(session, office), []).passed


def test_the_largest_entry_crosses_the_shipped_broker(site, session, office):
    add(session, [*rig_entries(0, 2), Entry("message", 2.0, b"\xa5" * MAX_MESSAGE, 0, "gauges"), STOP])
    with (
        collecting(site.url, office, load_login(site.login_file("office"))),
        forwarding(site.url, session, "rig1", load_login(site.login_file("rig1"))),
    ):
        assert verify_session(await_copy(session, office, "rig1"), []).passed


def test_hostile_names_stay_inside_the_folder(broker, tmp_path, office, command):
    session = add(
        tmp_path / ("..[2J#.pilewatch" if WINDOWS else "..\x1b[2J#.pilewatch"), [*rig_entries(0, 5), STOP]
    )
    names = ["../..", "#", "+", "\x1b[31m[/b]"]
    with collecting(broker.url, office):
        for name in names:
            status, printed = command("forward", session, "--to", broker.url, "--rig", name)
            assert (status, "the office has all 7 entries" in printed, "\x1b" in printed) == (0, True, False)
    assert set(tmp_path.rglob("*.pilewatch")) == {session, *office.glob("*/*")}
    status, printed = command("site", office)
    assert (status, printed.count("■ stopped"), "\x1b" in printed) == (0, 4, False)
    assert all(name.replace("\x1b", "") in printed for name in names)


def test_forward_follows_a_running_session_to_its_end(broker, cable, session, office, command, monkeypatch):
    def record(recording):
        with recording:
            await_copy(session, office)
            feed(cable, session, b"".join(LINES[:5]))
            await_copy(session, office)

    job = parse_job(job_text(cable.url), "job.toml")
    monkeypatch.setattr("pilewatch.commands.forward._LAST_WORDS", 0.5)
    with collecting(broker.url, office), ExitStack() as recording, ThreadPoolExecutor(1) as rig:
        recording.enter_context(serving(recording.enter_context(Recorder(job, session))))
        recorded = rig.submit(record, recording.pop_all())
        status, _ = command("forward", session, "--to", broker.url, "--rig", "R1")
        recorded.result()
    assert (status, received(copy_of(session, office))) == (0, b"".join(LINES[:5]))


def test_forward_does_not_claim_what_no_office_has_confirmed(broker, session, office, command, monkeypatch):
    monkeypatch.setattr("daq.sync.forwarder.UNANSWERED", 0.3)
    with collecting(broker.url, office, passing=True):
        status, printed = command(
            "forward", add(session, rig_entries(0, 5)), "--to", broker.url, "--rig", "R1"
        )
        await_copy(session, office)
    assert (status, "the office does not answer" in printed) == (1, True)


def test_bad_input_is_named(mosquitto, session, office, command):
    add(session, rig_entries(0, 2))
    down, secret = mosquitto.url, "mqtt://R1:hunter2@127.0.0.1"
    for arguments, words in [
        (("forward", office), "no such file"),
        (("forward", session), "has no [forward] table"),
        (("forward", session, "--to", down), "--rig is missing"),
        (("forward", session, "--to", down, "--rig", "R" * 81), "at most 80"),
        (("forward", session, "--to", down, "--rig", "R1"), "no link to the MQTT broker"),
        (("forward", session, "--to", secret), "no user or password"),
        (("collect", secret, "--out", office), "no user or password"),
        (("collect", down, "--out", session), "cannot be used as a folder"),
        (("collect", down, "--out", office), "add --wait"),
        (("site", office / "missing"), "no such folder"),
        (("site", office, "--out", office), "go with a broker's url"),
        (("site", secret), "no user or password"),
        (("site", down), "no link to the MQTT broker"),
    ]:
        status, printed = command(*arguments)
        assert (status, words in printed, "hunter2" in printed) == (2, True, False), printed
    with collecting(mosquitto.start().url, office):
        assert "another collector" in command("collect", mosquitto.url, "--out", office)[1]
