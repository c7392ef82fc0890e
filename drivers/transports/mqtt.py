"""MQTT at QoS 1 with a persistent session. A message is acknowledged only once it is stored."""

import asyncio
import logging
import socket
import ssl
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from functools import partial

import aiomqtt

from drivers.errors import InputError
from drivers.transports.link import Arrival, Deliver, LinkError, Transport
from drivers.transports.mqtt_address import Login, MqttAddress

MAX_MESSAGE = 4 << 20  # bytes
_TIMEOUT = 5.0  # s
_KEEPALIVE = 10  # s; a dead link is noticed within twice this
_LAST_MESSAGES = 3.0  # s at most, on stopping, to take and acknowledge what is on its way
_LULL = 0.05  # s for a message that has come to be handed over
_SHORT_LIVED = 5.0  # s; two clients with one id throw each other off sooner than this
_STRICTNESS = ("key usage", "key identifier", "basic constraints")  # in OpenSSL's words
_Work = Callable[[aiomqtt.Client], Awaitable[None]]

# Errors reach the user as LinkError, not on the screen's tty.
_quiet = logging.Logger("mqtt", logging.CRITICAL)


def quiet_runner() -> asyncio.Runner:
    runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)  # Windows' default loop lacks add_reader
    # aiomqtt leaves a disconnection's error in a future that nobody need read.
    runner.get_loop().set_exception_handler(lambda loop, context: None)
    return runner


class _ClosingSocket(ssl.SSLSocket):
    """paho leaves the socket of a failed handshake open."""

    def do_handshake(self, block: bool = False) -> None:
        try:
            super().do_handshake(block)
        except OSError:
            self.close()
            raise


def _tls_context(login: Login) -> ssl.SSLContext:
    """Return a context that always checks the broker's certificate and name."""
    file = login.ca_file
    try:
        context = ssl.create_default_context(cafile=file)
        if file := login.cert_file:
            # With no password at all, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(file, login.key_file, password=b"")
    except OSError as error:
        raise InputError(
            f"{file}: is no use for TLS ({error.strerror}). Give PEM files, with no passphrase on the key"
        ) from error
    context.sslsocket_class = _ClosingSocket
    return context


def check_certificates(address: MqttAddress, login: Login) -> None:
    if address.tls:
        _tls_context(login)


@asynccontextmanager
async def client_for(
    address: MqttAddress, login: Login, persistent_id: str | None = None, *, forget: bool = False
) -> AsyncIterator[aiomqtt.Client]:
    """Yield a connected client. With a `persistent_id`, each message must be passed to `acknowledge`.

    With `forget`, the broker drops what it holds for that id, and keeps nothing afterwards.
    """
    client = aiomqtt.Client(
        address.host,
        address.port,
        username=login.username,
        password=login.password,
        identifier=persistent_id,
        clean_session=forget or persistent_id is None,
        keepalive=_KEEPALIVE,
        timeout=_TIMEOUT,
        tls_context=_tls_context(login) if address.tls else None,
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        logger=_quiet,
    )
    paho = client._client  # aiomqtt 2.x has no public way to acknowledge by hand
    paho.manual_ack_set(persistent_id is not None)
    try:
        async with client:
            yield client
    finally:
        # aiomqtt leaves the socket open when a connection times out, and retries would pile them up.
        if connection := paho.socket():
            with suppress(OSError, ValueError):
                asyncio.get_running_loop().remove_reader(connection.fileno())
                asyncio.get_running_loop().remove_writer(connection.fileno())
            paho.on_socket_close = paho.on_socket_unregister_write = None
            connection.close()


def run_subscribed(
    address: MqttAddress, login: Login, persistent_id: str | None, topic: str, work: _Work
) -> None:
    """Connect, subscribe to `topic` at QoS 1, and run `work` to its end. Raises LinkError."""

    async def session() -> None:
        async with client_for(address, login, persistent_id) as client:
            granted = await client.subscribe(topic, qos=1)
            if getattr(granted[0], "value", granted[0]) not in (1, 2):
                raise LinkError(f"the broker refused QoS 1 on {topic}: check its access rules")
            await work(client)

    try:
        with quiet_runner() as runner:
            runner.run(session())
    except aiomqtt.MqttError as error:
        raise unreachable(address, error) from error


def _end_session(address: MqttAddress, login: Login, persistent_id: str) -> None:
    """Have the broker forget a client. If it cannot be reached, the session is left to expire."""

    async def visit() -> None:
        async with client_for(address, login, persistent_id, forget=True):
            pass

    with suppress(aiomqtt.MqttError), quiet_runner() as runner:
        runner.run(visit())


def acknowledge(client: aiomqtt.Client, mid: int, qos: int) -> None:
    """Tell the broker that a persistent client has stored this message."""
    client._client.ack(mid, qos)


