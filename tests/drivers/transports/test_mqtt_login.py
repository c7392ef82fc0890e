"""The broker's configuration that ships, run by Mosquitto."""

import pytest

import pilewatch
from daq.acquisition.recorder import Recorder
from daq.config.files import load_job
from tests.recording import LINES, job_text, received
from tests.secure_broker import PASSWORD
from tests.support import run, started, wait_for


def write_job(site, rig="rig1", topic="rig1", **changed):
    keys = "".join(f'{key} = "{value}"\n' for key, value in (site.login(rig) | changed).items() if value)
    text = job_text(f"{site.url}/pilewatch/{topic}/sensors").replace("[[source]]\n", f"[[source]]\n{keys}")
    (site.folder / "job.toml").write_text(text)
    return site.folder / "job.toml"


@pytest.mark.parametrize("from_environment", [False, True])
def test_a_rig_records_over_tls_and_no_secret_is_kept(site, session, monkeypatch, capfd, from_environment):
    monkeypatch.setenv("RIG_PASSWORD", PASSWORD)
    job = write_job(
        site, **{"password_file": None, "password_env": "RIG_PASSWORD"} if from_environment else {}
    )
    with started("record", job, "--out", session, ready="recording") as process:
        site.publish("rig1", "pilewatch/rig1/sensors", LINES[:5])
        wait_for(lambda: received(session) == b"".join(LINES[:5]))
        process.stop()
        printed = process.communicate()[0] + capfd.readouterr().err
    kept = session.read_bytes().decode("latin-1") + printed + str(pilewatch.analyze(session))
    assert PASSWORD not in kept
    assert "PRIVATE KEY" not in kept


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"password_file": "wrong.password"}, "Check the username and password"),
        ({"username": None, "password_file": None}, "Check the username and password"),
        ({"cert_file": "stranger.pem"}, "accepts cert_file"),
        ({"cert_file": None}, "accepts cert_file"),
        ({"ca_file": "stranger-ca.pem"}, "Check ca_file"),
        ({"ca_file": "missing.pem"}, "missing.pem: is no use for TLS"),
        ({"password_file": None, "password_env": "NOT_SET"}, "is not set"),
        ({"password": "hunter2"}, "may hold no password"),
    ],
)
def test_a_bad_login_is_refused_in_plain_words(site, session, changed, words):
    done = run("record", write_job(site, **changed), "--out", session)
    assert (done.returncode, session.exists()) == (2, False)
    assert words in done.stderr
    assert "hunter2" not in done.stderr


def test_another_rig_can_neither_write_nor_read_a_rigs_topic(site, session, tmp_path):
    own, spy = load_job(write_job(site)), load_job(write_job(site, "rig2"))
    with Recorder(own, session), Recorder(spy, tmp_path / "spy", wait=True) as spying:
        wait_for(lambda: spying.transports[0].opened.is_set() or spying.problems())
        site.publish("rig2", "pilewatch/rig1/sensors", LINES[:1])
        site.publish("rig1", "pilewatch/rig1/sensors", LINES[1:2])
        assert wait_for(lambda: received(session)) == LINES[1]
    assert received(tmp_path / "spy") == b""


@pytest.mark.parametrize("url", ["mqtt://rig:hunter2@127.0.0.1/x", "mqtt://rig:hunter2/1@127.0.0.1/x"])
def test_a_password_in_a_url_is_refused_and_not_repeated(tmp_path, session, url):
    (tmp_path / "job.toml").write_text(job_text(url))
    for done in (
        run("record", tmp_path / "job.toml", "--out", session),
        run("simulate", "acip", "--to", url),
    ):
        assert (done.returncode, "hunter2" in done.stderr) == (2, False)
