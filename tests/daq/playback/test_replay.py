import random

import pytest

from daq.importers.opening import open_file
from daq.playback.live import LiveFeed
from daq.playback.replay import Replay
from daq.processing.batch_matching import match_all
from daq.results.pile_json import driven_json
from daq.storage.entries import Action
from simulators.demo import running, simulate
from tests.support import results_of, wait_for


def state(monitor):
    if monitor.kind == "driven":
        match_all(monitor.blows(judged=False))
        return (
            [driven_json(record, matches=True) for record in monitor.driving.records],
            monitor.alarms.latched,
            monitor.notes,
        )
    cab = monitor.cab
    return monitor.workday.records(), cab.record, cab.advice, monitor.latched, monitor.notes


@pytest.mark.parametrize("kind", ["acip", "driving"])
def test_replay_ends_exactly_where_live_did(kind, tmp_path):
    with running(simulate(kind, blows=4), tmp_path / "s", speed=0) as demo, LiveFeed(demo.recorder) as live:
        demo.wait_until_stored()
        if kind == "driving":
            wait_for(lambda: live.poll() is not None and live.silence and demo.recorder.clock() > 2)
        live.act(Action("acknowledge", "1"))
        live.act(Action("note", "the end"))
        wait_for(lambda: live.poll() and live.monitor.notes)
    replay = Replay(open_file(tmp_path / "s"))
    replay.seek(replay.end)
    assert state(replay.monitor) == state(live.monitor)
    assert replay.results.as_json() == results_of(open_file(tmp_path / "s"))


@pytest.fixture(scope="module")
def recording():
    return simulate("acip")


def test_seeking_anywhere_gives_what_playing_there_gives(recording):
    played, sought = Replay(recording), Replay(recording)
    moments = sorted(random.Random(0).sample(range(int(played.end)), 25))
    expected = {}
    for second in range(moments[-1] + 1):
        played.seek(second)
        if second in moments:
            expected[second] = state(played.monitor)
            expected[second] = (*expected[second][:-1], list(played.monitor.notes))
    for second in random.Random(1).sample(moments, len(moments)):
        sought.seek(second)
        assert state(sought.monitor) == expected[second]


def test_the_clock_runs_at_the_chosen_speed_and_pauses(recording):
    now = [0.0]
    replay = Replay(recording, speed=10, clock=lambda: now[0])

    def after(seconds):
        now[0] += seconds
        replay.poll()
        return replay.monitor.workday.latest.time

    assert (after(0), after(2)) == (0, 20)
    replay.paused = True
    assert after(5) == 20
    replay.step(-1)
    assert after(1) == 19
    replay.paused = False
    assert after(1) == 29


def test_marks_lead_to_each_pile_and_finding(recording):
    replay = Replay(recording)
    assert [(mark.pile, mark.alarm and mark.alarm.finding.code) for mark in replay.marks] == [
        *(("P-114", None), ("P-114", "low_grout"), ("P-115", None)),
        *(("P-116", None), ("P-116", "low_grout"), ("P-117", None), ("P-117", "data_gap")),
    ]
    replay.jump(replay.next_finding().position)
    assert replay.monitor.workday.latest.depth == pytest.approx(7.2, abs=0.1)
    replay.seek(replay.time_of(replay.marks[-1]) - 20)
    assert replay.stale
