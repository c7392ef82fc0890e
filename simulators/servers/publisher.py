"""A simulated device's MQTT client."""

import asyncio
import threading
from contextlib import AsyncExitStack, suppress

import aiomqtt

from drivers.errors import InputError
from drivers.transports.mqtt import check_certificates, client_for, quiet_runner, unreachable
from drivers.transports.mqtt_address import Login, MqttAddress
from simulators.servers.outlet_base import Outlet

_IDLE = 5.0  # s; its loop runs only while it sends, so a longer silence would miss the keep-alive


class MqttOutlet(Outlet):
    """Publishes at QoS 1, and tries again until the broker takes each message."""

    carries_messages = True

    def __init__(self, url: str, login: Login) -> None:
        self.url, self._login = url, login
        try:
            self._address = MqttAddress.parse(url)
        except ValueError as error:
            raise InputError(f"--to: {error}") from error
        check_certificates(self._address, login)
        self._runner = quiet_runner()
        self._loop = self._runner.get_loop()
        self._connection = AsyncExitStack()
        self._client: aiomqtt.Client | None = None
        self._used = 0.0
        try:
            self._loop.run_until_complete(self._connect())
        except aiomqtt.MqttError as error:
            self._runner.close()
            raise InputError(str(unreachable(self._address, error))) from error

    def send(self, data: bytes, topic: str | None, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                return self._loop.run_until_complete(self._publish(self._topic(topic), data))
            except aiomqtt.MqttError:
                self._client = None
                stop.wait(0.5)
        return None

    def close(self) -> None:
        self._loop.run_until_complete(self._disconnect())
        self._runner.close()

    def _topic(self, recorded: str | None) -> str:
        """Return the topic to publish on. A wildcard is filled in from the topic that was recorded."""
        levels = self._address.topic.split("/")
        wild = next((n for n, level in enumerate(levels) if level in ("#", "+")), None)
        if wild is None:
            return self._address.topic
        old = (recorded or "data").split("/")
        return "/".join(levels[:wild] + (old[wild:] or old[-1:]))

    async def _connect(self) -> aiomqtt.Client:
        await self._disconnect()
        self._client = await self._connection.enter_async_context(client_for(self._address, self._login))
        self._used = asyncio.get_running_loop().time()
        return self._client

    async def _disconnect(self) -> None:
        with suppress(aiomqtt.MqttError):
            await self._connection.aclose()

    async def _publish(self, topic: str, data: bytes) -> None:
        now = asyncio.get_running_loop().time()
        client = self._client if self._client and now - self._used < _IDLE else await self._connect()
        await client.publish(topic, data, qos=1)
        self._used = now
