"""The rig operator's screen."""

import math
from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content

from analysis.acip.coach import Rates, lift_limit, projected_factor
from analysis.acip.judge import channel_words
from analysis.acip.pile import Phase
from analysis.acip.plan import Plan
from analysis.acip.record import PileRecord
from analysis.acip.sample import Sample
from analysis.acip.summary import head_so_far
from analysis.findings import Advice, Phrase
from daq.display import Display
from daq.monitors import RigMonitor
from dashboard.screens import controls
from dashboard.screens.dialogs import Confirm
from dashboard.screens.monitor import MonitorScreen
from dashboard.screens.pile_list import brief_row
from dashboard.screens.status import silence_words
from dashboard.text import printable
from dashboard.widgets.bullseye import Bullseye, TiltPicture
from dashboard.widgets.depth_logs import DepthLogs, LogsPicture
from dashboard.widgets.keys import Key
from dashboard.widgets.line import Line
from dashboard.widgets.readout import Readout

_GROUTING = (Phase.BUILDING_HEAD, Phase.GROUTING)
_SIGNS = {"ok": "●", "warn": "▲", "stop": "✖"}


def _bearing_rows(plan: Plan, record: PileRecord | None, display: Display, indent: int) -> list[Content]:
    bearing, criteria = record.bearing if record else None, plan.criteria
    total, socket = (bearing.capacity.total, bearing.socket) if bearing else (None, None)
    rows = [("est.", display.quantity(total, "force"))]
    if criteria.capacity:
        rows.append(
            (
                "need",
                display.quantity(criteria.capacity, "force") + " ✔" * ((total or 0) >= criteria.capacity),
            )
        )
    if plan.ground and plan.ground.hard_layers:
        unproven = "?" * bool(socket and bearing and bearing.hard and bearing.hard.found is None)
        length = display.number(socket, "length") + unproven
        least = criteria.min_socket
        words = f"{length}/{display.number(least, 'length')}" if least else length
        unit = f" {display.unit('length').name}"
        rows.append(("socket", words + unit * bool(indent or len(words + unit) < 10)))
    return [
        Content.assemble((f"{name.ljust(indent - 1)} ", "$secondary"), (words, "bold"))
        for name, words in rows
    ]


