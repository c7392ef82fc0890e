"""A serial server that speaks RFC 2217, played by pyserial's own PortManager."""

import random
import socket
import threading
from itertools import pairwise
from types import SimpleNamespace

import pytest
import serial
from hypothesis import given
from hypothesis import strategies as st
from serial.rfc2217 import PortManager

from drivers.transports.rfc2217 import TelnetSplitter
from drivers.transports.serial_port import SerialTransport
from drivers.transports.serial_settings import SerialSettings
from tests.support import wait_for


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")  # in pyserial
def test_every_byte_arrives_though_the_server_hangs_up_at_once():
    data, arrivals = random.Random(1).randbytes(400_000), []
    with socket.create_server(("127.0.0.1", 0)) as server, serial.serial_for_url("loop://") as device:
        url = f"rfc2217://127.0.0.1:{server.getsockname()[1]}"
        transport = SerialTransport(url, SerialSettings(baud=9600, parity="E"), arrivals.append)
        transport.start()
        with server.accept()[0] as line:
            manager = PortManager(device, SimpleNamespace(write=line.sendall))

            def negotiate():
                while received := line.recv(1024):
                    list(manager.filter(received))

            (negotiating := threading.Thread(target=negotiate)).start()
            wait_for(transport.opened.is_set)
            line.sendall(data.replace(b"\xff", b"\xff\xff"))
            line.shutdown(socket.SHUT_WR)
            negotiating.join()
        settings = device.baudrate, device.parity
    wait_for(lambda: arrivals[-1].kind == "down")
    transport.stop()
    assert b"".join(each.data for each in arrivals if each.kind == "bytes") == data
    assert settings == (9600, "E")


@given(st.sets(st.integers(0, 24)))
def test_commands_are_parted_from_data_wherever_the_stream_is_cut(cuts):
    # Data, DO BINARY, a 255, a modem state of 255, a NOP, and data that looks like the end of a command.
    stream = (
        b"ab" + b"\xff\xfd\0" + b"\xff\xff" + b"\xff\xfa,k\xff\xff\xff\xf0" + b"\xff\xf1" + b"\xff\xff\xf0c"
    )
    splitter, ends = TelnetSplitter(), [0, *sorted(cuts), None]
    found = [token for at, end in pairwise(ends) for token in splitter.feed(stream[at:end])]
    assert b"".join(content for kind, content in found if kind == "data") == b"ab\xff\xff\xf0c"
    assert [token for token in found if token[0] != "data"] == [
        ("negotiation", b"\xfd\0"),
        ("subnegotiation", b",k\xff"),
    ]


def test_a_command_that_never_ends_breaks_the_link():
    splitter = TelnetSplitter()
    assert list(splitter.feed(b"\xff\xfa" + bytes(4094))) == []
    with pytest.raises(serial.SerialException, match="never ends"):
        list(splitter.feed(b"\0"))
