"""Gathers visits into piles and gives them their ids, heeding what the operator and the office have said."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from analysis.acip.hole import Hole, Sameness
from analysis.acip.plan import ENTRY_DEPTH, AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.samples import Samples
from analysis.acip.sections import tip_depths
from analysis.acip.summary import time_of_entry
from analysis.acip.visits import Visit
from analysis.naming import free_id

StatementKind = Literal["name_next_pile", "grout_return", "same_hole", "new_hole", "not_a_pile", "restore"]

_SPOTTING = 1.5  # m; a shallower hole, left with no grout, is the auger being set on its mark
_HOLES_KEPT = 2  # whose samples are kept, for the auger to go back into


class Statement(NamedTuple):
    """Something that a person said, at the time of a sample."""

    kind: StatementKind
    time: float
    text: str = ""
    """The next pile's id, or that of the hole which is no pile."""
    by_office: bool = False


class OmittedHole(NamedTuple):
    record: AcipRecord
    cause: Literal["operator", "office", "zero"]


@dataclass(frozen=True, slots=True)
class PilesSoFar:
    earlier: tuple[AcipRecord, ...] = ()
    recent: tuple[Hole, ...] = ()
    left_out: tuple[OmittedHole, ...] = ()
    marks: tuple[Statement, ...] = ()
    """Those that have not taken effect yet."""
    named: str | None = None
    ground: float = 0.0
    """What the depth read at the last pile's ground."""
    just_zeroed: bool = True

    @property
    def last(self) -> Hole | None:
        return self.recent[-1] if self.recent else None

    @property
    def ids(self) -> list[str]:
        return [each.id for each in self.earlier] + [each.id for each in self.recent]

    def to_come(self, job: AcipPlan) -> Iterator[str]:
        """Yield the ids in the job's schedule that have not been begun, the next first."""
        return job.schedule.to_come(self.ids)

    def next_id(self, job: AcipPlan) -> str:
        """Return the id that a new hole would get."""
        ids = self.ids
        taken, same_job = set(ids), self.last is None or self.last.job_id == job.id
        if self.named in taken:
            return free_id(f"{self.named}-2", taken)  # counting up would borrow another pile's id
        counting_from = ids[-1] if ids and same_job else job.id
        if self.named or counting_from not in taken:
            return self.named or counting_from
        return next(self.to_come(job), None) or free_id(counting_from, taken)

    def heeding(self, until: float) -> "PilesSoFar":
        """Return these piles with the names, returns and drops that were marked before the time `until`."""
        piles = self
        for mark in self.marks:
            if mark.time >= until or mark.kind in ("same_hole", "new_hole", "restore"):
                continue
            piles, hole = replace(piles, marks=tuple(m for m in piles.marks if m is not mark)), piles.last
            if mark.kind == "name_next_pile":
                piles = replace(piles, named=mark.text)
            elif hole and mark.kind == "grout_return":
                piles = replace(
                    piles, recent=(*piles.recent[:-1], replace(hole, returns=(*hole.returns, mark.time)))
                )
            elif hole and piles._drops(mark, hole):
                gone = OmittedHole(hole.final.record, "office" if mark.by_office else "operator")
                left_out, named = (*piles.left_out, gone), piles.named or hole.id
                piles = replace(piles, recent=piles.recent[:-1], left_out=left_out, named=named)
        return piles

    def _drops(self, drop: Statement, hole: Hole) -> bool:
        """Whether `drop` means this hole, and the office has not restored it."""
        began, ended = hole.samples.time[[0, -1]]
        restored = any(m.kind == "restore" and began <= m.time <= ended for m in self.marks)
        return not restored and (began <= drop.time <= ended or drop.text == hole.id)

    def with_visit(self, visit: Visit, job: AcipPlan) -> tuple["PilesSoFar", int]:
        """Return these piles with one more visit, and the number of the visit's last sample."""
        samples, is_out = visit.below(visit.ground)
        piles = self.heeding(time_of_entry(samples))
        pile_id, before = piles.next_id(job), piles.last
        again, again_is_out = (samples, is_out) if visit.ground == piles.ground else visit.below(piles.ground)
        until = samples.time[-1] if is_out else np.inf
        said = [m for m in piles.marks if m.kind in ("same_hole", "new_hole") and m.time <= until]
        sameness: Sameness = "new"
        if before and said:
            sameness = "same" if max(reversed(said), key=lambda m: m.by_office).kind == "same_hole" else "new"
        elif before and piles.named == before.id:
            sameness = "same"
        elif before:
            depth, plan = float(np.nanmax(samples.depth)), job.for_pile(pile_id)
            sameness = before.sameness_of(again, depth, plan, named=piles.named is not None)

        is_slight = any(_is_spotting(each, job, is_out=is_out) for each in (samples, again))
        if is_slight and (is_out or sameness == "new"):
            return piles, int(samples.number[-1])
        piles = replace(piles, marks=tuple(m for m in piles.marks if m not in said))
        if before and sameness != "new":
            hole = before.revisited(again, tip_is_out=again_is_out, sameness=sameness)
            named = None if piles.named == before.id else piles.named
            return replace(piles, recent=(*piles.recent[:-1], hole), named=named), int(again.number[-1])
        hole = Hole(pile_id, job.for_pile(pile_id), job.id, samples, visit.ground, is_out)
        return piles._with_hole(hole), int(samples.number[-1])

    def with_whole_hole(self, samples: Samples, job: AcipPlan, *, tip_is_out: bool) -> "PilesSoFar":
        """Return these piles with all of `samples` as one more, whose depth is zeroed already."""
        piles, depth = self.heeding(samples.time[0]), tip_depths(samples, job).copy()
        depth[0] = np.nan_to_num(depth[0])
        pile_id = piles.next_id(job)
        return piles._with_hole(
            Hole(pile_id, job.for_pile(pile_id), job.id, replace(samples, depth=depth), 0.0, tip_is_out)
        )

    def _with_hole(self, hole: Hole) -> "PilesSoFar":
        recent = (*self.recent, hole)
        earlier = self.earlier + tuple(each.final.record for each in recent[:-_HOLES_KEPT])
        return PilesSoFar(
            earlier,
            recent[-_HOLES_KEPT:],
            self.left_out,
            self.marks,
            None,
            hole.ground_shift,
            just_zeroed=False,
        )


def _is_spotting(samples: Samples, plan: AcipPlan, *, is_out: bool) -> bool:
    """Whether a visit is too slight to be any part of a pile: a shallow dry dip, or a tip at rest."""
    below = samples.depth > ENTRY_DEPTH
    if np.nanmax(samples.depth) > _SPOTTING or (samples.flowing & below).any():
        return False
    return is_out or ("rotation" in plan.rig.fitted and not (samples.turning & below).any())
