"""The array tools and the whole core, on any input."""

import math
from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from analysis.acip.cab import cab_view
from analysis.acip.plan import AcipPlan, Rig
from analysis.acip.samples import Samples
from analysis.acip.workday import Workday
from analysis.arrays import held, reversals, runs


@given(st.lists(st.booleans()))
def test_runs_are_the_stretches_of_true_values(values):
    expected, at = [], 0
    for value, stretch in groupby(values):
        start, at = at, at + len(list(stretch))
        expected += [(start, at)] * value
    assert runs(np.array(values, bool)) == expected


def test_a_missing_value_holds_the_one_before():
    assert held(np.array([np.nan, 1, np.nan, np.nan, 2]))[1:].tolist() == [1, 1, 1, 2]


def test_a_reversal_needs_the_travel_both_ways():
    depth = np.array([0, 5, 4.6, 6, 3, 3, 3, 3.4, 3.2, 4, 0])
    assert reversals(depth, 0.5) == [(4, 6)]


MOVES = st.tuples(
    st.integers(1, 40),
    st.sampled_from([0.0, 0.1, 0.3, -0.05, -0.3, math.nan]),
    st.sampled_from([0.0, 0.0, 0.01, math.nan]),
    st.sampled_from([0.0, 1e6, 4e6, math.nan]),
    st.sampled_from([1, 1, 1, 0, 30]),
    st.sampled_from([None] * 6 + ["same_hole", "new_hole", "not_a_pile", "grout_return", "zero"]),
)


@given(
    moves=st.lists(MOVES, min_size=1, max_size=14),
    feed=st.sampled_from(["pumped", "gravity"]),
    diameter=st.sampled_from([0.45, 0.45, None]),
    cutoff=st.sampled_from([0.0, 1.7]),
    section=st.sampled_from([None, 3.0]),
    one_hole=st.booleans(),
)
def test_any_samples_get_an_answer_and_no_pile_passes_without_its_grout(
    moves, feed, diameter, cutoff, section, one_hole
):
    rig = Rig(
        frozenset({"depth", "grout_volume", "grout_pressure", "rotation", "kdk_pressure"}),
        0.01,
        section_length=section,
    )
    plan = AcipPlan(
        "P-1", rig, diameter=diameter, design_depth=3.0, feed=feed, cutoff_depth=cutoff, one_hole=one_hole
    )
    day, time, depth, volume, turns = Workday(plan), 0.0, 0.0, 0.0, 0.0
    for count, descent, flow, pressure, step, said in moves:
        for _ in range(count):
            time, depth, volume = (
                time + step,
                max(depth + np.nan_to_num(descent), -0.5),
                volume + np.nan_to_num(flow),
            )
            readings = {
                "grout_volume": volume + 0 * flow,
                "grout_pressure": pressure,
                "kdk_pressure": 5 * pressure,
            }
            columns = {name: [value] for name, value in readings.items()}
            day.add(Samples.of([time], [depth + 0 * descent], rotation=[turns], **columns))
            turns += 0.3 * (descent != -0.3)
        assert cab_view(day).advice.action
        if said:
            day.zero_depth() if said == "zero" else day.mark(said)
    for record in day.records():
        assert record.verdict != "pass" or record.grout_volume >= 0.8 * record.nominal_volume
