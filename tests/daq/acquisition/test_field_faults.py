"""What goes wrong on a site, each through a real port into a real session."""

import socket
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217
from serial.tools import list_ports

import pilewatch
from daq.acquisition.recorder import Recorder
from daq.config.files import parse_job
from drivers.protocols import lines
from simulators.demo import simulate
from simulators.servers.outlets import PtyOutlet
from tests.recording import CASE, LINES, feed, job_text, received, record_over_a_cable, recorder, send
from tests.support import (
    check_against_truth,
    codes,
    once_a_second,
    recording_of,
    results_of,
    stored,
    wait_for,
)

JOB = job_text("loop://")


def edited(column, change, rows):
    """The sound pile, with one field changed in some rows."""
    cells = [line[1:].split(b"*")[0].decode().split(",") for line in LINES]
    for row in rows:
        cells[row][column] = str(change(cells, row))
    return b"".join(map(lines.encode, cells))


def pile_from(session, data, job=JOB):
    return pilewatch.analyze(record_over_a_cable(job, data, session))["piles"][0]


@pytest.fixture
def usb(monkeypatch):
    """The system's list of adapters: a serial number for each port."""
    plugged = {}

    def comports():
        return [
            SimpleNamespace(device=p, serial_number=n, location="1-1", description="RS-232")
            for p, n in list(plugged.items())
        ]

    monkeypatch.setattr(list_ports, "comports", comports)
    return plugged


@pytest.mark.posix("ptys, to stand for adapters")
@pytest.mark.parametrize("by_number", [False, True])
def test_an_adapter_that_returns_under_another_name_is_followed(session, usb, by_number, tmp_path):
    first, second, other = (PtyOutlet(tmp_path / f"ttyUSB{n}") for n in range(3))
    usb |= {first.url: "A50285BI", other.url: "FT0001"}
    with closing(second), closing(other), recorder("usb://A50285BI" if by_number else first.url, session):
        feed(first, session, b"".join(LINES[:400]))
        del usb[first.url]
        first.close()
        wait_for(lambda: stored(session, "down"))
        usb[second.url] = "A50285BI"
        feed(second, session, b"".join(LINES[420:]))
    assert codes(pilewatch.analyze(session)["piles"][0]) == {"data_gap"}


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")
@pytest.mark.parametrize(
    ("keys", "expected"), [("dtr = false", (False, True)), ("rts = false", (True, False))]
)
def test_dtr_and_rts_are_as_set_from_the_moment_of_opening(session, keys, expected):
    seen = set()
    with socket.create_server(("127.0.0.1", 0)) as server, serial.serial_for_url("loop://") as device:
        device.dtr = device.rts = False

        def serve():
            with server.accept()[0] as link:
                manager = serial.rfc2217.PortManager(device, SimpleNamespace(write=link.sendall))
                while data := link.recv(1):
                    list(manager.filter(data))
                    seen.add((device.dtr, device.rts))

        thread = threading.Thread(target=serve)
        thread.start()
        text = job_text(f"rfc2217://127.0.0.1:{server.getsockname()[1]}").replace(
            "[[source]]", f"[[source]]\n{keys}"
        )
        with Recorder(parse_job(text, "job"), session):
            pass
        thread.join()
    assert seen == {(False, False), expected}


def test_half_a_line_boot_garbage_and_an_endless_line_are_counted(session):
    data = LINES[0][20:] + b"\xff\xfe\x80boot\r\n" + b"x" * 300_000 + CASE.read_bytes()
    results = pilewatch.analyze(record_over_a_cable(JOB, data, session))
    assert results["stream"]["rejected"] == 3
    check_against_truth(CASE, results)


def test_a_wrong_baud_rate_is_named(session):
    garbled = bytes(byte ^ 0xA5 | 0x80 for byte in CASE.read_bytes()[:3000]) + b"\n"
    (warning, *_) = pilewatch.analyze(record_over_a_cable(JOB, garbled, session))["warnings"]
    assert "No frame could be decoded" in warning
    assert "baud rate" in warning


