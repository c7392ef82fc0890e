"""A job's register: what has become of each scheduled pile, and what each pile that was built counts as."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

from analysis.naming import id_key
from analysis.site.fresh_grout import drilled_near_fresh
from analysis.site.grout_drift import grout_drifts
from analysis.site.hard_layer_levels import odd_hard_layers
from analysis.site.piles import Observation, PlacedPile, Position
from daq.config.table import nearest
from daq.results.job_summary import JobSummary
from daq.results.pile import RANK, UNLISTED, PileSummary
from drivers.errors import InputError

Status = Literal["built", "missing", "failed", "replaced", "built twice", "under way"]
Account = Literal["payable", "in review", "failed", "repeated"]
STATUSES: tuple[Status, ...] = get_args(Status)
ACCOUNTS: tuple[Account, ...] = get_args(Account)
_Standing = dict[str, tuple[str, PileSummary]]
"""The name and the last record of each pile that has not failed, by the key of its id."""


class BuiltPile(NamedTuple):
    """One pile in the ground. An id that was built twice has two."""

    pile: PileSummary
    account: Account
    """What it counts as for payment."""
    gap: float | None
    """Seconds since its rig finished the pile before, if that was on the same day."""
    observations: tuple[Observation, ...]

    @property
    def day(self) -> str:
        return day_of(self.pile.started)


class RegisterRow(NamedTuple):
    id: str
    status: Status
    position: Position | None
    built: tuple[BuiltPile, ...]
    """The oldest first."""
    replaced_by: str | None = None
    """The pile of another id that stands in its place."""

    @property
    def last(self) -> PileSummary | None:
        return self.built[-1].pile if self.built else None

    @property
    def unlisted(self) -> bool:
        return bool(self.last and self.last.unlisted)

    @property
    def title(self) -> str:
        return self.id + UNLISTED * self.unlisted

    @property
    def is_complete(self) -> bool:
        """Whether a pile stands here, or in its place, that has passed or has been accepted."""
        return self.status != "failed" and any(each.account == "payable" for each in self.built)


class RegisterFilter(NamedTuple):
    """Days are inclusive, and in this computer's zone."""

    since: date | None = None
    until: date | None = None
    rigs: Collection[str] = ()
    statuses: Collection[str] = ()

    @property
    def words(self) -> str:
        days = [f"from {self.since}"] * bool(self.since) + [f"until {self.until}"] * bool(self.until)
        days = [str(self.since)] if self.since and self.since == self.until else days
        return ", ".join([*days, *(f"rig {rig}" for rig in self.rigs), *self.statuses])

    def admits(self, built: BuiltPile) -> bool:
        if self.rigs and built.pile.rig.casefold() not in (rig.casefold() for rig in self.rigs):
            return False
        if not (self.since or self.until):
            return True
        return bool(built.day) and str(self.since or date.min) <= built.day <= str(self.until or date.max)


@dataclass(frozen=True)
class JobRegister:
    job: JobSummary
    all_rows: list[RegisterRow]
    """Of the whole job, whatever the filter: the schedule's in its order, and then the others."""
    rows: list[RegisterRow]
    built: list[BuiltPile]
    """In the order built."""
    filter: RegisterFilter = RegisterFilter()

    @property
    def piles(self) -> list[PileSummary]:
        return [each.pile for each in self.built]

    @property
    def warnings(self) -> list[str]:
        """The job's, less those that are only about files which have no pile in this part of it."""
        shown, about = {pile.file for pile in self.piles}, self.job.warned_files
        return [w for w in self.job.warnings if w not in about or not shown.isdisjoint(about[w])]

    @property
    def complete(self) -> list[RegisterRow]:
        """The scheduled piles that need nothing more."""
        done = {row.id for row in self.all_rows if row.is_complete}
        return [r for r in self.all_rows if r.id in self.job.planned and (r.replaced_by or r.id) in done]

    def only(self, wanted: RegisterFilter) -> "JobRegister":
        """Return the part that `wanted` admits. Each status stays what the whole job makes it."""
        rigs = sorted({each.pile.rig for each in self.built} - {""})
        for rig in wanted.rigs:
            if rig.casefold() not in map(str.casefold, rigs):
                hint = nearest(rig, rigs) if rigs else "Name each rig in its job, as [project] rig"
                raise InputError(f"--rig: no pile was built by {rig!r}. {hint}")
        rows = [row for row in self.rows if row.status in (wanted.statuses or STATUSES)]
        if wanted.since or wanted.until or wanted.rigs:
            rows = [row for row in rows if any(map(wanted.admits, row.built))]
        kept = {id(each) for row in rows for each in row.built if wanted.admits(each)}
        return replace(
            self, rows=rows, built=[each for each in self.built if id(each) in kept], filter=wanted
        )