class CabScreen(MonitorScreen):
    LIVE_KEYS: ClassVar[Sequence[Key]] = controls.LIVE_RIG
    NAMING_HINT = "The next hole's id. Give the last pile's id to drill that pile again."
    NOTES: ClassVar[Sequence[str]] = (
        "Each log runs from zero to the number in its heading.",
        "The pile: █ sound, ▒ low grout, ? unknown, between lines at nominal size.",
        "With a boring: ▶ is where drilling turned hard. Until then the socket has a ?.",
        "est. is the estimated ultimate capacity of a sound pile that ended here.",
        "The tilt ring is the limit. -- is unknown, and absent is not measured.",
    )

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
        shift, cab, display = self._monitor.shift, self._monitor.cab, self.display_units
        record = cab.record()
        plan = record.plan if record else shift.next_plan
        # Old numbers that look live are worse than none.
        behind = self.feed.behind
        sample = shift.sample if shift.sample and not (self.feed.stale or behind) else None
        rates = cab.rates() if sample else Rates()
        if sample:
            advice = cab.advice(record)
        elif behind:
            advice = Advice("warn", "CATCHING UP", Phrase("reading the session"))
        else:
            advice = Advice("stop", "NO DATA", Phrase("{}", silence_words(self.feed)))

        now = sample or Sample(0.0)
        self._draw_readouts(plan, record, now, rates)
        self._draw_advice(plan, advice, rates)
        self._draw_side(plan, record, now, rates)
        tip = now.depth if shift.pile and not math.isnan(now.depth) else None
        self.query_one(DepthLogs).show(LogsPicture(plan, record, tip, cab.redrill_to, display.system))

        size = [display.quantity(plan.diameter, "diameter")] if plan.diameter else []
        size += [display.format("to {:length}", plan.design_depth)] if plan.design_depth else []
        return Content.assemble((shift.phase.upper(), "bold $primary"), f"  {' '.join(size)}".rstrip())

    def finished_pile(self) -> str | None:
        finished = self._monitor.shift.finished
        return (
            finished[-1].id
            if finished
            else self._monitor.open_pile
            if self._monitor.shift.plan.one_hole
            else None
        )

    def quiet_words(self) -> str:
        sample, display = self._monitor.shift.sample, self.display_units
        if sample and sample.faults and self._monitor.open_pile is None:
            channel, reason = sample.faults[0]
            return f"▲ {channel_words(channel)}: {reason}"
        record = self._monitor.cab.record()
        standing = ", ".join(display.headline(finding) for finding in record.findings) if record else ""
        hard = record.bearing.hard if record and record.bearing else None
        standing = standing or (display.phrase(hard.remark) if hard and hard.remark else "")
        return f"{printable(standing)}\nNext pile: {printable(self._monitor.next_id)}".lstrip()

    def _number(self, plan: Plan, channel: str, value: float | None, kind: str) -> str:
        return self.display_units.number(value, kind) if channel in plan.rig.fitted else "absent"

    def _draw_readouts(self, plan: Plan, record: PileRecord | None, now: Sample, rates: Rates) -> None:
        shift, display = self._monitor.shift, self.display_units

        def show(
            box: str, title: str, channel: str, value: float | None, kind: str, least: float = 0
        ) -> None:
            low = value is not None and value < least > 0
            self.query_one(f"#{box}", Readout).show(
                f"{title} {display.unit(kind).name}".rstrip(),
                self._number(plan, channel, value, kind),
                note=f"{'✖ ' * low}min {display.number(least, kind)}" if least else "",
                bad=low,
            )

        show("depth", "DEPTH", "depth", now.depth, "depth")
        pile, criteria = shift.pile, plan.criteria
        if shift.phase is Phase.BUILDING_HEAD and pile:
            show("second", "HEAD", "grout_volume", head_so_far(pile), "length", criteria.min_initial_head)
        elif shift.phase is Phase.GROUTING and pile and record:
            last = next((i.grout_factor for i in record.increments if i.known is not None), None)
            factor = None if rates.flow is None else projected_factor(pile, rates)
            factor = last if factor is None and rates.flow is not None else factor
            show("second", "FACTOR", "grout_volume", factor, "factor", criteria.min_grout_factor)
        elif shift.phase is Phase.DONE and record:
            show("second", "GROUT", "grout_volume", record.grout_volume, "volume")
        else:
            show("second", "TURN", "rotation", rates.rotation_speed, "rpm")
        if shift.phase in _GROUTING:
            show("pressure", "GROUT", "grout_pressure", now.grout_pressure, "pressure")
        else:
            show("pressure", "KDK", "kdk_pressure", now.kdk_pressure, "hydraulic")

    def _draw_advice(self, plan: Plan, advice: Advice, rates: Rates) -> None:
        display, panel = self.display_units, self.query_one("#advice", Line)
        if self._monitor.shift.phase in _GROUTING:
            limit = display.quantity(lift_limit(plan, rates.flow), "speed")
            speed = f"lift {display.number(rates.lift, 'speed')}  max {limit}"
        else:
            speed = f"down {display.quantity(rates.descent, 'speed')}" if self._monitor.open_pile else ""
        action = f"{_SIGNS[advice.level]} {advice.action}"
        large = self.has_class("-large")
        lines = [" ".join(action) if large else action, printable(display.phrase(advice.detail)), speed]
        panel.set_level(advice.level)
        panel.show(("\n\n" if large else "\n").join(lines))

    def _draw_side(self, plan: Plan, record: PileRecord | None, now: Sample, rates: Rates) -> None:
        display, large = self.display_units, self.has_class("-large")
        x, y = (
            None if a is None else round(math.tan(a) / plan.criteria.max_tilt, 2)
            for a in (rates.tilt_x, rates.tilt_y)
        )
        tilt = display.quantity(rates.tilt, "tilt") if "tilt_x" in plan.rig.fitted else "absent"
        self.query_one(Bullseye).show(TiltPicture(x, y, f"tilt {tilt}"))

        drilled = [i.effort for i in record.increments if i.effort is not None] if record else []
        crowd = ("crowd_force", now.crowd_force, "force")
        figures: list[tuple[str, str, float | None, str]] = [
            ("flow", "grout_volume", rates.flow, "flow"),
            ("grout", "grout_volume", record.grout_volume if record else None, "volume"),
            ("effort", "kdk_pressure", drilled[-1] if drilled else None, "index"),
            ("turn", "rotation", rates.rotation_speed, "rpm"),
            (
                "crowd",
                *(
                    crowd
                    if crowd[0] in plan.rig.fitted
                    else ("crowd_pressure", now.crowd_pressure, "hydraulic")
                ),
            ),
            ("head", "grout_volume", record.initial_head if record else None, "length"),
            ("return", "depth", record.grout_return if record else None, "length"),
        ]
        if factor := plan.rig.torque_per_pressure:
            figures.insert(3, ("torque", "kdk_pressure", now.kdk_pressure * factor, "torque"))
        rows = _bearing_rows(plan, record, display, 8 if large else 0) if plan.ground else []
        for name, channel, value, kind in figures:
            words = display.quantity(value, kind) if channel in plan.rig.fitted else "absent"
            rows.append(
                Content.assemble((name.ljust(max(8 if large else 0, len(name) + 1)), "$secondary"), words)
            )
        self.query_one("#figures", Line).show(Content("\n").join(rows))

        if large:
            day = self.query_one("#day", Line)
            finished = self._monitor.shift.finished
            latest = finished[-max(day.content_size.height - 1, 1) :]
            heading = Content.styled(f"piles today: {len(finished)}", "bold")
            day.show(Content("\n").join([heading, *(brief_row(pile) for pile in reversed(latest))]))

    def action_zero(self) -> None:
        pile = self._monitor.shift.pile
        if pile is None:
            return self.act("zero_depth")
        fate = "ends this pile" if pile.grouting_began else "drops this hole"
        depth = self.display_units.quantity(pile.last.depth, "depth")
        question = Confirm("ZERO DEPTH", f"Depth reads {depth}. Is the tip on the ground? Zeroing {fate}.")
        self.app.push_screen(question, lambda yes: self.act("zero_depth") if yes else None)
        return None

    def action_grout_return(self) -> None:
        self.act("grout_return")
