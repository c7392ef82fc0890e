"""Sends a session to the site's broker. It only reads the file, so the recorder never waits for it."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import aiomqtt

from daq.config.forward import site_address
from daq.sync.names import SessionOrigin
from daq.sync.outbox import Outbox
from daq.sync.protocol import HEARTBEAT, Acknowledgement
from daq.sync.status_files import NOTE_EVERY, ForwardingProgress, progress_file, write_progress
from drivers.errors import InputError
from drivers.transports.link import LinkError, Transport
from drivers.transports.mqtt import first_of, run_subscribed
from drivers.transports.mqtt_address import Login

POLL = 0.25  # s
FLUSH = 2.0  # s for which a recorder that is ending waits for the office
UNANSWERED = 3 * HEARTBEAT + 1  # s
_SLOW_LINK = 30.0  # s for one message
_YIELD = 3  # times as long as a batch took, left to the recorder while catching up

_Answers = asyncio.Queue[tuple[Acknowledgement, float | None]]
"""Each with the time that it arrived, or None if the broker had retained it."""


class Forwarder(Transport):
    def __init__(
        self, path: Path, url: str, rig: str, login: Callable[[], Login], *, status_file: bool = False
    ) -> None:
        """`login` is asked at each attempt, so a password put right needs no restart.

        With `status_file`, its progress is kept in a file beside the session.
        """
        super().__init__(url)
        self._path, self._address, self._login = path, site_address(url), login
        self._status_file = progress_file(path) if status_file else None
        self.outbox = Outbox(path)
        self._origin = SessionOrigin(rig, self.outbox.id)
        self._answered_at = self._status_written_at = 0.0

    @property
    def unanswered(self) -> bool:
        return self.opened.is_set() and time.monotonic() - self._answered_at > UNANSWERED

    @property
    def progress(self) -> ForwardingProgress:
        outbox = self.outbox
        problem = outbox.flaw or self.failure or outbox.refusal
        if not problem and self.unanswered:
            # A broker takes a message that its access rules forbid, and drops it without a word.
            problem = "the office does not answer. Check that pilewatch collect runs, and that "
            problem += f'the broker lets this user write as rig "{self._origin.rig}"'
        acknowledged = outbox.answer.entries if outbox.answer else None
        return ForwardingProgress(outbox.total, outbox.sent.number, acknowledged, outbox.confirmed, problem)

    def problem(self) -> str:
        """Return what is wrong, or "". The backlog is in powers of ten, so that a log seldom repeats it."""
        progress = self.progress
        waiting = progress.behind if progress.problem else progress.total - progress.sent
        backlog = f"{10 ** (len(str(waiting)) - 1):,} entries or more behind" if waiting >= 100 else ""
        if progress.problem:
            return f"forwarding{' is ' * bool(backlog)}{backlog}: {progress.problem}"
        return f"forwarding is catching up, {backlog}" if waiting >= 1000 and self.opened.is_set() else ""

    def finish(self, total: int) -> ForwardingProgress:
        """Wait up to `FLUSH` for the office to confirm `total` entries, stop, and return the progress."""
        deadline = time.monotonic() + FLUSH
        while time.monotonic() < deadline and not (self.failure or self.outbox.refusal):
            if self.outbox.total >= total and self.outbox.confirmed:
                break
            time.sleep(0.02)
        self.stop()
        progress = self.progress
        return progress._replace(total=total, confirmed=progress.confirmed and progress.total >= total)

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(2 * POLL)  # a link that hangs is left to time out by itself
        if self._status_file:
            with suppress(OSError):
                self._status_file.unlink()

    def _read_until_stopped(self) -> None:
        try:
            self.outbox.refresh_total()
            self._write_status()
            topic = self._origin.topic(self._address.topic, "have")
            run_subscribed(self._address, self._login(), None, topic, self._session)
        except InputError as error:
            raise LinkError(str(error)) from error

    def _write_status(self) -> None:
        due = time.monotonic() - self._status_written_at >= NOTE_EVERY
        if self._status_file and due and not self._stopping.is_set():
            self._status_written_at = time.monotonic()
            write_progress(self._path, self.progress)

    async def _session(self, client: aiomqtt.Client) -> None:
        self._answered_at = time.monotonic()
        self._announce_up()
        answers: _Answers = asyncio.Queue()
        await first_of(_listen(client, answers), self._talk(client, answers))

    async def _talk(self, client: aiomqtt.Client, answers: _Answers) -> None:
        self.outbox.ask_now()
        pause = POLL / 5  # for the retained answer, which saves sending again what the office has
        while not self._stopping.is_set():
            with suppress(TimeoutError):
                async with asyncio.timeout(pause):
                    self._hear(*await answers.get())
            while not answers.empty():
                self._hear(*answers.get_nowait())
            pause = await self._send(client)
            self._write_status()

    def _hear(self, ack: Acknowledgement, heard_at: float | None) -> None:
        if heard_at is None:
            self.outbox.resume(ack)
        elif self.outbox.hear(ack, heard_at):
            self._answered_at = time.monotonic()

    async def _send(self, client: aiomqtt.Client) -> float:
        """Publish the next batch, and return how long (s) to rest before another."""
        began, topic = time.thread_time(), self._origin.topic(self._address.topic, "entries")
        for payload in self.outbox.offer():
            await client.publish(topic, payload, qos=1, timeout=_SLOW_LINK)
        self.outbox.taken()
        return min(_YIELD * (time.thread_time() - began), POLL) if self.outbox.more else POLL


async def _listen(client: aiomqtt.Client, answers: _Answers) -> None:
    async for message in client.messages:
        with suppress(ValueError):
            ack = Acknowledgement.decode(bytes(message.payload))
            answers.put_nowait((ack, None if message.retain else time.time()))
