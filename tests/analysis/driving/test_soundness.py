"""Damage and tension over many blows. The piles are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from daq.results.recording_results import analyse
from simulators.devices.gauge_logger import PIPE, RATE
from simulators.models.hammer import Damage, HammerModel, SoilModel, strike
from simulators.models.population import gauge_signals
from tests.analysis.driving.test_session import CAPACITY, HARD, SOFT, drive, job, recording, signals
from tests.support import codes

AT_THE_TOE = signals(HARD, Damage(16.2, 0.5))


@pytest.mark.parametrize(
    ("blows", "found"),
    [
        ([AT_THE_TOE], "damage"),
        ([HARD, HARD, AT_THE_TOE], "possible_damage"),
        ([HARD, AT_THE_TOE, AT_THE_TOE], "damage"),
    ],
)
def test_damage_that_only_the_match_finds_needs_the_blow_before_to_agree(blows, found):
    pile = drive(blows, document=job(CAPACITY | {"blows": 1}))
    assert pile["blows"][-1]["wave_bta_pct"] > 80
    assert codes(pile) == {found}
    assert pile["blows"][-1]["damage_depth_m"] == pytest.approx(16.2, abs=1.5)


@pytest.mark.parametrize(("left", "found"), [(0.97, set()), (0.93, {"possible_damage"})])
def test_a_pile_that_has_become_shorter_may_have_lost_its_toe(left, found):
    def struck(length):
        pile = replace(PIPE, length=length, area=0.1, modulus=40e9, density=2450.0)
        blow = strike(pile, HammerModel(drop=0.6, cushion=8e8), SoilModel(4e5, 8e5), RATE, 0.24)
        return np.pad(gauge_signals(pile, blow, RATE, np.random.default_rng(1)), ((0, 0), (0, 1)))

    concrete = job({"min_depth": "1 m"}, area="1000 cm^2", modulus="40 GPa", density="2450 kg/m^3")
    blows = [struck(PIPE.length)] * 2 + [struck(left * PIPE.length)] * 3
    assert codes(drive(blows, document=concrete)) == found


def test_the_verdict_is_the_same_however_many_blows_are_matched():
    worst = strike(PIPE, HammerModel(drop=1.1), SoilModel(0.3 * HARD, 0.7 * HARD), RATE, 0.24).tension
    for share, found in ((0.85, {"overstress"}), (1.15, set())):
        document = job(CAPACITY | {"max_tension": f"{share * worst} Pa"})
        results = analyse(recording([SOFT] * 4 + [HARD] * 16, document=document))
        (some,) = results.as_json()["piles"]
        results.match()
        assert (codes(some), some["findings"]) == (found, results.as_json()["piles"][0]["findings"])
