"""Matches blows as they land, on a thread of its own, the latest first."""

import gc
import threading
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

from analysis.driving.blow_record import BlowRecord
from analysis.driving.matching.fit import match_blow, warm_up
from analysis.driving.progress import judged_blows
from analysis.driving.record import DrivenRecord


@cache
def _get_ready() -> None:
    warm_up()
    gc.freeze()  # or each full collection walks numba's objects, and holds the screen for 0.2 s


class LiveMatcher:
    def __init__(self) -> None:
        self.failure: str | None = None
        self._wanted: Iterator[BlowRecord] = iter(())
        self._judged: dict[str, object] = {}
        self._woken = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="matcher", daemon=True)
        self._thread.start()

    def want(self, record: DrivenRecord, first: BlowRecord | None, others: Sequence[DrivenRecord]) -> None:
        """The blow in view, those that decide the verdicts, and then the rest of its pile."""
        unjudged = (each for each in others if self._judged.get(each.id) != (each.plan, each.blows[-1:]))
        deciding = chain.from_iterable(map(self._deciding, chain([record], unjudged)))
        self._wanted = chain([first] if first else [], deciding, reversed(record.blows))
        self._woken.set()

    def _deciding(self, record: DrivenRecord) -> Iterator[BlowRecord]:
        state = (record.plan, record.blows[-1:])
        yield from judged_blows(record)
        self._judged[record.id] = state

    def close(self) -> None:
        self._closing = True
        self._woken.set()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        _get_ready()
        while self._woken.wait() and not self._closing:
            self._woken.clear()
            while not self._closing and (blow := next((s for s in self._wanted if s.awaits_match), None)):
                try:
                    blow.keep_match(match_blow(blow.setup, blow.waveform.capture()))
                except Exception as error:  # one blow that cannot be matched must not stop the rest
                    self.failure = repr(error)
