"""Raw readings to SI values: each sensor on a few readings whose answers are worked out by hand."""

from copy import deepcopy
from math import inf, nan

import numpy as np
import pytest
from pytest import approx

from analysis.acip.samples import Samples
from daq.config.sources import ChannelTable, DirectionTable
from daq.config.wiring import Wire, wire_of
from daq.processing.pipeline import Pipeline
from daq.processing.sensors import (
    DepthSensor,
    Integrator,
    NoisySensor,
    RawReadings,
    Sensor,
    SensorFault,
    TurnCounter,
    VolumeCounter,
)
from daq.storage.entries import Entry
from tests.support import recording_of


def wired(channel, **table):
    return wire_of(channel, ChannelTable(field="x", **table), 0)


def columns(make, raw, time=None, restarts=None, goes_down=None, began=-inf):
    """Values, faults and lost counts, which must be the same however many readings come at a time."""
    count = len(raw)
    given = [raw, time or range(count), restarts or [0] * count, goes_down or [1] * count]
    answers = []
    for size in (count, 1, 3):
        sensor, parts = make(), []
        for start in range(0, count, size):
            part = sensor.calibrate(RawReadings(*np.array(given, float)[:, start : start + size]), began)
            parts.append([part.value[1:], part.fault[1:], part.unmetered[1:], part.is_unread])
        answers.append(np.hstack(parts))
        np.testing.assert_allclose(answers[-1], answers[0], atol=1e-12)
    return answers[0]


def read(*arguments, **options):
    """Each reading's value, or its fault if it has no value."""
    values, faults, _, _ = columns(*arguments, **options)
    return [
        SensorFault(int(fault)).name if fault and np.isnan(value) else approx(value, nan_ok=True, abs=1e-9)
        for value, fault in zip(values, faults, strict=True)
    ]


def plain(channel="grout_pressure", **table):
    return lambda: Sensor(wired(channel, **table), 5.0)


@pytest.mark.parametrize(
    ("table", "raw", "bar"),
    [
        ({"unit": "bar"}, [0, 7], [0, 7]),
        ({"per_count": "0.5 bar"}, [0, 7], [0, 3.5]),
        ({"raw": [4, 20], "range": ["2 bar", "34 bar"]}, [4, 12, 20], [2, 18, 34]),
        ({"raw": [4, 20], "range": ["0 bar", "32 bar"], "gain": 1.5, "offset": "1 bar"}, [4, 12], [1, 25]),
        ({"raw": [-10, 10], "range": ["-2 bar", "4 bar"], "reverse": True}, [-10, 0], [2, -1]),
    ],
)
def test_a_linear_scale(table, raw, bar):
    assert read(plain(**table), raw) == [each * 1e5 for each in bar]


@pytest.mark.parametrize(
    ("ends", "low", "high", "fault"),
    [
        ([4, 20], 3.6, 21, "BROKEN_LOOP"),
        ([1, 5], 0.9, 5.25, "BROKEN_LOOP"),
        ([10, 30], 7, 33, "OUT_OF_RANGE"),
    ],
)
def test_a_reading_beyond_the_scale_is_refused(ends, low, high, fault):
    sensor, per_unit = plain(raw=ends, range=["10 bar", "30 bar"]), 20e5 / (ends[1] - ends[0])
    inside = [10e5 + (raw - ends[0]) * per_unit for raw in (low, high)]
    assert read(sensor, [low - 0.01, low, high, high + 0.01]) == [fault, *inside, fault]


def test_a_value_that_cannot_be_true_is_refused():
    bad = "OUT_OF_RANGE"
    assert read(plain(unit="bar", offset="50 bar"), [300, 300.1, -55, -55.1]) == [350e5, bad, -5e5, bad]
    assert read(plain(unit="psi"), [999, -inf]) == [bad, "MARKED_BAD"]
    assert read(plain("rotation_speed", unit="Hz"), [1e12, 1.1e12, -1e12, -1.1e12]) == [1e12, bad, -1e12, bad]


def test_a_reading_stands_for_its_time_and_a_refusal_until_the_next_reading():
    sensor = plain(unit="bar")
    assert read(sensor, [2, nan, nan, 3], [10, 15, 15.1, 16]) == [2e5, 2e5, "SILENT", 3e5]
    assert read(sensor, [nan, nan], [15, 15.1], began=10) == [nan, "SILENT"]
    assert read(sensor, [2, 999, nan, 3, nan]) == [2e5, "OUT_OF_RANGE", "OUT_OF_RANGE", 3e5, 3e5]
    assert columns(sensor, [2, 999, nan, 3, nan], [0, 1, 2, 3, 9])[3].tolist() == [0, 1, 0, 0, 1]


def test_a_frame_is_news_if_it_brings_a_reading_or_shows_that_none_is_coming():
    time = np.array([0.0, 1, 2, 9])
    found = plain(unit="bar")().calibrate(RawReadings(np.array([2, nan, 3, nan]), time, 0 * time, 0 * time))
    assert found.is_new(time).tolist() == [True, False, True, True]


