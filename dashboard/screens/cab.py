"""The rig operator's screen."""

import json
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content

from analysis.acip.acceptance import lean
from analysis.acip.cab import CabView
from analysis.acip.guidance import Lifting, Phase
from analysis.acip.rates import Rates
from analysis.acip.samples import Sample, channel_words
from analysis.findings import Advice, Message
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.playback.site_history import SiteHistory
from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.display import Display
from daq.results.rig_monitor import RigMonitor
from daq.storage.entries import Action
from dashboard.formatting.text import date_and_time, printable
from dashboard.screens import controls
from dashboard.screens.monitor import CATCHING_UP, MonitorScreen
from dashboard.screens.next_pile import NextPile, planned_words
from dashboard.screens.pile_list import brief_row
from dashboard.widgets.bullseye import Bullseye, TiltPicture
from dashboard.widgets.depth_logs import DepthLogs
from dashboard.widgets.line import Line
from dashboard.widgets.pile_shape import PilePicture
from dashboard.widgets.readout import Readout

_GROUTING = (Phase.BUILDING_HEAD, Phase.GROUTING)
_IDS_AT_ONCE = 100  # a request to the recorder is limited in length
_SIGNS = {"ok": "●", "warn": "▲", "stop": "✖"}


def _bearing_figures(cab: CabView, display: Display, large: bool) -> Iterator[tuple[str, str]]:
    plan, criteria, bearing = cab.plan, cab.plan.criteria, cab.record.bearing if cab.record else None
    total, socket = (bearing.capacity.total, bearing.socket) if bearing else (None, None)
    yield "est.", display.quantity(total, "force")
    if required := criteria.capacity:
        yield "need", display.quantity(required, "force") + " ✔" * ((total or 0) >= required)
    if plan.ground and plan.ground.hard_layers:
        unproven = "?" * bool(socket and bearing and bearing.hard and bearing.hard.found is None)
        length = display.number(socket, "length") + unproven
        least = criteria.min_socket
        words = f"{length}/{display.number(least, 'length')}" if least else length
        unit = f" {display.unit('length').name}"
        yield "socket", words + unit * (large or len(words + unit) < 10)


