"""A simulated crew's day, as its rig's logger and its operator's keys would record it."""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from daq.processing.recording import Recording, job_entry
from daq.storage.entries import Action, Entry
from simulators.devices.rig_logger import log_rig
from simulators.models.crew import CrewPile, draw_day


class RecordedDay(NamedTuple):
    recording: Recording
    piles: list[CrewPile]


def crew_day(seed: int, **choices: Any) -> RecordedDay:
    """Return the recording of `draw_day(seed, **choices)`, and what was really done to each pile."""
    day = draw_day(seed, **choices)
    logged = log_rig(day.script, stroke=day.stroke, seed=seed, piston=day.stroke > 0.001, tables=day.tables)
    marks = [Entry("action", time, Action("grout_return").encode()) for time in day.marked_returns]

    def entries() -> Iterator[Entry]:
        return heapq.merge([job_entry(logged.job)], logged.data(), marks, key=lambda entry: entry.clock)

    return RecordedDay(replace(logged, entries=entries), day.piles)
