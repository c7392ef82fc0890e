"""Against pymodbus's own server, bytes from the specification, and the simulator."""

import asyncio
import math
import re
import struct
import threading
from contextlib import closing, contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.framer import FramerRTU
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

import pilewatch
from daq.acquisition.recorder import Recorder
from daq.acquisition.sensor_check import SensorCheck
from daq.config.files import parse_job
from drivers.protocols import modbus
from drivers.protocols.decoder import WantedField, WireLayout
from drivers.protocols.modbus import ModbusDecoder, Register, Reply
from simulators.devices.modbus_rig import as_modbus
from simulators.devices.player import job_for, play
from simulators.servers.broker import free_port
from simulators.servers.outlets import CABLE, open_outlet
from tests.support import check_against_truth, open_case, reference, stored, wait_for


def job_with(url, registers, channels, period="20 ms"):
    source = f'url = "{url}"\nformat = "modbus"\nperiod = "{period}"\ntimeout = "100 ms"\n'
    text = (
        f'[pile]\nkind = "acip"\n[[source]]\n{source}[source.registers]\n{registers}\n[channels]\n{channels}'
    )
    return parse_job(text, "job.toml")


def raw_values(check):
    check.poll()
    return {reading.wire.channel: reading.raw for reading in check.readings()}


@contextmanager
def tcp_server(devices):
    port, loop = free_port(), asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()

    async def start():
        server = ModbusTcpServer(devices, address=("127.0.0.1", port))
        await server.serve_forever(background=True)
        return server

    server = asyncio.run_coroutine_threadsafe(start(), loop).result()
    try:
        yield f"modbus://127.0.0.1:{port}"
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def test_types_word_orders_and_a_wrong_address_over_tcp():
    words = [0xFFFF, 0xFFFE, 0x0002, 0x0001, 0x4148, 0x0000, 0xFF38, 0x0004]
    registers = """
        a = { address = 0, type = "int32" }
        b = { address = 2, type = "uint32", word_order = "low-first" }
        c = { address = 4, type = "float32", table = "input" }
        d = { address = 6, type = "int16" }
        e = { address = 7, bit = 2 }
        f = { address = 500 }
    """
    channels = """
        depth = { field = "a", per_count = "1 mm" }
        grout_volume = { field = "b", per_count = "1 L" }
        kdk_pressure = { field = "c", unit = "bar" }
        tilt_x = { field = "d", per_count = "0.01 deg" }
        tilt_y = { field = "e", unit = "deg" }
        grout_pressure = { field = "f", unit = "bar" }
    """
    device = SimDevice(1, [SimData(0, values=words, datatype=DataType.REGISTERS)])
    with tcp_server([device]) as url, SensorCheck(job_with(url, registers, channels)) as check:
        values = wait_for(lambda: (found := raw_values(check))["depth"] == -2 and found)
        assert "unit 1 has no such address, asked for address 500" in check.link_states()[0][1]
    assert math.isnan(values.pop("grout_pressure"))
    assert values == {"depth": -2, "grout_volume": 65_538, "kdk_pressure": 12.5, "tilt_x": -200, "tilt_y": 1}


# The worked example of function 3 that Modbus guides share: unit 17, three registers from 107.
QUESTION, ANSWER = bytes.fromhex("1103006B00037687"), bytes.fromhex("110306AE415652434049AD")


@contextmanager
def rtu_bus(answer):
    """Yields its port, and each question that was asked."""
    cable, asked, stop = open_outlet(CABLE), [], threading.Event()

    def serve():
        while not stop.is_set():
            if cable.url.startswith("socket://"):
                cable.await_reader(stop)
            for question in re.findall(b".{1,8}", cable.receive(), re.DOTALL):
                asked.append(question)
                for byte in answer(question):
                    cable.send(bytes([byte]), None, stop)

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield cable.url, asked
    finally:
        stop.set()
        thread.join()
        cable.close()


UNIT_17 = 'a = { unit_id = 17, address = 107 }\nb = { unit_id = 17, address = 108, type = "uint32" }\n'
DEPTH = 'depth = { field = "a", per_count = "1 mm" }\n'


@pytest.mark.parametrize("before", [b"", QUESTION, b"\x00"], ids=["clean", "echo", "stray byte"])
def test_rtu_frames_are_the_standards(before):
    job = DEPTH + 'rotation = { field = "b", per_count = "1 turn" }'
    with (
        rtu_bus(lambda _: before + ANSWER) as (port, asked),
        SensorCheck(job_with(port, UNIT_17, job)) as check,
    ):
        wait_for(lambda: raw_values(check) == {"depth": 0xAE41, "rotation": 0x56524340})
    assert set(asked) == {QUESTION}


