"""What a cab needs to know of the other sessions in its folder: what they built, and what is still fresh."""

import threading
from contextlib import suppress
from pathlib import Path

from analysis.site.fresh_grout import FreshPile, fresh_neighbours
from analysis.site.piles import ComparisonLimits, PlacedPile
from daq.config.job import Job
from daq.results.folder import JobFolder
from daq.results.job_files import role_of
from daq.results.job_summary import limits_of
from daq.results.pile import PileSummary
from daq.results.rig_monitor import RigMonitor
from daq.storage.store import SessionReader
from drivers.errors import InputError

_SURVEY_EVERY = 60.0  # s


class SiteHistory:
    """It reads in a thread of its own, so that the screen never waits for it."""

    def __init__(self, session: Path | None, job: Job) -> None:
        """With no `session`, only the monitor's own piles are known."""
        self._session, self._job = session, job
        self._stopped = threading.Event()
        self._piles: dict[str, PileSummary] = {}

    def start(self) -> None:
        if self._session and self._job.schedule.piles:
            threading.Thread(target=self._watch, args=(self._session,), name="history", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _watch(self, session: Path) -> None:
        while not self._stopped.is_set():
            with suppress(InputError, OSError):
                self._survey(session)
            self._stopped.wait(_SURVEY_EVERY)

    def _survey(self, session: Path) -> None:
        with SessionReader(session) as reader:
            own = reader.id
        folder, job, found = JobFolder(session.parent), self._job, list[PileSummary]()
        # The session's own file is never opened as a plain file, since closing it would drop SQLite's locks.
        others = (path for path in session.parent.iterdir() if path.is_file() and not path.samefile(session))
        for path in (path for path in others if not path.name.startswith((".", f"{session.name}-"))):
            if self._stopped.is_set() or role_of(path) != "session":
                continue
            other, project = folder.summary_of(path), job.tables.project
            names = {"name": project.name, "number": project.number}
            is_same_job = all(other.project.get(key, value) == value for key, value in names.items() if value)
            if is_same_job and other.identity != own and other.synthetic == job.synthetic:
                found += [pile for pile in other.piles if pile.kind == "acip"]
        found.sort(key=lambda pile: pile.started or 0)
        self._piles = {listed: pile for pile in found if (listed := job.schedule.ids.spelling(pile.id))}

    @property
    def built(self) -> dict[str, PileSummary]:
        """The latest record of each listed pile in the other sessions."""
        return self._piles

    def too_fresh(self, monitor: RigMonitor, pile_id: str, now: float | None) -> list[FreshPile]:
        """Return the fresh piles that `pile_id` would be too near if it were started `now`."""
        job, limits = monitor.job, limits_of(monitor.job) or ComparisonLimits()

        def place(name: str, diameter: float | None, started: float | None, took: float = 0.0) -> PlacedPile:
            listed = job.schedule.ids.spelling(job.schedule.corrected.get(name, name)) or name
            position, ended = job.schedule.positions.get(listed), started and started + took
            return PlacedPile(listed, position, diameter, started, ended, limits=limits)

        pile = place(pile_id, monitor.workday.plan.for_pile(pile_id).diameter, now)
        if pile.position is None:
            return []
        others = [
            place(name, each.totals["diameter"], each.started, each.duration or 0.0)
            for name, each in self._piles.items()
            if each.totals["grout"] != 0 and (each.ended or 0) > (now or 0) - limits.fresh_time
        ]
        others += [
            place(each.id, each.plan.diameter, each.started, each.span.ended - each.span.began)
            for each in monitor.workday.records(final=False)
            if each.grout_volume != 0
        ]
        return fresh_neighbours(pile, others)
