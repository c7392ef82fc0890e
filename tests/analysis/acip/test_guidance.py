"""What the cab says, second by second."""

from itertools import groupby

import pytest

from analysis.acip.samples import Samples
from daq.quantities.display import Display
from daq.results.monitor import acknowledgement
from daq.results.recording_results import monitor_for
from daq.storage.entries import Action
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from tests.rig_scripts import AREA, GRAVITY, REFUSAL, out, out_dry
from tests.support import one_at_a_time


def small(depth=7.25, **rig):
    """At the toe of a pile that is short, so that following it is quick."""
    return RigScript(design_depth=7.2, **rig).wait(3).drill(depth).wait(3)


def watch(script, since=0, **logger):
    """The monitor after each sample from the time `since`."""
    recording = log_rig(script, **logger)
    monitor = monitor_for(recording.job)
    for event in one_at_a_time(recording):
        monitor.watch(event)
        if isinstance(event, Samples) and event.time[0] >= since:
            yield monitor


def views(script, **logger):
    return [monitor.cab for monitor in watch(script, **logger)]


def at_end(script, **logger):
    *_, monitor = watch(script, **logger)
    return monitor


def said(cab):
    return cab.advice.level, cab.advice.action, Display().message(cab.advice.detail)


def changes(values):
    return [value for value, _ in groupby(values)]


@pytest.fixture(scope="module")
def redrilled():
    return views(RigScript().install("redrilled"))


def test_phases_follow_the_work(redrilled):
    expected = ["idle", "drilling", "building head", "grouting", "re-drilling", "grouting", "done"]
    assert changes(cab.phase for cab in redrilled) == expected


@pytest.mark.parametrize("stroke", [0.001, 0.014, 0.045])
def test_a_sound_pile_gets_no_warning(stroke):
    cabs = views(out(small().pump(2.0)), stroke=stroke, piston=stroke > 0.001)
    assert changes(cab.advice.action for cab in cabs) == [
        "READY",
        "DRILL",
        "START GROUT",
        "HOLD",
        "LIFT",
        "PASS",
    ]
    assert not any(cab.record and cab.record.findings for cab in cabs)


def test_the_lift_limit_is_flow_over_area_and_factor_and_the_head_is_shown():
    cab = at_end(small().pump(2.0).grout(4.25)).cab
    assert cab.lifting.limit == pytest.approx(0.009 / (AREA * 1.15), rel=0.03)
    assert cab.lifting.head == pytest.approx(2.0 + 3 * 0.35, abs=0.03)
    assert said(cab)[1:] in (("LIFT", "head 3.0 m"), ("LIFT", "head 3.1 m"))


def test_it_warns_before_the_first_thin_increment_is_complete_and_alarms_as_it_is(redrilled):
    assert 7.45 < next(cab.sample.depth for cab in redrilled if cab.advice.action == "SLOW DOWN") < 7.8
    alarmed = next(cab for cab in redrilled if cab.record and cab.record.findings)
    assert (alarmed.record.findings[0].code, alarmed.redrill_to) == ("low_grout", pytest.approx(7.8 + 1.5))
    assert 7.05 < alarmed.sample.depth <= 7.2


def test_the_redrill_depth_stands_until_it_is_reached(redrilled):
    told = [cab for cab in redrilled if cab.advice.action == "RE-DRILL"]
    assert {said(cab)[2] for cab in told} == {"down to 9.3 m"}
    assert 9.25 - 0.08 < told[-1].sample.depth < 9.25
    actions = changes(cab.advice.action for cab in redrilled if cab.advice.action != "HOLD")
    assert actions[-4:] == ["RE-DRILL", "START GROUT", "LIFT", "PASS"]


@pytest.mark.parametrize(
    "script",
    [
        out(small().pump(2).grout(5.4).grout(4.2, 0.6).drill(5.0).pump(1.0)),
        out(small(tilt=0.03).pump(2)),
        out(small(6.5).pump(2)),
    ],
    ids=["re-drill too shallow", "tilted", "short"],
)
def test_it_never_says_lift_while_the_pile_is_failing(script):
    failing = [cab for cab in views(script, since=85) if cab.record.verdict == "fail"]
    assert len(failing) > 80
    assert {cab.advice.level for cab in failing} <= {"stop", "warn"}
    assert "LIFT" not in {cab.advice.action for cab in failing}


