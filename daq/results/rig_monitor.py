"""The state of a rig's session."""

import json
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from math import inf, isnan

from analysis.acip.cab import CabView, cab_view
from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord
from analysis.acip.samples import NO_READING, Samples
from analysis.acip.segmentation import Statement, StatementKind
from analysis.acip.workday import Workday
from analysis.alarms import Alarm, most_pressing_first
from analysis.findings import Message
from daq.config.job import AcipJob
from daq.processing.events import Event
from daq.quantities.channels import ORDERING, sample_column
from daq.quantities.result_columns import Json
from daq.results.monitor import Extent, JudgedPile, Monitor, acknowledgement
from daq.results.pile import Note
from daq.results.pile_json import acip_json
from daq.storage.chain import START
from daq.storage.corrections import Correction
from daq.storage.entries import Action, Entry

_OFFICE_MARKS: dict[str, StatementKind] = {
    "join": "same_hole",
    "split": "new_hole",
    "drop": "not_a_pile",
    "restore": "restore",
}
_SAID = {
    "same_hole": Message("The operator said that the auger went back into the same hole"),
    "new_hole": Message("The operator said that this is a new hole"),
}
_LEFT_OUT = {
    "zero": "Depth was zeroed {depth:.2f} m down, and that hole is left out",
    "operator": "The operator said that a hole was no pile, and it is left out: {what}",
    "office": "The office left out a hole as no pile: {what}",
}
_COARSE = 0.05  # of an increment's volume, in one stroke
_SAME_PLACE = 0.3  # m within which an acknowledged defect is still the same one


def alarms_of(record: AcipRecord) -> list[Alarm]:
    """Return an alarm for each finding, and for each that a re-drill has cleared."""
    found = [(each, True) for each in record.findings] + [(each, False) for each in record.cleared]
    return [
        Alarm(0, record.id, finding, active, time=record.span.ended if finding.time is None else finding.time)
        for finding, active in found
    ]