def day_of(wall: float | None) -> str:
    """Return the date in this computer's zone, or nothing if it is unknown."""
    try:
        return "" if wall is None else time.strftime("%Y-%m-%d", time.localtime(wall))
    except (OSError, OverflowError, ValueError):
        return ""


def register_of(job: JobSummary) -> JobRegister:
    piles, rigs = job.piles, _rigs(job.piles)
    names: dict[str, str] = {}  # the first spelling of each id that no schedule lists
    records: dict[str, list[int]] = {name: [] for name in job.planned}
    for number, pile in enumerate(piles):
        name = pile.listed_as if pile.listed_as in job.planned else names.setdefault(id_key(pile.id), pile.id)
        records.setdefault(name, []).append(number)

    for numbers in records.values():
        # With no dates, nothing shows that a sound pile came after a failed one, and not before it.
        if any(piles[n].started is None for n in numbers):
            numbers.sort(key=lambda n: -RANK.index(piles[n].outcome))
    last = {numbers[-1] for numbers in records.values() if numbers}
    seen, gaps = _observations(job, rigs), dict(_gaps(piles, rigs))
    built = [
        BuiltPile(pile, _account(pile, stands=n in last), gaps.get(n), tuple(seen.get(n, ())))
        for n, pile in enumerate(piles)
    ]
    latest = {name: piles[own[-1]] for name, own in records.items() if own}
    standing = {id_key(name): (name, pile) for name, pile in latest.items() if pile.outcome != "fail"}
    rows = [
        _row(name, job.planned.get(name), [built[n] for n in own], standing) for name, own in records.items()
    ]
    return JobRegister(job, rows, rows, built)


def _account(pile: PileSummary, *, stands: bool) -> Account:
    if pile.outcome == "fail":
        return "failed"
    return "repeated" if not stands else "payable" if pile.outcome == "pass" else "in review"


def _replacement(name: str, failed: PileSummary, standing: _Standing) -> str | None:
    """Return the pile that the engineer named in its place, or else a later one with an R after its id."""
    named = failed.decision and failed.decision.replaced_by
    if not (found := standing.get(id_key(named or f"{name}R"))):
        return None
    other, pile = found
    # One that was there before the failure is a pile in its own right, as the right one of a pair is.
    is_earlier = pile.started is not None and failed.started is not None and pile.started < failed.started
    return None if is_earlier and not named else other


def _row(name: str, at: Position | None, built: list[BuiltPile], standing: _Standing) -> RegisterRow:
    status: Status = "missing"
    replacement, last = None, built[-1].pile if built else None
    if last and last.under_way:
        status = "under way"
    elif last and last.outcome == "fail":
        replacement = _replacement(name, last, standing)
        status = "replaced" if replacement else "failed"
    elif last:
        earlier = {each.account for each in built[:-1]}
        status = "built twice" if "repeated" in earlier else "replaced" if earlier else "built"
    return RegisterRow(name, status, at, tuple(built), replacement)


def _rigs(piles: Sequence[PileSummary]) -> list[str]:
    """Return each pile's rig. Unnamed ones are taken for one rig, unless two were at work at once."""
    timed = [pile for pile in piles if not pile.rig and pile.started is not None]
    several = any(a.file != b.file and (a.ended or 0) > (b.started or 0) for a, b in pairwise(timed))
    return [pile.rig or pile.file * several for pile in piles]


def _gaps(piles: Sequence[PileSummary], rigs: Sequence[str]) -> Iterator[tuple[int, float]]:
    latest: dict[str, PileSummary] = {}
    for number, (pile, rig) in enumerate(zip(piles, rigs, strict=True)):
        before, latest[rig] = latest.get(rig), pile
        if before and before.ended and pile.started and day_of(before.ended) == day_of(pile.started):
            yield number, max(pile.started - before.ended, 0.0)


def placed(pile: PileSummary, job: JobSummary, rig: str = "") -> PlacedPile:
    totals = pile.totals
    return PlacedPile(
        id=pile.listed_as,
        position=job.planned.get(pile.listed_as),
        diameter=totals["diameter"],
        started=pile.started,
        ended=pile.ended,
        rig=rig,
        depth=pile.depth or 0.0,
        grouted=totals["grout"] != 0,
        grout_factor=None if pile.under_way else totals["grout_factor"],
        hard_top=next(iter(pile.hard_tops), None),
        upper_tops=pile.hard_tops[1:],
        ground_level=totals.get("ground_level"),
        limits=job.limits,
    )


def _observations(job: JobSummary, rigs: Sequence[str]) -> dict[int, list[Observation]]:
    numbers = [n for n, pile in enumerate(job.piles) if pile.kind == "acip"]
    piles = [placed(job.piles[n], job, rigs[n]) for n in numbers]
    found: dict[int, list[Observation]] = {}
    for compare in (drilled_near_fresh, odd_hard_layers, grout_drifts):
        for each in compare(piles):
            found.setdefault(numbers[each.pile], []).append(each)
    return found