def test_a_pause_is_counted_down_before_it_is_a_fault():
    def after(seconds):
        return at_end(small().pump(2).grout(4.0).wait(seconds)).cab

    assert said(after(100.5)) in (
        ("warn", "HOLD", "no grout: 3:20 left"),
        ("warn", "HOLD", "no grout: 3:21 left"),
    )
    assert (after(290).advice.action, after(290).record.findings) == ("GO ON", ())
    assert said(after(305)) == ("warn", "RE-DRILL", "down to 5.5 m")


def test_a_late_start_is_counted_down_too():
    assert said(at_end(small().wait(100)).cab) == ("ok", "START GROUT", "at design depth")
    assert said(at_end(small().wait(240)).cab)[2] in ("0:57 left", "0:58 left")
    assert at_end(small().wait(310)).cab.advice.action == "RE-DRILL"


def test_a_collapse_of_pressure_is_an_alarm_within_seconds():
    script = small().pump(2).grout(5.0)
    script.grout_pressure = 0.8e5
    monitor = at_end(script.grout(4.72))
    assert said(monitor.cab)[:2] == ("stop", "CHECK HOPPER")
    assert "low_grout_pressure" in {alarm.finding.code for alarm in monitor.latched}


def test_it_is_quiet_at_refusal_and_while_the_plug_blows():
    script = RigScript(design_depth=7.2).wait(3).drill(5.0).turn(5.3, 0.004, 0.33, 29e6).wait(4)
    cabs = views(out(script.hoist(5.0, 0.08).block(10, 22e5).pump(2.0)), tables=REFUSAL)
    assert changes(cab.advice.action for cab in cabs) == [
        "READY",
        "DRILL",
        "START GROUT",
        "HOLD",
        "LIFT",
        "PASS",
    ]
    assert "stop" not in {cab.advice.level for cab in cabs}
    assert not any(cab.record and cab.record.findings for cab in cabs)


def test_a_gravity_feed_is_told_what_is_left_to_pump_before_it_runs_dry():
    cabs = views(out_dry(small().pump(5.0)), tables=GRAVITY, since=170)
    first_fault = next(n for n, cab in enumerate(cabs) if cab.record.findings)
    assert changes(said(cab)[:2] for cab in cabs[:first_fault]) == [
        ("ok", "LIFT"), ("warn", "START GROUT"), ("stop", "HOLD"),
    ]  # fmt: skip
    assert said(cabs[first_fault - 5])[2] == f"pump {AREA * (7.25 + 1.5 - 5):.2f} m³ more"


def test_an_alarm_stays_after_its_cause_has_gone_until_it_is_acknowledged():
    monitor = at_end(RigScript().install("redrilled"))
    (alarm,) = monitor.latched
    assert (alarm.active, alarm.finding.top, alarm.finding.bottom) == (False, 6.0, pytest.approx(7.8))
    monitor.watch(acknowledgement(alarm))
    assert monitor.latched == []


def test_acknowledging_one_neck_leaves_another_and_a_released_number_still_acknowledges():
    monitor = at_end(
        RigScript().drill(15.25).pump(2).grout(12).grout(10.8, 0.6).grout(7.2).grout(6, 0.6).grout(5)
    )
    monitor.watch(acknowledgement(monitor.latched[0]))
    assert [alarm.finding.bottom for alarm in monitor.latched] == [pytest.approx(12.0)]
    monitor.watch(Action("acknowledge", "1"))
    assert monitor.latched == []


@pytest.mark.parametrize(
    ("script", "action"),
    [
        (RigScript().drill(15.25).hoist(14.5), "NO GROUT"),
        (RigScript().drill(15.25).pump(2).grout(10).wait(6).hoist(9.85, 0.04), "STOP LIFTING"),
        (RigScript().drill(13).wait(3).pump(0.5), "DRILL ON"),
        (RigScript(tilt=0.03).wait(9), "PLUMB THE MAST"),
        (RigScript().drill(3, turns_per_pitch=5), "TURN SLOWER"),
        (RigScript().drill(15.25).block(20, 35e5), "STOP THE PUMP"),
        (out_dry(RigScript().drill(15.25).pump(2).grout(9)).wait(100), "RE-DRILL"),
        (RigScript().drill(4).hoist(-0.4).wait(60), "DRILL"),
    ],
)
def test_the_instruction_fits_the_moment(script, action):
    assert at_end(script).cab.advice.action == action
