"""One rig's line in the site's table."""

import time
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from analysis.driving.acceptance import alarms_of
from analysis.driving.progress import capacity_of
from analysis.driving.soundness import checked_blows
from analysis.findings import Finding
from daq.playback.replica_feed import ReplicaFeed
from daq.processing.batch_matching import match_all
from daq.results.driving_monitor import DrivingMonitor
from daq.results.rig_monitor import RigMonitor
from daq.storage.store import check_file
from daq.sync.protocol import HEARTBEAT
from daq.sync.status_files import RigContact
from drivers.errors import InputError

SILENT_AFTER = 3 * HEARTBEAT + 1  # s

State = Literal["live", "resting", "no data", "behind", "silent", "stopped", "reading", "unreadable"]


@dataclass(frozen=True, slots=True)
class RigStatus:
    rig: str
    path: Path
    state: State
    age: float | None = None
    """Seconds since its latest sample or blow."""
    pile: str = ""
    phase: str = ""
    """The last phase that is known, even if the rig has since fallen silent."""
    depth: float | None = None
    grout_factor: float | None = None
    """The lowest of the pile's increments so far, since a good total can hide a neck."""
    capacity: float | None = None
    blows: int | None = None
    done: Counter[str] = field(default_factory=Counter)
    """Piles, by verdict."""
    alarms: tuple[Finding, ...] = ()
    """On this pile, or on the rig's links and disk. The most pressing comes first."""
    earlier: tuple[tuple[str, Finding], ...] = ()
    """Those on earlier piles that the cab has not acknowledged, each with its pile's id."""
    remarks: tuple[str, ...] = ()
    synthetic: bool = False


class RigWatch:
    def __init__(self, name: str, path: Path) -> None:
        self.name, self.path = name, path
        self.feed: ReplicaFeed | None = None
        self.contact = RigContact()
        self.forked = False
        self._problem = ""
        self._figures: tuple[object, RigStatus] | None = None
        self._done: tuple[object, Counter[str]] = (None, Counter())

    def poll(self, budget: float) -> bool:
        """Read for about `budget` seconds, and return whether there is more to read."""
        try:
            if self.feed is None:
                check_file(self.path)
                self.feed = ReplicaFeed(self.path)
        except (InputError, ValueError, LookupError, TypeError) as error:
            self._problem = str(error)
            return False
        self.feed.contact = self.contact
        if self.feed.poll(budget):
            self._figures = None
        return self.feed.behind

    def status(self) -> RigStatus:
        """Readings that are out of date are left blank, so that they are not taken for live ones."""
        feed = self.feed
        if problem := feed.problem if feed else self._problem:
            remark = problem.removeprefix(f"{self.path}: ")
            return RigStatus(self.name, self.path, "unreadable", remarks=(remark,))
        if feed is None or feed.behind:
            return RigStatus(self.name, self.path, "reading")
        if self._figures is None or self._figures[0] is not feed.pipeline.entry:
            self._figures = feed.pipeline.entry, self._measured(feed)
        state, known = self._state(feed), self._figures[1]
        status = replace(known, state=state, age=feed.silence, remarks=(*self._remarks(), *known.remarks))
        if state in ("live", "resting"):
            return status
        return replace(status, depth=None, grout_factor=None, capacity=None, blows=None)

    def _state(self, feed: ReplicaFeed) -> State:
        if not feed.stale:
            return "live"
        heard = time.time() - self.contact.heard < SILENT_AFTER
        if heard and self.contact.behind:
            return "behind"
        if feed.has_stopped:
            return "stopped"
        if not heard:
            return "silent"
        monitor = feed.monitor
        faulty = any(link.down or link.garbled for link in monitor.links) or monitor.disk_problem
        return "no data" if faulty or monitor.silent_sources(stale=True) else "resting"

    def _remarks(self) -> list[str]:
        behind, trouble = self.contact.behind, self.contact.trouble
        remarks = [f"The collector cannot store it: {trouble}"] if trouble else []
        remarks += [f"{behind:,} entries are still on the rig"] if behind else []
        if self.forked:
            remarks.append("The rig's corrections differ from the office's: see the file beside this copy")
        if abs(self.contact.skew) > 120:
            side = "slow" if self.contact.skew > 0 else "fast"
            remarks.append(f"The rig's clock is {abs(self.contact.skew) / 60:,.0f} min {side}")
        return remarks

    def _measured(self, feed: ReplicaFeed) -> RigStatus:
        monitor = feed.monitor
        renamed = {str(c.old): str(c.new) for c in monitor.corrections if c.key == "id"}
        pile, done = renamed.get(monitor.pile_id, monitor.pile_id), self._verdicts(feed)
        known = RigStatus(self.name, self.path, "live", pile=pile, done=done, synthetic=monitor.job.synthetic)
        known = replace(known, remarks=tuple(monitor.integrity_warnings))
        if isinstance(monitor, RigMonitor):
            known = _with_rig_readings(known, monitor)
        elif isinstance(monitor, DrivingMonitor):
            known = _with_hammer_readings(known, monitor)
        # The pile's own findings count, acknowledged in the cab or not: they are still wrong.
        alarms, earlier = list(known.alarms), []
        for alarm in monitor.latched:
            if alarm.active and isinstance(alarm.subject, str) and alarm.subject != monitor.pile_id:
                earlier.append((renamed.get(alarm.subject, alarm.subject), alarm.finding))
            elif alarm.active and all(alarm.finding.code != own.code for own in known.alarms):
                alarms.append(alarm.finding)
        alarms.sort(key=lambda finding: finding.severity != "fail")
        return replace(known, alarms=tuple(alarms), earlier=tuple(earlier))

    def _verdicts(self, feed: ReplicaFeed) -> Counter[str]:
        """Count finished piles by verdict. The one being worked on counts only once recording has ended."""
        monitor, ended = feed.monitor, feed.has_stopped
        stage = (monitor, monitor.pile_count, monitor.working_on, ended, len(monitor.integrity_warnings))
        if stage != self._done[0]:
            match_all(monitor.blows(judged=True))
            piles = monitor.piles(final=ended)
            verdicts = Counter[str](p.verdict for p in piles if ended or p.recorded_id != monitor.working_on)
            self._done = stage, verdicts
        return self._done[1]


def _with_rig_readings(known: RigStatus, monitor: RigMonitor) -> RigStatus:
    cab = monitor.cab
    record, depth = cab.record, cab.sample.depth if cab.sample else None
    return replace(
        known,
        phase=cab.phase.value,
        depth=depth if depth == depth else None,
        grout_factor=record.lowest_factor if record else None,
        alarms=record.findings if record else (),
    )


def _with_hammer_readings(known: RigStatus, monitor: DrivingMonitor) -> RigStatus:
    record = monitor.driving.record
    criteria, blow = record.plan.criteria, next(record.counted(), None)
    match_all(checked_blows(record))
    phase = "vibrating" if record.vibrations else "restrike" if record.since("restrike") else "driving"
    return replace(
        known,
        phase=phase if record.begun else "ready",
        depth=record.depth,
        capacity=capacity_of(blow, criteria) if blow else record.last_rmx,
        blows=record.blow_count,
        alarms=tuple(alarms_of(record)),
    )
