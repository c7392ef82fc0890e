"""The transport for each of a job's sources."""

from collections.abc import Sequence

from daq.config.forward import site_address
from daq.config.job import Job
from daq.sync.names import SessionOrigin
from drivers.errors import InputError
from drivers.transports.link import Deliver, Transport
from drivers.transports.mqtt_address import MqttAddress, is_mqtt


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


def refuse_feedback(job: Job) -> None:
    """Refuse a job whose recorder would hear what it forwards, and forward that, without end."""
    if not (forward := job.tables.forward):
        return
    site, origin = site_address(forward.url), SessionOrigin(forward.rig_name, "SESSION")
    sent = [origin.topic(site.topic, "entries"), origin.topic(site.topic, "have")]
    for source in (MqttAddress.parse(each.url) for each in job.sources if is_mqtt(each.url)):
        if (source.host, source.port) == (site.host, site.port) and (
            heard := next(filter(source.covers, sent), None)
        ):
            raise InputError(
                f"the job's [[source]] topic {source.topic} covers {heard}, "
                "which its [forward] uses, so the recorder would record itself. "
                f"Give the device a topic of its own, such as {heard.rsplit('/', 2)[0]}/sensors"
            )


def is_own_forwarding(topic: str | None, session_id: str) -> bool:
    """Return whether a message is this session's own. A broker may have two names, or an old subscription."""
    return topic is not None and topic.endswith((f"/{session_id}/entries", f"/{session_id}/have"))


def await_open(transports: Sequence[Transport], hint: str = "") -> None:
    for transport in transports:
        while not transport.opened.wait(0.01):
            if (failure := transport.failure) and not transport.opened.is_set():
                raise InputError(f"{failure}.{hint}")
