"""Blows counted as they fall: from keys, lines, a switch and a counter."""

import math
import socket

import pytest

import pilewatch
from analysis.driving.acceptance import advise
from daq.acquisition.sensor_check import SensorCheck
from daq.config.files import parse_job
from daq.playback.replay import Replay
from daq.results.recording_results import analyse
from daq.storage.entries import Entry
from tests.recording import save
from tests.support import action, in_batches, recording_of, results_of, wait_for

FOOT = 0.3048
BEAT = math.sqrt((8 + 0.3) / 4.01)  # s between the blows of a diesel whose stroke is 8 ft
JOB = """
[pile]
kind = "driven"
start_depth = "10 m"
[hammer]
kind = "open-end-diesel"
[criteria]
min_blows = 20
min_blows_length = "0.25 m"
min_stroke = "7.9 ft"
[counter]
"""
SOURCE = '[[source]]\nurl = "loop://"\nformat = "lines"\nfields = ["ms", "n"]\n'
TIMED = f'{SOURCE}[channels]\ntime = {{ field = "ms", unit = "ms" }}'
TIMES = [BEAT * n for n in range(1, 33)]
MARKS = [action(TIMES[11] + 0.7, "mark"), action(TIMES[-1] + 0.7, "mark")]


def line(time, text):
    return Entry("bytes", time, f"{text}\r\n".encode(), 0)


def presses(times):
    return [action(time, "blow") for time in times]


def counted(entries, more="", job=JOB):
    return recording_of(job + more, sorted(entries, key=lambda entry: entry.clock))


def pile_of(*arguments, **options):
    return results_of(counted(*arguments, **options))["piles"][0]


