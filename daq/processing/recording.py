"""Any readable file, as the entries that a recorder would have stored."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from daq.config.job import Job
from daq.storage.entries import Entry


@dataclass(frozen=True, slots=True)
class Recording:
    name: str
    job: Job
    """The first, if it changed along the way."""
    entries: Callable[[], Iterator[Entry]]
    warnings: list[str] = field(default_factory=list)
    is_session: bool = False
    length: int | None = None
    """About how many entries there are."""

    def counted_entries(self, progress: Callable[[int, int], None] | None) -> Iterator[Entry]:
        if progress is None or not self.length:
            return self.entries()

        def count(entry: Entry, done: int) -> Entry:
            if done % 500 == 0:
                progress(done, max(self.length or 0, done + 1))
            return entry

        return map(count, self.entries(), itertools.count())


def job_entry(job: Job, clock: float = 0.0) -> Entry:
    return Entry("job", clock, job.text.encode())
