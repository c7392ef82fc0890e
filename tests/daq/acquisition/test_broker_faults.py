"""With a real Mosquitto: feedback, sessions left on the broker, shared ids, and the shipped files."""

import ssl
import subprocess
from contextlib import suppress

import pytest
import tomli_w
from paho.mqtt import client as paho

from daq.acquisition.links import refuse_feedback
from daq.acquisition.recorder import Recorder
from daq.config.files import parse_job
from drivers.errors import InputError
from drivers.transports.mqtt import MqttTransport
from drivers.transports.mqtt_address import Login
from tests.recording import LINES, job_text, received, send
from tests.secure_broker import DEPLOY, PASSWORD
from tests.support import stored, wait_for


def job_for(url, forward=None, **keys):
    text = job_text(url).replace(f'url = "{url}"\n', f'url = "{url}"\n{tomli_w.dumps(keys)}')
    return parse_job(text + (f'\n[forward]\nurl = "{forward}"\nrig = "R1"\n' if forward else ""), "job.toml")


@pytest.mark.parametrize("topic", ["#", "pilewatch/R1/#", "+/+/+/entries", "pilewatch/R1/+/have"])
def test_a_topic_that_covers_the_forwarding_is_refused(session, topic):
    job = job_for(f"mqtt://127.0.0.1:1/{topic}", "mqtt://127.0.0.1:1")
    with pytest.raises(InputError, match=r"\[forward\]") as refusal, Recorder(job, session):
        pass
    assert f"topic {topic} covers pilewatch/R1/" in str(refusal.value)
    assert not session.exists()


@pytest.mark.parametrize("source", ["1/pilewatch/R1/+", "1/pilewatch/R1/io/#", "1/pilewatch/R2/#", "2/#"])
def test_a_topic_beside_the_forwarding_or_on_another_broker_is_not(source):
    assert refuse_feedback(job_for(f"mqtt://127.0.0.1:{source}", "mqtt://127.0.0.1:1")) is None


def test_a_recorder_never_stores_its_own_forwarding_under_another_name_for_the_broker(broker, session):
    with Recorder(job_for(f"{broker.url}/#", f"mqtt://localhost:{broker.port}"), session) as recorder:
        for line in LINES[:2]:
            wait_for(
                lambda: (
                    recorder.forwarder.progress.sent == len(stored(session, "job", "up", "disk", "message"))
                )
            )
            send(broker, [line])
            wait_for(lambda line=line: line in received(session))
        recorder.forwarder.stop()
        recorder.forwarder = None  # there is no office to wait for
    assert [entry.data for entry in stored(session, "message", "retained")] == LINES[:2]


def is_remembered(broker, client_id):
    """Return the broker's own "session present" flag."""
    client, flags = paho.Client(paho.CallbackAPIVersion.VERSION2, client_id, clean_session=False), []
    client.on_connect = lambda client, data, connect_flags, *rest: flags.append(connect_flags)
    client.connect("127.0.0.1", broker.port)
    wait_for(lambda: client.loop(0.02) or flags)
    client.disconnect()
    return flags[0].session_present


@pytest.mark.posix("Mosquitto")
def test_the_broker_keeps_a_backlog_after_a_failure_and_nothing_after_a_clean_end(broker, session):
    job = job_for(f"{broker.url}/rig", client_id="cab")
    with suppress(KeyError), Recorder(job, session):
        raise KeyError
    backlog = [b"%d\n" % n for n in range(300)]
    send(broker, backlog)
    with Recorder(job, session):
        pass  # it is stopped while the backlog is still coming
    assert received(session) == b"".join(backlog)
    assert not is_remembered(broker, "cab")