def test_a_wrong_crc_is_no_answer(session):
    with (
        rtu_bus(lambda _: ANSWER[:4] + b"\0" + ANSWER[5:]) as (port, _),
        pytest.raises(pilewatch.InputError, match="no Modbus device answers"),
        Recorder(job_with(port, UNIT_17, DEPTH), session),
    ):
        pass


@pytest.mark.parametrize("also_answers", [False, True], ids=["busy meanwhile", "queues its questions"])
def test_a_late_reply_is_never_another_registers_reading(session, also_answers):
    """One reply for register 10 is held until the next question, however long that takes."""
    registers, owed = "a = { address = 0 }\nb = { address = 10 }", []

    def reply(question):
        frame = b"\1\3\2" + (1000 + question[3]).to_bytes(2)
        return frame + FramerRTU.compute_CRC(frame).to_bytes(2)

    def answer(question):
        if len(asked) > 3 and not owed and question[3] in to_hold:
            to_hold.remove(question[3])
            owed.append(reply(question))
            return b""
        return owed.pop() + reply(question) * also_answers if owed else reply(question)

    job, to_hold = DEPTH + 'kdk_pressure = { field = "b", unit = "bar" }', [10]
    with rtu_bus(answer) as (port, asked), Recorder(job_with(port, registers, job), session):
        wait_for(lambda: len(asked) > 14)
    replies = [each for entry in stored(session, "message") for each in modbus.replies_in(entry.data)]
    assert {(each.address, *each.words) for each in replies} == {(0, 1000), (10, 1010)}


def test_a_silent_device_is_left_out_of_the_rounds_and_found_again(session):
    registers, awake = UNIT_17 + "c = { unit_id = 2, address = 0 }", threading.Event()

    def answer(question):
        return ANSWER if question == QUESTION else bytes.fromhex("0203020000FC44") * awake.is_set()

    def units(entry):
        return {reply.unit_id for reply in modbus.replies_in(entry.data)}

    job = DEPTH + 'kdk_pressure = { field = "c", unit = "bar" }'
    with rtu_bus(answer) as (port, asked), Recorder(job_with(port, registers, job), session):
        wait_for(lambda: asked.count(QUESTION) > 60)
        assert sum(question[0] == 2 for question in asked) < 20
        assert units(stored(session, "message")[-1]) == {17}
        awake.set()
        wait_for(lambda: units(stored(session, "message")[-1]) == {2, 17})
    assert stored(session, "down") == []


@pytest.mark.parametrize("target", [CABLE, "modbus://127.0.0.1:0"])
def test_a_reference_pile_served_as_modbus(session, target):
    case = reference("necked")
    recording = as_modbus(open_case(case))
    with closing(open_outlet(target, modbus=True)) as outlet:
        device = threading.Thread(target=play, args=(recording, [outlet], 0, threading.Event()), daemon=True)
        device.start()
        with Recorder(job_for(recording, [outlet], 0), session, wait=True):
            device.join()
    check_against_truth(case, pilewatch.analyze(session))


@given(st.floats(width=32, allow_nan=False, allow_infinity=False), st.booleans())
def test_a_float_comes_back_in_either_word_order(value, low_first):
    words = struct.unpack(">2H", struct.pack(">f", value))[:: -1 if low_first else 1]
    decoder = ModbusDecoder(
        WireLayout(wanted=[WantedField("x")], registers={"x": Register(9, "input", 40, "float32", low_first)})
    )
    assert decoder.message("", modbus.encode([Reply(9, 4, 39, (7, *words))]), 0) == [(value,)]


@given(st.binary(max_size=40))
def test_a_corrupt_round_costs_no_other(noise):
    decoder = ModbusDecoder(WireLayout(wanted=[WantedField("x")], registers={"x": Register(1, "holding", 0)}))
    assert len(decoder.message("", noise, 0)) <= 1
    assert decoder.message("", modbus.encode([Reply(1, 3, 0, (7,))]), 1) == [(7.0,)]


@given(st.sets(st.integers(0, 400), min_size=1, max_size=300))
def test_requests_cover_each_register_whole_and_no_hole(addresses):
    requests = modbus.requests_for(Register(1, "holding", address, "uint32") for address in addresses)
    spans = [range(request.address, request.address + len(request.words)) for request in requests]
    assert {a for span in spans for a in span} == addresses | {address + 1 for address in addresses}
    assert all(any(a in span and a + 1 in span for span in spans) for a in addresses)
    assert max(map(len, spans)) <= 125
