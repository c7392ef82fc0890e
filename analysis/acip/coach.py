"""What the operator should do next."""

from collections import deque
from dataclasses import dataclass
from math import isnan, nan

from analysis.acip.bearing import advise_depth
from analysis.acip.drilling import slope
from analysis.acip.grout import Known
from analysis.acip.increments import index_at
from analysis.acip.pile import HEAD_RISE, Phase, Pile
from analysis.acip.plan import Plan
from analysis.acip.record import PileRecord
from analysis.acip.sample import Sample
from analysis.acip.summary import head_so_far
from analysis.findings import Advice, Level, Phrase

_WINDOW = 4.0  # s over which rates are averaged
_LONGEST_WINDOW = 12.0
_STROKES = 5  # in a window, so that one more or less does not swing the flow
_MOVING = 0.003  # m/s
_SLACK = 1.05  # on the lift limit, for the flicker of counts


@dataclass(frozen=True, slots=True)
class Rates:
    """Over the last few seconds. None is unknown."""

    descent: float | None = None
    rotation_speed: float | None = None
    flow: float | None = None
    flow_error: float = 0.0
    tilt_x: float | None = None
    tilt_y: float | None = None

    @property
    def tilt(self) -> float | None:
        return None if self.tilt_x is None or self.tilt_y is None else slope(self.tilt_x, self.tilt_y)

    @property
    def lift(self) -> float | None:
        return None if self.descent is None else -self.descent


class Recent:
    """The last few samples, with no gap among them."""

    def __init__(self) -> None:
        self._samples: deque[Sample] = deque()

    def add(self, sample: Sample, max_gap: float) -> None:
        samples = self._samples
        if samples and (sample.time - samples[-1].time > max_gap or sample.restarts != samples[-1].restarts):
            samples.clear()
        samples.append(sample)
        while samples[0].time < sample.time - _LONGEST_WINDOW or len(samples) > 1000:
            samples.popleft()

    def clear(self) -> None:
        self._samples.clear()

    def rates(self, stroke: float) -> Rates:
        if not self._samples:
            return Rates()
        now = self._samples[-1]
        window = _window(list(self._samples))
        seconds = now.time - window[0].time or nan
        flow, flow_error = _flow([s for s in self._samples if not isnan(s.grout_volume)], stroke, now.time)
        return Rates(
            descent=_known((now.depth - window[0].depth) / seconds),
            rotation_speed=_known((now.rotation - window[0].rotation) / seconds),
            flow=flow,
            flow_error=flow_error,
            tilt_x=_known(sum(s.tilt_x for s in window) / len(window)),
            tilt_y=_known(sum(s.tilt_y for s in window) / len(window)),
        )


def _window(samples: list[Sample]) -> list[Sample]:
    recent = [s for s in samples if s.time >= samples[-1].time - _WINDOW]
    return recent if len(recent) > 1 else samples[-2:]


def _flow(samples: list[Sample], stroke: float, time: float) -> tuple[float | None, float]:
    """The flow, and by how much one stroke more or less would change it."""
    if len(samples) < 2 or samples[-1].time < time - _WINDOW:
        return None, 0.0
    now, start = samples[-1], _window(samples)[0]
    if now.grout_volume > start.grout_volume:
        # Look further back for enough strokes, but not into the wait before the pump started.
        enough = [s for s in samples if now.grout_volume - s.grout_volume >= _STROKES * stroke]
        waiting = [s for s in samples if s.grout_volume == samples[0].grout_volume]
        start = min(start, (enough or waiting)[-1], key=lambda s: s.time)
    seconds = now.time - start.time
    if seconds <= 0 or now.unmetered != start.unmetered:
        return None, 0.0
    return (now.grout_volume - start.grout_volume) / seconds, stroke / seconds


def _known(value: float) -> float | None:
    return None if isnan(value) else value


def lift_limit(plan: Plan, flow: float | None) -> float | None:
    """The fastest lift at which this flow gives the target grout factor."""
    return flow / (plan.area * plan.target_grout_factor) if plan.area and flow is not None else None


def projected_factor(pile: Pile, rates: Rates) -> float | None:
    """The factor that the increment at the tip will end with, if lift and flow stay as they are."""
    area, length = pile.plan.area, pile.plan.criteria.increment
    if not area or rates.flow is None or rates.lift is None or rates.lift < _MOVING or pile.apex <= 0:
        return None
    index = index_at(pile.apex, length)
    top = index * length
    cell = pile.grout.cells.get(index)
    if cell and cell.known < Known.PLACE:
        return None
    to_come = (pile.apex - top) * rates.flow / rates.lift
    return ((cell.volume if cell else 0.0) + to_come) / (area * (min(top + length, pile.depth) - top))


