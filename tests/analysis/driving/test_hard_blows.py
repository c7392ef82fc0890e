"""Real hammers and soils. All are synthetic: from an independent model's files, or from the simulator."""

import json
import re
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import pilewatch
from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.cubic import CubicCapacity
from analysis.driving.elastic_cubic import elastic_fit
from analysis.driving.matching.fit import match_blow
from analysis.driving.motion import Motion, integrate, motion_of
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture, Trigger, TriggerSettings
from simulators.models.hard_population import hard_specimen
from tests.support import DATA, codes

FOLDER = DATA / "reference" / "hard-blows"
NAMES = sorted(path.stem for path in FOLDER.glob("*.csv"))
PILE, RATE = DrivenPile(20.0, 0.01, 207e9, 7850.0, case_damping=0.5), 10_000


def truth_of(name):
    return json.loads((FOLDER / f"{name}.truth.json").read_text())


def analysed(name, *, match=True, **tables):
    job = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    job |= {key: job.get(key, {}) | table for key, table in tables.items()}
    results = pilewatch.analyze(FOLDER / f"{name}.csv", job, match=match)
    (pile,) = results["piles"]
    return pile | {"warnings": results["warnings"]}


@cache
def as_given(name):
    return analysed(name)


@pytest.mark.parametrize("name", NAMES)
def test_a_hard_blow_gives_its_known_answers(name):
    pile, truth = as_given(name), truth_of(name)
    (blow,) = pile["blows"]
    assert blow["flags"] == ["negative_rmx"] * (name == "negative-rmx")
    assert blow["dfn_mm"] == pytest.approx(truth["set_mm"], abs=2, rel=0.1)
    assert blow["emx_kJ"] == pytest.approx(truth["emx_kJ"] * truth["case"]["stated_speed"] ** 2, rel=0.03)
    assert blow["match"]["low_kN"] < truth["static_kN"] < blow["match"]["high_kN"]
    assert codes(pile) & {"damage", "possible_damage", "sensor_fault"} == (
        {"damage"} if truth["damaged"] else set()
    )
    if truth["case"]["material"] == "concrete":
        assert blow["tsx_MPa"] == pytest.approx(truth["tension_MPa"], rel=0.25, abs=1.5)
    if blow["cubic"]["in_range"]:
        assert blow["cubic"]["capacity_kN"] == pytest.approx(truth["static_kN"], rel=0.2)


@pytest.mark.parametrize(("name", "soil"), [("mixed001-sand-drop", "sand"), ("mixed005-clay-diesel", "clay")])
def test_the_match_tells_sand_from_clay_and_the_jobs_soil_guides_it(name, soil):
    for pile in (as_given(name), analysed(name, pile={"soil": soil})):
        match = pile["blows"][0]["match"]
        assert (match["soil_law"], match["capacity_kN"]) == (
            soil,
            pytest.approx(truth_of(name)["static_kN"], rel=0.1),
        )
    assert analysed(name, pile={"soil": "silt"})["blows"][0]["match"]["soil_law"] == "silt"


@pytest.mark.parametrize(("soil", "damping"), [("Sand", 0.5), ("silt", 0.7), ("clay", 0.9)])
def test_the_soil_gives_j_unless_the_job_does(soil, damping):
    job = tomllib.loads((FOLDER / "false-tension.toml").read_text())
    job["pile"]["soil"] = soil
    assert pilewatch.analyze(FOLDER / "false-tension.csv", job)["piles"][0]["blows"][0]["case_damping"] == 0.6
    del job["pile"]["case_damping"]
    assert (
        pilewatch.analyze(FOLDER / "false-tension.csv", job)["piles"][0]["blows"][0]["case_damping"]
        == damping
    )


@pytest.mark.parametrize(
    ("name", "found", "fooled"),
    [
        ("missed-neck", {"damage"}, lambda blow: blow["wave_bta_pct"] > 80),
        ("false-damage", set(), lambda blow: blow["wave_bta_pct"] < 80),
        ("false-tension", set(), lambda blow: blow["wave_tsx_MPa"] > 6.6),
    ],
)
def test_the_match_corrects_the_waves_whether_or_not_it_is_asked_for(name, found, fooled):
    plain = analysed(name, match=False)
    assert fooled(plain["blows"][0])
    assert codes(plain) & {"damage", "possible_damage", "overstress"} == found
    assert (plain["findings"], plain["blows"][0]["match"]) == (as_given(name)["findings"], None)