async def first_of(*work: Coroutine[None, None, None]) -> None:
    """Run all until one ends or fails. Only a client's messages tell at once that its link has gone."""
    tasks = [asyncio.create_task(each) for each in work]
    ended, rest = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in rest:
        task.cancel()
    for task in ended:
        task.result()


def unreachable(address: MqttAddress, error: Exception) -> LinkError:
    text, hint = str(error).lower(), "Check that it is running, and the host and port in the url"
    if "authorized" in text or "password" in text:
        hint = "Check the username and password"
    elif "verify failed" in text and (lacking := next((part for part in _STRICTNESS if part in text), None)):
        hint = (
            f"A certificate lacks a proper {lacking} extension, which Python 3.13 and later require. "
            "Make the site's certificates again with deploy/make-certificates.sh"
        )
    elif "verify failed" in text:
        hint = "Check ca_file, the host's name, and this computer's date"
    elif address.tls and "refused" not in text:
        hint = "Check that this port has TLS, and that the broker accepts cert_file"
    return LinkError(f"no link to the MQTT broker at {address.host}:{address.port} ({error}). {hint}")


class MqttTransport(Transport):
    def __init__(self, url: str, login: Login, client_id: str | None, deliver: Deliver) -> None:
        """With no `client_id`, the broker keeps nothing for it."""
        super().__init__(url, deliver)
        self._address, self._login, self._client_id = MqttAddress.parse(url), login, client_id
        check_certificates(self._address, login)
        self._unacknowledged: set[int] = set()
        self._up_at: float | None = None
        self._received = self._short_links = 0
        self._for_good = self._discard = self._has_all = False

    def stop_for_good(self, *, discard: bool = False) -> None:
        """End the broker's session too, or it would queue the device's messages for nobody."""
        self._for_good, self._discard = bool(self._client_id), discard
        self.stop()

    def _read_until_stopped(self) -> None:
        self._unacknowledged.clear()
        self._up_at = None
        try:
            run_subscribed(self._address, self._login, self._client_id, self._address.topic, self._listen)
        except LinkError as error:
            short = self._up_at is not None and time.monotonic() - self._up_at < _SHORT_LIVED
            self._short_links = self._short_links + 1 if short else 0
            if self._client_id and self._short_links > 1:
                raise LinkError(
                    f"the MQTT broker at {self._address.host}:{self._address.port} keeps closing the link "
                    f'as it opens. Another recorder probably has the client_id "{self._client_id}": '
                    "give each job its own, or none, and record a session on one computer only"
                ) from error
            raise
        if self._client_id and self._for_good and (self._has_all or self._discard):
            _end_session(self._address, self._login, self._client_id)

    async def _listen(self, client: aiomqtt.Client) -> None:
        self._up_at = time.monotonic()
        self._announce_up()
        receiving = asyncio.create_task(self._receive(client))
        while not self._stopping.is_set():
            if (await asyncio.wait([receiving], timeout=0.1))[0]:
                return receiving.result()
        if self._discard:
            receiving.cancel()
            return None
        with suppress(TimeoutError, aiomqtt.MqttError):
            async with asyncio.timeout(_LAST_MESSAGES):
                if self._for_good:
                    await self._take_backlog(client)
                    self._has_all = True
                receiving.cancel()
                await self._acknowledged()  # or what is stored would be sent and stored again
        receiving.cancel()
        return None

    async def _take_backlog(self, client: aiomqtt.Client) -> None:
        """Have the broker queue no more, and return once all that it had queued is stored."""
        before = -1
        while before != self._received:
            before = self._received
            await self._acknowledged()
            # The answer comes behind whatever those acknowledgements let the broker send.
            await client.unsubscribe(self._address.topic)
            await asyncio.sleep(_LULL)

    async def _acknowledged(self) -> None:
        while self._unacknowledged:
            await asyncio.sleep(0.01)

    async def _receive(self, client: aiomqtt.Client) -> None:
        loop = asyncio.get_running_loop()

        def settle(mid: int, qos: int) -> None:
            self._unacknowledged.discard(mid)
            if self._client_id:
                acknowledge(client, mid, qos)

        def stored(mid: int, qos: int) -> None:
            with suppress(RuntimeError):  # the link has gone, and the broker will send it again
                loop.call_soon_threadsafe(settle, mid, qos)

        async for message in client.messages:
            self._unacknowledged.add(message.mid)
            self._received += 1
            # A broker keeps a client's subscriptions, so an earlier job's topic goes on coming.
            live = not message.retain and message.topic.matches(self._address.topic)
            data, on_stored = bytes(message.payload[:MAX_MESSAGE]), partial(stored, message.mid, message.qos)
            self._deliver(Arrival("message" if live else "retained", data, message.topic.value, on_stored))
