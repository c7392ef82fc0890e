from itertools import groupby

import pytest
from analysis.acip.coach import lift_limit

from analysis.acip.sample import Sample
from daq.display import Display
from daq.monitors import monitor_for
from daq.pipeline import Pipeline
from simulators.rig import RigScript
from simulators.rig_logger import log_rig


def watch(script, **logger):
    """The monitor after each sample, with the alarms that the sample raised."""
    recording = log_rig(script, **logger)
    monitor = monitor_for(recording.job)
    for event in Pipeline("test").run(recording.entries()):
        raised = monitor.watch(event)
        if isinstance(event, Sample):
            yield monitor, raised


def instructions(script, **logger):
    for monitor, _ in watch(script, **logger):
        advice = monitor.cab.advice(monitor.cab.record())
        yield monitor.shift.sample.depth, advice.action, Display().phrase(advice.detail)


def changes(values):
    return [value for value, _ in groupby(values)]


def test_phases_follow_the_work():
    phases = changes(monitor.shift.phase for monitor, _ in watch(RigScript().install("redrilled")))
    assert phases == ["idle", "drilling", "building head", "grouting", "re-drilling", "grouting", "done"]


@pytest.mark.parametrize("stroke", [0.001, 0.014])
def test_a_sound_pile_gets_no_warning(stroke):
    script = RigScript().install()
    actions = changes(action for _, action, _ in instructions(script, stroke=stroke))
    assert actions == ["READY", "DRILL", "START GROUT", "HOLD", "LIFT", "PASS"]
    assert not any(raised for _, raised in watch(script, stroke=stroke))


def test_the_lift_limit_is_flow_over_area_and_factor():
    script = RigScript().install()
    monitor = next(m for m, _ in watch(script) if m.shift.phase == "grouting" and m.shift.sample.depth < 10)
    limit = lift_limit(monitor.shift.plan, monitor.cab.rates().flow)
    assert limit == pytest.approx(0.009 / (script.area * 1.15), rel=0.03)


def test_it_warns_before_the_first_thin_increment_is_complete():
    warned = next(
        depth for depth, action, _ in instructions(RigScript().install("necked")) if action == "SLOW DOWN"
    )
    assert 7.45 < warned < 7.8


def test_the_alarm_comes_once_as_the_tip_leaves_the_first_thin_increment():
    raised = [(m.shift.sample.depth, a) for m, alarms in watch(RigScript().install("necked")) for a in alarms]
    ((depth, alarm),) = raised
    assert (alarm.finding.code, alarm.finding.redrill_to) == ("low_grout", pytest.approx(7.8 + 1.5))
    assert 7.05 < depth <= 7.2


def test_the_redrill_depth_stands_until_it_is_reached():
    steps = list(instructions(RigScript().install("redrilled")))
    told = [(depth, detail) for depth, action, detail in steps if action == "RE-DRILL"]
    assert {detail for _, detail in told} == {"down to 9.3 m"}
    assert told[-1][0] == pytest.approx(9.25, abs=0.1)
    assert changes(action for _, action, _ in steps)[-4:] == ["RE-DRILL", "START GROUT", "LIFT", "PASS"]


def test_an_alarm_stays_after_its_cause_has_gone_until_it_is_acknowledged():
    *_, (monitor, _) = watch(RigScript().install("redrilled"))
    (alarm,) = monitor.alarms.latched
    assert (alarm.standing, alarm.finding.top, alarm.finding.bottom) == (False, 6.0, pytest.approx(7.8))
    monitor.alarms.acknowledge(alarm.number)
    assert monitor.alarms.latched == []


@pytest.mark.parametrize(
    ("script", "action"),
    [
        (RigScript().drill(15.25).hoist(14.5), "NO GROUT"),
        (RigScript().drill(15.25).pump(2).grout(10).wait(6).hoist(9.85, 0.04), "STOP LIFTING"),
        (RigScript().drill(13).wait(3).pump(0.5), "DRILL ON"),
        (RigScript(tilt=0.03).wait(9), "PLUMB THE MAST"),
        (RigScript().drill(3, turns_per_pitch=5), "TURN SLOWER"),
    ],
)
def test_the_instruction_fits_the_mistake(script, action):
    assert list(instructions(script))[-1][1] == action