class RigMonitor(Monitor[AcipRecord]):
    kind = "acip"

    def __init__(self, job: AcipJob) -> None:
        super().__init__(job)
        self.workday = Workday(job.plan)
        self.newest: Samples | None = None
        """The samples that came last, with depths from the operator's zero."""
        self.built_elsewhere: set[str] = set()
        """Listed piles that the cab found in other sessions. No hole takes such an id unless it is named."""
        self._first_ids: dict[str, str] = {}  # in place of a job's first pile, where that is built
        self._jobs: list[tuple[int, AcipJob]] = [(0, job)]  # each with the number of its first sample
        self._acknowledged: dict[str, list[tuple[float | None, float]]] = {}  # depths and times, by text

    @property
    def cab(self) -> CabView:
        return cab_view(self.workday)

    @property
    def pile_id(self) -> str:
        last = self.workday.piles().last
        return last.id if last else self.next_id

    @property
    def next_id(self) -> str:
        piles = self.workday.piles()
        if piles.last and piles.named == piles.last.id:
            return piles.last.id
        return piles.next_id(self.workday.plan)

    def to_come(self) -> Iterator[str]:
        return self.workday.piles().to_come(self.workday.plan)

    @property
    def open_pile(self) -> str | None:
        hole = self.workday.open_hole
        return hole.id if hole else None

    working_on = open_pile

    @property
    def pile_count(self) -> int:
        return len(self.workday.piles().ids)

    @property
    def latched(self) -> list[Alarm]:
        on_piles = (alarm for alarm in self.pile_alarms(final=False) if not self._is_acknowledged(alarm))
        return most_pressing_first([*self.alarms.latched, *on_piles])

    def pile_alarms(self, *, final: bool = True) -> list[Alarm]:
        return [alarm for record in self.workday.records(final=final) for alarm in alarms_of(record)]

    def silent_sources(self, *, stale: bool) -> set[int]:
        wires, sample = [wire for wire in self.job.wires if wire.channel not in ORDERING], self.workday.latest
        if stale or sample is None:
            return {wire.source for wire in wires if wire.channel == "depth"}
        silent = {name for name, why in sample.faults if why == NO_READING}
        return {wire.source for wire in wires} - {
            w.source for w in wires if sample_column(w.channel) not in silent
        }

    def own_json(self, record: AcipRecord) -> Json:
        return acip_json(record)

    def warnings(self) -> list[str]:
        """Each hole that is no pile has one, so that none vanishes unseen."""
        words = _plan_warnings(self.workday.plan.for_pile(self.pile_id))
        for record, cause in self.workday.piles(ended=True).left_out:
            grout = f"{record.grout_volume:.2f} m³ of" if record.grout_volume else "no"
            what = f"{record.id}, {record.depth:.2f} m deep, with {grout} grout"
            words.append(_LEFT_OUT[cause].format(depth=record.depth, what=what))
        if self.workday.count and not self.workday.records():
            hint = ", and went far above it: is its sign reversed?" if self.workday.highest < -3 else ""
            words.append(f"No pile was found: depth never passed 0.3 m below its zero{hint}")
        return words

    @property
    def _now(self) -> float:
        return self.workday.latest.time if self.workday.latest else 0.0

    def _judged_piles(self, final: bool) -> Iterator[JudgedPile[AcipRecord]]:
        for record in self.workday.records(final=final):
            span = record.span
            last = span.last_origin if isinstance(span.last_origin, Entry) else START
            job = self._jobs[bisect_right(self._jobs, span.samples[-1], key=lambda each: each[0]) - 1][1]
            extent = Extent(job, last, (span.entered, span.ended), span.ended - span.began)
            yield JudgedPile(
                record.id, record.started, record, record.findings, extent, record.increments, record.remarks
            )

    def _measure(self, event: Event, entry: Entry) -> None:
        assert isinstance(event, Samples)
        self.newest, wall = self.workday.add(event), float(event.wall[-1])
        self.wall = None if isnan(wall) else wall

    def _act(self, action: Action) -> bool:
        day, hole = self.workday, self.workday.open_hole
        in_ground = hole is not None and not hole.tip_is_out
        match action.name:
            case "note":
                depth = hole.present.log.tip if hole and in_ground else None
                self.notes.append(Note(self.pile_id, action.text, depth))
            case "zero_depth":
                day.zero_depth()
                return in_ground
            case "name_next_pile" | "not_a_pile":
                day.mark(action.name, action.text)
                return False
            case "built_elsewhere":
                self.built_elsewhere |= set(json.loads(action.text))
                self._follow_plan()
                return False
            case "grout_return":
                day.mark(action.name)
            case "same_hole" | "new_hole":
                day.mark(action.name)
                if in_ground or action.name == "same_hole":
                    self.changes.append((self.pile_id, _SAID[action.name]))
                return in_ground
        return True

    def _acknowledge(self, action: Action) -> None:
        if action.text.isdigit() and all(str(a.number) != action.text for a in self.alarms.latched):
            # An earlier release numbered a pile's alarms too. The one that was showing is the most pressing.
            action = next((acknowledgement(alarm) for alarm in self.latched), action)
        if action.text.isdigit():
            super()._acknowledge(action)
        else:
            self._acknowledged.setdefault(action.text, []).append((action.value, self._now))

    def _is_acknowledged(self, alarm: Alarm) -> bool:
        top = alarm.finding.top or 0.0
        bottom = alarm.finding.bottom or inf
        raised = alarm.finding.time or -inf
        return any(
            raised <= time and (depth is None or top - _SAME_PLACE <= depth <= bottom + _SAME_PLACE)
            for depth, time in self._acknowledged.get(acknowledgement(alarm).text, ())
        )

    def _correct(self, correction: Correction) -> None:
        super()._correct(correction)
        if kind := _OFFICE_MARKS.get(correction.key):
            self.workday.add_mark(Statement(kind, float(correction.new), by_office=True))

    def _concerns(self, correction: Correction, pile: JudgedPile[AcipRecord]) -> bool:
        if correction.key not in _OFFICE_MARKS:
            return super()._concerns(correction, pile)
        # It changes the pile that it names, and may change the id of each one after.
        was_split = correction.key == "split" and correction.old == pile.id
        return bool(pile.record.span.ended >= correction.new or was_split)

    def _change_job(self, job: AcipJob) -> None:
        self._jobs.append((self.workday.count, job))
        self._follow_plan()

    def _follow_plan(self) -> None:
        """Give the workday the job's plan, less the piles that other sessions have built."""
        plan = self._jobs[-1][1].plan
        if self.built_elsewhere:
            schedule = plan.schedule.passing_over(frozenset(self.built_elsewhere))
            first, begun = self._first_ids.get(plan.id, plan.id), self.workday.piles().ids
            if first not in begun and schedule.ids.spelling(first) in self.built_elsewhere:
                first = self._first_ids[plan.id] = next(schedule.to_come([*begun, first]), first)
            plan = replace(plan, id=first, schedule=schedule)
        self.workday.change_plan(plan)


def _plan_warnings(plan: AcipPlan) -> list[str]:
    warnings = []
    if plan.feed == "pumped" and (share := plan.stroke_height / plan.criteria.increment) > _COARSE:
        warnings.append(
            f"The grout meter is too coarse for the increment: one stroke is {share:.0%} of its volume. "
            "One increment's factor may be off by that much, so only a larger shortfall is a finding"
        )
    fitted = plan.rig.fitted
    unchecked = {
        "length (no design_depth)": plan.design_depth is None,
        "tilt (no inclinometer)": "tilt_x" not in fitted,
        "turns per pitch (no rotation or auger_pitch)": "rotation" not in fitted or not plan.auger_pitch,
        "grout pressure (no gauge)": "grout_pressure" not in fitted and plan.feed == "pumped",
    }
    if missing := [words for words, is_missing in unchecked.items() if is_missing]:
        warnings.append(f"Not checked: {', '.join(missing)}")
    return warnings