@pytest.mark.parametrize(("share", "over"), [(0.9, True), (1.1, False)])
def test_the_tension_limit_holds_the_matched_tension(share, over):
    limit = f"{share * truth_of('false-tension')['tension_MPa']} MPa"
    assert ("overstress" in codes(analysed("false-tension", criteria={"max_tension": limit}))) == over


@pytest.mark.parametrize(
    ("end", "beyond", "low_end", "verdict", "only"),
    [
        ("low_kN", -1, True, "pass", False),
        ("low_kN", 1, True, "review", True),
        ("low_kN", 1, False, "pass", True),
        ("capacity_kN", -1, False, "pass", True),
        ("capacity_kN", 1, False, "fail", False),
    ],
)
def test_a_job_may_demand_the_low_end(end, beyond, low_end, verdict, only):
    required = as_given("false-tension")["blows"][0]["match"][end] + beyond
    criteria = {"method": "match", "blows": 1, "capacity": f"{required} kN", "low_end": low_end}
    pile = analysed("false-tension", criteria=criteria)
    assert (pile["verdict"], pile["best_estimate_only"]) == (verdict, only)
    assert any("best estimate" in words for words in [*pile["warnings"], str(pile["findings"])]) == only


def test_only_a_match_has_a_low_end():
    with pytest.raises(pilewatch.InputError, match="low_end"):
        analysed("false-tension", criteria={"low_end": True})


@pytest.mark.parametrize(("stated", "warned"), [(0.94, True), (0.97, False), (1.03, False), (1.07, True)])
def test_a_wrong_wave_speed_is_warned_of_and_leaves_the_capacity_right(stated, warned):
    pile = analysed("false-tension", pile={"modulus": f"{40 * stated**2} GPa"})
    speeds = [float(found[1]) for words in pile["warnings"] if (found := re.search(r"measures (\d+)", words))]
    assert speeds == [pytest.approx((40e9 / 2450) ** 0.5, rel=0.025)] * warned
    assert pile["blows"][0]["match"]["capacity_kN"] == pytest.approx(1800, rel=0.05)


def test_a_negative_rmx_is_no_capacity_and_no_fault_of_the_gauges():
    pile = analysed("negative-rmx", criteria={"capacity": "100 kN", "blows": 1})
    assert (pile["blows"][0]["rmx_kN"], codes(pile), pile["instruction"]) == (
        None,
        {"low_capacity"},
        "keep driving",
    )


@pytest.mark.parametrize("seed", range(300_000, 300_012))
def test_each_hammer_in_each_soil(seed):
    case = hard_specimen(seed)
    truth, setup = case.struck(), BlowSetup(case.stated_pile)
    blow, match = analyse_blow(setup, case.capture(truth)), match_blow(setup, case.capture(truth))
    assert (blow.faults, match.damage) == ((), None)
    assert blow.dfn == pytest.approx(truth.set, abs=0.002)
    assert match.low < truth.static < match.high


def endless(force, jolt=0.0):
    """The gauges on a pile that returns nothing, from 30 ms before the impact."""
    velocity = force / PILE.impedance + jolt * (np.arange(len(force)) > 310)
    noise = np.random.default_rng(0).normal(0, [3e-7, 0.1], (len(force), 2)) + np.array([30e-6, 4.0])
    strain = force / (PILE.modulus * PILE.area) + noise[:, 0]
    trigger = int(np.argmax(strain - strain[0] > 50e-6))
    return Capture(RATE, strain[:, None], (np.gradient(velocity, 1 / RATE) + noise[:, 1])[:, None], trigger)


TIME = np.arange(-300, 1700) / RATE
PULSE = 1.5e6 * np.sin(np.pi * np.clip(TIME / 0.006, 0, 1)) ** 2


