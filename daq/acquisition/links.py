"""The transport for each of a job's sources."""

from collections.abc import Sequence

from daq.config.job import Job
from drivers.errors import InputError
from drivers.transports.link import Deliver, Transport
from drivers.transports.mqtt_address import is_mqtt


def transport_for(job: Job, index: int, deliver: Deliver, session_id: str | None) -> Transport:
    """Return a source's transport. With no session, a broker neither queues for it nor gives it a backlog."""
    source = job.sources[index]
    if is_mqtt(source.url):
        from drivers.transports.mqtt import MqttTransport

        # Tied to the session: a restart collects its backlog, and a new session gets none of it.
        client_id = session_id and (source.client_id or f"pw{session_id[:18]}s{index}")
        return MqttTransport(source.url, source.login(job.folder), client_id, deliver)
    if source.format == "modbus":
        from drivers.transports.modbus import ModbusTransport

        registers = list(source.register_map.values())
        return ModbusTransport(source.url, source.settings, registers, source.period, source.timeout, deliver)
    from drivers.transports.serial_port import SerialTransport

    return SerialTransport(source.url, source.settings, deliver)


def await_open(transports: Sequence[Transport], hint: str = "") -> None:
    for transport in transports:
        while not transport.opened.wait(0.01):
            if (failure := transport.failure) and not transport.opened.is_set():
                raise InputError(f"{failure}.{hint}")
