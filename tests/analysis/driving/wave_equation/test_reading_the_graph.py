import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.driving.wave_equation.blow import strike_pile
from analysis.driving.wave_equation.graph import (
    bearing_graph,
    blows_needed,
    refusal_resistance,
    resistance_at,
)
from analysis.driving.wave_equation.inputs import Cushion, SmithHammer, SmithModel, SmithPile, SmithSoil
from tests.support import ROOT

HAMMER = SmithHammer(30e3, 1.0, 0.8, Cushion(1e9, 0.8), 5e3)
MODEL = SmithModel(HAMMER, SmithPile(15, 0.01, 207e9, 7850), SmithSoil(0.5))


@pytest.mark.parametrize("seed", range(8))
def test_a_reading_is_close_to_the_resistance_that_made_the_count_and_not_above_it(seed):
    random = np.random.default_rng(seed)
    soil = SmithSoil(random.uniform(0, 1), shaft_damping=random.uniform(0.1, 0.7))
    model, stroke = replace(MODEL, soil=soil, gravity=seed % 2 == 0), random.uniform(0.5, 1)
    for resistance in random.uniform(0.15, 0.99, 12) * refusal_resistance(model.at_stroke(stroke)):
        count = strike_pile(model.at_stroke(stroke), resistance).blows_per_metre
        assert 0.975 <= resistance_at(model, count, stroke) / resistance <= 1.002


def test_the_count_needed_is_just_the_count_that_shows_the_resistance():
    count = blows_needed(MODEL, 1.2e6, 0.8)
    assert resistance_at(MODEL, count - 0.01, 0.8) < 1.2e6 < resistance_at(MODEL, count + 0.01, 0.8)
    assert blows_needed(MODEL, 1.2e6, 0.79) > count > blows_needed(MODEL, 1.2e6, 0.81)


def test_nothing_is_extrapolated():
    hardest = refusal_resistance(MODEL)
    assert strike_pile(MODEL, hardest).set >= 0.00125 > strike_pile(MODEL, 1.006 * hardest).set
    assert resistance_at(MODEL, 801, 1) == resistance_at(MODEL, math.inf, 1) == hardest
    assert blows_needed(MODEL, hardest, 1) <= 800 and blows_needed(MODEL, hardest + 1, 1) is None
    easiest = strike_pile(MODEL, 1.2 * MODEL.weight).blows_per_metre
    assert resistance_at(MODEL, 0.999 * easiest, 1) is None
    assert resistance_at(MODEL, 1.001 * easiest, 1) == approx(1.2 * MODEL.weight, rel=0.01)


@pytest.mark.parametrize("unknown", [None, math.nan, math.inf, 0, -1])
def test_an_unknown_stroke_shows_nothing(unknown):
    assert (resistance_at(MODEL, 200, unknown), blows_needed(MODEL, 1e6, unknown)) == (None, None)


def test_an_unknown_count_shows_nothing():
    assert [resistance_at(MODEL, count, 1) for count in (math.nan, 0, -5)] == [None] * 3


def test_a_stroke_is_rounded_down_and_earns_nothing_beyond_the_longest():
    assert resistance_at(MODEL, 200, 0.999) == resistance_at(MODEL, 200, 0.99) < resistance_at(MODEL, 200, 1)
    assert resistance_at(MODEL, 200, 3) == resistance_at(MODEL, 200, 1)
    longer = replace(MODEL, hammer=replace(HAMMER, max_stroke=1.2))
    assert resistance_at(longer, 200, 3) == resistance_at(longer, 200, 1.2) > resistance_at(longer, 200, 1.19)


def test_the_usual_graph_has_twenty_rows_that_rise_towards_refusal():
    counts = [blow.blows_per_metre for blow in bearing_graph(MODEL)]
    assert len(counts) == 20 and counts == sorted(counts) and counts[0] < 20 and 400 < counts[-1] <= 800


def test_a_hammer_that_cannot_move_the_pile_has_no_graph():
    tap = replace(MODEL, hammer=replace(HAMMER, ram_weight=500, stroke=0.05))
    assert (bearing_graph(tap), resistance_at(tap, 900, 0.05)) == ([], None)


def test_a_job_is_read_without_numpy():
    code = "import sys, daq.config.wave_equation; sys.exit('numpy' in sys.modules or 'numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
