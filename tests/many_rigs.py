"""Rigs and an office, for the tests of forwarding, collecting and the site's table."""

import time
from contextlib import closing, contextmanager

from daq.storage.corrections import Correction
from daq.storage.entries import Entry
from daq.storage.store import SessionReader, SessionWriter, append_correction
from daq.sync.collector import Collector
from daq.sync.forwarder import Forwarder
from daq.sync.names import SessionOrigin
from drivers.errors import InputError
from drivers.transports.mqtt_address import Login
from tests.recording import LINES, job_text
from tests.support import wait_for

STOP = Entry("stop", 9999.0, wall=1_790_009_999.0)


def quicken(monkeypatch):
    """The same exchanges, with less waiting between them."""
    for name, seconds in {
        "daq.sync.outbox.HEARTBEAT": 0.1,
        "daq.sync.forwarder.POLL": 0.04,
        "daq.sync.collector._GATHER": 0.01,
        "daq.sync.collector._RETRY": 0.05,
        "daq.sync.collector.NOTE_EVERY": 0.05,
        "daq.playback.site_overview._SURVEY_EVERY": 0.05,
        "drivers.transports.link._RETRY": 0.05,
    }.items():
        monkeypatch.setattr(name, seconds)


def rig_entries(first=0, end=None):
    """Of a sound pile, with its job before the first."""
    job = [] if first else [Entry("job", 0.0, job_text("loop://").encode(), wall=1_790_000_000.0)]
    lines = list(enumerate(LINES))[first:end]
    return job + [Entry("bytes", float(n), line, 0, wall=1_790_000_000.0 + n) for n, line in lines]


def add(session, entries):
    with closing(SessionWriter(session)) as writer:
        writer.append(entries)
    return session


def correct(session, key, old, new):
    append_correction(session, Correction(key, old, new, "checked on site").encode(), time.time())


def rows(session, table="entries"):
    try:
        with SessionReader(session) as reader:
            return reader.rows(0, -1, table)
    except InputError:  # it is not there yet
        return []


def copy_of(session, office, rig="R1"):
    with SessionReader(session) as reader:
        return SessionOrigin(rig, reader.id).path(office, session.stem)


def await_copy(session, office, rig="R1"):
    wait_for(lambda: rows(copy_of(session, office, rig)) == rows(session))
    return copy_of(session, office, rig)


@contextmanager
def collecting(url, office, login=None, **options):
    with Collector(url, office, login or Login(), **options) as collector:
        wait_for(collector.opened.is_set)
        yield collector


@contextmanager
def forwarding(url, session, rig="R1", login=None):
    forwarder = Forwarder(session, url, rig, lambda: login or Login())
    forwarder.start()
    try:
        yield forwarder
    finally:
        forwarder.stop()
        wait_for(lambda: not forwarder._thread.is_alive())