@pytest.mark.parametrize(
    ("fault", "found"),
    [
        ("reboot", "data_gap"),
        ("cut-wire", "sensor_fault"),
        ("depth-spike", "sensor_fault"),
        ("jammed-plug", "plug_jammed"),
    ],
)
def test_a_fault_is_a_finding_and_no_jump(session, fault, found):
    recording = simulate("acip", [fault])
    pile = pile_from(
        session, b"".join(e.data for e in recording.entries() if e.kind == "bytes"), recording.job.text
    )
    assert (pile["verdict"], pile["depth_m"]) == ("review", 15.25)
    assert found in codes(pile)
    assert pile["grout_m3"] == pytest.approx(0.164 * (2 + 1.35 * 15.25), rel=0.03)


def test_a_reboot_shows_with_no_sequence_and_no_clock():
    job = """
        [pile]
        kind = "acip"
        [[source]]
        url = "loop://"
        format = "lines"
        fields = ["winch", "turns"]
        [channels]
        depth = { field = "winch", per_count = "10 mm" }
        rotation = { field = "turns", per_count = "1 turn" }
    """
    rows = [f"{n},{n}" for n in (*range(101), *range(101))]
    (pile,) = results_of(recording_of(job, once_a_second(rows)))["piles"]
    assert pile["depth_m"] == 2.0
    assert any("restarted" in finding["message"] for finding in pile["findings"])


@pytest.mark.parametrize("column", [4, 8], ids=["KDK pressure", "tilt"])
def test_a_frozen_sensor_is_a_fault(session, column):
    def change(cells, row):
        return 5 + min(row, 60) % 2 / 100 if column == 4 else 0.2 + min(row, 60) % 2 / 100

    pile = pile_from(session, edited(column, change, range(40, 170)))
    assert [f["code"] for f in pile["findings"] if "frozen" in f["message"]][:1] == ["sensor_fault"]


@pytest.mark.parametrize(
    ("flow", "words"),
    [
        (lambda row: 2000 if row == 400 else 540 + row % 2, "spiked"),
        (lambda row: 540 + min(row, 350) % 2, "frozen"),
    ],
)
def test_a_flow_meters_fault_credits_no_grout(session, flow, words):
    job = "\n".join(line for line in JOB.splitlines() if not line.startswith("grout_volume"))
    job += '\ngrout_flow = { field = "pump", unit = "L/min" }\n'
    pile = pile_from(session, edited(7, lambda _, row: flow(row) * (row > 260), range(len(LINES))), job)
    (fault,) = [finding for finding in pile["findings"] if words in finding["message"]]
    hidden = [i for i in pile["increments"] if i["top_m"] < fault["bottom_m"] <= i["bottom_m"]]
    assert [increment["grout_factor"] for increment in hidden] == [None]


def test_the_computers_clock_stepping_back_changes_nothing(session, cable, monkeypatch):
    with recorder(cable.url, session):
        feed(cable, session, b"".join(LINES[:400]))
        monkeypatch.setattr(time, "time", lambda now=time.time: now() - 3600)
        feed(cable, session, b"".join(LINES[400:]))
    clocks = [entry.clock for entry in stored(session, "bytes")]
    assert clocks == sorted(clocks)
    check_against_truth(CASE, pilewatch.analyze(session))


def test_a_computer_that_wakes_in_the_past_still_leaves_a_gap(session, monkeypatch):
    record_over_a_cable(JOB, LINES[0], session)
    monkeypatch.setattr(time, "time", lambda: 1000.0)
    record_over_a_cable(JOB, LINES[1], session)
    before, after = stored(session, "bytes")
    assert after.clock - before.clock > 120


def test_mqtt_twice_and_out_of_order_counts_once(session, broker):
    shuffled = [line for n in range(0, len(LINES), 3) for line in LINES[n : n + 3][:: -1 if n else 1] * 2]
    with recorder(f"{broker.url}/rig", session):
        send(broker, shuffled)
        wait_for(lambda: received(session) == b"".join(shuffled))
    results = pilewatch.analyze(session)
    assert (results["stream"]["duplicates"], results["stream"]["lost"]) == (len(LINES), 0)
    check_against_truth(CASE, results)
