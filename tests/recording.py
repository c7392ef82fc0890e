"""A sound pile's bytes, and ways to record them."""

import threading
from contextlib import closing

from paho.mqtt import publish

from daq.acquisition.recorder import Recorder
from daq.config.files import parse_job
from daq.storage.store import SessionWriter
from simulators.servers.outlets import CABLE, open_outlet
from tests.support import reference, stored, wait_for

CASE = reference("sound")
LINES = CASE.read_bytes().splitlines(keepends=True)


def job_text(url):
    return CASE.with_suffix(".toml").read_text().replace("loop://", url)


def recorder(url, session, **options):
    return Recorder(parse_job(job_text(url), "job.toml"), session, **options)


def received(session):
    return b"".join(entry.data for entry in stored(session, "bytes", "message"))


def send(broker, lines, **options):
    messages = [{"topic": "rig", "payload": line, "qos": 1} for line in lines]
    publish.multiple(messages, hostname="127.0.0.1", port=broker.port, **options)


def feed(cable, session, data):
    cable.send(data, None, threading.Event())
    wait_for(lambda: received(session).endswith(data[-40:]))


def record_over_a_cable(text, data, session):
    """`text` is a job whose url is loop://."""
    with (
        closing(open_outlet(CABLE)) as cable,
        Recorder(parse_job(text.replace("loop://", cable.url), "job"), session),
    ):
        feed(cable, session, data)
    return session


def save(recording, path, wall=1_790_000_000.0):
    with closing(SessionWriter(path)) as writer:
        writer.append([entry._replace(wall=wall + entry.clock) for entry in recording.entries()])
    return path