@pytest.mark.parametrize(
    ("before", "level", "frozen"),
    [
        ([5, 6] * 4 + [5], 2.01, 2),
        ([5, 6] * 4 + [5], -2.01, 2),
        ([5, 6] * 4 + [5], 2.0, 0),
        ([5, 6] * 4, 3, 0),
        ([5, 6] * 8 + [6] + [5, 6] * 4 + [5], 3, 2),
        ([5, 6] * 8 + [6] + [5, 6] * 4, 3, 0),
    ],
)
def test_a_gauge_is_frozen_after_ten_lively_readings_and_sixty_equal_ones_unless_idle(before, level, frozen):
    found = read(
        lambda: NoisySensor(wired("grout_pressure", unit="bar"), 5.0, 2e5), [*before, *[level] * 62, 7]
    )
    assert found[len(before) :] == [level * 1e5] * (62 - frozen) + ["FROZEN"] * frozen + [7e5]


def flow_meter(*, signed=False):
    """It reads litres a second, up to 20, and is bridged for 5 s."""
    return lambda: Integrator(wired("grout_flow", unit="L/s"), 5.0, 0.02, 5.0, 0.0, signed=signed)


@pytest.mark.parametrize("time", [[0, 0.1, 0.2, 0.3], [0, 2, 4, 6], [0, 0.25, 5.25, 6]], ids=str)
def test_flow_is_integrated_over_the_time_between_readings(time):
    """A flow of 3 + 2t sums to 3t + t²."""
    assert read(flow_meter(), [3 + 2 * t for t in time], time) == [(3 * t + t**2) / 1e3 for t in time]


@pytest.mark.parametrize("period", [0.2, 2.0])
def test_a_job_with_a_flow_meter_and_a_tachometer_at_another_rate_than_once_a_second(period):
    job = f"""
    pile = {{ kind = "acip" }}
    source = [{{ url = "loop://", format = "lines", fields = ["t", "d", "q", "r"], period = "{period} s" }}]
    [channels]
    time = {{ field = "t", unit = "s" }}
    depth = {{ field = "d", unit = "m" }}
    grout_flow = {{ field = "q", unit = "L/min" }}
    rotation_speed = {{ field = "r", unit = "rpm" }}
    """
    entries = [Entry("bytes", n * period, f"{n * period},1,300,15\n".encode(), 0) for n in range(11)]
    events = Pipeline("test").run(recording_of(job, entries).entries())
    last = [event for event in events if isinstance(event, Samples)][-1].last
    assert (last.reading("grout_volume"), last.reading("rotation")) == approx((0.05 * period, 2.5 * period))


def test_flow_is_not_guessed_across_a_gap_or_a_spike():
    totals, _, lost, _ = columns(flow_meter(), [4] * 4, [0, 2, 7.01, 8.01])
    assert (totals.tolist(), lost.tolist()) == (approx([0, 0.008, 0.008, 0.012]), [0, 0, 1, 1])
    assert read(flow_meter(), [20, 20, 20.1, 20, 20]) == [0, 0.02, "SPIKED", 0.02, 0.04]
    assert columns(flow_meter(), [20, 20, -20.1, 20, 20])[2].tolist() == [0, 0, 1, 2, 2]


@pytest.mark.parametrize(
    ("rate", "signed", "total"), [(0.0999, False, 0), (0.1001, False, 0.2002), (-3, False, 0), (-3, True, 6)]
)
def test_a_meter_at_rest_counts_nothing_and_an_auger_counts_either_way(rate, signed, total):
    assert read(flow_meter(signed=signed), [rate, rate], [0, 2]) == [0, total / 1e3]


def test_turns_count_either_way_through_a_wrap_and_not_through_a_restart():
    def counter():
        return TurnCounter(Wire("rotation", 0, "x", 0.25, counts=True, modulus=256), 5.0)

    assert read(counter, [250, 2, 254, 100, 104], restarts=[0, 0, 0, 1, 1]) == [0, 2, 3, 3, 4]


def depth_counter(**wire):
    """10 mm a count, and no faster than 0.5 m a second, read every 2 s."""
    return lambda: DepthSensor(Wire("depth", 0, "x", **{"scale": 0.01, "counts": True} | wire), 5.0, 0.5, 2.0)


def test_depth_counts_from_its_first_reading_or_from_where_another_sensor_left_off():
    def following(depth, **wire):
        sensor = depth_counter(offset=0.5, **wire)()
        sensor.start_from(depth)
        return lambda: deepcopy(sensor)

    assert read(depth_counter(offset=0.5, modulus=256), [250, 14, 254]) == [0.5, 0.7, 0.54]
    assert read(following(3.0), [40, 60]) == [3.0, 3.2]
    assert read(following(nan), [40, 60]) == [0.5, 0.7]
    assert read(following(3.0, counts=False), [40, 60]) == [0.9, 1.1]