@pytest.mark.parametrize("closing", [0.003, 0.005, 0.009])
def test_pre_compression_leaves_the_zero_and_the_impact_where_they_are(closing):
    gas = 1.5e5 * np.where(TIME < 0, (1 + np.abs(TIME) / closing) ** -1.35, np.exp(-np.abs(TIME) / 0.003))
    motion = motion_of(PILE, endless(gas + PULSE))
    assert motion.impact == pytest.approx(300, abs=4)
    assert motion.force == pytest.approx(gas + PULSE, abs=5e3)


@pytest.mark.parametrize("jolt", [-0.1, 0.1])
def test_a_jolt_that_the_samples_missed_leaves_the_set_right(jolt):
    assert motion_of(PILE, endless(PULSE, jolt)).set == pytest.approx(4500 / PILE.impedance, abs=5e-4)


@pytest.mark.parametrize(("rise", "flags"), [(0.0017, ()), (0.0023, ("impossible_set",))])
def test_a_pile_cannot_end_higher_than_it_began(rise, flags):
    capture = endless(PULSE)
    back = np.roll(PULSE, 100) / 4500 * (4500 / PILE.impedance + rise)
    blow = analyse_blow(
        BlowSetup(PILE), replace(capture, motion=capture.motion - np.gradient(back, 1 / RATE)[:, None])
    )
    assert (blow.flags, blow.dfn is None) == (flags, bool(flags))


@pytest.mark.parametrize(
    ("later", "share", "blows"),
    [(0.73, 0.68, 1), (0.73, 0.72, 2), (0.76, 0.68, 2), (0.93, 0.33, 1), (0.96, 0.33, 2)],
)
def test_a_ram_that_bounces_is_no_second_blow(later, share, blows):
    rows, second = np.zeros((14_000, 1)), 1000 + round(later * RATE)
    rows[1000:1080], rows[second : second + 40] = 800e-6, share * 800e-6
    trigger = Trigger(TriggerSettings(), RATE, 1)
    assert len(trigger.add(0, rows) + trigger.flush()) == blows


@pytest.mark.parametrize(("quake", "damping"), [(0.002, 0.0), (0.004, 0.3)])
def test_the_elastic_form_gives_back_the_law_that_a_short_pile_obeys(quake, damping):
    pile, step = replace(PILE, length=2.0), 2e-5
    time = np.arange(0, 0.06, step)
    velocity = 2.5 * np.sin(np.pi * np.minimum(time / 0.012, 1)) ** 2 - 0.5 * (time > 0.012) * np.minimum(
        (time - 0.012) / 0.003, 1
    )
    mobilised = 1 - (1 - np.clip(integrate(velocity, step) / quake, 0, 1)) ** 3
    force = 2e5 * (1 + damping * velocity) * mobilised + pile.mass * np.gradient(velocity, step)
    fit = elastic_fit(pile, Motion(step, 0, pile.impedance, force, velocity, *[None] * 4))
    assert fit.capacity == pytest.approx(2e5, rel=0.05)


@pytest.mark.parametrize(
    ("paper", "elastic", "agrees"),
    [
        (116, 121, True),
        (84, 79, True),
        (118, 100, False),
        (82, 100, False),
        (100, 123, False),
        (100, None, False),
    ],
)
def test_both_cubic_values_must_agree_with_the_match(paper, elastic, agrees):
    assert CubicCapacity(improved=paper, elastic=elastic).agrees_with(100) == agrees


@pytest.mark.parametrize("seed", [400_248, 600_104, 700_814, 800_168])
def test_a_doubtful_toe_or_a_clay_that_mimics_sand_lowers_the_interval(seed):
    case = hard_specimen(seed)
    truth = case.struck()
    match = match_blow(BlowSetup(case.stated_pile), case.capture(truth))
    assert match.low < 1.05 * truth.static


def test_damage_is_found_where_a_sound_piles_soil_would_hide_it():
    case = hard_specimen(400_037, damaged=True)
    left, top, _ = match_blow(BlowSetup(case.stated_pile), case.capture(case.struck())).damage
    assert (left < 0.75, top) == (True, pytest.approx(case.damage.depth, abs=2))
