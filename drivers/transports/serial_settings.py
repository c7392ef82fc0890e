"""How a serial port is set. It is apart from the driver, so that reading a job loads no driver."""

from typing import NamedTuple


class SerialSettings(NamedTuple):
    baud: int = 115_200
    data_bits: int = 8
    parity: str = "N"
    stop_bits: float = 1
    dtr: bool = True
    rts: bool = True