def test_pulses_take_their_sign_from_the_direction_and_wait_for_one():
    sensor = depth_counter(direction=DirectionTable(field="way", down="1"))
    assert read(sensor, [5, 35, 45, 50, 60], goes_down=[nan, 1, 0, nan, 1]) == [
        0,
        0.3,
        0.2,
        "NO_DIRECTION",
        0.35,
    ]
    assert read(sensor, [5, 35, 0, 10], restarts=[0, 0, 1, 1]) == [0, 0.3, 0.3, 0.4]


@pytest.mark.parametrize(("seconds", "most"), [(1, 100), (4, 200)])
@pytest.mark.parametrize("sign", [1, -1])
def test_depth_may_move_at_the_rigs_greatest_rate_for_at_least_a_period(seconds, most, sign):
    assert read(depth_counter(), [0, sign * most], [0, seconds]) == [0, sign * most / 100]
    assert read(depth_counter(), [0, sign * (most + 1)], [0, seconds]) == [0, "DEPTH_JUMPED"]


def test_a_jump_that_stays_is_taken_off_a_counter_and_believed_of_a_plain_reading():
    raw, unsettled = [0, 10, 510, 520, 530, 540], ["DEPTH_JUMPED"] * 2
    assert read(depth_counter(), raw) == [0, 0.1, *unsettled, 0.3, 0.4]
    assert read(depth_counter(counts=False), raw) == [0, 0.1, *unsettled, 5.3, 5.4]
    assert read(depth_counter(), [0, 10, 510, 30, 40]) == [0, 0.1, "DEPTH_JUMPED", 0.3, 0.4]
    assert read(depth_counter(), [0, 500, 510, 520, 1020, 1030, 1040]) == [
        0,
        *unsettled,
        0.2,
        *unsettled,
        0.4,
    ]
    assert read(depth_counter(offset=499.5), [0, 50, 51, inf]) == [499.5, 500, "OUT_OF_RANGE", "OUT_OF_RANGE"]


def pump(stroke=0.0, **wire):
    """A quarter of a cubic metre a count, and no more than two counts a second, read every 2 s."""
    wire = Wire("grout_volume", 0, "x", **{"scale": 0.25, "counts": True} | wire)
    return lambda: VolumeCounter(wire, 5.0, 0.5, 2.0, stroke)


def counts(sensor, raw, *arguments, **options):
    """The counts that were credited so far, and the times that one was in doubt."""
    totals, faults, lost, _ = columns(sensor, raw, *arguments, **options)
    assert (faults == SensorFault.COUNTER_JUMPED).cumsum().tolist() == lost.tolist()
    return approx((4 * totals).tolist(), abs=1e-9), lost[-1]


def test_a_pump_counter_wraps_and_may_count_down():
    assert counts(pump(modulus=256), [254, 1, 1, 3]) == ([0, 3, 3, 5], 0)
    assert counts(pump(scale=-0.25), [9, 6, 5]) == ([0, 3, 4], 0)
    assert counts(pump(), [50, 52, 0, 3], restarts=[0, 0, 1, 1]) == ([0, 2, 2, 5], 0)
    assert counts(pump(), [50, 52, 51, 54]) == ([0, 2, 2, 5], 1)


def test_a_count_beyond_the_pumps_greatest_flow_earns_nothing():
    assert counts(pump(), [0, 4, 12], [0, 1, 5]) == ([0, 4, 12], 0)
    assert counts(pump(), [0, 5, 14, 15], [0, 1, 5, 6]) == ([0, 0, 0, 1], 2)


@pytest.mark.parametrize(
    ("gains", "lost"),
    [
        ([7], 0),
        ([8], 1),
        ([5, 6], 0),
        ([5, 7], 1),
        ([7, 2, 6], 0),
        ([7, 2, 7], 1),
        ([0, 0, 8], 1),
        ([7, 4, 5], 1),
    ],
)
def test_three_strokes_may_land_together_and_the_allowance_is_earned_back(gains, lost):
    raw = np.cumsum([0, *gains]).tolist()
    assert counts(pump(stroke=0.25), raw) == ([*raw[:-1], raw[-1 - lost]], lost)


def test_a_totaliser_may_tremble_by_under_a_litre_and_gains_nothing_by_it():
    meter = pump(counts=False)
    assert counts(meter, [0, 1, 0.997, 0.998, 1, 0.997, 2, 2]) == ([0, 1, 1, 1, 1, 1, 2, 2], 0)
    assert counts(meter, [0, 1, 0.995, 2]) == ([0, 1, 1, 2.005], 1)
    assert counts(meter, [0, 1, 0.997, 50, 51], restarts=[0, 0, 0, 1, 1]) == ([0, 1, 1, 1, 2], 0)


@pytest.mark.parametrize(
    ("raw", "fell"),
    [
        ([100, 24], True),
        ([100, 25], False),
        ([21, 0], True),
        ([20, 0], False),
        ([100, -1], False),
        ([1000, 5], False),
        ([100, nan, -inf, 3], True),
    ],
)
def test_a_total_that_falls_most_of_the_way_to_zero_shows_a_restart(raw, fell):
    assert pump(modulus=1024)().fell_back(np.array(raw, float)).tolist() == [False] * (len(raw) - 1) + [fell]