@pytest.mark.posix("Mosquitto")
def test_a_recorder_that_fails_to_start_leaves_nothing_on_the_broker(broker, session):
    document = job_for(f"{broker.url}/rig", client_id="cab").document
    sources = document["source"] if isinstance(document["source"], list) else [document["source"]]
    absent = {"name": "spare", "url": "socket://127.0.0.1:1", "format": "json"}
    job = parse_job(tomli_w.dumps(document | {"source": [*sources, absent]}), "job.toml")
    with pytest.raises(InputError, match="cannot open socket"), Recorder(job, session):
        pass
    assert not is_remembered(broker, "cab")


@pytest.mark.posix("Mosquitto")
def test_two_recorders_with_one_client_id_are_told_so(broker, tmp_path):
    job = job_for(f"{broker.url}/rig", client_id="cab")
    with Recorder(job, tmp_path / "a") as first, Recorder(job, tmp_path / "b", wait=True):
        problem = wait_for(lambda: [words for words in first.problems() if "client_id" in words])
    assert 'Another recorder probably has the client_id "cab"' in problem[0]


def listener(site, name, topic, arrivals, client_id=None):
    login = Login(name, PASSWORD, site.folder / "site-ca.pem", site.folder / "client.pem")
    transport = MqttTransport(f"{site.url}/{topic}", login, client_id, arrivals.append)
    transport.start()
    wait_for(transport.opened.is_set)
    return transport


def payloads(arrivals):
    for each in arrivals:
        if each.stored:
            each.stored()
    return [each.data for each in arrivals if each.kind == "message"]


def test_the_office_cannot_forward_as_a_rig(site):
    office = listener(site, "office", "pilewatch/#", arrivals := [])
    watcher = listener(site, "rig1", "pilewatch/rig1/#", heard_by_rig := [])
    for rig in ("office", "rig1"):
        site.publish("office", f"pilewatch/{rig}/1/entries", [b"forged"])
    site.publish("office", "pilewatch/rig1/1/have", [b"have"])
    assert wait_for(lambda: payloads(arrivals)) == wait_for(lambda: payloads(heard_by_rig)) == [b"have"]
    office.stop()
    watcher.stop()


def test_the_shipped_broker_queues_a_devices_qos_0_messages(site):
    listener(site, "rig1", "pilewatch/rig1/io", [], "cab").stop()
    site.publish("rig1", "pilewatch/rig1/io", [b"meanwhile"], qos=0)
    site.publish("rig1", "pilewatch/rig1/io", [b"last"])
    back = listener(site, "rig1", "pilewatch/rig1/io", arrivals := [], "cab")
    wait_for(lambda: b"last" in payloads(arrivals))
    back.stop()
    assert payloads(arrivals) == [b"meanwhile", b"last"]


@pytest.fixture
def strict(monkeypatch):
    """Certificates are checked as from Python 3.13 on."""
    default = ssl.create_default_context

    def strict_context(**options):
        context = default(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict_context)


def failure_of(site):
    folder = site.folder
    login = Login("rig1", PASSWORD, folder / "site-ca.pem", folder / "rig1.pem", folder / "rig1.key")
    transport = MqttTransport(f"{site.url}/pilewatch/rig1/io", login, None, lambda arrival: None)
    transport.start()
    wait_for(lambda: transport.opened.is_set() or transport.failure)
    transport.stop()
    return transport.failure


def test_the_shipped_recipe_passes_a_strict_check_and_a_bare_authority_is_explained(site, strict):
    def shell(*command):
        subprocess.run(command, cwd=site.folder, check=True, capture_output=True)

    site.broker.stop()
    for name in ("site-ca.pem", "broker.pem", "broker.key"):
        (site.folder / name).unlink()
    for clients in (["office"], ["rig1"]):  # the second run adds a rig under the same authority
        shell("sh", DEPLOY / "make-certificates.sh", "127.0.0.1", *clients)
    site.broker.start()
    assert failure_of(site) is None
    # The same authority, made as mosquitto-tls(7) says.
    subject = "/CN=Pilewatch site authority"
    shell("openssl", "req", "-new", "-x509", "-key", "site-ca.key", "-subj", subject, "-out", "site-ca.pem")
    assert "lacks a proper key usage extension" in failure_of(site)
