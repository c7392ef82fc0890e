"""What any readable file holds, in the order in which the pipeline takes it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from analysis.arrays import Floats
from analysis.findings import Finding
from daq.config.job import Job
from daq.processing.events import InputDoubt
from daq.storage.entries import DATA_KINDS, Entry

Progress: TypeAlias = Callable[[int, int], None]
"""It is called with what is done, and the total."""


class LogColumns(NamedTuple):
    """Rows of a rig's log or of a driving log, from a file."""

    clock: Floats
    raw: dict[str, Floats]
    """By channel, as the job's [channels] describe them. NaN is no reading."""
    wall: Floats
    restarts: Floats
    unmetered: Floats
    """The times so far that the file says that its logger restarted, and that grout went uncounted."""

    def part(self, rows: slice) -> "LogColumns":
        raw = {channel: column[rows] for channel, column in self.raw.items()}
        return LogColumns(self.clock[rows], raw, self.wall[rows], self.restarts[rows], self.unmetered[rows])


class GaugeColumns(NamedTuple):
    """An unbroken stretch of gauge samples, from a file."""

    rate: int
    first: int
    """The number of its first sample."""
    raw: Floats
    """A row for each sample, and a column for each field of the job's source."""


Content: TypeAlias = Entry | Job | LogColumns | GaugeColumns | Finding | InputDoubt
"""A session holds only entries. Other files give the rest. A finding is about the last pile."""


@dataclass(frozen=True, slots=True)
class Recording:
    name: str
    job: Job
    """The first, if it changed along the way."""
    entries: Callable[[], Iterator[Content]]
    warnings: list[str] = field(default_factory=list)
    is_session: bool = False
    length: int | None = None
    """About how many entries there are."""
    digest: str = ""
    """Of data that was never a file."""

    def data(self) -> Iterator[Entry]:
        """Yield the bytes and messages that its devices sent."""
        return (each for each in self.entries() if isinstance(each, Entry) and each.kind in DATA_KINDS)

    def counted_entries(self, progress: Progress | None) -> Iterator[Content]:
        if progress is None or not (length := self.length):
            return self.entries()

        def counting() -> Iterator[Content]:
            for done, entry in enumerate(self.entries()):
                if done % (length // 200 + 1) == 0:
                    progress(done, max(length, done + 1))
                yield entry

        return counting()


def job_entry(job: Job, clock: float = 0.0) -> Entry:
    return Entry("job", clock, job.text.encode())
