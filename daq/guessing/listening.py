"""A draft job for a device, from a few seconds of what it sends. Nothing is sent to it, or stored."""

import re
import time
from pathlib import Path

from daq.acquisition.links import await_open
from daq.config.sources import SourceTable
from daq.config.toml import checking
from daq.guessing.draft import Draft, Setting
from daq.guessing.payloads import Payload
from daq.guessing.streams import draft_for_stream
from drivers.errors import InputError
from drivers.transports.link import Arrival, Transport
from drivers.transports.mqtt_address import Login, is_mqtt

_MOST_ARRIVALS = 20_000


def is_device(origin: str) -> bool:
    return bool("://" in origin or re.fullmatch(r"(?i)COM\d+", origin) or origin.startswith("/dev/")) or (
        Path(origin).is_char_device()
    )


def draft_for_device(url: str, seconds: float, baud: int, login: Login) -> Draft:
    """Raises InputError if it cannot be reached, or sends nothing that can be read."""
    if url.lower().startswith("modbus://"):
        raise InputError("a Modbus device sends nothing until it is asked. Run: pilewatch init acip-modbus")
    with checking("--from"):
        source = SourceTable.model_validate({"url": url, "format": "json", "baud": baud})
    payloads: list[Payload] = []

    def deliver(arrival: Arrival) -> None:
        # A retained message is of no use as a reading, but it does show the fields.
        if arrival.kind in ("bytes", "message", "retained") and len(payloads) < _MOST_ARRIVALS:
            payloads.append(Payload(arrival.data, arrival.topic))
        if arrival.stored:
            arrival.stored()

    link = [Setting("url", source.url)]
    transport: Transport
    if is_mqtt(source.url):
        from drivers.transports.mqtt import MqttTransport

        transport, hint = MqttTransport(source.url, login, None, deliver), "the topic, which may end in /#"
        if login != Login():
            link[0] = link[0]._replace(notes=("Add the keys of your login file to this table.",))
    else:
        from drivers.transports.serial_port import SerialTransport

        transport, hint = SerialTransport(source.url, source.settings, deliver), "its cable"
        link += [] if source.url.lower().startswith("socket://") else [Setting("baud", baud)]
    transport.start()
    try:
        await_open([transport])
        time.sleep(seconds)
    finally:
        transport.stop()
    if not any(each.data.strip() for each in payloads):
        raise InputError(
            f"{url}: nothing arrived in {seconds:g} s. Check that the device is on, and {hint}, "
            "or listen for longer with --seconds"
        )
    return draft_for_stream(payloads, source.url, link, seconds)
