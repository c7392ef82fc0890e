"""Sources into the session file. Nothing here decodes or analyses, so nothing there can cost a sample."""

import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Self

from daq.entries import Action, Entry, Kind
from daq.job.files import parse_job
from daq.job.job import DrivenJob, Job
from daq.store import SessionWriter
from drivers.errors import InputError
from drivers.transports.link import Arrival, Transport
from drivers.transports.mqtt_address import is_mqtt

MAX_BACKLOG = 256 << 20  # bytes held in memory while the disk refuses them
_RETRY = 0.5  # s
_DATA = ("bytes", "message")

_Waiting = tuple[Entry, Callable[[], None] | None]


class Recorder:
    """Records from entering until leaving. With `wait`, a source that is not there yet is no error."""

    def __init__(self, job: Job, path: Path, *, wait: bool = False) -> None:
        self.job, self.path, self._wait = job, path, wait
        self.trouble: str | None = None
        """Why entries are not reaching the disk, if they are not."""
        self.transports: list[Transport] = []
        self._waiting: list[_Waiting] = []
        self._backlog = 0
        self._changed = threading.Condition()
        self._closing = False
        self._thread = threading.Thread(target=self._write, name="recorder", daemon=True)

    def __enter__(self) -> Self:
        self._writer = SessionWriter(self.path)
        try:
            self._continue_session()
            self._add("job", self.job.text.encode())
            self.transports = [self._transport(n) for n in range(len(self.job.sources))]
            for transport in self.transports:
                transport.start()
            if not self._wait:
                self._await_sources()
        except BaseException:
            for transport in self.transports:
                transport.stop()
            self._writer.close()
            if self._writer.is_new:
                self.path.unlink()
            raise
        self._store_waiting()  # so that whoever opens the session now finds its job
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        for transport in self.transports:
            transport.stop()
        self._add("stop")
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()
        self._writer.close()
        if self.trouble:
            raise InputError(
                f"{self.path}: the last {len(self._waiting)} entries were not stored: {self.trouble}"
            )

    def clock(self) -> float:
        return time.monotonic() - self._clock_zero

    def act(self, action: Action) -> None:
        self._add("action", action.encode())

    def _continue_session(self) -> None:
        stored = self._writer.last("job")
        if stored and type(parse_job(stored.data.decode(), str(self.path))) is not type(self.job):
            raise InputError(f"{self.path}: holds another kind of pile than this job's. Use another name")
        last = self._writer.last()
        elapsed = last.clock + max(time.time() - (last.wall or 0), 0) if last else 0.0
        self._clock_zero = time.monotonic() - elapsed

    def _transport(self, index: int) -> Transport:
        source, sift = self.job.sources[index], None
        if isinstance(self.job, DrivenJob) and self.job.only_blows and source.format == "blocks":
            from daq.sieve import Sieve

            sift = Sieve(self.job, index).feed
        deliver = partial(self._arrived, index, sift)
        if is_mqtt(source.url):
            from drivers.transports.mqtt import MqttTransport

            # Tied to the session: a restart collects its backlog, and a new session gets none of it.
            return MqttTransport(source.url, source.client_id or f"pw{self._writer.id[:18]}s{index}", deliver)
        from drivers.transports.serial_port import SerialSettings, SerialTransport

        settings = SerialSettings(source.baud, source.data_bits, source.parity[0].upper(), source.stop_bits)
        return SerialTransport(source.url, settings, deliver)

    def _await_sources(self) -> None:
        for transport in self.transports:
            while not transport.opened.wait(0.01):
                if (failure := transport.failure) and not transport.opened.is_set():
                    raise InputError(f"{failure}.\nTo keep trying until it is there, add --wait.")

    def _arrived(self, source: int, sift: Callable[[bytes], bytes] | None, arrival: Arrival) -> None:
        if sift and arrival.kind in _DATA:
            arrival = arrival._replace(data=sift(arrival.data))
            if not arrival.data and not self._waiting:  # else its acknowledgement would overtake theirs
                return arrival.stored() if arrival.stored else None
        if self._backlog < MAX_BACKLOG:
            self._add(arrival.kind, arrival.data, source, arrival.topic, arrival.stored)
        return None

    def _add(
        self,
        kind: Kind,
        data: bytes = b"",
        source: int | None = None,
        topic: str | None = None,
        stored: Callable[[], None] | None = None,
    ) -> None:
        with self._changed:  # the clock is read inside, so that entries are in its order
            self._waiting.append((Entry(kind, self.clock(), data, source, topic, time.time()), stored))
            self._backlog += len(data)
            self._changed.notify()

    def _write(self) -> None:
        closing = False
        while not closing:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closing)
                closing = self._closing
            self._store_waiting()
            if self.trouble:
                time.sleep(_RETRY)

    def _store_waiting(self) -> None:
        with self._changed:
            batch = list(self._waiting)
        try:
            self._writer.append([entry for entry, _ in batch if entry.data or entry.kind not in _DATA])
        except OSError as error:
            self.trouble = str(error)
            return
        self.trouble = None
        with self._changed:
            del self._waiting[: len(batch)]
            self._backlog -= sum(len(entry.data) for entry, _ in batch)
        for _, stored in batch:
            if stored:
                stored()
