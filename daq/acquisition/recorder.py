"""Sources into the session file. Nothing here decodes or analyses, so nothing there can cost a sample."""

import threading
import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from analysis.findings import Code
from daq.acquisition.control import RecorderState
from daq.acquisition.disk import DiskWatch
from daq.acquisition.links import await_open, is_own_forwarding, refuse_feedback, transport_for
from daq.config.files import parse_job
from daq.config.job import DrivenJob, Job
from daq.storage.chain import linked
from daq.storage.entries import DATA_KINDS, Action, DiskProblem, Entry, Kind
from daq.storage.locations import require_local_disk
from daq.storage.store import SessionWriter
from drivers.errors import InputError
from drivers.transports.link import Arrival, Transport

if TYPE_CHECKING:
    from daq.sync.forwarder import Forwarder
    from daq.sync.status_files import ForwardingProgress

MAX_BACKLOG = 256 << 20  # bytes held in memory while the disk refuses them
_OVERHEAD = 400  # bytes that an entry takes in memory, besides its data
_UNKNOWN_OUTAGE = 600.0  # s; long enough that no re-drill is trusted to clear it
_RETRY = 0.5  # s

_Waiting = tuple[Entry | None, Callable[[], None] | None]


class Recorder:
    """Records from entering until leaving. With `wait`, a source that is not there yet is no error."""

    def __init__(
        self, job: Job, path: Path, *, wait: bool = False, stop: threading.Event | None = None
    ) -> None:
        self.job, self.path, self._wait = job, path, wait
        self.stopping = stop or threading.Event()
        """Set when a screen asks for the end. Whoever entered the recorder then leaves it."""
        self.trouble: str | None = None
        """Why entries are not reaching the disk, if they are not."""
        self.disk_problem: DiskProblem | None = None
        self.transports: list[Transport] = []
        self.forwarder: Forwarder | None = None
        self.forwarded: ForwardingProgress | None = None
        """How far forwarding had come at the end."""
        self._not_forwarding = ""
        self._run = uuid.uuid4().hex
        self._waiting: list[_Waiting] = []
        self._backlog = self._written = 0
        self._changed = threading.Condition()
        self._closing = False
        self._thread = threading.Thread(target=self._write, name="recorder", daemon=True)

    def __enter__(self) -> Self:
        refuse_feedback(self.job)
        require_local_disk(self.path)
        self._writer = SessionWriter(self.path)
        with ExitStack() as on_failure:
            if self._writer.is_new:
                on_failure.callback(self.path.unlink)
            on_failure.callback(self._writer.close)
            self._continue_session()
            self._add("job", self.job.text.encode())
            self.transports = [self._transport(n) for n in range(len(self.job.sources))]
            for transport in self.transports:
                undo = partial(transport.stop_for_good, discard=True)  # as a new session is removed
                on_failure.callback(undo if self._writer.is_new else transport.stop)
                transport.start()
            if not self._wait:
                await_open(self.transports, "\nTo keep trying until it is there, add --wait.")
            self._store_waiting()  # so that whoever opens the session now finds its job
            if self.trouble and self._writer.is_new:
                raise InputError(f"{self.path}: cannot be written: {self.trouble}")
            on_failure.pop_all()
        self._thread.start()
        self._start_forwarding()
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        for transport in self.transports:
            if failure or self.trouble:
                transport.stop()  # a broker keeps what comes, for when the session is continued
            else:
                transport.stop_for_good()
        self._add("stop")
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()
        if self.forwarder:  # first, since its reader could keep the session from closing as one file
            self.forwarded = self.forwarder.finish(self._writer.last.number)
        self._writer.close()
        if self.trouble:
            lost = len(self._waiting)
            raise InputError(f"{self.path}: the last {lost} entries were not stored: {self.trouble}")

    def clock(self) -> float:
        """Return the session's time (s). On Windows, time.monotonic would go in steps of 16 ms."""
        return time.perf_counter() - self._clock_zero

    def act(self, action: Action) -> bool:
        self._add("action", action.encode())
        return True

    def stop(self) -> None:
        self.stopping.set()

    def problems(self) -> list[str]:
        forwarding = self.forwarder.problem() if self.forwarder else self._not_forwarding
        links = (transport.failure for transport in self.transports)
        return [str(words) for words in (*links, self.disk_problem, forwarding) if words]

    def state(self, after: int) -> RecorderState:
        """Return the state. While the disk refuses entries, it has up to 200 that follow number `after`."""
        with self._changed:
            waiting = list(self._waiting) if self.trouble else []
        unstored = [entry for entry, _ in waiting if entry and entry.number > after][:200]
        return RecorderState(self._run, self.clock(), self.trouble is None, unstored)

    def _continue_session(self) -> None:
        stored = self._writer.last_job().decode(errors="replace")
        if stored and parse_job(stored, str(self.path)).kind != self.job.kind:
            raise InputError(f"{self.path}: holds another kind of pile than this job's. Use another name")
        self._last = last = self._writer.last
        outage = time.time() - last.wall if last.wall else 0.0
        # A computer with no battery in its clock wakes in the past, and the gap must still show.
        self._clock_zero = time.perf_counter() - last.clock - (outage if outage >= 0 else _UNKNOWN_OUTAGE)
        if stored:
            self._add("disk")  # whatever was wrong with the disk before is to be found again

    def _start_forwarding(self) -> None:
        if table := self.job.tables.forward:
            from daq.sync.forwarder import Forwarder

            login = partial(table.login, self.job.folder)
            try:
                self.forwarder = Forwarder(self.path, table.url, table.rig_name, login, status_file=True)
            except InputError as error:
                self._not_forwarding = f"not forwarding: {error}"
            else:
                self.forwarder.start()

    def _transport(self, index: int) -> Transport:
        job, gate = self.job, None
        if isinstance(job, DrivenJob) and job.only_blows and job.sources[index].format == "blocks":
            from daq.acquisition.blow_gate import BlowGate

            gate = BlowGate(job, index).feed
        return transport_for(job, index, partial(self._arrived, index, gate), self._writer.id)

    def _arrived(self, source: int, gate: Callable[[bytes], bytes] | None, arrival: Arrival) -> None:
        if is_own_forwarding(arrival.topic, self._writer.id):
            arrival = arrival._replace(kind="message", data=b"")
        elif gate and arrival.kind in DATA_KINDS:
            arrival = arrival._replace(data=gate(arrival.data))
        if self._backlog < MAX_BACKLOG:
            self._add(arrival.kind, arrival.data, source, arrival.topic, arrival.stored)

    def _add(
        self,
        kind: Kind,
        data: bytes = b"",
        source: int | None = None,
        topic: str | None = None,
        stored: Callable[[], None] | None = None,
    ) -> None:
        with self._changed:  # the clock is read inside, so that entries are in its order
            entry = None  # what has no data still waits its turn, or its acknowledgement would overtake
            if data or kind not in DATA_KINDS:
                unlinked = Entry(kind, self.clock(), data, source, topic, time.time())
                entry = self._last = linked(self._last, unlinked)
            if entry or stored:
                self._waiting.append((entry, stored))
                self._backlog += len(data) + _OVERHEAD
                self._changed.notify()

    def _write(self) -> None:
        closing, disk = False, DiskWatch(self.path)
        while not closing:
            problem = disk.warning(self.clock(), self._written)
            if self.trouble:
                words = f"{self.trouble}. Free some space: data is held in memory meanwhile"
                problem = DiskProblem(Code.NOT_STORING, words)
            if (problem and problem.code) != (self.disk_problem and self.disk_problem.code):
                self.disk_problem = problem
                self._add("disk", str(problem or "").encode())
            with self._changed:
                self._changed.wait_for(lambda: self._closing or (self._waiting and not self.trouble), _RETRY)
                closing = self._closing
            self._store_waiting()

    def _store_waiting(self) -> None:
        with self._changed:
            batch = list(self._waiting)
        entries = [entry for entry, _ in batch if entry]
        try:
            self._writer.append(entries)
        except OSError as error:
            self.trouble = str(error)
            return
        size = sum(len(entry.data) for entry in entries)
        with self._changed:
            del self._waiting[: len(batch)]
            self.trouble, self._written = None, self._written + size
            self._backlog -= size + _OVERHEAD * len(batch)
        for _, stored in batch:
            if stored:
                stored()
