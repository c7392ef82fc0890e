"""An MQTT broker inside this process, on loopback, for the demo. It keeps nothing and redelivers nothing."""

import asyncio
import logging
import socket
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager

from amqtt.broker import Broker

from drivers.transports.mqtt import quiet_runner


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def embedded_broker() -> Iterator[str]:
    """Yields mqtt://127.0.0.1:port."""
    for name in ("amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    address = f"127.0.0.1:{free_port()}"
    plugins = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
    started: Future[None] = Future()
    stop = threading.Event()

    async def serve() -> None:
        try:
            broker = Broker({"listeners": {"default": {"type": "tcp", "bind": address}}, "plugins": plugins})
            await broker.start()
        except Exception as error:
            return started.set_exception(error)
        started.set_result(None)
        await asyncio.to_thread(stop.wait)
        await broker.shutdown()
        return None

    def run() -> None:
        with quiet_runner() as runner:
            runner.run(serve())

    thread = threading.Thread(target=run, name="broker", daemon=True)
    thread.start()
    try:
        started.result(timeout=30)
        yield f"mqtt://{address}"
    finally:
        stop.set()
        thread.join(timeout=10)