def advise(
    plan: Plan, pile: Pile | None, record: PileRecord | None, rates: Rates, redrill_to: float | None
) -> Advice:
    """One instruction. `record` is that of `pile`, or else of the pile just finished."""
    if pile is None or record is None:
        return _between_piles(plan, record, rates)
    if pile.plug.jammed:
        return Advice("stop", "STOP THE PUMP", Phrase("plug jammed"))
    if pile.phase in (Phase.IDLE, Phase.DRILLING):
        return _drilling(pile, record, rates)
    if pile.phase is Phase.DONE:
        return Advice("ok", "AUGER OUT", Phrase(""))
    if redrill_to is not None:
        fails = any(f.severity == "fail" and f.redrill_to is not None for f in record.findings)
        action = "DRILL ON" if redrill_to > pile.depth and not pile.lifted else "RE-DRILL"
        return Advice("stop" if fails else "warn", action, Phrase("down to {:length}", redrill_to))
    if pile.phase is Phase.REDRILLING:
        return Advice("ok", "START GROUT", Phrase("then lift again"))
    if pile.phase is Phase.BUILDING_HEAD and (head := head_so_far(pile)) is not None:
        least = pile.plan.criteria.min_initial_head
        if head < least:
            lifting = (rates.lift or 0) > _MOVING and pile.depth - pile.apex > HEAD_RISE / 2
            return Advice(
                "stop" if lifting else "warn", "HOLD", Phrase("head {:length} of {:length}", head, least)
            )
        if (rates.lift or 0) <= _MOVING:
            return Advice("ok", "LIFT", Phrase("head {:length}", head))
    return _lifting(pile, rates)


def _between_piles(plan: Plan, last: PileRecord | None, rates: Rates) -> Advice:
    if rates.tilt is not None and rates.tilt > plan.criteria.max_tilt:
        return Advice("warn", "PLUMB THE MAST", Phrase("tilt {:tilt}", rates.tilt))
    if last is None:
        return Advice("ok", "READY", Phrase("start drilling"))
    level: Level = "ok" if last.verdict == "pass" else "warn" if last.verdict == "review" else "stop"
    return Advice(level, last.verdict.upper(), Phrase("{}", last.id))


def _drilling(pile: Pile, record: PileRecord, rates: Rates) -> Advice:
    plan, deeper = pile.plan, advise_depth(pile.plan, record.bearing)
    has_aim = plan.design_depth or plan.criteria.capacity or plan.criteria.min_socket
    deep_enough = has_aim and not plan.is_short(pile.depth)
    if deep_enough and not deeper and "grout_volume" in plan.rig.fitted:
        if pile.depth - pile.last.depth > HEAD_RISE:
            return Advice("stop", "NO GROUT", Phrase("back down to {:length}", pile.depth))
        if pile.depth >= (plan.design_depth or 0) or (rates.descent or 0) <= _MOVING:
            return Advice(
                "ok", "START GROUT", Phrase("at design depth" if plan.design_depth else "deep enough")
            )
    if rates.tilt is not None and rates.tilt > plan.criteria.max_tilt:
        return Advice("stop", "PLUMB THE MAST", Phrase("tilt {:tilt}", rates.tilt))
    if plan.auger_pitch and rates.rotation_speed and rates.descent and rates.descent > _MOVING:
        turns = rates.rotation_speed * plan.auger_pitch / rates.descent
        if turns > plan.criteria.max_turns_per_pitch:
            return Advice("warn", "TURN SLOWER", Phrase("{:.1f} turns a pitch", turns))
    if deep_enough and deeper:
        return deeper
    if plan.design_depth:
        return Advice("ok", "DRILL", Phrase("{:length} to go", max(plan.design_depth - pile.last.depth, 0.0)))
    return Advice("ok", "DRILL", Phrase(""))


def _lifting(pile: Pile, rates: Rates) -> Advice:
    plan, lift = pile.plan, rates.lift
    if rates.flow is None or lift is None:
        return Advice("warn", "HOLD", Phrase("flow or lift unknown"))
    if rates.flow <= 0:
        if lift > _MOVING:
            return Advice("stop", "STOP LIFTING", Phrase("no grout flowing"))
        return Advice("warn", "HOLD", Phrase("no grout flowing"))
    limit = lift_limit(plan, rates.flow)
    if limit is None or not plan.area:
        return Advice("warn", "NO LIFT LIMIT", Phrase("diameter unknown"))
    doubt = 1 + rates.flow_error / rates.flow
    projected = projected_factor(pile, rates)
    falling_short = projected is not None and (
        projected * doubt + (plan.stroke_share or 0) < plan.criteria.min_grout_factor
    )
    if falling_short:
        return Advice("stop", "SLOW DOWN", Phrase("heading for {:.2f}", projected or 0))
    if lift > limit * doubt * _SLACK + plan.rig.depth_step / _WINDOW:
        return Advice("warn", "SLOW DOWN", Phrase("over the limit"))
    return Advice("ok", "LIFT", Phrase("steady"))
