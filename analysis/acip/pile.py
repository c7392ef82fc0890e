"""One pile being installed: follows the tip, and books each step as drilling or grouting."""

from enum import StrEnum

from analysis.acip.drilling import DrillingLog
from analysis.acip.grout import GroutLedger, Known
from analysis.acip.incidents import Incident, Incidents
from analysis.acip.increments import EPSILON
from analysis.acip.plan import Plan
from analysis.acip.plug import PlugWatch
from analysis.acip.sample import NO_READING, Sample

HEAD_RISE = 0.3  # m of lift that ends the building of head
REDRILL_DESCENT = 0.5  # m; less is a re-seat
START_DEPTH = 0.3  # m; shallower is the auger resting on the ground
OUT_DEPTH = 0.05  # m; a tip this near the ground has left it

# In a longer gap the rig could have moved to another pile, so going down again proves nothing.
_LONGEST_CURABLE_GAP = 120.0
_GROUT_CHANNELS = ("grout_volume", "grout_pressure")


class Phase(StrEnum):
    IDLE = "idle"
    DRILLING = "drilling"
    BUILDING_HEAD = "building head"
    GROUTING = "grouting"
    REDRILLING = "re-drilling"
    DONE = "done"


class Pile:
    def __init__(self, plan: Plan, first: Sample) -> None:
        self.plan = plan
        self.id = plan.id
        self.started = first.wall
        self.last = first
        """The latest sample that had a depth."""
        self.depth = max(first.depth, 0.0)
        """The greatest depth."""
        self.apex = self.depth
        """The highest that the tip has been since it last drilled. All below is as it will stay."""
        self.drilling = DrillingLog(plan.criteria.increment)
        self.grout = GroutLedger(plan.criteria.increment)
        self.incidents = Incidents(plan.criteria.increment)
        self.plug = PlugWatch(plan)
        self.pumped = 0.0
        """Grout placed below ground, on every pass."""
        self.lifted = False
        """Grout has been pumped and the tip has left the bottom."""
        self.redrilling = False
        self.redrills = 0
        self.grout_return: float | None = None
        self.flowed_at = first.time
        self.drilling_time = 0.0
        """From the start to the greatest depth."""
        self.began = first.time
        self._metered = first  # the latest sample that had both depth and volume
        self._floor = self.depth  # where the present pass began
        self._drilled_at = first.time
        self._flowed_depth = self.depth
        self._wet_from: float | None = None
        if first.depth > START_DEPTH:
            self.incidents.add(Incident("gap", 0.0, first.depth))

    @property
    def flushing(self) -> bool:
        """Fluid was pumped while the hole was being deepened, so flow alone does not mean grout."""
        return self._wet_from is not None and self.depth > self._wet_from + HEAD_RISE

    @property
    def grouting_began(self) -> bool:
        if self.lifted:
            return True
        if self.pumped <= 0:
            return False
        return not self.flushing or (
            self.plan.design_depth is not None and not self.plan.is_short(self.depth)
        )

    @property
    def phase(self) -> Phase:
        if not self.grouting_began:
            return Phase.DRILLING if self.depth > 0 else Phase.IDLE
        if self.last.depth <= 0:
            return Phase.DONE
        if self.redrilling and self.flowed_at <= self._drilled_at:
            return Phase.REDRILLING
        at_bottom = self.apex > self.depth - HEAD_RISE
        return Phase.BUILDING_HEAD if at_bottom else Phase.GROUTING

    def booked_to(self, *, final: bool) -> float:
        """The depth below which all grout is booked: the apex, unless the meter is behind."""
        if self._metered is self.last or (final and not self._is_gap(self._metered, self.last)):
            return self.apex
        return max(self.apex, self._metered_depth)

    @property
    def _metered_depth(self) -> float:
        return self._floor if self._metered.time < self._drilled_at else self._metered.depth

    def add(self, now: Sample) -> None:
        if now.faults:
            self._note_faults(now)
        depth, metered = now.depth, now.grout_volume == now.grout_volume
        if depth != depth:
            return
        if self.plug.add(now):
            self.incidents.add(Incident("jam", max(depth, 0.0), max(depth, 0.0)))
        before = self.last
        seen = not self._is_gap(before, now)
        if not seen:
            self._note_gap(before, now)
        volume, known = self._meter(now)
        top = self.depth

        if depth > top + EPSILON:
            if seen:
                self.drilling.advance(max(top, before.depth) if top else before.depth, before, now)
            self._deepen(now, volume)
            self.drilling_time = now.time - self.began
        elif self.grouting_began or not seen or top < START_DEPTH:
            if not self.flushing:
                self.drilling.forget_dwell()
        else:
            self.drilling.dwell(before, now)

        if self._is_drilling_down(now):
            self._drill_through(now, volume)
        elif metered:
            self._withdraw(now, volume, known)
        else:
            self._rise(now)
        self.last = now
        if metered:
            self._metered = now

    def resume(self, now: Sample) -> None:
        """The auger has gone back into this pile after leaving it."""
        self.last = self._metered = now
        self.redrilling = True
        self.redrills += self.lifted
        self._drill_through(now, 0.0)

    def _is_gap(self, before: Sample, now: Sample) -> bool:
        return now.time - before.time > self.plan.criteria.max_gap or now.restarts != before.restarts

    def _meter(self, now: Sample) -> tuple[float, Known]:
        """The volume pumped since the last reading, and how well it is known."""
        before = self._metered
        volume = now.grout_volume - before.grout_volume
        if volume != volume:
            return 0.0, Known.NOTHING
        if now.unmetered != before.unmetered or now.restarts != before.restarts:
            return volume, Known.NOTHING
        return volume, Known.TOTAL if self._is_gap(before, now) else Known.PLACE

    def _deepen(self, now: Sample, volume: float) -> None:
        if self.lifted and not self.flushing:
            self._wet_from = None  # a short pile being drilled on: what was pumped was grout
        self.depth = now.depth
        if volume <= 0 and now.depth > self._flowed_depth + REDRILL_DESCENT and not self.lifted:
            self._drop_fluid(now)
            self._wet_from = None
        elif self.flushing:
            self._drop_fluid(now)

    def _drop_fluid(self, now: Sample) -> None:
        """What was pumped so far was fluid on the first way down."""
        self.pumped, self.redrills = 0.0, 0
        self.lifted = self.redrilling = False
        self._floor = self.apex = min(self.apex, now.depth - 2 * EPSILON)

    def _is_drilling_down(self, now: Sample) -> bool:
        if self.redrilling:
            return now.depth > self._floor + EPSILON
        if self.pumped <= 0 and not self.lifted:
            return now.depth > self.apex + EPSILON
        if now.depth <= self.apex + REDRILL_DESCENT:
            return False
        self.redrilling = True
        self.redrills += self.lifted
        return True

    def _drill_through(self, now: Sample, volume: float) -> None:
        if self.grout.cells:
            self.grout.wipe_above(now.depth)
        if self.incidents.all:
            self.incidents.wipe_above(now.depth)
        self._floor = self.apex = now.depth
        self._drilled_at = now.time
        if volume > 0:
            self._note_flow(now)
            if self.lifted:
                self.pumped += volume
        elif self.lifted:
            self.flowed_at, self._flowed_depth = now.time, now.depth

    def _withdraw(self, now: Sample, volume: float, known: Known) -> None:
        before = self._metered_depth
        if self.redrilling or not self.pumped:
            before = min(before, self._floor)
        top, bottom = (now.depth, before) if now.depth < before else (before, now.depth)
        unplaced = known < Known.PLACE
        if volume > 0 or unplaced:
            if volume > 0 and not self.pumped and not self.flushing:
                self._check_delay(now)
            self.pumped += self.grout.credit(top, bottom, volume, now.grout_pressure, known)
            if unplaced and self._metered is not self.last:
                self.incidents.add(Incident("silent", top, bottom, about=("grout_volume",), curable=True))
        self._rise(now)
        if volume > 0:
            self._note_flow(now)
        elif unplaced:
            self.flowed_at, self._flowed_depth = now.time, now.depth
        else:
            self._check_interruption(now)

    def _rise(self, now: Sample) -> None:
        if now.depth < self.apex:
            self.apex = max(now.depth, 0.0)
            if self.apex <= self._floor - HEAD_RISE:
                self.redrilling = False
        if self.pumped > 0 and self.apex <= self.depth - HEAD_RISE:
            self.lifted = True

    def _note_flow(self, now: Sample) -> None:
        self.flowed_at, self._flowed_depth = now.time, now.depth
        if self._wet_from is None and not self.lifted:
            self._wet_from = self.depth

    def _check_delay(self, now: Sample) -> None:
        waited = now.time - self._drilled_at
        if waited > self.plan.criteria.max_grout_delay:
            self.incidents.add(Incident("late_start", self.depth, self.depth, waited, curable=True))

    def _check_interruption(self, now: Sample) -> None:
        plan = self.plan
        if now.depth <= OUT_DEPTH:
            return
        # Between two strokes of a slow pump the tip rises with no count, and nothing is wrong.
        limit = max(HEAD_RISE, 2 * plan.rig.stroke / plan.area if plan.area else 0)
        wet_depth = self._flowed_depth if self.pumped else self._floor
        if wet_depth - now.depth > limit:
            self.incidents.add(Incident("dry_lift", now.depth, wet_depth, curable=True))
        paused = now.time - self.flowed_at
        if paused > plan.criteria.max_grout_pause and self.grouting_began:
            self.incidents.add(Incident("pause", now.depth, now.depth, paused, curable=True))

    def _note_gap(self, before: Sample, now: Sample) -> None:
        top, bottom = sorted((max(before.depth, 0.0), max(now.depth, 0.0)))
        seconds = now.time - before.time
        if now.restarts != before.restarts:
            self.incidents.add(Incident("restart", top, bottom))
        else:
            curable = self.grouting_began and seconds <= _LONGEST_CURABLE_GAP
            self.incidents.add(Incident("gap", top, bottom, seconds, curable=curable))

    def _note_faults(self, now: Sample) -> None:
        depth = max(now.depth if now.depth == now.depth else self.last.depth, 0.0)
        for channel, reason in now.faults:
            if reason != NO_READING:
                self.incidents.add(Incident("fault", depth, depth, about=(channel, reason)))
            elif channel in ("depth", "grout_volume") or (channel == "grout_pressure") == self.grouting_began:
                curable = channel in _GROUT_CHANNELS
                self.incidents.add(Incident("silent", depth, depth, about=(channel,), curable=curable))
