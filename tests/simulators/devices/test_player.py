"""Known cases, played as device bytes through real drivers."""

import pytest

import pilewatch
from daq.importers.opening import open_file
from daq.storage.entries import Entry
from simulators.demo import running, simulate
from simulators.devices.file_logger import as_device
from simulators.servers.outlets import CABLE
from tests.support import (
    BLOW_CASES,
    PTY,
    RIG_CASES,
    check_against_truth,
    open_case,
    recording_of,
    results_of,
    stored,
    until,
)

every_case = pytest.mark.parametrize("case", RIG_CASES + BLOW_CASES, ids=lambda case: case.stem)


def record(recording, session, target, speed=0):
    with running(recording, session, speed, target) as demo:
        demo.wait_until_stored()
    return pilewatch.analyze(session)


@every_case
def test_from_a_file(case):
    check_against_truth(case, pilewatch.analyze(case, case.with_suffix(".toml")))


@every_case
@pytest.mark.parametrize("target", [PTY, "socket://127.0.0.1:0"])
def test_over_serial(case, target, tmp_path):
    results = record(as_device(open_case(case)), tmp_path / "s", target)
    check_against_truth(case, results)
    assert results | {"records": []} == results_of(as_device(open_case(case))) | {"records": []}


@every_case
def test_over_mosquitto(case, broker, tmp_path):
    results = record(as_device(open_case(case)), tmp_path / "s", f"{broker.url}/site/rig")
    check_against_truth(case, results)
    assert results["piles"] == results_of(as_device(open_case(case)))["piles"]


@pytest.mark.parametrize("case", [RIG_CASES[0], BLOW_CASES[0]], ids=lambda case: case.stem)
def test_a_serial_session_plays_on_over_the_embedded_broker_and_back(case, tmp_path):
    record(as_device(open_case(case)), tmp_path / "a", CABLE)
    check_against_truth(case, record(open_file(tmp_path / "a"), tmp_path / "b", "mqtt"))
    check_against_truth(case, record(open_file(tmp_path / "b"), tmp_path / "c", CABLE))


@pytest.mark.parametrize("target", [CABLE, "mqtt"])
def test_json_runs_on_either_transport(target, tmp_path):
    job = '[pile]\nkind = "acip"\n[[source]]\nurl = "loop://"\nformat = "json"\n[channels]\n'
    job += 'depth = { field = "z", unit = "cm" }\ntime = { field = "t", unit = "s" }'
    sent = [Entry("message", n, b'{"t": %d,\n "z": %d}' % (n, 5 * n), 0, "rig") for n in range(41)]
    (pile,) = record(recording_of(job, sent), tmp_path / "s", target)["piles"]
    assert (pile["depth_m"], pile["increments"][1]["penetration_rate_m_s"]) == (2.0, 0.05)


def test_playing_is_no_faster_than_the_speed_asked_for(tmp_path):
    record(until(simulate("acip"), 20), tmp_path / "s", CABLE, speed=20)
    (opened,), (*_, last) = stored(tmp_path / "s", "up"), stored(tmp_path / "s", "bytes")
    assert last.clock - opened.clock >= 0.95
