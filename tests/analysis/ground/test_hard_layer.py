import random
from types import SimpleNamespace

import pytest
from pytest import approx

from analysis.ground.axial.as_built import capacity_as_built, capacity_at
from analysis.ground.hard_layer import compare_with_boring, find_hard_top
from analysis.ground.profile import Ground, Layer
from daq.quantities.display import Display
from daq.results.recording_results import analyse
from simulators.devices.rig_logger import log_rig
from simulators.models import rig


def drilled(steps, depth=15.0, noise=0.0, seed=0, signal="effort"):
    """`steps` gives each stratum's hardness by its top."""
    generator, increments = random.Random(seed), []
    for index in range(round(depth / 0.6)):
        top = 0.6 * index
        samples = [steps[max(at for at in steps if at <= top + 0.01 * n + 0.005)] for n in range(60)]
        hardness = sum(samples) / 60 * generator.lognormvariate(0, noise)
        values = {"effort": None, "kdk_pressure": None, "penetration_rate": None}
        values[signal] = 1 / hardness if signal == "penetration_rate" else hardness
        increments.append(SimpleNamespace(top=top, bottom=top + 0.6, **values))
    return increments


def simulated(till_top, fault=None):
    soil = (*rig.SOIL[:3], rig.SOIL[3]._replace(bottom=till_top), rig.SOIL[4])
    (pile,) = analyse(log_rig(rig.RigScript(design_depth=16, soil=soil).install(fault))).monitor.piles()
    return pile.record.increments


@pytest.mark.parametrize(("till_top", "agreement"), [(12.5, "agrees"), (14.0, "deeper"), (11.3, "shallower")])
def test_the_simulated_rig_finds_its_till(till_top, agreement):
    increments = simulated(till_top)
    hard = compare_with_boring(increments, 12.5)
    assert (hard.found, hard.agreement) == (approx(till_top, abs=0.15), agreement)
    assert hard.level == approx(max(till_top, 12.5), abs=0.15)
    for count in range(len(increments)):  # on the way down, the sand at 6.5 m is not taken for it
        assert find_hard_top(increments[:count], 12.5) in (None, approx(till_top, abs=0.3))
    assert find_hard_top([each._replace(effort=None) for each in increments], 12.5) == approx(
        till_top, abs=0.15
    )


def test_a_simulated_neck_costs_capacity_and_a_dropout_leaves_it_unknown():
    ground = Ground((Layer(0, 25, "clay", su=80e3),))
    sound, necked, hidden = (simulated(12.5, fault) for fault in (None, "necked", "dropout"))
    designed = capacity_at(ground, 0.457, sound[-1].bottom).total
    assert capacity_as_built(ground, 0.457, sound).total == approx(designed)
    assert 0.95 * designed < capacity_as_built(ground, 0.457, necked).total < 0.99 * designed
    assert capacity_as_built(ground, 0.457, hidden).total is None


@pytest.mark.parametrize("signal", ["effort", "kdk_pressure", "penetration_rate"])
def test_a_step_is_found_through_noise(signal):
    tops = [9 + 0.07 * seed for seed in range(50)]
    found = [
        find_hard_top(drilled({0: 1, top: 3}, noise=0.12, seed=n, signal=signal))
        for n, top in enumerate(tops)
    ]
    assert found == approx(tops, abs=0.35)


def test_noise_a_ramp_a_boulder_and_a_lens_are_not_a_hard_layer():
    for noise, allowed in ((0.15, 0), (0.3, 2)):
        found = [find_hard_top(drilled({0: 1}, noise=noise, seed=seed)) for seed in range(100)]
        assert found.count(None) >= 100 - allowed
    assert find_hard_top(drilled({0.6 * n: 1 + 0.2 * n for n in range(25)}), 12) is None
    assert find_hard_top(drilled({0: 1, 9: 6, 9.6: 1})) is None
    assert find_hard_top(drilled({0: 1, 9: 6, 10.2: 1})) is None
    assert find_hard_top(drilled({0: 1, 7.2: 6, 7.8: 1, 12: 4})) == approx(12)
    assert find_hard_top([]) is None


def test_a_harder_band_lower_down_does_not_move_a_top_that_agrees():
    increments = drilled({0: 1, 9: 3, 12: 9})
    assert compare_with_boring(increments, 9.2).found == approx(9)
    assert compare_with_boring(increments, 10.2).level == approx(12)


def test_what_is_said_on_the_way_down():
    stages = [compare_with_boring(drilled({0: 1, 12.6: 4}, depth), 10.2) for depth in (10.8, 12, 13.2, 13.8)]
    assert [each.agreement for each in stages] == ["ahead", "not seen", "not seen", "deeper"]
    assert [each.in_doubt for each in stages] == [False, True, True, True]
    assert (
        Display().message(stages[-1].remark)
        == "Hard drilling starts at 12.6 m, 2.4 m below the boring's level"
    )


def test_a_gap_at_the_level_leaves_it_unmeasured():
    increments = drilled({0: 1, 12.3: 4})
    increments[20].effort = None
    hard = compare_with_boring(increments, 12.3)
    assert (hard.found, hard.agreement, hard.in_doubt) == (None, "unmeasured", True)