class CabScreen(MonitorScreen):
    OWN_ROW = controls.LIVE_RIG
    NAMING_HINT = "The next hole's id. Give the last pile's id to drill that pile again."
    NOTES = (
        "Each log runs from zero to the number in its heading.",
        "The pile: █ sound, ▒ low grout, ? unknown, between lines at nominal size.",
        "With a boring: ▶ is where drilling turned hard. Until then the socket has a ?.",
        "est. is the estimated ultimate capacity of a sound pile that ended here.",
        "Head in hand is the grout pumped, less the length lifted, as a length of pile.",
        "The tilt ring is the limit, and its centre is the rake. -- is unknown, and absent is not measured.",
    )

    def __init__(self, feed: Feed) -> None:
        super().__init__(feed)
        self._history = SiteHistory(feed.path if isinstance(feed, LiveFeed) else None, feed.monitor.job)
        self._told: set[str] = set()

    def on_mount(self) -> None:
        self._history.start()

    def on_unmount(self) -> None:
        self._history.stop()

    def _pass_over_built_piles(self) -> None:
        """It goes through the session, so that a replay gives the holes the same ids."""
        new = sorted(self._history.built.keys() - self._monitor.built_elsewhere - self._told)[:_IDS_AT_ONCE]
        if new and isinstance(self.feed, LiveFeed) and not self.feed.behind:
            self._told.update(new if self.feed.act(Action("built_elsewhere", json.dumps(new))) else ())

    def _caution(self, pile_id: str, now: float | None) -> str:
        """Return why this pile should perhaps not be drilled at this time, or nothing."""
        if built := self._history.built.get(self._monitor.job.schedule.ids.spelling(pile_id) or ""):
            return f"▲ BUILT ALREADY, {date_and_time(built.started)}"
        if fresh := self._history.too_fresh(self._monitor, pile_id, now):
            words = "▲ FRESH GROUT: {} is {:length} away, {:duration} old"
            return self.display_units.format(words, *fresh[0]) + f", and {len(fresh) - 1} more" * (
                len(fresh) > 1
            )
        return ""

    @property
    def _now(self) -> float | None:
        return time.time() if isinstance(self.feed, LiveFeed) else self._monitor.wall

    def action_name_next(self) -> None:
        monitor, planned = self._monitor, planned_words(self._monitor, self.display_units)
        dialog = NextPile(self.NAMING_HINT, monitor.next_id, planned, partial(self._caution, now=self._now))
        self.ask(dialog, partial(self.act, "name_next_pile"))

    @property
    def _monitor(self) -> RigMonitor:
        assert isinstance(self.feed.monitor, RigMonitor)
        return self.feed.monitor

    def body(self) -> ComposeResult:
        with Horizontal(id="readouts"):
            yield from (Readout(id=name) for name in ("depth", "second", "pressure"))
            yield Line(id="advice")
        with Horizontal(id="middle"):
            yield DepthLogs(id="logs")
            with Vertical(id="side"):
                yield Bullseye(id="tilt")
                yield Line(id="figures")
                yield Line(id="day")

    def draw_body(self) -> Content:
        self._pass_over_built_piles()
        cab, display = self._monitor.cab, self.display_units
        plan, behind = cab.plan, self.feed.behind
        if cab.sample is None or self.feed.stale or behind:  # old numbers that look live are worse than none
            silence = self.feed.silence
            why = Message("nothing has arrived") if silence is None else Message("for {:duration}", silence)
            advice = CATCHING_UP if behind else Advice("stop", "NO DATA", why)
            cab = replace(cab, sample=None, rates=Rates(), lifting=Lifting(), advice=advice)

        now = cab.sample or Sample(0.0)
        self._draw_readouts(cab, now)
        self._draw_advice(cab)
        self._draw_side(cab, now)
        tip = now.depth if cab.is_open and not math.isnan(now.depth) else None
        self.query_one(DepthLogs).show(PilePicture(plan, cab.record, tip, cab.redrill_to, display.system))

        size = [display.quantity(plan.diameter, "diameter")] if plan.diameter else []
        size += [display.format("to {:length}", plan.design_depth)] if plan.design_depth else []
        return Content.assemble((cab.phase.upper(), "bold $primary"), f"  {' '.join(size)}".rstrip())

    def finished_pile(self) -> str | None:
        day = self._monitor.workday
        ids = day.piles().ids
        finished = ids[:-1] if day.open_hole and not day.plan.one_hole else ids
        return finished[-1] if finished else None

    def quiet_words(self) -> str:
        day, display = self._monitor.workday, self.display_units
        if day.latest and day.latest.faults and day.open_hole is None:
            channel, reason = day.latest.faults[0]
            return f"▲ {channel_words(channel)}: {reason}"
        findings, hole = "", day.piles().last
        if record := hole and (hole.present if day.open_hole else hole.final).record:
            hard = record.bearing.hard if record.bearing else None
            remarks = [*([hard.remark] if hard and hard.remark else []), *record.remarks]
            findings = ", ".join(display.headline(finding) for finding in record.findings)
            findings = findings or "".join(display.message(remark) for remark in remarks[:1])
        room = max(self.query_one("#alarm").content_size.width, 1)
        first_line = Content(printable(findings)).truncate(room, ellipsis=True).plain
        coming = self._monitor.next_id
        caution = "" if day.open_hole and not day.open_hole.tip_is_out else self._caution(coming, self._now)
        second_line = Content(printable(f"Next pile: {coming}  {caution}".rstrip()))
        second_line = second_line.truncate(room, ellipsis=True) if first_line else second_line
        return f"{first_line}\n{second_line.plain}".lstrip()

    def _draw_readouts(self, cab: CabView, now: Sample) -> None:
        plan, record, lifting, display = cab.plan, cab.record, cab.lifting, self.display_units

        def show(id: str, name: str, channel: str, value: float | None, kind: str, least: float = 0) -> None:
            low = value is not None and value < least > 0
            title = f"{name} {display.unit(kind).name}".rstrip()
            number = display.number(value, kind) if channel in plan.rig.fitted else "absent"
            note = f"{'✖ ' * low}min {display.number(least, kind)}" if least else ""
            self.query_one(f"#{id}", Readout).show(title, number, note=note, bad=low)

        show("depth", "DEPTH", "depth", now.depth, "depth")
        if cab.phase is Phase.BUILDING_HEAD or (cab.phase is Phase.GROUTING and plan.feed == "gravity"):
            title = "HEAD" if plan.feed == "pumped" else "IN HAND"
            show("second", title, "grout_volume", lifting.head, "length", plan.criteria.min_initial_head)
        elif cab.phase is Phase.GROUTING and record:
            last = next((i.grout_factor for i in record.increments if i.known is not None), None)
            factor = last if lifting.factor is None and cab.rates.flow is not None else lifting.factor
            show("second", "FACTOR", "grout_volume", factor, "factor", lifting.least_factor)
        elif cab.phase is Phase.DONE and record:
            show("second", "GROUT", "grout_volume", record.grout_volume, "volume")
        else:
            show("second", "TURN", "rotation", cab.rates.rotation_speed, "rpm")
        if cab.phase not in _GROUTING:
            show("pressure", "KDK", "kdk_pressure", now.reading("kdk_pressure"), "hydraulic")
        elif "grout_pressure" in plan.rig.fitted:
            show("pressure", "GROUT", "grout_pressure", now.reading("grout_pressure"), "pressure")
        else:
            volume = record.grout_volume if record and cab.sample else None
            show("pressure", "GROUT", "grout_volume", volume, "volume")

    def _draw_advice(self, cab: CabView) -> None:
        advice, rates, display = cab.advice, cab.rates, self.display_units
        if cab.phase not in _GROUTING:
            speed = f"down {display.quantity(rates.descent, 'speed')}" if cab.is_open else ""
        elif cab.plan.feed == "gravity":
            speed = f"lift {display.quantity(rates.lift, 'speed')}"
        else:
            limit = display.quantity(cab.lifting.limit, "speed")
            speed = f"lift {display.number(rates.lift, 'speed')}  max {limit}"
        action = f"{_SIGNS[advice.level]} {advice.action}"
        panel, large = self.query_one("#advice", Line), self.has_class("-large")
        lines = [" ".join(action) if large else action, printable(display.message(advice.detail)), speed]
        panel.set_level(advice.level)
        panel.show(("\n\n" if large else "\n").join(lines))

    def _draw_side(self, cab: CabView, now: Sample) -> None:
        plan, record, rates = cab.plan, cab.record, cab.rates
        display, large = self.display_units, self.has_class("-large")
        x = y = None
        if rates.tilt is not None and rates.tilt_x is not None and rates.tilt_y is not None:
            # With a rake, the mark stands off the centre by as much as the mast is off that rake.
            off = math.copysign(lean(rates.tilt, plan), rates.tilt - plan.rake) / plan.criteria.max_tilt
            x, y = (round(math.tan(a) / (rates.tilt or 1) * off, 2) for a in (rates.tilt_x, rates.tilt_y))
        tilt = display.quantity(rates.tilt, "tilt") if "tilt_x" in plan.rig.fitted else "absent"
        self.query_one(Bullseye).show(TiltPicture(x, y, f"tilt {tilt}"))

        drilled = [i.effort for i in record.increments if i.effort is not None] if record else []
        others = {name: c for name, c in RIG_CHANNELS.items() if c.logged_as and name in plan.rig.fitted}
        figures: list[tuple[str, str, float | None, str]] = [
            ("in hand", "grout_volume", cab.lifting.head, "length"),
            ("flow", "grout_volume", rates.flow, "flow"),
            ("grout", "grout_volume", record.grout_volume if record else None, "volume"),
            ("effort", "kdk_pressure", drilled[-1] if drilled else None, "index"),
            ("turn", "rotation", rates.rotation_speed, "rpm"),
            *((each.logged_as, name, now.reading(name), each.shown) for name, each in others.items()),
            ("head", "grout_volume", record.initial_head if record else None, "length"),
            ("return", "depth", record.grout_return if record else None, "length"),
        ]
        if factor := plan.rig.torque_per_pressure:
            figures.insert(4, ("torque", "kdk_pressure", now.reading("kdk_pressure") * factor, "torque"))
        rows = [(*each, "bold") for each in _bearing_figures(cab, display, large)] if plan.ground else []
        for name, channel, value, kind in figures:
            rows.append((name, display.quantity(value, kind) if channel in plan.rig.fitted else "absent", ""))
        lines = (
            Content.assemble((f"{name} ".ljust(8 * large), "$secondary"), (words, style))
            for name, words, style in rows
        )
        self.show_lines("figures", *lines)

        if large:
            day = self.query_one("#day", Line)
            records = self._monitor.workday.records(final=False)
            finished = records[:-1] if cab.is_open else records
            latest = finished[-max(day.content_size.height - 1, 1) :]
            heading = Content.styled(f"piles today: {len(finished)}", "bold")
            day.show(heading, *map(brief_row, reversed(latest)))

    def action_zero(self) -> None:
        hole = self._monitor.workday.open_hole
        if hole is None or hole.tip_is_out:
            return self.act("zero_depth")
        log = hole.present.log
        fate = "ends this pile" if log.passes else "drops this hole"
        question = self.display_units.format("Depth reads {:depth}. Is the tip on the ground?", log.tip)
        return self.confirm("ZERO DEPTH", f"{question} Zeroing {fate}.", partial(self.act, "zero_depth"))

    def action_grout_return(self) -> None:
        self.act("grout_return")

    def action_same_hole(self) -> None:
        piles = self._monitor.workday.piles()
        hole, ids = piles.last, piles.ids
        if hole and hole.tip_is_out:
            question = f"Is the auger about to go back into {hole.id}?"
        elif hole and hole.present.log.reentries:
            question = f"Is the auger back in {hole.id}?"
        elif len(ids) > 1:
            question = f"Is the auger back in {ids[-2]}, and not in {ids[-1]}?"
        else:
            return self.tell("There is no earlier hole to go back into.")
        return self.confirm("SAME HOLE", question, partial(self.act, "same_hole"))

    def action_new_hole(self) -> None:
        hole = self._monitor.workday.piles().last
        if hole is None or not (hole.tip_is_out or hole.present.record.span.descents):
            return self.tell("This is a new hole already.")
        which = "the next" if hole.tip_is_out else "this"
        question = f"Is {hole.id} over, so that {which} hole is a new pile?"
        return self.confirm("NEW HOLE", question, partial(self.act, "new_hole"))

    def action_not_a_pile(self) -> None:
        if (hole := self._monitor.workday.piles().last) is None:
            return self.tell("There is no hole yet.")
        depth = self.display_units.quantity(hole.final.record.depth, "length")
        question = f"Leave out {hole.id}, {depth} deep? The office is told of it."
        return self.confirm("NOT A PILE", question, partial(self.act, "not_a_pile", hole.id))
