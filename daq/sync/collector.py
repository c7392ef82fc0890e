"""Takes every rig's messages from the broker, and acknowledges each only once it is on disk."""

import asyncio
import hashlib
import socket
import time
from pathlib import Path
from typing import Self

import aiomqtt
from filelock import FileLock, Timeout

from daq.config.forward import site_address
from daq.storage.locations import require_local_disk
from daq.sync.archive import Archive, DiskFull
from daq.sync.names import SessionOrigin
from daq.sync.protocol import AckFlags, Acknowledgement
from daq.sync.status_files import NOT_COLLECTING, NOTE_EVERY, write_roll
from drivers.errors import InputError
from drivers.transports.link import Transport
from drivers.transports.mqtt import acknowledge, check_certificates, first_of, run_subscribed
from drivers.transports.mqtt_address import Login

_GATHER = 0.1  # s between commits while there is little to do
_PLENTY = 10  # messages in a round, from which more are likely to be waiting at the broker
_RETRY = 1.0  # s


class Collector(Transport):
    """Collects from entering until leaving."""

    def __init__(self, url: str, folder: Path, login: Login, *, passing: bool = False) -> None:
        """A `passing` folder is temporary: rigs do not count on it, and the broker queues nothing."""
        super().__init__(url)
        self._address, self._login, self._passing = site_address(url), login, passing
        check_certificates(self._address, login)
        self.archive = Archive(folder)
        # Tied to the place, so that a restart finds its queue, and two offices never share one.
        place = f"{socket.gethostname()} {folder.resolve()} {self._address.topic}"
        digest = hashlib.sha256(place.encode(errors="replace")).hexdigest()
        self._client_id = None if passing else f"pwc{digest[:20]}"
        self._lock = FileLock(folder / ".collector-lock", thread_local=False)
        self._disk_problem = ""
        self._status_written_at = 0.0

    def __enter__(self) -> Self:
        folder = self.archive.folder
        require_local_disk(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
        except Timeout:
            hint = f"See its rigs with pilewatch site {folder}"
            raise InputError(f"{folder}: another collector is writing it. {hint}") from None
        except OSError as error:
            raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from error
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self._thread.join()  # it may be in the middle of a commit
        self.archive.close()
        write_roll(self.archive.folder, NOT_COLLECTING, self.archive.contacts())
        self._lock.release()

    def problems(self) -> list[str]:
        return [words for words in (self.failure, self._disk_problem) if words]

    def _read_until_stopped(self) -> None:
        if self.failure:
            self._tidy()
        topic = f"{self._address.topic}/+/+/entries"
        run_subscribed(self._address, self._login, self._client_id, topic, self._session)

    def _tidy(self) -> None:
        if time.monotonic() - self._status_written_at >= NOTE_EVERY:
            self._status_written_at = time.monotonic()
            self.archive.close_idle()
            write_roll(self.archive.folder, "; ".join(self.problems()), self.archive.contacts())

    async def _session(self, client: aiomqtt.Client) -> None:
        self._announce_up()
        self._status_written_at = 0.0
        waiting: list[aiomqtt.Message] = []

        async def listen() -> None:
            async for message in client.messages:
                waiting.append(message)

        await first_of(listen(), self._work(client, waiting))

    async def _work(self, client: aiomqtt.Client, waiting: list[aiomqtt.Message]) -> None:
        while not self._stopping.is_set():
            messages = list(waiting)
            try:
                # In a thread, so that a slow disk does not cost the link its keep-alive.
                answers = await asyncio.to_thread(self._store, messages)
            except DiskFull as error:
                self._disk_problem = str(error)
                await asyncio.sleep(_RETRY)
                continue
            self._disk_problem = ""
            del waiting[: len(messages)]
            for message in () if self._passing else messages:
                acknowledge(client, message.mid, message.qos)
            for origin, ack in answers.items():  # at QoS 0: if one is lost, the rig asks again
                flags = ack.flags | AckFlags.PASSING if self._passing else ack.flags
                payload = ack._replace(sent=time.time(), flags=flags).encode()
                topic = origin.topic(self._address.topic, "have")
                await client.publish(topic, payload, retain=not self._passing)
            await asyncio.sleep(_GATHER if len(messages) < _PLENTY else _GATHER / 10)

    def _store(self, messages: list[aiomqtt.Message]) -> dict[SessionOrigin, Acknowledgement]:
        self._tidy()
        # A rig retains no batch, so one that is retained is stale.
        return self.archive.take((m.topic.value, bytes(m.payload)) for m in messages if not m.retain)