EDGES = [(time + delay, state) for time in TIMES for delay, state in ((0, 1), (0.02, 0), (0.04, 1), (0.1, 0))]
WAYS = {
    "keys": ("", presses(TIMES)),
    "a key that repeats": ("", presses([time + delay for time in TIMES for delay in (0, 0.03, 0.06)])),
    "any line, with an echo": (
        f'reads = "line"\n{SOURCE}',
        [line(t + d, "HIT") for t in TIMES for d in (0, 0.4)],
    ),
    "a switch that bounces": (
        f'reads = "switch"\nfield = "n"\n{TIMED}',
        [line(t, f"{1e3 * t:.0f},{s}") for t, s in [(0, 0), *EDGES]],
    ),
    "a counter that wraps": (
        f'reads = "count"\nfield = "n"\ncounter_bits = 8\n{TIMED}',
        [line(t, f"{1e3 * t:.0f},{(240 + n) % 256}") for n, t in enumerate([0, *TIMES]) if n != 20],
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_way_of_counting_gives_the_same_log(way):
    more, entries = WAYS[way]
    results = results_of(recording := counted([*entries, *MARKS], more))
    (pile,) = results["piles"]
    assert [(row["depth_m"], row["blows"]) for row in pile["log"]] == [(10.25, 12), (10.5, 20)]
    assert [row["stroke_m"] for row in pile["log"]] == pytest.approx([8 * FOOT] * 2, rel=0.002)
    assert (pile["verdict"], pile["final_set_mm"]) == ("pass", 12.5)
    assert in_batches(recording, 3) == results


def test_a_missed_blow_does_not_lengthen_the_stroke_and_can_be_added():
    missed = [*presses(TIMES[:20] + TIMES[21:]), *MARKS]
    pile = pile_of(missed)
    assert (pile["verdict"], pile["log"][-1]["stroke_m"]) == ("fail", pytest.approx(8 * FOOT))
    for mend in (
        action(TIMES[22] + 0.1, "mend_count", "", 1),
        action(60, "mend_count", "", 1),
        action(60, "recount", "2", 20),
    ):
        results = results_of(counted([*missed, mend]))
        assert (results["piles"][0]["verdict"], results["piles"][0]["blow_count"]) == ("pass", 32)
        assert results["changes"][0]["text"].startswith("Count mended")


def test_blows_between_the_beats_cannot_pass_until_the_row_is_recounted():
    doubled = [*presses(TIMES + [time + 0.5 for time in TIMES[14:20]]), *MARKS]
    pile = pile_of(doubled)
    assert (pile["verdict"], pile["log"][-1]["blows"]) == ("review", 26)
    assert pile_of([*doubled, action(60, "recount", "2", 20)])["verdict"] == "pass"


def test_a_count_that_no_depth_closes_is_not_judged():
    entries = [*presses(TIMES), MARKS[0]]
    assert (pile_of(entries)["verdict"], pile_of(entries)["instruction"]) == ("review", "count reached")
    assert pile_of([*presses(TIMES[:-1]), MARKS[0]])["instruction"] == "keep driving"
    assert pile_of([*entries, action(60, "set_depth", "", 10.4)])["verdict"] == "pass"
    pile = pile_of(presses(TIMES), job=JOB.replace("start_depth", "# "))
    assert (pile["verdict"], pile["instruction"]) == ("review", "give depth")


@pytest.mark.parametrize(("more", "verdict"), [(5, "pass"), (6, "review")])
def test_the_hammer_may_run_on_a_little_after_the_last_mark(more, verdict):
    assert pile_of([*presses(BEAT * n for n in range(1, 33 + more)), *MARKS])["verdict"] == verdict


def test_a_mark_that_was_pressed_early_is_mended_by_a_depth():
    pile = pile_of([*presses(TIMES), *MARKS, action(60, "set_depth", "", 10.45)])
    assert (pile["depth_m"], pile["log"][-1]["blows_per_m"]) == pytest.approx((10.45, 100))


@pytest.mark.parametrize(("stroke", "verdict"), [(None, "review"), (2.40, "review"), (2.41, "pass")])
def test_another_hammers_stroke_is_what_the_inspector_gives(stroke, verdict):
    given = [action(0, "set_stroke", "", stroke)] * bool(stroke)
    assert (
        pile_of([*given, *presses(TIMES), *MARKS], job=JOB.replace("open-end-diesel", "impact"))["verdict"]
        == verdict
    )


def test_pauses_splices_fuel_and_the_next_pile_are_recorded():
    later = [time + 300 * (n >= 12) for n, time in enumerate(TIMES)]
    entries = [*presses(later), MARKS[0], action(100, "splice"), action(110, "fuel_setting", "4")]
    entries += [action(400, "mark"), action(410, "name_next_pile", "P-2"), *presses([500, 501.4])]
    first, second = results_of(counted(entries))["piles"]
    assert first["breaks"] == [
        {"kind": "splice", "after_blow": 12, "depth_m": 10.25, "duration_s": pytest.approx(300 + BEAT)}
    ]
    assert first["fuel_settings"] == [{"after_blow": 12, "setting": "4"}]
    assert [(pile["verdict"], pile["blow_count"]) for pile in (first, second)] == [
        ("pass", 32),
        ("review", 2),
    ]


def test_a_replay_can_seek_back_through_a_count():
    replay = Replay(recording := counted([*presses(TIMES), *MARKS]))
    replay.seek(replay.end)
    assert advise(replay.monitor.driving.record).action == "CRITERIA MET"
    replay.seek(TIMES[14] + 0.1)
    assert [row.blows for row in replay.monitor.driving.record.log()] == [12, 3]
    assert replay.results.as_json() == analyse(recording).as_json()


def test_a_job_as_calibrate_writes_it_keeps_the_sessions_counter_and_start_depth(session):
    lines = [Entry("bytes", time, f"{time * 1e3:.0f},0\n".encode(), 0) for time in TIMES]
    save(counted([*lines, *MARKS], f'reads = "line"\n{TIMED}'), session)
    job = {"pile": {"kind": "driven"}, "criteria": {"min_depth": "10.5 m"}, "counter": {}}
    (pile,) = pilewatch.analyze(session, job)["piles"]
    assert (pile["blow_count"], pile["depth_m"], pile["verdict"]) == (32, 10.5, "pass")


def test_the_sensor_check_counts_a_triggers_blows_whatever_its_lines_hold():
    with socket.create_server(("127.0.0.1", 0)) as server:
        source = f'[[source]]\nurl = "socket://127.0.0.1:{server.getsockname()[1]}"\nformat = "json"'
        job = parse_job(f'{JOB}reads = "line"\ndead_time = "1 ms"\n{source}', "job")
        with SensorCheck(job) as check, server.accept()[0] as trigger:
            assert not check.link_states()[0].understood
            for count in (1, 2):
                trigger.sendall(b"BANG\n")
                counted = (True, f"{count} blows counted", "")
                wait_for(lambda counted=counted: check.poll() or check.link_states() == [counted])
