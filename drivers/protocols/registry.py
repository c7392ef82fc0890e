"""Every wire format, by the name that a job gives it."""

from typing import Any

from drivers.protocols.blocks import BlocksDecoder
from drivers.protocols.decoder import Decoder
from drivers.protocols.json_objects import JsonDecoder
from drivers.protocols.lines import LinesDecoder
from drivers.protocols.modbus import ModbusDecoder
from drivers.protocols.sparkplug import SparkplugDecoder

DECODERS: dict[str, type[Decoder[Any]]] = {
    "lines": LinesDecoder,
    "json": JsonDecoder,
    "blocks": BlocksDecoder,
    "modbus": ModbusDecoder,
    "sparkplug": SparkplugDecoder,
}
